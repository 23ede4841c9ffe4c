"""The lengths and weights that a wagon list lacks. None counts as 0 in silence where a limit depends on it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from yardwright import CaseFiles, Fault, Faults, Order, Station, Wagon, Wagons, say
from yardwright.provisional.files import listed, station_line
from yardwright_plugins.yard.reading.wagon_table import WagonRow

NOMINAL_LOAD = 1.0
"""A wagon is loaded if it has a load, so one of unknown weight gets this many tonnes."""
# A rule's option shows by its name that it is a length or a weight.
_METRES = re.compile(r"_m$|metres|meters|length")
_TONNES = re.compile(r"_t$|tonnes|tons")
_TYPES_SHOWN = 40
_LOAD_COLUMNS = ("load", "loaded", "empty", "load_name")


def measured(
    wagons: Wagons, rows: Mapping[str, WagonRow], station: Station, orders: Sequence[Order], files: CaseFiles
) -> tuple[Wagons, tuple[str, ...]]:
    """The wagons with what they lack filled in, and a sentence for each limit that still cannot be checked."""
    rules = {} if files.faults.errors else files.ruleset.record()["rules"]
    by_length = ["length_m"] * any(track.length_m is not None for track in station.tracks) + _limits(rules, _METRES)
    by_weight = _limits(rules, _TONNES)
    by_load = by_weight + [order.name for order in orders if any(block.tonnes for block in order.blocks)]
    gaps = _Gaps(wagons, rows, files.faults)
    if by_length and not gaps.fill("length"):
        gaps.give_up("length", say("no wagon has a length, so {} could not be checked", listed(by_length, "and")))
    if by_weight and not gaps.fill("tare"):
        gaps.give_up(
            "tare", say("no wagon has a tare, so {} could be checked only for the cargo", listed(by_weight, "and"))
        )
    if not gaps.fill("load"):
        gaps.take_nominal_loads()
        if by_load:
            gaps.give_up(
                "payload", say("no load has a weight, so the tonnes of {} could not be checked", listed(by_load, "and"))
            )
    gaps.advise()
    gaps.doubt_emptiness(rules)
    return tuple(gaps.wagons.values()) if len(gaps.wagons) == len(wagons) else wagons, tuple(gaps.unchecked)


def _limits(rules: Mapping[str, Any], unit: re.Pattern[str]) -> list[str]:
    limits = (
        f"{label}: {key}" for label, options in rules.items() for key in _options_set(options) if unit.search(key)
    )
    return list(dict.fromkeys(limits))


def _options_set(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from (key for key, item in value.items() if item)
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from _options_set(item)


class _Gaps:
    def __init__(self, wagons: Wagons, rows: Mapping[str, WagonRow], faults: Faults) -> None:
        self.wagons, self._rows, self._faults = {wagon.number: wagon for wagon in wagons}, rows, faults
        self.unchecked: list[str] = []
        self._wanted: dict[str, dict[str, str]] = {}

    def _lacking(self, column: str) -> list[Wagon]:
        blank = [wagon for wagon in self.wagons.values() if not getattr(wagon, column)]
        return [wagon for wagon in blank if column != "load" or self._rows[wagon.number].said_loaded]

    def fill(self, column: str) -> bool:
        """Take each missing figure from the same type, or else from the whole list. False if no wagon has one."""
        greatest: dict[str, float] = {}
        for wagon in self.wagons.values():
            figure = getattr(wagon, column) or (wagon.payload if column == "load" else 0)
            greatest[wagon.type] = max(greatest.get(wagon.type, 0), figure)
        lacking, most = self._lacking(column), max(greatest.values(), default=0)
        if lacking and not most:
            return False
        typed = [wagon for wagon in lacking if wagon.type and greatest[wagon.type]]
        others = [wagon for wagon in lacking if not (wagon.type and greatest[wagon.type])]
        for group, figures in ((typed, greatest), (others, {})):
            for wagon in group:
                filled: dict[str, Any] = {column: figures.get(wagon.type, most), "guessed": wagon.guessed | {column}}
                self.wagons[wagon.number] = replace(wagon, **filled)
        if typed:
            self._warn(
                typed, column, say("no `{}` for {}, so the greatest of the same type is taken", column, _numbers(typed))
            )
        if others:
            cause = say("no `{}` for {}, so the greatest in the list is taken, {}", column, _numbers(others), most)
            self._warn(others, column, cause)
            self._want(others, "payload" if column == "load" else column)
        return True

    def take_nominal_loads(self) -> None:
        lacking = self._lacking("load")
        self.wagons |= {w.number: replace(w, load=NOMINAL_LOAD, guessed=w.guessed | {"load"}) for w in lacking}
        self._warn(lacking, "", say("this list gives no weights, so each load counts as 1 tonne"))

    def give_up(self, key: str, sentence: str) -> None:
        self.unchecked.append(sentence)
        self._warn_of_list(sentence)
        self._want([w for w in self.wagons.values() if key != "payload" or w.loaded], key)

    def advise(self) -> None:
        """Offer one line for station.yaml with all the figures that are wanted."""
        if self._wanted:
            line = station_line("wagon_types", dict(sorted(self._wanted.items())[:_TYPES_SHOWN]))
            self._warn_of_list(
                say("to give the missing figures, fill in this line and add it to station.yaml: {}", line)
            )

    def doubt_emptiness(self, rules: Mapping[str, Any]) -> None:
        """Only loaded wagons are kept apart, so a list that does not say which they are would pass any train."""
        if any(row.heading(column) for row in self._rows.values() for column in _LOAD_COLUMNS):
            return
        for label, options in rules.items():
            apart = {name for pair in options["apart"] for name in pair} if options["use"] == "segregation" else set()
            if unsure := [wagon for wagon in self.wagons.values() if wagon.commodity in apart]:
                phrase = "the list has no `load` or `loaded`, so `{}` could not be checked for {}"
                self.unchecked.append(say(phrase, label, _numbers(unsure)))
                self._warn_of_list(self.unchecked[-1])

    def _want(self, wagons: list[Wagon], key: str) -> None:
        for name in {wagon.type for wagon in wagons} - {""}:
            self._wanted.setdefault(name, {})[key] = say("METRES") if key == "length" else say("TONNES")

    def _warn_of_list(self, cause: str) -> None:
        self._faults.warn(Fault(next(iter(self._rows.values())).fault("", "").file, "", cause))

    def _warn(self, wagons: list[Wagon], column: str, cause: str) -> None:
        row = self._rows[wagons[0].number]
        self._faults.warn(row.fault(column if row.heading(column) else "", cause))


def _numbers(wagons: list[Wagon]) -> str:
    numbers = listed((wagon.number for wagon in wagons[:5]), "and")
    return numbers if len(wagons) <= 5 else say("{} wagons, among them {}", len(wagons), numbers)
