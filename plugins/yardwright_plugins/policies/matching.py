"""Which wagons, tracks and orders match one policy.

The engine compares text and decimals wrongly, so a subject reaches it as small integers: 1 or 0 for each test, and a
code for each value that a join compares. Subjects that look alike in those terms are one fact, which is what keeps a
policy over 1,000 wagons and 300 tracks from firing 300,000 times.
"""

from collections.abc import Iterator
from itertools import product
from math import prod

from yardwright import InputError, say
from yardwright_plugins.policies import engine
from yardwright_plugins.policies.engine import Condition, Fact, Join
from yardwright_plugins.policies.fields import Subject, Subjects
from yardwright_plugins.policies.patterns import Field, Same
from yardwright_plugins.policies.policy import Policy

Witness = dict[str, Subject]
"""A subject for each of a policy's patterns."""


class Pattern:
    """One of a policy's patterns, and the facts that its subjects make."""

    def __init__(self, kind: str, policy: Policy, codes: dict[str, int]) -> None:
        self.kind, self.policy, self.codes = kind, policy, codes
        self.tests = [test for test in policy.tests if test.field.kind == kind]
        self.joins = [(same, side) for same in policy.sames if _is_join(same) for side in _sides(same, kind)]
        self.unjoined = [side for same in policy.sames if not _is_join(same) for side in _sides(same, kind)]
        self.members: dict[Fact, list[Subject]] = {}

    def facts(self, subject: Subject) -> list[Fact]:
        """A joined field that lists alternatives makes a fact for each, and a blank one makes none."""
        answers = tuple([test.answer(subject) for test in self.tests])
        if not self.joins:
            return [answers]
        coded = [
            [self.codes.setdefault(key, len(self.codes)) for key in same.keys(side, subject)]
            for same, side in self.joins
        ]
        _check_size(prod(map(len, coded)), engine.MOST_FACTS, self.policy)
        return [answers + codes for codes in product(*coded)]

    def slot(self, same: Same) -> int:
        return len(self.tests) + [joined for joined, _ in self.joins].index(same)

    def condition(self, earlier: list["Pattern"]) -> Condition:
        joins = [
            Join(self.slot(same), number, other.slot(same))
            for same, _ in self.joins
            for number, other in enumerate(earlier)
            if _sides(same, other.kind)
        ]
        return Condition([int(not test.negated) for test in self.tests], joins)

    def distinct(self, subjects: list[Subject]) -> list[Subject]:
        """The first of each group that the comparisons made in Python cannot tell apart."""
        groups: dict[tuple[object, ...], Subject] = {}
        for subject in subjects:
            groups.setdefault(tuple([side.of(subject) for side in self.unjoined]), subject)
        return list(groups.values())


class Matches:
    """The engine's matches for one policy. Negated joins are settled here, since the engine's negation misses."""

    def __init__(self, policy: Policy, subjects: Subjects) -> None:
        self.policy, codes = policy, dict[str, int]()
        self.patterns = {kind: Pattern(kind, policy, codes) for kind in policy.kinds}
        self._unjoined = [same for same in policy.sames if not _is_join(same)]
        for kind, pattern in self.patterns.items():
            for subject in subjects[kind]:
                for fact in pattern.facts(subject):
                    pattern.members.setdefault(fact, []).append(subject)
                _check_size(len(pattern.members), engine.MOST_FACTS, policy)
        # The pattern with the most joins goes first, or the engine would pair up two that share none.
        ordered = sorted(self.patterns.values(), key=lambda pattern: -len(pattern.joins))
        conditions = [pattern.condition(ordered[:number]) for number, pattern in enumerate(ordered)]
        listed = [list(pattern.members) for pattern in ordered]
        _check_size(engine.pairs(conditions, listed), engine.MOST_PAIRS, policy)
        self._matches: dict[tuple[str, Fact], list[dict[str, Fact]]] = {}
        self._others: dict[tuple[str, Fact], list[Subject]] = {}
        for facts in engine.matches(conditions, listed):
            match = {pattern.kind: fact for pattern, fact in zip(ordered, facts, strict=True)}
            for kind, fact in match.items():
                self._matches.setdefault((kind, fact), []).append(match)
                if (kind, fact) not in self._others:
                    self._others[kind, fact] = self.patterns[kind].distinct(self.patterns[kind].members[fact])

    def __iter__(self) -> Iterator[Witness]:
        """A witness for each subject of the first pattern that matches; it may come up more than once."""
        first = self.policy.kinds[0]
        for fact, members in self.patterns[first].members.items():
            if matches := self._matches.get((first, fact)):
                for subject in members:
                    if witness := self._complete({first: subject}, matches):
                        yield witness

    def witness(self, given: Witness) -> Witness | None:
        """The given subjects, with some for the other patterns, if they match."""
        facts = {kind: self.patterns[kind].facts(subject) for kind, subject in given.items()}
        first = next(iter(given))
        matches = [match for fact in facts[first] for match in self._matches.get((first, fact), ())]
        return self._complete(given, [match for match in matches if all(match[kind] in facts[kind] for kind in given)])

    def _complete(self, given: Witness, matches: list[dict[str, Fact]]) -> Witness | None:
        free = [kind for kind in self.patterns if kind not in given]
        for match in matches:
            for others in product(*[self._others[kind, match[kind]] for kind in free]):
                witness = given | dict(zip(free, others, strict=True))
                if all(same.holds(witness) for same in self._unjoined):
                    return witness
        return None


def _check_size(count: int, most: int, policy: Policy) -> None:
    if count > most:
        cause = say("its joins make more than {} combinations of values; join on fewer fields", f"{most:,}")
        raise InputError(policy.entry.fault(say("`{}`: {}", policy.label, cause), "when"))


def _is_join(same: Same) -> bool:
    return not same.negated and same.field.kind != same.other.kind


def _sides(same: Same, kind: str) -> list[Field]:
    return [side for side in (same.field, same.other) if side.kind == kind]
