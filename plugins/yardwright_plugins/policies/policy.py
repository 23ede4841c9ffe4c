"""A policy, read against the case whose fields it names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from yardwright import Faults, RulesetEntry, YardCase, alternatives, say, suggest
from yardwright.provisional.files import misspelling
from yardwright.provisional.moves import values_in
from yardwright_plugins.policies.engine import MOST_TESTS
from yardwright_plugins.policies.fields import (
    FIXED,
    LATER,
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

PAIRS = {
    "standing": ("wagon", "track"),
    "left": ("wagon", "track"),
    "selection": ("wagon", "order"),
    "target": ("order", "track"),
}
MOST_ADDED = 10**15
Path = tuple[str | int, ...]


@dataclass(eq=False)
class Policy:
    """`kinds` are its patterns, the subject of `tags`, `sets` and `adds` first."""

    entry: RulesetEntry
    kinds: tuple[str, ...]
    tests: list[Test] = field(default_factory=list)
    sames: list[Same] = field(default_factory=list)
    tags: tuple[str, ...] = ()
    sets: dict[Field, Any] = field(default_factory=dict)
    adds: dict[Field, float] = field(default_factory=dict)
    forbid: str | None = None
    cost: str | None = None
    minutes: float = 0

    @property
    def label(self) -> str:
        return self.entry.label


class PolicyReader:
    """Turns entries into policies, and gathers their faults."""

    def __init__(self, case: YardCase, faults: Faults) -> None:
        self.case, self.faults = case, faults
        subjects = subjects_of(case)
        columns = {kind: {key for one in subjects[kind] for key in one.extra} for kind in TYPES}
        self.fields = {kind: {*TYPES[kind], *columns[kind]} for kind in TYPES}
        # A station with services came after these fields, so there `payload` and `services` have their usual meaning.
        later = {kind: [name for name in LATER[kind] if name == "mixed" or not case.station.services] for kind in TYPES}
        typed = {kind: {column.casefold() for column in columns[kind]} for kind in TYPES}
        self.built_in = {kind: TYPES[kind].keys() - typed[kind].intersection(later[kind]) for kind in TYPES}
        self.absent = {kind for kind in TYPES if not subjects[kind]}

    def read(self, entry: RulesetEntry) -> Policy:
        when, then = entry.value.when, entry.value.then
        cost, minutes = next(iter((then.cost or {}).items()), (None, 0))
        # A pattern that `forbid` or `cost` needs and `when` leaves out matches everything.
        needed = PAIRS.get(then.forbid or cost or "", ())
        policy = self.read_patterns(entry, when | {kind: {} for kind in needed if kind not in when})
        if not when:
            self._fault(("when",), say("`when` needs a pattern for a wagon, a track or an order"))
            return policy
        self._check_size()
        policy.forbid, policy.cost, policy.minutes = then.forbid, cost, minutes
        policy.tags = tuple(tag for tag in self._scalars(then.tag, ("then", "tag")) if tag)
        if not (policy.tags or then.set or then.add or then.forbid or cost):
            self._fault(("then",), say("`then` needs `tag`, `set`, `add`, `cost` or `forbid`"))
        if then.forbid and cost:
            self._fault(("then", "cost"), say("a policy has `forbid` or `cost`, not both; write two"))
        for name, value in then.set.items():
            self._read_set(policy.kinds[0], name, value, ("then", "set", name))
        for name, value in then.add.items():
            self._read_add(policy.kinds[0], name, value, ("then", "add", name))
        return policy

    def read_patterns(self, entry: RulesetEntry, patterns: Mapping[str, Any]) -> Policy:
        """A policy that only matches."""
        self.policy = Policy(entry, tuple(patterns))
        for kind, pattern in patterns.items():
            for name, match in (pattern or {}).items():
                if tested := self._field(kind, name, ("when", kind, name)):
                    self._read_match(tested, match, ("when", kind, name))
        return self.policy

    def _field(self, kind: str, name: str, at: Path) -> Field | None:
        # On a day with no orders, nobody can tell which columns they have.
        if name in self.fields[kind] or kind in self.absent:
            return Field(kind, name, own=name not in self.built_in[kind])
        if typed := [known for known in sorted(self.fields[kind]) if known.casefold() == name.casefold()]:
            return self._field(kind, typed[0], at)
        known = sorted(self.fields[kind])
        self._fault(
            at,
            say("no {} has a field `{}`", say(kind), name)
            + (suggest(name, known) or say("; there are {}", ", ".join(known))),
        )
        return None

    def _read_match(self, tested: Field, match: Any, at: Path, negated: bool = False) -> None:
        if not isinstance(match, dict):
            values = tuple(text for value in self._scalars(match, at) for text in self._spellings(tested, value, at))
            self.policy.tests.append(Test(tested, "is", values, negated))
            self._doubt_tracks(tested, values, at)
            self._doubt_spellings(tested, values, at)
            return
        if not match or (negated and len(match) > 1):
            self._fault(
                at, say("`not` takes one value, list or test") if negated else say("an empty test matches nothing")
            )
            return
        for operator, operand in match.items():
            if operator == "not":
                self._read_match(tested, operand, (*at, operator), not negated)
            elif operator not in OPERATORS:
                hint = suggest(operator, OPERATORS) or say("; there are {}", ", ".join(OPERATORS))
                self._fault((*at, operator), say("no test `{}`", operator) + hint)
            elif not isinstance(operand, str):
                self._fault((*at, operator), say("`{}` takes one value", operator))
            elif operator == "same_as":
                self._read_same(tested, operand, (*at, operator), negated)
            else:
                self._read_bound(tested, operator, operand, (*at, operator), negated)

    def _doubt_tracks(self, tested: Field, names: tuple[str, ...], at: Path) -> None:
        """A misspelt track in a list, or under `not`, would go unseen, since the policy still matches something."""
        tracks = self.case.station.track_named
        for name in names if names_tracks(tested.kind, tested.name) else ():
            # A wagon that is still to arrive has its train as its track.
            if name and name not in tracks and all(arrival.train != name for arrival in self.case.arrivals):
                cause = say("`{}`: no track `{}`", self.policy.label, name) + suggest(name, tracks)
                self.faults.warn(self.policy.entry.fault(cause, *at))

    def _doubt_spellings(self, tested: Field, names: tuple[str, ...], at: Path) -> None:
        """The same for a commodity or a type. One that is like none of the case's may just be absent today."""
        if tested.own or tested.name not in ("commodity", "type"):
            return
        known = values_in(self.case, tested.name)
        others = [value for value in known if value not in names]
        for name in names:
            if name and name not in known and (close := misspelling(name, others)):
                phrase = (
                    "no wagon or order has the type {}"
                    if tested.name == "type"
                    else "no wagon or order has the commodity {}"
                )
                cause = say(phrase, f"`{name}`") + suggest(close, [close])
                self.faults.warn(self.policy.entry.fault(say("`{}`: {}", self.policy.label, cause), *at))

    def _spellings(self, tested: Field, value: str, at: Path) -> Iterator[str]:
        """A value as the field's own values are spelt, so that `8.0` is 8 and `14:00` is its minute."""
        for text in alternatives(value) or ("",):
            yield from (text,) if tested.own or not text else texts(self._value(tested, text, at))

    def _read_bound(self, tested: Field, operator: str, bound: str, at: Path, negated: bool) -> None:
        type = None if tested.own else TYPES[tested.kind][tested.name]
        if type == "time":
            bound = "".join(texts(self._value(tested, bound, at))) or "0"
        if type not in (None, *NUMERIC):
            self._fault(at, say("`{}` compares numbers, and `{}` is not one", operator, tested.name))
        elif number_in(bound) is None:
            self._fault(at, say("`{}` takes a number, not `{}`", operator, bound))
        else:
            self.policy.tests.append(Test(tested, operator, (bound,), negated))

    def _read_same(self, tested: Field, reference: str, at: Path, negated: bool) -> None:
        kind, dot, name = reference.partition(".")
        if not dot or kind not in TYPES:
            self._fault(at, say("`same_as` takes a field such as `track.owner`, not `{}`", reference))
        elif kind not in self.policy.kinds:
            self._fault(
                at, say("`{}` needs a pattern for the {}; add `{}: {{}}` to `when`", reference, say(kind), kind)
            )
        elif other := self._field(kind, name, at):
            self.policy.sames.append(Same(tested, other, negated))

    def _check_size(self) -> None:
        for kind in self.policy.kinds:
            joins = [same for same in self.policy.sames if kind in (same.field.kind, same.other.kind)]
            count = len(joins) + sum(test.field.kind == kind for test in self.policy.tests)
            if count > MOST_TESTS:
                self._fault(
                    ("when", kind),
                    say("{} tests of a {}, and at most {} fit; chain two by a tag", count, say(kind), MOST_TESTS),
                )

    def _read_set(self, kind: str, name: str, value: Any, at: Path) -> None:
        if name in FIXED[kind] & self.built_in[kind]:
            self._fault(
                at,
                say("a {}'s `{}` cannot be set", say(kind), name) + say("; use `then: {tag: ...}`") * (name == "tag"),
            )
        elif isinstance(value, dict):
            self._fault(at, say("`{}` must be set to a value or a list", name))
        elif target := self._field(kind, name, at):
            parts = [part for text in self._scalars(value, at) for part in alternatives(text)]
            self.policy.sets[target] = "|".join(parts) if target.own else self._new_value(target, parts, at)

    def _read_add(self, kind: str, name: str, value: Any, at: Path) -> None:
        if not (target := self._field(kind, name, at)):
            return
        type = "number" if target.own else TYPES[kind][target.name]
        number = number_in(value) if isinstance(value, str) else None
        if type not in NUMERIC or (not target.own and target.name in FIXED[kind]):
            self._fault(at, say("`{}` is not a number that can be changed", name))
        elif number is None or abs(number) > MOST_ADDED:
            self._fault(at, say("`add` takes a number for `{}`", name))
        elif type == "count" and number % 1:
            self._fault(at, say("`add` takes a whole number for `{}`", name))
        else:
            self.policy.adds[target] = float(number)

    def _new_value(self, target: Field, parts: list[str], at: Path) -> Any:
        type, tracks = TYPES[target.kind][target.name], self.case.station.track_named
        values = [value for part in parts if (value := self._value(target, part, at)) is not None]
        for value in values:
            if type == "tracks" and value not in tracks:
                self._fault(at, say("no track `{}`", value) + suggest(value, tracks))
        if type in ("tracks", "words"):
            return tuple(values)
        if type == "text" and target.name not in ("kind", "state", "function"):
            return "|".join(values)
        if len(parts) != 1 and (parts or target.name not in ("due", "capacity", "length_m")):
            self._fault(at, say("`{}` must be set to one value", target.name))
        return values[0] if values else None

    def _value(self, of: Field, text: str, at: Path) -> Any:
        try:
            return read_value(of.kind, of.name, text, self.case)
        except ValueError as error:
            self._fault(at, say("`{}`: {}", of.name, str(error)))
            return None

    def _scalars(self, given: Any, at: Path) -> list[str]:
        items = given if isinstance(given, list) else [given]
        if any(isinstance(item, list | dict) for item in items):
            self._fault(at, say("expected a value, or a list of values"))
            return []
        return [item or "" for item in items]

    def _fault(self, at: Path, cause: str) -> None:
        self.faults.add(self.policy.entry.fault(say("`{}`: {}", self.policy.label, cause), *at))
