"""The rules that `cost` makes. Their minutes count beside those of the shunting."""

from yardwright import Order, Step, Wagon, Yard, YardCase, answer
from yardwright_plugins.policies.judging import PolicyRule


class CostOfSelection(PolicyRule):
    @answer
    def wagon_cost(self, order: Order, wagon: Wagon) -> float:
        rows = [row for row in order.blocks if row.mismatch(wagon) is None] or order.blocks
        return self._policy.minutes * any(self._witness(wagon=wagon, order=row) for row in rows)


class CostOfTarget(PolicyRule):
    @answer
    def cost(self, step: Step, yard: Yard) -> float:
        rows = step.order.blocks if step.order else ()
        return self._policy.minutes * any(self._witness(order=row, track=step.track) for row in rows)


class CostOfStanding(PolicyRule):
    @answer
    def cost(self, step: Step, yard: Yard) -> float:
        if step.do != "drop":
            return 0
        return self._policy.minutes * sum([bool(self._witness(wagon=wagon, track=step.track)) for wagon in step.wagons])


class CostOfLeaving(PolicyRule):
    def prepare(self, case: YardCase) -> None:
        super().prepare(case)
        self._tracks = case.station.tracks

    @answer
    def final_cost(self, yard: Yard) -> float:
        left = [bool(self._witness(wagon=w, track=track)) for track in self._tracks for w in yard.standing(track)]
        return self._policy.minutes * sum(left)


COSTS: dict[str, type[PolicyRule]] = {
    "selection": CostOfSelection,
    "target": CostOfTarget,
    "standing": CostOfStanding,
    "left": CostOfLeaving,
}
