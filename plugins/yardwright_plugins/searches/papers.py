"""The papers' two searches: order by order, the best of every scheme, or of those that the strategies leave."""

from collections.abc import Sequence
from random import Random
from time import monotonic
from typing import Any

from yardwright import Budget, Estimate, Strategy
from yardwright.provisional.moves import Shunting, State
from yardwright.provisional.search import Beam, Found, Subproblem, estimates_of, evaluator_of
from yardwright_plugins.searches.schemes import Schemes

# The budget, in steps tried. `effort` does not change it, since more for one order can mean a worse start for the next.
STEPS_AN_ORDER = 100_000
STEPS_IN_ALL = 500_000
PLACING_WIDTHS = (1, 4, 16)


def order_by_order(shunting: Shunting, start: State, budget: Budget, *, narrow: bool) -> Found:
    tried_before = shunting.tried
    strategies = [s for s in shunting.case.ruleset.strategies if narrow and isinstance(s, Strategy)]
    estimate = estimates_of(shunting.case)[0]
    state = _place(shunting, start, estimate, budget) if start.string else start
    rows = []
    queue = sorted(start.ledger.open, key=lambda order: not shunting.rules.urgent[order])
    for turn, order in enumerate(queue):
        if state is None:
            break
        steps = min(STEPS_AN_ORDER, STEPS_IN_ALL // len(queue))
        seconds = None if budget.seconds is None else (budget.seconds - budget.elapsed) / (len(queue) - turn)
        state, row = _fill(shunting, state, order, strategies, _Allowance(budget, steps, seconds))
        rows.append(row)
        budget.tell((turn + 1) / len(queue), {"hooks": state.hooks, "minutes": round(state.now, 2)})
    if state is not None and shunting.unplaced(state):
        state = _place(shunting, state, estimate, budget)
    schemes = sum(row["schemes"] for row in rows)
    return Found(state, {"schemes": schemes, "states": shunting.tried - tried_before, "orders": rows})


class _Allowance:
    """One order's share of the budget: its steps, and no more than its share of the time, if there is a limit."""

    def __init__(self, budget: Budget, steps: int, seconds: float | None) -> None:
        self.budget, self.steps, self.seconds = budget, steps, seconds
        self.began = monotonic()

    def spent(self, steps: int) -> bool:
        late = self.seconds is not None and monotonic() - self.began > self.seconds
        return steps > self.steps or late or self.budget.expired()


def _fill(
    shunting: Shunting, state: State, order: int, strategies: Sequence[Strategy], allowance: _Allowance
) -> tuple[State, dict[str, Any]]:
    schemes = Schemes(shunting, strategies, allowance.spent)
    after = schemes.best(state, order)
    if after is None and strategies:
        schemes.strategies = ()
        after = schemes.best(state, order)
    return after or state, {
        "order": shunting.case.orders[order].name,
        "schemes": schemes.timed,
        "minutes": round(after.now - state.now, 2) if after else None,
        "seconds": round(monotonic() - allowance.began, 4),
        "cut_short": schemes.cut_short,
    }


def _place(shunting: Shunting, state: State, estimate: Estimate, budget: Budget) -> State | None:
    """Place the `to` wagons, and whatever the engine holds, by the narrowest beam that gets through."""
    ends = []
    for width in PLACING_WIDTHS:
        problem = Subproblem(shunting, state, Random(width))
        problem.orders = []
        beam = Beam(shunting, evaluator_of(estimate, problem), width, lambda _: budget.expired())
        if end := beam.run(state):
            ends.append(end)
        if beam.finished:
            break
    return min(ends, key=shunting.rank, default=None)
