"""`P3+5 M1-3`. A track's name may itself hold digits, dashes and spaces, so the station's names guide the reading."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from yardwright import Fault, Faults, Spellings, Station, YardCase, YardPlan, say
from yardwright.provisional.files import limits, narrow, quoted, there_are
from yardwright_plugins.yard.cargo import numbers
from yardwright_plugins.yard.hooks import has_stops
from yardwright_plugins.yard.lists.hooks import Written, plan_of
from yardwright_plugins.yard.lists.names import Names, engine_of
from yardwright_plugins.yard.lists.remarks import as_written
from yardwright_plugins.yard.lists.words import LIGHT, MOVES, SIDES

LONGEST_NAME = 80
_MEANING = {word: do for do, words in MOVES.items() for word in (do, *words)}
_SIDE_MEANING = {word.lower(): side for side, words in SIDES.items() for word in (side, *words)}
_SIGN = "|".join(re.escape(word) if len(word) < 3 else rf"(?<= ){word}" for word in _MEANING)
_SIDE = "|".join(sorted((word for side, words in SIDES.items() for word in (side, *words)), key=len, reverse=True))
_GAP = r"[ ,;、。/|>→]"

_WORK = re.compile(rf" ?({_SIGN}) ?(\d{{1,6}})(?!\d|\.\d)(?:辆|车(?={_GAP}|$))?", re.IGNORECASE)
_SIDE_BEFORE = re.compile(rf"(.+?)(?:[. ]|(?=[(左右]))\(?({_SIDE})\)?", re.IGNORECASE)
_REMARK = re.compile(rf" ?[(\[]([^)\]]*)[)\]]| ?({_SIDE})(?={_GAP}*$|{_GAP}(?! ?(?:{_SIGN})))", re.IGNORECASE)
_NUMBERING = re.compile(r"(?:第 ?\d+ ?钩:?|\(\d+\)|\d+[.):、]|^\d+ ) ?")
_BETWEEN = re.compile(rf"(?:->|{_GAP}|\.(?!\d))*")
_LIGHT = re.compile(rf" ?({'|'.join(LIGHT)})(?={_GAP}|[(\[]|$)", re.IGNORECASE)
_COMMENT = re.compile(r"^#.*| #( .*)?$")


def read_short(text: str, station: Station, file: str, faults: Faults, case: YardCase | None = None) -> dict[str, Any]:
    """The plan's JSON. Raises `InputError` with every hook that cannot be read."""
    reader, steps = _Hooks(station, [arrival.train for arrival in case.arrivals] if case else [], file), []
    reader.runs = bool(case and has_stops(case))
    for number, typed in enumerate(text.split("\n"), 1):
        # Narrowing would make a plain digit of ①, and so part of the track's name.
        line = _COMMENT.sub("", narrow(re.sub("[①-⒛]", " ", typed)))
        place = f"line {number}" if file else ""
        meant = (
            re.search(r"\d|\+", line)
            or reader.heading.match(line)
            or reader.event_at(line, 0)
            or reader.run_at(line, 0)
        )
        if line and not meant and not reader.names.spellings.find(line.rstrip("- ")):
            faults.warn(Fault(file, place, say("{} is taken as a note, and is not read", quoted(line))))
            continue
        for hook in reader.read(line, Fault(file, place, "")):
            if isinstance(hook, str):
                faults.add(Fault(file, place, hook))
            else:
                steps.append(hook)
            if len(faults.errors) > limits.FAULTS:
                faults.stop_if_any()
    if not steps and not faults.errors:
        faults.add(Fault(file, "", say("there is no hook here; write them as in `P3+5 M1-3`")))
    return plan_of(steps, station, case, faults)


def write_short(plan: YardPlan) -> str:
    """A plan's steps, with the end wherever it is not the track's head."""
    words, engine = [], ""
    for step in plan.steps:
        track = step.track.name + f".{step.end}" * (step.end not in ("", step.track.head))
        if step.route and step.engine != engine:
            words.append(f"{(engine := step.engine)}:")
        if step.do == "run":
            words.append(f"{track} {LIGHT[0]}")
        elif step.arrival:
            words.append(f"{track} {step.arrival.train}")
        elif step.service:
            own = numbers(wagon for wagon in step.wagons if wagon.number not in plan.assigned)
            named = "; ".join(filter(None, (as_written(step.wagons, plan.assigned), own)))
            words.append(f"{track} {step.service.name} ({named})")
        elif step.is_hook:
            words.append(f"{track}{'+' if step.do == 'pick' else '-'}{len(step.wagons)}")
    return " ".join(words)


def _any_of(names: Iterable[str]) -> str:
    return "|".join(re.escape(narrow(name)) for name in sorted(names, key=len, reverse=True)) or "(?!)"


