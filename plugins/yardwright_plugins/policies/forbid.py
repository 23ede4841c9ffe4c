"""The rules that `forbid` makes. Each asks one cached question, so the search pays for no other."""

from yardwright import Order, Track, Wagon, Wagons, YardCase, answer, say
from yardwright_plugins.policies.fields import Subject
from yardwright_plugins.policies.judging import PolicyRule
from yardwright_plugins.policies.ledger import chain

_FORBIDDEN = {
    "standing": "standing is forbidden",
    "selection": "selection is forbidden",
    "target": "target is forbidden",
}


class Forbid(PolicyRule):
    """Refuse what a policy matches, and show the chain of facts."""

    def _refusal(self, **given: Subject) -> str | None:
        policy, witness = self._policy, self._matches.witness(given)
        if not witness:
            return None
        because = policy.entry.value.then.because or say(_FORBIDDEN[str(policy.forbid)])
        return f"{because} ({chain(policy, witness)})"


class ForbidStanding(Forbid):
    def prepare(self, case: YardCase) -> None:
        super().prepare(case)
        self._refusals: dict[tuple[Wagon, Track], str | None] = {}

    @answer
    def check_standing(self, track: Track, wagons: Wagons) -> str | None:
        for wagon in wagons:
            if (wagon, track) not in self._refusals:
                self._refusals[wagon, track] = self._refusal(wagon=wagon, track=track)
            if reason := self._refusals[wagon, track]:
                return reason
        return None


class ForbidSelection(Forbid):
    @answer
    def check_selection(self, order: Order, wagon: Wagon) -> str | None:
        return self._refusal(wagon=wagon, order=order)


class ForbidTarget(Forbid):
    @answer
    def check_target(self, order: Order, track: Track) -> str | None:
        return next(filter(None, (self._refusal(order=row, track=track) for row in order.blocks)), None)


FORBIDS: dict[str, type[Forbid]] = {"standing": ForbidStanding, "selection": ForbidSelection, "target": ForbidTarget}
