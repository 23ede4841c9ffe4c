"""Which column each heading means, and where one table ends and the next begins."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from yardwright.base.errors import Faults
from yardwright.files.row import Origin, Row
from yardwright.files.words import fold, listed, misspelling, quoted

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
        return sorted(known + [(i, heading) for heading, i in self.extra.items()])


def columns_of(model: type[Row]) -> dict[str, str]:
    """Each column's name, with that of its field."""
    return {field.alias or name: name for name, field in model.model_fields.items()}


def _key(heading: str) -> str:
    return fold(heading).strip("#*:.?'\"").replace("-", "")


def _keyed(meanings: Meanings) -> dict[str, Meaning]:
    return {_key(h): Meaning(0, m) if isinstance(m, str) else Meaning(0, *m) for h, m in meanings.items()}


class Vocabulary:
    """The headings that one kind of table knows, the station's own among them."""

    def __init__(self, model: type[Row], own: Meanings) -> None:
        self.model, self.own = model, _keyed(own)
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
        return named.issuperset(self.required) and len(named) >= max(2, sum(map(bool, cells)) / 3)

    def panels(self, cells: list[str], origin: Origin, faults: Faults) -> list[Panel]:
        """The tables under a header row; none if it has a fault."""
        before = len(faults.errors)
        meanings = self.meanings(cells)
        parts = self._parts(cells, origin, faults)
        panels = [self._panel([(i, cells[i], meanings[i]) for i in part], origin, faults) for part in parts]
        return panels if len(faults.errors) == before else []

    def _parts(self, cells: list[str], origin: Origin, faults: Faults) -> list[list[int]]:
        """The indexes of each table's headings. A second table shows itself by repeating a heading."""
        filled = [i for i, cell in enumerate(cells) if cell]
        known = [_key(cells[i]) for i in filled if self.named([cells[i]])]
        if len(set(known)) == len(known):
            return [filled]
        repeated: list[list[int]] = [[]]
        for i in filled:
            if _key(cells[i]) in [_key(cells[j]) for j in repeated[-1]]:
                repeated.append([])
            repeated[-1].append(i)
        spaced = [list(part) for full, part in groupby(range(len(cells)), lambda i: bool(cells[i])) if full]
        for parts in (spaced, repeated):
            if len(parts) > 1 and all(self.is_header([cells[i] for i in part]) for part in parts):
                return parts
        ours = [part for part in spaced if self.is_header([cells[i] for i in part])]
        others = [[cells[i] for i in part] for part in spaced if part not in ours]
        if not ours or any(len(other) < 2 for other in others):
            return [filled]
        for other in others:
            faults.warn(
                origin.fault("", f"the table that begins with {quoted(other[0])} is another kind, and is not read")
            )
        return ours

    def _panel(self, cells: list[tuple[int, str, Meaning | None]], origin: Origin, faults: Faults) -> Panel:
        panel, seen = Panel(), set()
        for i, heading, meaning in sorted(cells, key=lambda cell: cell[2].rank if cell[2] else 0):
            column = meaning.column if meaning else EXTRA
            if _key(heading) in seen:
                report = faults.warn if column == EXTRA else faults.add
                report(origin.fault("", f"two columns are headed {quoted(heading)}; rename or remove one"))
            elif meaning and column != EXTRA and column not in panel.columns:
                panel.columns[column], panel.headings[column] = i, heading
                panel.factors |= {column: meaning.factor} if meaning.factor != 1 else {}
                panel.digits |= {column: meaning.digits} if meaning.digits else {}
            else:
                panel.extra[heading] = i
                if column != EXTRA:
                    both = listed([panel.headings[column], heading], "and")
                    faults.warn(origin.fault("", f"{both} both mean `{column}`; the first is read"))
            seen.add(_key(heading))
        self._check(panel, [heading for _, heading, meaning in cells if not meaning], origin, faults)
        return panel

    def _check(self, panel: Panel, unknown: Iterable[str], origin: Origin, faults: Faults) -> None:
        absent = [spelling for spelling, column in self.spellings.items() if column not in panel.columns]
        slips = {h: self.spellings[meant] for h in unknown if (meant := misspelling(h, absent))}
        for column in self.required:
            if column not in panel.columns:
                slip = next((heading for heading, meant in slips.items() if meant == column), None)
                hint = (
                    f"is {quoted(slip)} meant for it?" if slip else "add it, or map yours under the station's `columns`"
                )
                faults.add(origin.fault("", f"no column `{column}`; {hint}"))
        for heading, column in slips.items():
            if column not in self.required:
                cause = f"the column {quoted(heading)} is only kept for rules to read; did you mean `{column}`?"
                faults.warn(origin.fault("", cause))
