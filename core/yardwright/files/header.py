"""Which column each heading means, and where one table ends and the next begins."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from yardwright.base.errors import Faults
from yardwright.base.language import say
from yardwright.files.row import Origin, Row
from yardwright.files.words import fold, listed, misspelling, quoted, station_line

EXTRA = "extra"
Meanings = Mapping[str, str | tuple[str, float] | tuple[str, float, int]]
"""Headings, each with its column or `extra`, then any factor for its unit, then any digits to pad it to."""

_OUR_UNIT = re.compile(r"[(\[/](t|tonnes?|吨|m|metres|meters|米|min|minutes|分钟|辆)[)\]]?$")


class Meaning(NamedTuple):
    """Of two headings for one column, that of the lower `rank` is read."""

    rank: int
    column: str
    factor: float = 1
    digits: int = 0


@dataclass
class Panel:
    """One table on a sheet. `columns` and `extra` give the index of each cell in a row."""

    columns: dict[str, int] = field(default_factory=dict)
    extra: dict[str, int] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)
    factors: dict[str, float] = field(default_factory=dict)
    digits: dict[str, int] = field(default_factory=dict)

    @cached_property
    def in_order(self) -> list[tuple[int, str]]:
        """Every heading with its index, from left to right."""
        known = [(i, self.headings[column]) for column, i in self.columns.items()]
        return sorted({*known, *((i, heading) for heading, i in self.extra.items())})

    @cached_property
    def span(self) -> range:
        return range(self.in_order[0][0], self.in_order[-1][0] + 1)

    def own(self, cells: list[str]) -> list[str]:
        """Those of a row's cells that lie in this table and are not blank."""
        return [cell for cell in cells[self.span.start : self.span.stop] if cell]


def columns_of(model: type[Row]) -> dict[str, str]:
    """Each column's name, with that of its field."""
    return {field.alias or name: name for name, field in model.model_fields.items()}


def _key(heading: str) -> str:
    return fold(heading).strip("#*:.?'\"").replace("-", "")


def _keyed(meanings: Meanings) -> dict[str, Meaning]:
    return {_key(h): Meaning(0, m) if isinstance(m, str) else Meaning(0, *m) for h, m in meanings.items()}


def _cut_at_repeats(cells: list[str], keys: set[str]) -> list[list[int]]:
    """The indexes of the headings, with a new part wherever one of these keys comes again."""
    parts: list[list[int]] = [[]]
    for i, cell in enumerate(cells):
        if cell and _key(cell) in keys and _key(cell) in [_key(cells[j]) for j in parts[-1]]:
            parts.append([])
        parts[-1] += [i] if cell else []
    return parts


