"""The defaults of a yard's tables that change a plan, and what a column that stands for one of them looks like."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from pydantic import TypeAdapter

from yardwright import CaseFiles, Flag, Order, Spellings, Station, Wagon, alternatives, say
from yardwright.provisional.files import Default, Filled, fold, names_in, naming, narrow, read_clock
from yardwright.provisional.moves import NEEDS_LOADED, SELECTORS
from yardwright_plugins.yard.cargo import is_for_the_crew
from yardwright_plugins.yard.reading.station_file import FUNCTIONS
from yardwright_plugins.yard.reading.wagon_table import EMPTY, LOADED, STATES

Test = Callable[[Filled], bool]
_AMOUNT = re.compile(r"[$€£¥]?\d[\d.,' ]*[^\d:/-]{0,8}|all|全部", re.IGNORECASE)
_PRESSING = re.compile("urgent|rush|high|hot|asap|express|eilig|dringend|急|高", re.IGNORECASE)
_FLAG: TypeAdapter[bool] = TypeAdapter(Flag)


def wagon_defaults(
    files: CaseFiles, station: Station, wagons: Sequence[Wagon], orders: Sequence[Order]
) -> list[Default]:
    """A column of the site's own draws no warning where the case has no use for the default."""
    states = Spellings(word for state, words in STATES.items() for word in (state, *words) if not word[0].isdigit())
    by_load = any(order.kind in NEEDS_LOADED for order in orders)
    defaults = [
        Default("position", _reorders, say("wagons stand in the order of their rows")),
        Default("ready", _mostly(_is_clock), say("no wagon is waited for")),
        Default("state", naming(states), say("no wagon is waited for")),
        Default("services", naming(Spellings(station.services)), say("no wagon needs a service")),
    ]
    if by_load or any(wagon.commodity for wagon in wagons):
        could_be = _either(_amounts, naming(Spellings(LOADED + EMPTY)), _two_words if by_load else _flags)
        defaults.append(Default("load", could_be, say("every wagon counts as empty"), ("loaded", "empty", "load_name")))
    if "goal" not in files.sources:
        defaults.append(Default("to", _tracks(files), say("a wagon may end anywhere"), ("bound_for",)))
    if any(track.spots and any(track.name in wagon.to for wagon in wagons) for track in station.tracks):
        defaults.append(Default("spot", _mostly(re.compile(r"[\d|–-]+").fullmatch), say("any spot will do")))
    if orders:
        defaults.append(Default("reserved", _flags, say("no wagon is reserved")))
    if _has_rule(files, "wagon-charges"):
        defaults.append(Default("charge", _amounts))
    words = [
        *names_in(files.ruleset) - {*FUNCTIONS, "yes", "no", "true", "false"},
        *(name for track in station.tracks for name in track.commodities),
    ]
    for column in ("commodity", "type", "owner", "block"):
        asked = [name for order in orders for row in order.blocks for name in alternatives(getattr(row, column))]
        named = [word for word in words if column == "commodity" and not word[0].isdigit()]
        defaults.append(Default(column, naming(Spellings([*asked, *named])), say("it is blank for every wagon")))
    return defaults


def order_defaults(files: CaseFiles, station: Station, wagons: Sequence[Wagon]) -> list[Default]:
    one, any_wagon = say("a row with no count asks for one wagon"), say("no wagon is chosen by it")
    defaults = [
        Default("wagons", _uncounted, one),
        Default("tonnes", _uncounted, one),
        Default("track", _tracks(files), say("the planner chooses the track")),
        Default(
            "due", _either(_mostly(_is_clock), *[_amounts] * _has_rule(files, "due-times")), say("no order is due")
        ),
        Default("urgent", _either(_flags, _ranks), say("no order is urgent")),
        Default("services", naming(Spellings(station.services)), say("no wagon needs a service")),
    ]
    if _has_rule(files, "order-value"):
        defaults.append(Default("price", _amounts))
    for column in SELECTORS:
        present = _values(getattr(wagon, column) for wagon in wagons)
        # An order for a cargo that no wagon has would otherwise be filled with any other.
        others = [_selects_nothing] * (column == "commodity" and bool(present.meaning))
        defaults.append(Default(column, _either(naming(present), *others), any_wagon))
    return defaults


def _values(cells: Iterable[str]) -> Spellings:
    """A small number may be anything."""
    return Spellings(cell for cell in cells if cell and not (cell.isdigit() and len(cell) < 3))


def _has_rule(files: CaseFiles, name: str) -> bool:
    return any(rule.name == name for rule in files.ruleset.rules)


def _either(*tests: Test) -> Test:
    return lambda filled: any(test(filled) for test in tests)


def _mostly(test: Callable[[str], object]) -> Test:
    return lambda filled: 2 * sum(bool(test(narrow(cell))) for _, cell in filled) >= len(filled)


def _amounts(filled: Filled) -> bool:
    return _mostly(_AMOUNT.fullmatch)(filled)


def _tracks(files: CaseFiles) -> Test:
    return _mostly(lambda cell: files.tracks.find(cell.split("|")[0].strip()))


def _is_clock(cell: str) -> bool:
    with suppress(ValueError):
        return read_clock(cell) is not None
    return False


def _flags(filled: Filled) -> bool:
    """Whether each cell says yes or no, and one says yes."""
    with suppress(ValueError):
        return sum(_FLAG.validate_python(cell) for _, cell in filled) > 0
    return False


def _two_words(filled: Filled) -> bool:
    return len({fold(cell) for _, cell in filled}) <= 2


def _ranks(filled: Filled) -> bool:
    """Words such as `high`, or ranks from 1 that differ."""
    cells = {cell for _, cell in filled}
    counted = all(row.wagons or row.tonnes for row, _ in filled)
    return any(map(_PRESSING.match, cells)) or (counted and "1" in cells and cells <= {"1", "2", "3"})


def _uncounted(filled: Filled) -> bool:
    lacking = [(row, cell) for row, cell in filled if row.wagons is None and row.tonnes is None]
    return bool(lacking) and _amounts(lacking)


def _selects_nothing(filled: Filled) -> bool:
    remarks = {cell for row, _ in filled for heading, cell in row.extra.items() if is_for_the_crew(heading)}
    bare = {cell for row, cell in filled if not any(getattr(row, column) for column in SELECTORS)} - remarks
    return any(re.fullmatch(r"[^\W\d][^:]+", cell) for cell in bare) and not _flags(filled)


def _reorders(filled: Filled) -> bool:
    """Whether the cells number the wagons of each track from 1, in another order than that of their rows."""
    places: dict[str, list[int]] = {}
    for row, cell in filled:
        if not (found := re.fullmatch(r"(\d{1,3})(\.0)?", cell)):
            return False
        places.setdefault(row.track, []).append(int(found[1]))
    distinct = all(len(set(own)) == len(own) and max(own) <= 2 * len(own) + 9 for own in places.values())
    return distinct and min(map(min, places.values())) <= 1 and any(own != sorted(own) for own in places.values())
