"""A policy, read against the case whose fields it names."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from yardwright import Faults, RulesetEntry, YardCase, alternatives, suggest
from yardwright_plugins.policies.engine import MOST_TESTS
from yardwright_plugins.policies.fields import (
    FIXED,
    NUMERIC,
    TYPES,
    names_tracks,
    number_in,
    read_value,
    subjects_of,
    texts,
)
from yardwright_plugins.policies.patterns import Field, Same, Test
from yardwright_plugins.policies.schema import OPERATORS

PAIRS = {"standing": ("wagon", "track"), "selection": ("wagon", "order"), "target": ("order", "track")}
Path = tuple[str | int, ...]


@dataclass(eq=False)
class Policy:
    """`kinds` are its patterns, the subject of `tags` and `sets` first."""

    entry: RulesetEntry
    kinds: tuple[str, ...]
    tests: list[Test] = field(default_factory=list)
    sames: list[Same] = field(default_factory=list)
    tags: tuple[str, ...] = ()
    sets: dict[Field, Any] = field(default_factory=dict)
    forbid: str | None = None

    @property
    def label(self) -> str:
        return self.entry.label


class PolicyReader:
    """Turns entries into policies, and gathers their faults."""

    def __init__(self, case: YardCase, faults: Faults) -> None:
        self.case, self.faults = case, faults
        subjects = subjects_of(case)
        self.fields = {kind: {*TYPES[kind], *(key for one in subjects[kind] for key in one.extra)} for kind in TYPES}
        self.absent = {kind for kind in TYPES if not subjects[kind]}

    def read(self, entry: RulesetEntry) -> Policy:
        when, then = entry.value.when, entry.value.then
        # A pattern that `forbid` needs and `when` leaves out matches everything.
        self.policy = policy = Policy(entry, tuple(dict.fromkeys([*when, *PAIRS.get(then.forbid, ())])))
        if not when:
            self._fault(("when",), "`when` needs a pattern for a wagon, a track or an order")
            return policy
        for kind, pattern in when.items():
            for name, match in (pattern or {}).items():
                if tested := self._field(kind, name, ("when", kind, name)):
                    self._read_match(tested, match, ("when", kind, name))
        self._check_size()
        policy.forbid = then.forbid
        policy.tags = tuple(tag for tag in self._scalars(then.tag, ("then", "tag")) if tag)
        if not (policy.tags or then.set or then.forbid):
            self._fault(("then",), "`then` needs `tag`, `set` or `forbid`")
        for name, value in then.set.items():
            self._read_set(policy.kinds[0], name, value, ("then", "set", name))
        return policy

    def _field(self, kind: str, name: str, at: Path) -> Field | None:
        # On a day with no orders, nobody can tell which columns they have.
        if name in self.fields[kind] or kind in self.absent:
            return Field(kind, name)
        if typed := [known for known in sorted(self.fields[kind]) if known.casefold() == name.casefold()]:
            return Field(kind, typed[0])
        known = sorted(self.fields[kind])
        self._fault(at, f"no {kind} has a field `{name}`{suggest(name, known) or '; there are ' + ', '.join(known)}")
        return None

    def _read_match(self, tested: Field, match: Any, at: Path, negated: bool = False) -> None:
        if not isinstance(match, dict):
            values = tuple(text for value in self._scalars(match, at) for text in self._spellings(tested, value, at))
            self.policy.tests.append(Test(tested, "is", values, negated))
            self._doubt_tracks(tested, values, at)
            return
        if not match or (negated and len(match) > 1):
            self._fault(at, "`not` takes one value, list or test" if negated else "an empty test matches nothing")
            return
        for operator, operand in match.items():
            if operator == "not":
                self._read_match(tested, operand, (*at, operator), not negated)
            elif operator not in OPERATORS:
                hint = suggest(operator, OPERATORS) or f"; there are {', '.join(OPERATORS)}"
                self._fault((*at, operator), f"no test `{operator}`{hint}")
            elif not isinstance(operand, str):
                self._fault((*at, operator), f"`{operator}` takes one value")
            elif operator == "same_as":
                self._read_same(tested, operand, (*at, operator), negated)
            else:
                self._read_bound(tested, operator, operand, (*at, operator), negated)

    def _doubt_tracks(self, tested: Field, names: tuple[str, ...], at: Path) -> None:
        """A misspelt track in a list, or under `not`, would go unseen, since the policy still matches something."""
        tracks = self.case.station.track_named
        for name in names if names_tracks(tested.kind, tested.name) else ():
            if name and name not in tracks:
                cause = f"`{self.policy.label}`: no track `{name}`{suggest(name, tracks)}"
                self.faults.warn(self.policy.entry.fault(cause, *at))

    def _spellings(self, tested: Field, value: str, at: Path) -> Iterator[str]:
        """A value as the field's own values are spelt, so that `8.0` is 8 and `14:00` is its minute."""
        for text in alternatives(value) or ("",):
            yield from (text,) if tested.own or not text else texts(self._value(tested, text, at))

    def _read_bound(self, tested: Field, operator: str, bound: str, at: Path, negated: bool) -> None:
        type = TYPES[tested.kind].get(tested.name)
        if type == "time":
            bound = "".join(texts(self._value(tested, bound, at))) or "0"
        if type not in (None, *NUMERIC):
            self._fault(at, f"`{operator}` compares numbers, and `{tested.name}` is not one")
        elif number_in(bound) is None:
            self._fault(at, f"`{operator}` takes a number, not `{bound}`")
        else:
            self.policy.tests.append(Test(tested, operator, (bound,), negated))

    def _read_same(self, tested: Field, reference: str, at: Path, negated: bool) -> None:
        kind, dot, name = reference.partition(".")
        if not dot or kind not in TYPES:
            self._fault(at, f"`same_as` takes a field such as `track.owner`, not `{reference}`")
        elif kind not in self.policy.kinds:
            self._fault(at, f"`{reference}` needs a pattern for the {kind}; add `{kind}: {{}}` to `when`")
        elif other := self._field(kind, name, at):
            self.policy.sames.append(Same(tested, other, negated))

    def _check_size(self) -> None:
        for kind in self.policy.kinds:
            joins = [same for same in self.policy.sames if kind in (same.field.kind, same.other.kind)]
            count = len(joins) + sum(test.field.kind == kind for test in self.policy.tests)
            if count > MOST_TESTS:
                self._fault(
                    ("when", kind), f"{count} tests of a {kind}, and at most {MOST_TESTS} fit; chain two by a tag"
                )

    def _read_set(self, kind: str, name: str, value: Any, at: Path) -> None:
        if name in FIXED[kind]:
            self._fault(at, f"a {kind}'s `{name}` cannot be set" + "; use `then: {tag: ...}`" * (name == "tag"))
        elif isinstance(value, dict):
            self._fault(at, f"`{name}` must be set to a value or a list")
        elif target := self._field(kind, name, at):
            parts = [part for text in self._scalars(value, at) for part in alternatives(text)]
            self.policy.sets[target] = "|".join(parts) if target.own else self._new_value(target, parts, at)

    def _new_value(self, target: Field, parts: list[str], at: Path) -> Any:
        type, tracks = TYPES[target.kind][target.name], self.case.station.track_named
        values = [value for part in parts if (value := self._value(target, part, at)) is not None]
        for value in values:
            if type == "tracks" and value not in tracks:
                self._fault(at, f"no track `{value}`{suggest(value, tracks)}")
        if type in ("tracks", "words"):
            return tuple(values)
        if type == "text" and target.name not in ("kind", "state", "function"):
            return "|".join(values)
        if len(parts) != 1 and (parts or target.name not in ("due", "capacity", "length_m")):
            self._fault(at, f"`{target.name}` must be set to one value")
        return values[0] if values else None

    def _value(self, of: Field, text: str, at: Path) -> Any:
        try:
            return read_value(of.kind, of.name, text, self.case)
        except ValueError as error:
            self._fault(at, f"`{of.name}`: {error}")
            return None

    def _scalars(self, given: Any, at: Path) -> list[str]:
        items = given if isinstance(given, list) else [given]
        if any(isinstance(item, list | dict) for item in items):
            self._fault(at, "expected a value, or a list of values")
            return []
        return [item or "" for item in items]

    def _fault(self, at: Path, cause: str) -> None:
        self.faults.add(self.policy.entry.fault(f"`{self.policy.label}`: {cause}", *at))