class _Hooks:
    def __init__(self, station: Station, trains: Sequence[str], file: str) -> None:
        self.tracks, self.names, self.engine = station.track_named, Names(station), engine_of(file, station)
        self.runs = False
        self.services, self.trains = Spellings(station.services), Spellings(trains)
        self.heading = re.compile(rf"({_any_of(engine.name for engine in station.engines)}) ?:", re.IGNORECASE)
        self.event = re.compile(rf"[ :]?({_any_of([*station.services, *trains])})(?={_GAP}|[(\[]|$)", re.IGNORECASE)

    def read(self, line: str, place: Fault) -> Iterator[Written | str]:
        """Each hook on a line, or what is wrong with it."""
        at = 0
        while (at := _past(_BETWEEN, line, at)) < len(line):
            if heading := self.heading.match(line, at):
                self.engine, at = heading[1], heading.end()
                continue
            if event := self.event_at(line, at) or self.event_at(line, _past(_NUMBERING, line, at)):
                track, side, what = event
                remark = _REMARK.match(line, what.end())
                at, service = (remark or what).end(), self.services.find(what[1]) or ""
                said, train = (remark[1] or "") if remark else "", "" if service else self.trains.find(what[1]) or ""
                do = "service" if service else "arrive"
                yield Written(place, track, do, None, side, said, engine=self.engine, service=service, train=train)
                continue
            if run := self.run_at(line, at) or self.run_at(line, _past(_NUMBERING, line, at)):
                remark = _REMARK.match(line, run[1])
                at, said = remark.end() if remark else run[1], (remark[1] or "") if remark else ""
                yield Written(place, run[0], "", 0, "", said, engine=self.engine)
                continue
            found = self._hook_at(line, at) or self._hook_at(line, at := _past(_NUMBERING, line, at))
            if not found:
                cause, at = self._fault_at(line, at)
                yield cause
                continue
            track, side, work = found
            remark = _REMARK.match(line, work.end())
            at = (remark or work).end()
            if count := int(work[2]):
                said = (remark[1] or remark[2] or "") if remark else ""
                yield Written(place, track, _MEANING[work[1].lower()], count, side, said, engine=self.engine)
            else:
                yield say("{} moves no wagon", quoted(track + work[0]))

    def event_at(self, line: str, at: int) -> tuple[str, str, re.Match[str]] | None:
        """A track and a service, as in `W1 weigh`, or a track and the train that arrives on it."""
        for what in self.event.finditer(line[: at + 2 * LONGEST_NAME], at + 1):
            name = line[at : what.start()]
            if self.names.track(name):
                return name, "", what
            if (sided := _SIDE_BEFORE.fullmatch(name)) and self.names.track(sided[1]):
                return sided[1], _SIDE_MEANING[sided[2].lower()], what
        return None

    def run_at(self, line: str, at: int) -> tuple[str, int] | None:
        """The place of a run, as in `shed light`, and where to read on."""
        for word in _LIGHT.finditer(line[: at + 2 * LONGEST_NAME], at + 1) if self.runs else ():
            if self.names.place(name := line[at : word.start()]):
                return name, word.end()
        return None

    def _hook_at(self, line: str, at: int) -> tuple[str, str, re.Match[str]] | None:
        """The longest name wins: where there are tracks `A` and `A-1`, `A-1-3` drops three wagons on `A-1`."""
        works = list(_WORK.finditer(line[: at + LONGEST_NAME + 20], at + 1))[::-1]
        for known in (self.names.track, self.names.rests):
            for work in works:
                name, whole = line[at : work.start()], _WORK.match(line, work.start()) or work
                if known(name):
                    return name, "", whole
                if (sided := _SIDE_BEFORE.fullmatch(name)) and known(sided[1]):
                    return sided[1], _SIDE_MEANING[sided[2].lower()], whole
        return None

    def _fault_at(self, line: str, at: int) -> tuple[str, int]:
        """Why no hook starts here, and where to read on."""
        word = re.compile(
            rf"[^ ,;、]*?(?:{_WORK.pattern})(?![-+]\d)|[^ ,;、]*(?: \d+(?![^ ,;、]))?", re.IGNORECASE
        ).match(line, at)
        assert word
        name = line[at : word.start(1)].strip() if word[1] else ""
        if name:
            hint = self.names.spellings.hint(name) or there_are(self.tracks)
            return say("{}: no track {}", quoted(word[0]), quoted(name)) + hint, word.end()
        cause = say(
            "{} is not a hook; write the track, `+` or `-`, and the count, as in `P3+5`", quoted(word[0] or line)
        )
        return cause, max(word.end(), at + 1)


def _past(pattern: re.Pattern[str], line: str, at: int) -> int:
    found = pattern.match(line, at)
    return found.end() if found else at
