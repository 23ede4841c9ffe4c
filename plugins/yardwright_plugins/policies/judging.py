"""What the rules that policies make have in common: they ask whether a pair of subjects matches."""

from copy import copy
from typing import Any, Self

from yardwright import Rule, YardCase
from yardwright_plugins.policies.fields import Subject, subjects_of
from yardwright_plugins.policies.matching import Matches, Witness
from yardwright_plugins.policies.policy import Policy


class PolicyRule(Rule):
    """Judge the search's steps by a policy."""

    name = "policy"
    monotone = True

    def __init__(self, policy: Policy, case: YardCase) -> None:
        self._policy = policy
        self._subjects = subjects_of(case, case.every_form)
        self._matches = Matches(policy, self._subjects)

    @property
    def label(self) -> str:
        return self._policy.label

    def __deepcopy__(self, memo: Any) -> Self:
        # Its tables hold the case's own wagons, and never change.
        return copy(self)

    def prepare(self, case: YardCase) -> None:
        subjects = subjects_of(case, case.every_form)
        if subjects != self._subjects:  # A replan has brought other wagons.
            self._subjects, self._matches = subjects, Matches(self._policy, subjects)
        self._known: dict[tuple[Subject, ...], Witness | None] = {}

    def matches_something(self) -> bool:
        return any(self._matches)

    def _witness(self, **given: Subject) -> Witness | None:
        pair = tuple(given.values())
        if pair not in self._known:
            self._known[pair] = self._matches.witness(given)
        return self._known[pair]
