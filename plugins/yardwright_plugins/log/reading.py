"""From a report to a fact: its names are looked up, and its times become minutes of the log."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from yardwright import Arrival, Fault, Spellings, Time, Wagon, YardCase, say
from yardwright.provisional.files import DAY, Context, cause_of, fold, has_control, quoted, there_are
from yardwright_plugins.log import reports
from yardwright_plugins.log.journal import Journal
from yardwright_plugins.log.judging import Judge
from yardwright_plugins.log.lists import Listing
from yardwright_plugins.log.reports import CannotBeTrue, Malformed
from yardwright_plugins.log.rows import Rows
from yardwright_plugins.log.wording import named
from yardwright_plugins.yard.reading.spellings import track_names
from yardwright_plugins.yard.reading.wagon_numbers import essence
from yardwright_plugins.yard.replan import facts
from yardwright_plugins.yard.replan.facts import Fact, Flag
from yardwright_plugins.yard.replan.restrictions import passed_by
from yardwright_plugins.yard.replan.situation import Ground, Kind, Restriction, Situation, StepJSON, key
from yardwright_plugins.yard.replan.standing import starting_at
from yardwright_plugins.yard.replan.working import Untrue, in_reach, is_hook, is_standing

_TIME: TypeAdapter[float] = TypeAdapter(Time)
_BARE_CLOCK = re.compile(r"\d\d?[:：]\d\d")
LONGEST = 10 * 366 * DAY


def new_station(number: int, base: YardCase) -> facts.NewStation:
    engines = {engine.name: engine.at for engine in base.station.every_engine}
    return facts.NewStation(station=number, ground=Ground.of(base.station), engines=engines, places=places_of(base))


def places_of(case: YardCase) -> tuple[str, ...]:
    station = case.station
    ends = (f"{track.name}.{end}" for track in station.tracks for end in track.ends)
    return tuple(dict.fromkeys([*ends, *station.junctions, *(place for link in station.links for place in link[:2])]))


class Reader:
    """Reads one report against the yard as it stands. `flags` gathers what the dispatcher should be told."""

    def __init__(
        self, judge: Judge, rows: Rows, journal: Journal, yard: Situation, listing: Listing, now: float
    ) -> None:
        self.judge, self.rows, self.journal, self.yard, self.listing, self.now = (
            judge,
            rows,
            journal,
            yard,
            listing,
            now,
        )
        self.station = judge.base.station
        self.flags: list[Flag] = []
        self.is_repeat = False
        """The report says what is already known, and is not to be applied."""
        self.skipped = ""
        """A hook that comes before the reported step, and is still open."""
        self.untrue: Untrue | None = None
        """Why the fact cannot be applied, if that is already known."""

    def minute(self, field: str, when: float | str) -> float:
        """In a shift that has run for more than half a day, a clock time is that of the nearest day."""
        if not isinstance(when, str):
            if abs(when) > LONGEST:
                raise Malformed(Fault("", field, say("{} minutes is no time in this shift", f"{when:.6g}"[:20])))
            return round(self.yard.zero + when, 2)
        case = starting_at(self.judge.base, self.yard.zero)
        context = Context(case.start, start_date=case.start_date, start_zone=case.start_zone)
        try:
            minute = self.minute(field, _TIME.validate_python(when, context=context))
        except ValidationError as error:
            raise Malformed(Fault("", field, cause_of(error.errors()[0], BaseModel))) from None
        self.flags += [("{}", doubt) for _, doubt in context.doubts]
        behind = DAY * (0.75 if field == "at" else 0.5)
        return minute + DAY * max((self.now - behind - minute) // DAY + 1, 0) * bool(
            _BARE_CLOCK.fullmatch(when.strip())
        )

    def _dated(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """The same for the cells of a row."""
        start, dated = starting_at(self.judge.base, self.yard.zero).start or 0, dict(row)
        for heading, cell in row.items() if self.now - self.yard.zero > DAY / 2 else ():
            if isinstance(cell, str) and _BARE_CLOCK.fullmatch(cell.strip()):
                minute = round(self.minute(heading, cell) - self.yard.zero)
                dated[heading] = f"{cell.strip()}+{(start + minute) // DAY}" if minute < 99 * DAY else minute
        return dated

    def fact(self, report: reports.BaseReport) -> Fact:
        readers: dict[str, Callable[[Any], Fact]] = {
            "done": self._done,
            "hook": self._hook,
            "track": self._track,
            "wagon": self._wagon,
            "train": self._train,
            "order": lambda one: facts.NewOrders(orders=self.rows.orders(self.yard, list(map(self._dated, one.rows)))),
            "cancel": lambda one: facts.Cancel(order=self._order(one.order)),
            "out-of-use": self._use,
            "in-use": self._use,
            "overrun": self._overrun,
            "undo": self._undo,
            "acknowledge": self._acknowledge,
            "hand-over": lambda _: facts.HandOver(on_the_list=tuple(step["id"] for step in self.listing.steps)),
        }
        self.rows.flags = []
        fact = readers[vars(report)["type"]](report)
        self.flags += self.rows.flags
        return fact

    # Names.

    def _known(self, field: str, what: str, typed: str, names: Spellings | Iterable[str], lasting: bool = True) -> str:
        """A name that the station lacks makes a report malformed. One that the yard lacks just now makes it untrue."""
        known = names if isinstance(names, Spellings) else Spellings(names)
        if found := known.find(typed):
            return found
        cause = say("no {} {}", say(what), quoted(typed)) + (known.hint(typed) or there_are(known.meaning))
        raise (Malformed if lasting else CannotBeTrue)(Fault("", field, cause))

    def track(self, typed: str, field: str = "track") -> str:
        return (
            typed
            if typed in self.station.track_named
            else self._known(field, "track", typed, track_names(self.station))
        )

    def engine(self, typed: str | None) -> str:
        names = list(self.yard.engines)
        if len(names) == 1 and (not typed or not names[0]):
            return names[0]
        if not typed:
            raise Malformed(Fault("", "engine", say("it must name its `engine`, one of {}", ", ".join(names))))
        return self._known("engine", "engine", typed, names)

    def _order(self, typed: str) -> str:
        return self._known("order", "order", typed, [*self.yard.orders, *self.yard.cancelled], lasting=False)

    def _found(self, typed: str) -> str | None:
        """A wagon's number, however it is spaced, and with or without its leading zeros."""
        if typed in self.yard.wagons:
            return typed
        alike = [number for number in self.yard.wagons if essence(number) == essence(typed)]
        return alike[0] if len(alike) == 1 else None

    def wagon(self, typed: str, field: str) -> str:
        if found := self._found(typed):
            return found
        hint = Spellings(self.yard.wagons).hint(typed) + say("; give a row for one that is new") * (field == "wagons")
        raise CannotBeTrue(Fault("", field, say("no {} {}", say("wagon"), quoted(typed)) + hint))

    def _wagons(
        self, listed: Sequence[str | Mapping[str, Any]], place: str, is_train: bool
    ) -> tuple[tuple[str, ...], tuple[Wagon, ...]]:
        rows = [self._dated(item) for item in listed if not isinstance(item, str)]
        read = self.rows.wagons(self.yard, rows, place, is_train) if rows else []
        given = iter(read)
        numbers = [self.wagon(item, "wagons") if isinstance(item, str) else next(given).number for item in listed]
        numbers = [self._found(number) or number for number in numbers]
        if twice := [number for index, number in enumerate(numbers) if number in numbers[:index]]:
            raise Malformed(Fault("", "wagons", say("wagon {} is listed twice", twice[0])))
        known = [wagon.number for wagon in read if self._found(wagon.number) and not is_train]
        self.flags += [("wagon {} is known, so only its place is taken from its row", number) for number in known]
        new = (replace(w, number=self._found(w.number) or w.number) for w in read if w.number not in known)
        return tuple(numbers), tuple(new)

    # Steps.

    def _step(self, name: str) -> tuple[StepJSON, bool]:
        """The step, and whether it is on the list."""
        for step in (*self.yard.running.values(), *self.listing.steps):
            if step["id"] == name:
                return step, True
        query = "SELECT list FROM lists WHERE revision = (SELECT max(revision) FROM steps WHERE id = ?)"
        if (text := self.journal.store.value(query, name)) is None:
            raise CannotBeTrue(Fault("", "step", say("no list that was issued has a step {}", quoted(name))))
        return next(step for step in Listing.model_validate_json(text).steps if step["id"] == name), False

    def _done(self, report: reports.DoneReport) -> Fact:
        step, listed = self._step(report.step)
        if report.wagons is not None:
            served = [self.wagon(number, "wagons") for number in report.wagons]
            if (
                not served
                or not set(served) <= set(step["wagons"])
                or ("service" not in step and served != step["wagons"])
            ):
                raise Malformed(Fault("", "wagons", say("only some of a service's own wagons can be given")))
            step = step | {"wagons": [number for number in step["wagons"] if number in served]}
        if step["id"] in self.yard.done:
            self.flags.append(("this step had already been reported",))
            self.is_repeat = True
            return facts.Steps(steps=(step,))
        self.flags += [("this step is from a list that has been withdrawn",)] * (not listed)
        return self._steps(step)

    def _steps(self, step: StepJSON) -> facts.Steps:
        """The step, after those without a hook that come before it on its tracks."""
        steps, tracks = self.listing.open(self.yard), {step["track"], *passed_by(step)}
        ids = [other["id"] for other in steps]
        before, needed = steps[: ids.index(step["id"])] if step["id"] in ids else [], []
        for other in before:
            if other["track"] in tracks and "route" not in other:
                needed.append(other)
            elif "route" in other and (
                other["track"] in tracks or ("route" in step and other.get("engine") == step.get("engine"))
            ):
                tracks.discard(other["track"])
                self.skipped = self.skipped or named(other)
        self.flags += [("{} comes first, and has not been reported", self.skipped)] * bool(self.skipped)
        done = tuple(self._as_it_is(one) for one in (*needed, step))
        return facts.Steps(steps=done, revision=step.get("new_in", 0))

    def _as_it_is(self, step: StepJSON) -> StepJSON:
        if step["do"] == "arrive":
            return step | {"wagons": list(self.yard.rakes.get(step["train"]) or step["wagons"])}
        return step | {"leaves": self.judge.departure(self.yard, step["order"])} if "order" in step else step

    def _hook(self, report: reports.HookReport) -> Fact:
        engine, track = self.engine(report.engine), self.track(report.track)
        ends, now = self.station.track_named[track].ends, self.yard.engines[engine]
        side = now.at.rpartition(".")[2] if now.held else ""
        if report.end is None and len(ends) > 1 and side not in ends:
            raise Malformed(Fault("", "end", say("{} is worked from both ends, so say which", track)))
        end = report.end or (side if side in ends else ends[0])
        if end not in ends:
            raise CannotBeTrue(Fault("", "end", say("{} is not worked from the {}", track, say(end))))
        step: StepJSON = {"do": report.do, "track": track, "end": end} | ({"engine": engine} if engine else {})
        try:
            wagons = list(in_reach(self.yard, engine, report.do, track, end, report.count))
        except Untrue as untrue:
            # A report that comes late may be contradicted, and is then kept with no wagons.
            self.untrue, wagons = untrue, []
        own = (one for one in self.listing.open(self.yard) if is_hook(one) and one.get("engine", "") == engine)
        listed, step["wagons"] = next(own, {}), wagons
        is_listed = all(listed.get(name) == value for name, value in step.items())
        return self._steps(listed) if is_listed else facts.Steps(steps=(step,))

    def _overrun(self, report: reports.OverrunReport) -> Fact:
        step, _ = self._step(report.step)
        if not (is_hook(step) or is_standing(step)):
            raise Malformed(
                Fault("", "step", say("only a hook or a service can overrun; report a late train as `train`"))
            )
        until = self.minute("until", report.until)
        began = {} if is_hook(step) else {"running": True, "start": min(step["start"], self.now, until)}
        return facts.Overrun(step=step | began | {"finish": until})

    # The other reports.

    def _track(self, report: reports.TrackReport) -> Fact:
        track = self.track(report.track)
        wagons, new = self._wagons(report.wagons, track, False)
        return facts.TrackCheck(track=track, wagons=wagons, new=new)

    def _wagon(self, report: reports.WagonReport) -> Fact:
        wagon = self.yard.wagons[self.wagon(report.number, "number")]
        if not report.set and report.defect is None:
            raise Malformed(Fault("", "set", say("it is missing")))
        fields = self.rows.change(self.yard, wagon, self._dated(report.set)) if report.set else {}
        defect = report.defect
        if defect is None and fields.get("to") and fields.get("services"):
            defect = " > ".join(fields["services"])
        elif defect is None and "to" in fields and not fields["to"] and wagon.number in self.yard.defects:
            defect = ""
        return facts.WagonChange(number=wagon.number, fields=fields, defect=defect)

    def _train(self, report: reports.TrainReport) -> Fact:
        name = Spellings(self.yard.trains).find(report.train) or report.train.strip()
        if not name or has_control(name) or "|" in name or track_names(self.station).find(name):
            raise Malformed(Fault("", "train", say("{} cannot be a train's name", quoted(report.train))))
        old = self.yard.trains.get(name)
        if old is None and (report.time is None or not report.track or not report.wagons):
            cause = say("no train {} is awaited; a new one needs its `time`, `track` and `wagons`", quoted(name))
            known = key("train", name) in self.yard.reported or any(w.track == name for w in self.yard.wagons.values())
            raise CannotBeTrue(Fault("", "train", say("{} has already arrived", name) if known else cause))
        typed = report.track.split("|") if isinstance(report.track, str) else report.track
        tracks = tuple(self.track(track.strip()) for track in typed or ()) or (old.tracks if old else ())
        time = old.time if old and report.time is None else self.minute("time", report.time or 0)
        wagons, new = (None, ()) if report.wagons is None else self._wagons(report.wagons, name, True)
        arrival = Arrival(train=name, time=time, tracks=tracks, extra=old.extra if old else {})
        return facts.TrainChange(arrival=arrival, wagons=wagons, new=new)

    def _thing(self, report: reports.UseReport) -> tuple[Kind, str]:
        typed, engines = report.of, list(self.yard.engines)
        lone = len(engines) == 1 and fold(typed) in ("", "engine", "机车", "调车机")
        names: dict[Kind, str | None] = {
            "track": track_names(self.station).find(typed),
            "junction": Spellings(places_of(self.judge.base)).find(typed),
            "engine": engines[0] if lone else Spellings(engines).find(typed) or None,
            "wagon": self._found(typed) if typed else None,
        }
        found = [
            (kind, name)
            for kind, name in names.items()
            if (name or (lone and kind == "engine")) and report.kind in (None, kind)
        ]
        if report.type == "in-use":
            found = [(kind, name) for kind, name in found if self.yard.restriction(kind, name or "")] or found
        if not found:
            known = Spellings([*self.station.track_named, *self.station.junctions, *engines, *self.yard.wagons])
            raise Malformed(
                Fault("", "of", say("no track, junction, engine or wagon {}", quoted(typed)) + known.hint(typed))
            )
        if len(found) > 1:
            self.flags.append(("{} is taken as the {}; give `kind` for another of that name", typed, found[0][0]))
        return found[0][0], found[0][1] or ""

    def _use(self, report: reports.UseReport) -> Fact:
        kind, name = self._thing(report)
        place = ""
        if (report.place or report.clear) and kind != "engine":
            raise Malformed(Fault("", "place", say("only an engine has a place")))
        if report.place:
            typed = self.station.place(track_names(self.station).find(report.place) or report.place)
            place = self._known("place", "place", typed, places_of(self.judge.base))
            is_end = place in [f"{track.name}.{end}" for track in self.station.tracks for end in track.ends]
            if self.yard.engines[name].held and not is_end and (report.type == "in-use" or report.until is not None):
                raise CannotBeTrue(
                    Fault("", "place", say("an engine with wagons can start again only at a track's end"))
                )
        if report.type == "in-use":
            if report.until is not None:
                raise Malformed(Fault("", "until", say("only what is out of use has an `until`")))
            return facts.InUse(kind=kind, name=name, place=place)
        until = None if report.until is None else self.minute("until", report.until)
        return facts.OutOfUse(
            restriction=Restriction(kind=kind, name=name, until=until, in_the_clear=report.clear), place=place
        )

    def _undo(self, report: reports.UndoReport) -> Fact:
        entry = self.journal.named(report.report)
        if entry is None:
            raise CannotBeTrue(Fault("", "report", say("the log has no report {}", quoted(report.report))))
        if entry.seq in self.journal.undone():
            self.flags.append(("that report had already been undone",))
            self.is_repeat = True
        return facts.Undo(seq=entry.seq)

    def _acknowledge(self, report: reports.AcknowledgeReport) -> Fact:
        if (report.revision or 0) > self.listing.revision:
            raise CannotBeTrue(Fault("", "revision", say("the newest list is {}", self.listing.revision)))
        engines = (self.engine(report.engine),) if report.engine else tuple(self.yard.engines)
        return facts.Acknowledge(engines=engines, revision=report.revision or self.listing.revision)
