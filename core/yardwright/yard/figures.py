"""A finished plan's figures, each in its own unit, for setting plans side by side."""

from yardwright.yard.costing import unplaced
from yardwright.yard.model import YardCase
from yardwright.yard.state import State
from yardwright.yard.step import Step


def outcome(case: YardCase, steps: tuple[Step, ...], end: State) -> dict[str, float]:
    """They are the same under any ruleset. A figure that this case has no use for is left out."""
    orders, left = case.orders, end.open_orders
    used = [wagon for step in steps if step.order for wagon in step.wagons]
    delays = [step.finish - step.order.due for step in steps if step.order and step.order.due is not None]
    late, due = [delay for delay in delays if delay >= 0.05], any(order.due is not None for order in orders)
    figures = [
        ("urgent orders unfilled", any(order.urgent for order in orders), sum(order.urgent for order in left)),
        ("orders unfilled", bool(orders), len(left)),
        ("wagons unplaced", end.layout.has_placements or bool(case.arrivals), len(unplaced(end))),
        ("minutes", True, end.minutes()),
        ("hooks", True, end.hooks),
        ("orders late", due, len(late)),
        ("minutes late", due, sum(late)),
        ("minutes outside", bool(case.arrivals), sum(step.wait for step in steps if step.arrival)),
        ("price unfilled", any(order.price for order in orders), sum(order.price for order in left)),
        ("reserved wagons used", any(wagon.reserved for wagon in case.wagons), sum(wagon.reserved for wagon in used)),
        ("charges for wagons", any(wagon.charge for wagon in case.wagons), sum(wagon.charge for wagon in used)),
    ]
    return {name: round(figure, 2) for name, applies, figure in figures if applies}


def cost_by_rule(steps: tuple[Step, ...], end: State) -> dict[str, float]:
    """What each rule adds to the plan's cost, by its label. One that adds nothing is left out."""
    rules, states = end.rules, end.history()
    costs: list[tuple[str, float]] = [(one.label, one.cost((end,))) for one in rules.on_final_cost]
    costs += [(one.label, one.cost(()) * end.hooks) for one in rules.on_hook_cost]
    costs += [(one.label, end.ledger.finish_costs[n]) for n, one in enumerate(rules.on_finish_cost)]
    for step, before, after in zip(steps, states, states[1:], strict=False):
        costs += [(one.label, one.cost((step, before.for_engine(after.engine)))) for one in rules.on_cost]
        for wagon in step.wagons if step.order else ():
            costs += [(one.label, one.cost((step.order, wagon))) for one in rules.on_wagon_cost]
    return {label: round(sum(cost for rule, cost in costs if rule == label), 2) for label, one in costs if one}
