"""`P3+5 M1-3`. A track's name may itself hold digits, dashes and spaces, so the station's names guide the reading."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from yardwright import Fault, Faults, Station, Step, Wagon
from yardwright.provisional.files import limits, narrow, quoted, there_are
from yardwright_plugins.yard.lists.hooks import Written, plan_of
from yardwright_plugins.yard.lists.names import Names
from yardwright_plugins.yard.lists.words import MOVES, SIDES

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
_COMMENT = re.compile(r"^#.*| #( .*)?$")


def read_short(text: str, station: Station, file: str, faults: Faults, wagons: Sequence[Wagon] = ()) -> dict[str, Any]:
    """The plan's JSON. Raises `InputError` with every hook that cannot be read."""
    reader, steps = _Hooks(station), []
    for number, typed in enumerate(text.split("\n"), 1):
        # Narrowing would make a plain digit of ①, and so part of the track's name.
        line = _COMMENT.sub("", narrow(re.sub("[①-⒛]", " ", typed)))
        place = f"line {number}" if file else ""
        if line and not re.search(r"\d|\+", line) and not reader.names.spellings.find(line.rstrip("- ")):
            faults.warn(Fault(file, place, f"{quoted(line)} is taken as a note, and is not read"))
            continue
        for hook in reader.read(line, Fault(file, place, "")):
            if isinstance(hook, str):
                faults.add(Fault(file, place, hook))
            else:
                steps.append(hook)
            if len(faults.errors) > limits.FAULTS:
                faults.stop_if_any()
    if not steps and not faults.errors:
        faults.add(Fault(file, "", "there is no hook here; write them as in `P3+5 M1-3`"))
    return plan_of(steps, station, wagons, faults)


def write_short(steps: Iterable[Step]) -> str:
    """A plan's hooks, with the end wherever it is not the track's head."""
    return " ".join(
        f"{s.track.name}{f'.{s.end}' * (s.end != s.track.head)}{'+' if s.do == 'pick' else '-'}{len(s.wagons)}"
        for s in steps
        if not s.order
    )


class _Hooks:
    def __init__(self, station: Station) -> None:
        self.tracks, self.names = station.track_named, Names(station)

    def read(self, line: str, place: Fault) -> Iterator[Written | str]:
        """Each hook on a line, or what is wrong with it."""
        at = 0
        while (at := _past(_BETWEEN, line, at)) < len(line):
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
                yield Written(place, track, _MEANING[work[1].lower()], count, side, said)
            else:
                yield f"{quoted(track + work[0])} moves no wagon"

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
            return f"{quoted(word[0])}: no track {quoted(name)}{hint}", word.end()
        cause = f"{quoted(word[0] or line)} is not a hook; write the track, `+` or `-`, and the count, as in `P3+5`"
        return cause, max(word.end(), at + 1)


def _past(pattern: re.Pattern[str], line: str, at: int) -> int:
    found = pattern.match(line, at)
    return found.end() if found else at
