"""Recording reports: each is read, judged, applied and stored."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from yardwright import Fault, InputError, say
from yardwright_plugins.log.journal import Entry, Journal
from yardwright_plugins.log.lists import Listing
from yardwright_plugins.log.reading import Reader
from yardwright_plugins.log.reports import CannotBeTrue, HandOverReport, Malformed, parsed
from yardwright_plugins.log.sites import Sites
from yardwright_plugins.yard.replan.facts import Fact, Flag, Steps, TrackCheck, Undo
from yardwright_plugins.yard.replan.situation import Situation
from yardwright_plugins.yard.replan.working import Untrue, begin_service, is_hook

CLOCKS_DIFFER = 5
"""By how many minutes a sender's clock may be ahead."""
ROUNDING = 0.011


class Recorder:
    """Works inside one transaction, on a yard of its own. `wall` is the time of day, if the log goes by that."""

    def __init__(self, journal: Journal, sites: Sites, listing: Listing, wall: float | None) -> None:
        self.journal, self.sites, self.listing, self.wall = journal, sites, listing, wall
        self.yard, self.seq = journal.yard().fork(), journal.last()

    @property
    def now(self) -> float:
        return max(self.yard.now, self.yard.zero, self.wall or 0)

    def record(self, sent: Any) -> tuple[Entry, bool]:
        """The report's entry, and whether it is new."""
        name = sent.get("id") if isinstance(sent, Mapping) else None
        if isinstance(name, str | int) and str(name).isprintable():
            text = self.journal.store.value("SELECT entry FROM reports WHERE id = ?", str(name))
            if text:
                return Entry.model_validate_json(text), False
        report, site = parsed(sent), self.sites.of(self.yard)
        reader = Reader(site.judge, site.rows, self.journal, self.yard, self.listing, self.now)
        at = self._time(reader, report.at, isinstance(report, HandOverReport))
        reader.now = max(reader.now, at)
        # They are noted first, since this report may be one that would have stopped them beginning.
        began = site.judge.begun(self.yard, self.listing, reader.now, self.sites.memory(self.yard, self.seq))
        reader.yard = before = self.yard.fork() if began else self.yard
        for step in began:
            begin_service(before, step)
        fact = reader.fact(report)
        entry = self.entry(fact, at, report.model_dump(mode="json", exclude_unset=True), id=report.id, began=began)
        try:
            return self._enter(entry, reader, before), True
        except Untrue as untrue:
            hint = say("; {} comes first, and has not been reported", reader.skipped) * bool(reader.skipped)
            raise CannotBeTrue(Fault("", untrue.field, untrue.cause + hint)) from None

    def entry(self, fact: Fact, at: float, sent: dict[str, Any], **more: Any) -> Entry:
        return Entry(seq=self.seq + 1, at=at, shift=self.yard.shift, zero=self.yard.zero, sent=sent, fact=fact, **more)

    def _time(self, reader: Reader, given: float | str | None, whole: bool) -> float:
        at = round(self.now, 2) if given is None else reader.minute("at", given)
        if self.wall is not None and at > self.now + CLOCKS_DIFFER:
            raise CannotBeTrue(Fault("", "at", say("that is {} minutes from now", round(at - self.now))))
        at = min(at, round(self.now, 2)) if self.wall is not None else at
        if whole and at < self.yard.zero:
            raise CannotBeTrue(Fault("", "at", say("that is before this shift began")))
        # A shift's `start` is a clock time, so it starts at a whole minute.
        return at // 1 if whole else at

    def _enter(self, entry: Entry, reader: Reader, before: Situation) -> Entry:
        flags, fact = reader.flags, entry.fact
        if reader.is_repeat:
            return self.store(entry.model_copy(update={"applied": False, "flags": tuple(flags)}))
        if isinstance(fact, Undo):
            *_, (_, after) = self.journal.replayed(fact.seq - 1, (entry.seq, fact.seq))
            return self.store(entry.model_copy(update={"flags": tuple(flags)}), after)
        after, newer = self.yard.fork(), _newer(fact, before, entry.at)
        try:
            if reader.untrue:
                raise reader.untrue
            told = entry.enter(after)
        except Untrue:
            if not newer:
                raise
            return self._contradicted(entry, flags, before)
        if newer and _contradicts(fact, before, after):
            return self._contradicted(entry, flags, before)
        flags += told + self._breaches(entry, before, after)
        return self.store(entry.model_copy(update={"flags": tuple(dict.fromkeys(flags))}), after)

    def _breaches(self, entry: Entry, before: Situation, after: Situation) -> list[Flag]:
        if isinstance(entry.fact, Steps):
            memory = self.sites.memory(self.yard, self.seq)
            return list(self.sites.of(before).judge.flags(before, self.listing, entry.fact.steps, entry.at, memory))
        changed = [name for name in after.disturbed if _wagons_on(after, name) != _wagons_on(before, name)]
        return [("{}", cause) for cause in self.sites.of(after).judge.breaches(after, changed).values()]

    def _contradicted(self, entry: Entry, flags: list[Flag], yard: Situation) -> Entry:
        fact, places = entry.fact, yard.whereabouts()
        steps = fact.steps if isinstance(fact, Steps) else ()
        wagons = [*(fact.wagons if isinstance(fact, TrackCheck) else ()), *(n for s in steps for n in s["wagons"])]
        tracks = [*([fact.track] if isinstance(fact, TrackCheck) else ()), *(step["track"] for step in steps)]
        tracks += [places[number][1] for number in wagons if places.get(number, ("",))[0] in ("track", "lost")]
        doubts = tuple(dict.fromkeys(name for name in tracks if name in yard.ground.heads))
        flags.append(("it came late and a newer report contradicts it, so it is not applied",))
        flags += [("have {} checked", ", ".join(doubts))] * bool(doubts)
        return self.store(entry.model_copy(update={"applied": False, "flags": tuple(flags), "doubts": doubts}))

    def store(self, entry: Entry, after: Situation | None = None) -> Entry:
        """`after` is the yard after it, if that has been worked out."""
        if after is None:
            entry.enter(after := self.yard.fork())
        self.journal.append(entry, self.yard, after)
        self.sites.note(entry, self.yard)
        self.yard, self.seq = after, entry.seq
        return entry


def _wagons_on(yard: Situation, track: str) -> list[object]:
    return [yard.wagons[number] for number in yard.rakes.get(track, ())]


def _newer(fact: Fact, yard: Situation, at: float) -> bool:
    return any(yard.reported.get(thing, at) > at + ROUNDING for thing in fact.about(yard))


def _contradicts(fact: Fact, before: Situation, after: Situation) -> bool:
    """Whether a late fact that could be applied would spoil what a newer one has said."""
    if isinstance(fact, Steps):
        return is_hook(fact.steps[-1]) and fact.steps[-1]["do"] != "service"
    return before.rakes != after.rakes if isinstance(fact, TrackCheck) else True


def located(error: InputError, place: str) -> InputError:
    """The same refusal, with the report named."""
    kind = CannotBeTrue if isinstance(error, CannotBeTrue) else Malformed
    return kind(*(replace(fault, file=place) for fault in error.faults))
