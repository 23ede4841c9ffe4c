"""Public: a policy's pattern as the option of a rule, which chooses wagons, tracks or orders with it in `prepare`."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator

from yardwright import Fault, Faults, Order, RulesetEntry, Track, Wagon, YardCase, alternatives, say, suggest, warn
from yardwright_plugins.policies.fields import TYPES, texts
from yardwright_plugins.policies.policy import PolicyReader
from yardwright_plugins.policies.schema import Match

__all__ = ["Pattern", "Patterns", "TrackPattern", "cell_of", "orders_matching", "tracks_matching", "wagons_matching"]


def _as_text(value: Any) -> Any:
    """A ruleset's values are text, and a program's are made so."""
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_text(item) for item in value]
    return str(value).lower() if isinstance(value, bool) else value if value is None else str(value)


Pattern = Annotated[dict[str, Match], BeforeValidator(_as_text)]
"""Columns, and what each must hold, as under a policy's `when`."""
Patterns = Annotated[tuple[Pattern, ...], BeforeValidator(lambda given: [given] if isinstance(given, dict) else given)]
"""One pattern, or a list of them."""
TrackPattern = Annotated[
    Pattern, BeforeValidator(lambda given: {"name": given} if isinstance(given, str | list | tuple) else given)
]
"""A pattern, or just the tracks' names."""


def wagons_matching(pattern: Pattern, case: YardCase, option: str) -> frozenset[Wagon]:
    """Among all the forms that the wagons can take. `option` is the option's name, for messages."""
    return _matching("wagon", pattern, case.every_form, case, option)


def tracks_matching(pattern: Pattern, case: YardCase, option: str) -> frozenset[Track]:
    """A name that the station lacks is an error, as in any other option."""
    named, known = pattern.get("name"), [*case.station.track_named, *case.station.nicknames]
    for name in named if isinstance(named, list) else [named]:
        if isinstance(name, str) and (wrong := next((n for n in alternatives(name) if n not in known), None)):
            raise ValueError(f"`{option}`: " + say("no track `{}`", wrong) + suggest(wrong, known))
    return _matching("track", pattern, case.station.tracks, case, option)


def orders_matching(pattern: Pattern, case: YardCase, option: str) -> frozenset[str]:
    """The names of the orders that have a row that matches."""
    rows: list[Order] = [row for order in case.orders for row in order.blocks]
    return frozenset(row.name for row in _matching("order", pattern, rows, case, option))


def cell_of(wagon: Wagon, column: str) -> str:
    """A built-in column as a pattern reads it, with `|` between several values. Any other column is blank."""
    return "|".join(texts(getattr(wagon, column, wagon.tags))) if column in TYPES["wagon"] else ""


def _matching(kind: str, pattern: Pattern, subjects: Sequence[Any], case: YardCase, option: str) -> frozenset[Any]:
    """Raises `ValueError` for a pattern that does not fit the case."""
    faults = Faults()
    entry = RulesetEntry(option, None, lambda cause, *_: Fault("", "", cause))
    policy = PolicyReader(case, faults).read_patterns(entry, {kind: pattern})
    if faults.errors:
        raise ValueError("; ".join(fault.cause for fault in faults.errors))
    found = frozenset(
        subject
        for subject in subjects
        if all(test.answer(subject) != test.negated for test in policy.tests)
        and all(same.holds({kind: subject}) for same in policy.sames)
    )
    for fault in faults.warnings:
        warn(fault.cause)
    if subjects and not found and not faults.warnings:
        warn(say("`{}` matches no {}", option, say(kind)))
    return found
