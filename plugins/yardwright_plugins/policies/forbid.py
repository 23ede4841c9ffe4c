"""The rules that `forbid` makes. Each asks one cached question, so the search pays for no other."""

from copy import copy
from typing import Any, Self

from yardwright import Order, Rule, Track, Wagon, Wagons, YardCase
from yardwright_plugins.policies.fields import Subject, subjects_of
from yardwright_plugins.policies.ledger import Ledger
from yardwright_plugins.policies.matching import Matches


class Forbid(Rule):
    """Refuse what a policy matches, and show the chain of facts."""

    name = "policy"

    def __init__(self, matches: Matches, ledger: Ledger, case: YardCase) -> None:
        self._label, self._matches, self._ledger = matches.policy.label, matches, ledger
        self._subjects = subjects_of(case)

    def __deepcopy__(self, memo: Any) -> Self:
        # Its tables hold the case's own wagons, and never change.
        return copy(self)

    def prepare(self, case: YardCase) -> None:
        subjects = subjects_of(case)
        if subjects != self._subjects:  # A replan has brought other wagons.
            self._subjects, self._matches = subjects, Matches(self._matches.policy, subjects)

    def _refusal(self, **given: Subject) -> str | None:
        policy, witness = self._matches.policy, self._matches.witness(given)
        if not witness:
            return None
        because = policy.entry.value.then.because or f"{policy.forbid} is forbidden"
        return f"{because} ({self._ledger.chain(policy, witness)})"


class ForbidStanding(Forbid):
    def prepare(self, case: YardCase) -> None:
        super().prepare(case)
        self._refusals: dict[tuple[Wagon, Track], str | None] = {}

    def check_standing(self, track: Track, wagons: Wagons) -> str | None:
        for wagon in wagons:
            if (wagon, track) not in self._refusals:
                self._refusals[wagon, track] = self._refusal(wagon=wagon, track=track)
            if reason := self._refusals[wagon, track]:
                return reason
        return None


class ForbidSelection(Forbid):
    def check_selection(self, order: Order, wagon: Wagon) -> str | None:
        return self._refusal(wagon=wagon, order=order)


class ForbidTarget(Forbid):
    def check_target(self, order: Order, track: Track) -> str | None:
        return next(filter(None, (self._refusal(order=row, track=track) for row in order.blocks)), None)


FORBIDS: dict[str, type[Forbid]] = {"standing": ForbidStanding, "selection": ForbidSelection, "target": ForbidTarget}
