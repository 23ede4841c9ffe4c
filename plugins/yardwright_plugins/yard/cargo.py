"""What a crew must know of the wagons that it handles: their cargo, their hazard and their remarks.

Hazards and remarks are not columns of a wagon list, so they are known by their headings among the site's own.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby

from yardwright import Say, Wagon
from yardwright.provisional.files import fold

DANGER = "▲"
MOST_NAMED = 3

_HAZARD = re.compile(
    r"hazard|hazmat|placard|danger|^(un|rid|adr|dg)-?(no\.?|number|class|#|编号)?$|危[险货编化]|联合国编号"
)
_HAZARD_TAG = re.compile(
    r"^(?!no).*(hazard|danger|toxic|poison|corrosive|flammable|explosive|radioactive|危险|毒|易燃|爆)"
)
_REMARK = re.compile(r"remarks?$|^notes?$|comments?$|^defects?$|^instructions?$|备注|记事|注意事项|^说明$")
_NO = {"", "-", "–", "—", "/", "0", "n", "no", "false", "none", "n/a", "否", "无"}
_YES = {"y", "yes", "true", "x", "是", "有", "√"}


def is_for_the_crew(heading: str) -> bool:
    return bool(_HAZARD.search(fold(heading)) or _REMARK.search(fold(heading)))


def numbers(wagons: Iterable[Wagon]) -> str:
    return " ".join(wagon.number for wagon in wagons)


def hazard(wagon: Wagon) -> str:
    """A cell that says only `yes`, or only a figure, means nothing without its heading."""
    found = [
        heading if fold(cell) in _YES else f"{heading} {cell}" if re.fullmatch(r"[\d.|]+", cell) else cell
        for heading, cell in _cells(wagon, _HAZARD)
    ]
    return ", ".join([*found, *(tag for tag in sorted(wagon.tags) if _HAZARD_TAG.match(fold(tag)))])


def remarks(wagon: Wagon) -> str:
    return "; ".join(heading if fold(cell) in _YES else cell for heading, cell in _cells(wagon, _REMARK))


def _cells(wagon: Wagon, headings: re.Pattern[str]) -> Iterator[tuple[str, str]]:
    return ((head, cell) for head, cell in wagon.extra.items() if headings.search(fold(head)) and fold(cell) not in _NO)


def cargo(wagon: Wagon, say: Say) -> str:
    """Blank for an empty wagon that is clean."""
    if wagon.loaded:
        return wagon.commodity or say("loaded")
    return say("empty ({})", wagon.commodity) if wagon.commodity else ""


def consist(wagons: Sequence[Wagon], held: Sequence[Wagon], say: Say) -> Iterator[str]:
    """All that a hook's line tells of its wagons, with a line for each run of one cargo and hazard."""
    runs = [(key, list(run)) for key, run in groupby(wagons, lambda wagon: (cargo(wagon, say), hazard(wagon)))]
    for (label, danger), run in runs:
        named = numbers(run) if len(run) <= MOST_NAMED else f"{run[0].number} … {run[-1].number}"
        if danger:
            yield f"{DANGER} " + say("{} {}, dangerous ({}): {}", len(run), label or say("empty"), danger, named)
        else:
            yield say("{} {}: {}", len(run), label or say("empty"), named) if label or len(runs) > 1 else named
    yield from _held_and_remarks(wagons, held, say)


def cautions(wagons: Sequence[Wagon], held: Sequence[Wagon], say: Say) -> Iterator[str]:
    """Only the hazards and the remarks, for a table that has no room for the cargo."""
    for text, alike in _grouped(wagons, hazard).items():
        yield f"{DANGER} " + say("dangerous ({}): {}", text, numbers(alike))
    yield from _held_and_remarks(wagons, held, say)


def _held_and_remarks(wagons: Sequence[Wagon], held: Sequence[Wagon], say: Say) -> Iterator[str]:
    for text, alike in _grouped((wagon for wagon in held if wagon not in wagons), hazard).items():
        yield f"{DANGER} " + say("the engine also holds {} dangerous ({})", len(alike), text)
    for text, alike in _grouped(wagons, remarks).items():
        yield say("{}: {}", numbers(alike), text)


def _grouped(wagons: Iterable[Wagon], text_of: Callable[[Wagon], str]) -> dict[str, list[Wagon]]:
    groups: dict[str, list[Wagon]] = {}
    for wagon in wagons:
        if text := text_of(wagon):
            groups.setdefault(text, []).append(wagon)
    return groups
