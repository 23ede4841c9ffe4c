"""A works yard's plan."""

from dataclasses import dataclass, field
from typing import Any

from yardwright.base.planner import Plan
from yardwright.host.asking import answers
from yardwright.yard.model import YardCase
from yardwright.yard.read_back import steps_to
from yardwright.yard.replanned import carried
from yardwright.yard.replay import replay
from yardwright.yard.rulebook import COSTS, MINUTES_TIER, UNDONE_TIER, URGENT_TIER, Rulebook
from yardwright.yard.services import assigned_in
from yardwright.yard.shunting import SCALE, Costs, Shunting
from yardwright.yard.state import State
from yardwright.yard.step import Step, step_json
from yardwright.yard.view import Yard


@dataclass(kw_only=True, eq=False)
class YardPlan(Plan):
    """A works yard's plan."""

    case: YardCase
    steps: tuple[Step, ...]
    yards: tuple[Yard, ...]
    """The yard before the first step, and then after each."""
    unfilled: dict[str, str]
    """The reason for each order that is not filled, by its name."""
    unplaced: dict[str, str]
    """The reason for each wagon that is not where it should be, by its number."""
    costs: dict[str, float]
    """What plans rank by, the lowest tier first, each under the names of what counts in it."""
    latest: float = 0
    """The latest finish of any step, which need not be the last in the list."""
    assigned: dict[str, tuple[str, int]] = field(default_factory=dict)
    """For each wagon that gets an order's services, by number: the order, and its row counted from 1."""

    @property
    def minutes(self) -> float:
        """When the last step finishes."""
        return round(max(self.latest, self.yards[-1].now), 2)

    @property
    def hooks(self) -> int:
        """How many hooks the engines make."""
        return self.yards[-1].hooks

    def figures(self) -> dict[str, float]:
        return self.costs | {"hooks": self.hooks, "minutes": self.minutes} | self.case.score(self.yards[-1])

    def body(self) -> dict[str, Any]:
        assigned = [{"wagon": wagon, "order": order, "row": row} for wagon, (order, row) in self.assigned.items()]
        return {
            "minutes": self.minutes,
            "hooks": self.hooks,
            **self.case.score(self.yards[-1]),
            "costs": self.costs,
            **carried(self.case),
            **({"assigned": assigned} if assigned else {}),
            "steps": [step_json(step) for step in self.steps],
            "unfilled": [{"order": order, "reason": reason} for order, reason in self.unfilled.items()],
            "unplaced": [{"wagon": wagon, "reason": reason} for wagon, reason in self.unplaced.items()],
        }

    def __getstate__(self) -> dict[str, Any]:
        """Compiled yards can be neither pickled nor copied, so a copy of the plan gets its own by a replay."""
        return vars(self) | {"yards": {key: self.body().get(key, []) for key in ("assigned", "steps")}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, yards=tuple(replay(Shunting(state["case"]), state["yards"]).history()))


def plan_ending_at(shunting: Shunting, end: State, unfilled: dict[str, str], unplaced: dict[str, str]) -> YardPlan:
    states = end.history()
    return YardPlan(
        case=shunting.case,
        status="partial" if unfilled or unplaced else "feasible",
        steps=tuple(steps_to(end)),
        yards=tuple(states),
        latest=end.minutes(),
        assigned={shunting.case.wagons[wagon].number: row for wagon, row in assigned_in(end).items()},
        unfilled=unfilled,
        unplaced=unplaced,
        costs=named_costs(shunting.rules, shunting.costs(end)),
    )


def named_costs(rules: Rulebook, costs: Costs) -> dict[str, float]:
    names: dict[float, list[str]] = {
        URGENT_TIER: ["urgent unfilled"],
        UNDONE_TIER: ["undone"],
        MINUTES_TIER: ["minutes"],
    }
    for rule in rules.rules:
        if any(answers(rule, question) for question in COSTS):
            names.setdefault(rule.tier, []).append(rule.label)
    return {" + ".join(names[tier]): _plain(cost / SCALE) for tier, cost in zip(rules.tiers, costs, strict=True)}


def _plain(figure: float) -> float:
    return int(figure) if figure.is_integer() else round(figure, 2)
