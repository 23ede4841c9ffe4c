"""The one place that speaks to durable-rules, whose C engine crashes or misjudges outside a narrow subset.

It gets one rule at a time, with tests joined by `$and` alone, over facts that hold small integers under names made
here. That keeps clear of its `$or` (fires twice), its `$not` (misses), its loose comparison of text with numbers, and
its fixed tables, which overflow when many rules share a pattern. Its `Host` is bypassed, since it leaks threads and
swallows exceptions. Where durable-rules could not be compiled, hash joins here give the same matches.
"""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from yardwright_plugins.durable import durable_rules

MOST_TESTS = 24
"""In one pattern. The engine has room for 28 tests across facts, and one of them is ours."""
MOST_FACTS = 20_000
"""For one pattern. The engine keeps some 10 kB for each, and does not survive running out of memory."""
MOST_PAIRS = 500_000
"""Of facts that fill the first two patterns together."""

Fact = tuple[int, ...]


class Join(NamedTuple):
    """A slot of a fact must equal a slot of the fact that fills an earlier pattern."""

    slot: int
    pattern: int
    other_slot: int


class Condition(NamedTuple):
    """One pattern: the values that a fact's first slots must have, and its joins."""

    values: Sequence[int]
    joins: Sequence[Join]


def matches(conditions: Sequence[Condition], facts: Sequence[Sequence[Fact]]) -> list[tuple[Fact, ...]]:
    """Every way to fill the patterns, each from its own list of facts, in the order of those lists."""
    found = _fired(conditions, facts) if durable_rules() else _joined(conditions, facts)
    return [tuple(facts[pattern][index] for pattern, index in enumerate(match)) for match in sorted(found)]


def pairs(conditions: Sequence[Condition], facts: Sequence[Sequence[Fact]]) -> int:
    """At most how many ways there are to fill the first two patterns."""
    if len(conditions) < 2:
        return 0
    joins = conditions[1].joins
    firsts = Counter(tuple([fact[join.other_slot] for join in joins]) for fact in facts[0])
    return sum(firsts[tuple([fact[join.slot] for join in joins])] for fact in facts[1])


def _fired(conditions: Sequence[Condition], facts: Sequence[Sequence[Fact]]) -> list[tuple[int, ...]]:
    """The matches that durable-rules finds, each as an index into every pattern's facts."""
    rule = [{f"p{number}": _pattern(number, condition)} for number, condition in enumerate(conditions)]
    found = []
    with _session({"all": rule}) as session:
        for pattern, listed in enumerate(facts):
            for index, fact in enumerate(listed):
                slots = {f"s{slot}": value for slot, value in enumerate(fact)}
                for fired in session.tell({"kind": pattern, "index": index} | slots):
                    found.append(tuple(fired["rule"][f"p{number}"]["index"] for number in range(len(facts))))
    return found


def _joined(conditions: Sequence[Condition], facts: Sequence[Sequence[Fact]]) -> list[tuple[int, ...]]:
    """The same matches, by a hash join for each pattern in turn."""
    found: list[tuple[int, ...]] = [()]
    for (values, joins), listed in zip(conditions, facts, strict=True):
        passing: dict[Fact, list[int]] = {}
        for index, fact in enumerate(listed):
            if fact[: len(values)] == tuple(values):
                passing.setdefault(tuple([fact[join.slot] for join in joins]), []).append(index)
        found = [
            (*match, index)
            for match in found
            for index in passing.get(tuple([facts[at][match[at]][slot] for _, at, slot in joins]), ())
        ]
    return found


def _pattern(number: int, condition: Condition) -> dict[str, Any]:
    # Unless a pattern starts with the fact's kind, and each test has one key, tests are ignored without a word.
    tests: list[dict[str, Any]] = [{"kind": number}]
    tests += [{f"s{slot}": value} for slot, value in enumerate(condition.values)]
    tests += [{f"s{join.slot}": {f"p{join.pattern}": f"s{join.other_slot}"}} for join in condition.joins]
    if number:  # It reads out of bounds when the last test across facts is false, so the last is always true.
        tests.append({"$gte": {"zero": {"p0": "zero"}}})
    return {"$and": tests}


class _Session:
    def __init__(self, handle: int) -> None:
        self.handle, self.told = handle, 0

    def tell(self, fact: dict[str, int]) -> list[dict[str, Any]]:
        """Assert a fact, and return what fired. One at a time: a batch stops early, and reports success."""
        self.told += 1  # Left to number facts itself, it takes a hash, and drops those that collide.
        outcome, state = durable_rules().assert_fact(self.handle, json.dumps(fact | {"id": self.told, "zero": 0}))
        started = durable_rules().start_action_for_state(self.handle, state) if outcome == 0 else None
        fired, action = [], started and started[1]
        while action:
            fired.append(json.loads(action))
            action = durable_rules().complete_and_start_action(self.handle, state)
        return fired


@contextmanager
def _session(rule: dict[str, Any]) -> Iterator[_Session]:
    rules = {"rule": rule, "first": {"all": [{"p0": {"kind": -1}}]}}
    session = _Session(durable_rules().create_ruleset("policy", json.dumps(rules)))
    session.tell({"kind": -1})  # Until some rule has fired, `delete_state` frees a pointer that was never set.
    try:
        yield session
    finally:
        durable_rules().delete_state(session.handle, "0")  # Or else a megabyte leaks.
        durable_rules().delete_ruleset(session.handle)
