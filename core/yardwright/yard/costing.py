"""Adding up what a plan costs."""

from typing import Final

from yardwright.host.asking import add_costs
from yardwright.yard.blocks import Rake
from yardwright.yard.state import Ledger, State

# A plan's costs, tier by tier, in millionths, so that they compare exactly.
Costs = tuple[int, ...]
SCALE: Final = 1_000_000


def charge_for_order(ledger: Ledger, before: State, order: int, train: Rake, finish: float) -> None:
    """Give a new ledger the costs so far, and those of completing an order with this train."""
    rules = before.rules
    ledger.finish_costs = rules.after_finish(before.ledger.finish_costs, order, finish)
    ledger.wagon_costs = before.ledger.wagon_costs.copy()
    for wagon in train:
        for tier, cost in enumerate(rules.wagon_cost(order, ord(wagon))):
            ledger.wagon_costs[tier] += cost


def unplaced(state: State) -> Rake:
    outside = "" if state.resources is None else "".join(state.resources.outside.values())
    if not state.layout.has_placements:
        return outside
    return "".join([state.layout.unplaced(track, rake) for track, rake in enumerate(state.rakes) if rake]) + outside


def spent(state: State) -> list[float]:
    """What the steps so far have cost, which no later step takes back."""
    rules, ledger = state.rules, state.ledger
    costs = state.step_costs.copy()
    for tier in range(len(costs)):
        costs[tier] += ledger.wagon_costs[tier] + rules.hook_costs[tier] * state.hooks
    for index, answerer in enumerate(rules.on_finish_cost):
        costs[answerer.tier] += ledger.finish_costs[index]
    costs[rules.minutes_tier] += state.minutes()
    return costs


def final_costs(state: State) -> Costs:
    """What the plan would cost if it ended here. No engine may hold wagons."""
    rules = state.rules
    costs = add_costs(spent(state), rules.on_final_cost, (state,))
    costs[rules.undone_tier] += len(state.ledger.open) + len(unplaced(state))
    for order in state.ledger.open:
        if rules.urgent[order]:
            costs[rules.urgent_tier] += 1
    return exact(costs)


def exact(costs: list[float]) -> Costs:
    return tuple([int(cost * SCALE + 0.5) for cost in costs])