class Vocabulary:
    """The headings that one kind of table knows, the station's own among them."""

    def __init__(self, model: type[Row], own: Meanings, table: str = "") -> None:
        """`table` is its name under the station's `columns`, if it is one of a station's tables."""
        self.model, self.own, self.table = model, _keyed(own), table
        names = columns_of(model)
        self.required = [column for column, name in names.items() if model.model_fields[name].is_required()]
        self.spellings = {column: column for column in names}
        self.spellings |= {h: column for column, others in model.headings.items() for h in others if h not in names}
        self.usual: dict[str, Meaning] = {}
        for rank, (heading, column) in enumerate(self.spellings.items(), 1):
            self.usual.setdefault(_key(heading), Meaning(rank, column, model.units.get(heading, 1)))
        self.dialects = [_keyed(dialect) for dialect in model.dialects.values()]

    def meanings(self, cells: list[str]) -> list[Meaning | None]:
        keys = [_key(cell) for cell in cells]
        dialect = next((dialect for dialect in self.dialects if dialect.keys() <= set(keys)), {})
        return [self.own.get(key) or dialect.get(key) or self.usual.get(key) or self._unitless(key) for key in keys]

    def _unitless(self, key: str) -> Meaning | None:
        """`Load (t)` is `load`. Another unit is not guessed at."""
        meaning = self.usual.get(_OUR_UNIT.sub("", key)) if key.endswith((")", "]")) or "/" in key else None
        return meaning if meaning and meaning.factor == 1 else None

    def named(self, cells: list[str]) -> set[str]:
        return {meaning.column for meaning in self.meanings(cells) if meaning} - {EXTRA}

    def fit(self, cells: list[str]) -> tuple[int, int]:
        """How like a header a row is."""
        named = self.named(cells)
        return len(named), len(named.intersection(self.required))

    def is_header(self, cells: list[str]) -> bool:
        named = self.named(cells)
        return named.issuperset(self.required) and len(named) >= 2

    def near_dialect(self, cells: list[str]) -> str:
        """The program whose export has most of these headings, if the header is none that is known or declared."""
        keys = {_key(cell) for cell in cells}
        lacking = {name: known.keys() - keys for name, known in zip(self.model.dialects, self.dialects, strict=True)}
        if any(
            not lacking[name] or known.keys() <= self.own.keys()
            for name, known in zip(lacking, self.dialects, strict=True)
        ):
            return ""
        # Those of its headings that mean the same in any table are no sign of it.
        signs = {
            name: sum(key not in self.usual and key not in self.own for key in known.keys() & keys)
            for name, known in zip(lacking, self.dialects, strict=True)
            if len(lacking[name]) <= min(2, len(known) // 4)
        }
        return max((name for name in signs if signs[name] > 1), key=lambda name: signs[name], default="")

    def lines_for(self, headings: Mapping[str, str | None]) -> str:
        """The end of a message: the station's line that gives each column its heading, where that is known."""
        own = {heading or say("YOUR {} HEADING", column.upper()): column for column, heading in headings.items()}
        return f": {station_line('columns', {self.table: own})}" if self.table else ""

    def panels(self, cells: list[str], origin: Origin, faults: Faults) -> list[Panel]:
        """The tables under a header row; none if it has a fault."""
        before = len(faults.errors)
        cells = self._told_apart(cells)
        meanings = self.meanings(cells)
        parts = self._parts(cells, origin, faults)
        panels = [self._panel([(i, cells[i], meanings[i]) for i in part], origin, faults) for part in parts]
        return panels if len(faults.errors) == before else []

    def _told_apart(self, cells: list[str]) -> list[str]:
        """An export may repeat a heading, as in `Destination,-,Track`. That one becomes `Destination Track`."""
        keys = [_key(cell) for cell in cells]
        if not any(known.keys() <= set(keys) for known in self.dialects) and not (self.own and "-" in cells):
            return cells
        told = list(cells)
        for i in range(1, len(cells) - 1):
            if cells[i] == "-" and cells[i + 1] in cells[:i] and cells[i - 1] not in cells[: i - 1]:
                told[i : i + 2] = "", f"{cells[i - 1]} {cells[i + 1]}"
        return told

    def _parts(self, cells: list[str], origin: Origin, faults: Faults) -> list[list[int]]:
        """The indexes of each table's headings. A second table shows itself by repeating a heading."""
        filled = [i for i, cell in enumerate(cells) if cell]
        known = [_key(cells[i]) for i in filled if self.named([cells[i]])]
        if len(set(known)) == len(known):
            return [filled]
        spaced = [list(part) for full, part in groupby(range(len(cells)), lambda i: bool(cells[i])) if full]
        for parts in (
            spaced,
            _cut_at_repeats(cells, {_key(cell) for cell in cells}),
            _cut_at_repeats(cells, set(known)),
        ):
            headers = [[cells[i] for i in part] for part in parts]
            named = [[_key(cell) for cell in header if self.named([cell])] for header in headers]
            if len(parts) > 1 and all(map(self.is_header, headers)) and all(len(set(n)) == len(n) for n in named):
                return parts
        ours = [part for part in spaced if self.is_header([cells[i] for i in part])]
        others = [[cells[i] for i in part] for part in spaced if part not in ours]
        if not ours or any(len(other) < 2 for other in others):
            return [filled]
        for other in others:
            faults.warn(
                origin.fault(
                    "", say("the table that begins with {} is another kind, and is not read", quoted(other[0]))
                )
            )
        return ours

    def _panel(self, cells: list[tuple[int, str, Meaning | None]], origin: Origin, faults: Faults) -> Panel:
        panel, seen = Panel(), set()
        for i, heading, meaning in sorted(cells, key=lambda cell: cell[2].rank if cell[2] else 0):
            column = meaning.column if meaning else EXTRA
            if _key(heading) in seen:
                report = faults.warn if column in (EXTRA, *self.model.added_columns) else faults.add
                report(origin.fault("", say("two columns are headed {}; rename or remove one", quoted(heading))))
            elif meaning and column != EXTRA and column not in panel.columns:
                panel.columns[column], panel.headings[column] = i, heading
                panel.factors |= {column: meaning.factor} if meaning.factor != 1 else {}
                panel.digits |= {column: meaning.digits} if meaning.digits else {}
                panel.extra |= {heading: i} if column in self.model.added_columns else {}
            else:
                panel.extra[heading] = i
                if column != EXTRA:
                    both = listed([panel.headings[column], heading], "and")
                    faults.warn(origin.fault("", say("{} both mean `{}`; the first is read", both, column)))
            seen.add(_key(heading))
        unknown = [heading for _, heading, meaning in cells if not meaning]
        self._check(panel, unknown, origin, faults)
        return panel

    def _check(self, panel: Panel, unknown: Iterable[str], origin: Origin, faults: Faults) -> None:
        absent = [spelling for spelling, column in self.spellings.items() if column not in panel.columns]
        slips = {h: self.spellings[meant] for h in unknown if (meant := misspelling(h, absent))}
        for column in self.required:
            if column not in panel.columns:
                slip = next((heading for heading, meant in slips.items() if meant == column), None)
                hint = say("add it, or map yours under the station's `columns`")
                if slip:
                    hint = say("is {} meant for it? Rename it, or map it under the station's `columns`", quoted(slip))
                faults.add(origin.fault("", say("no column `{}`; ", column) + hint + self.lines_for({column: slip})))
        for heading, column in slips.items():
            if column not in self.required:
                cause = say("the column {} is only kept for rules to read; did you mean `{}`?", quoted(heading), column)
                faults.warn(origin.fault("", cause))
