import pytest

import yardwright
from yards import random_yard
from yardwright.search.bound import Bound
from yardwright.yard.moves import Shunting
from yardwright.yard.plan import named_costs
from yardwright.yard.state import State

DEPTH = 4
AWKWARD = (146, 220, 381)  # an order for no wagons; orders whose wagons are also bound for a track


def successors(shunting, state):
    """Every step that can be made: every cut, by every route."""
    steps = [shunting.complete(state, order, track) for order in state.ledger.open for track in range(len(state.rakes))]
    for end in shunting.layout.ends if state.hooks < DEPTH else ():
        for route in shunting.routes.open(state.at, end.place, state.blocked):
            counts = range(-len(state.string), len(state.rakes[end.track]) + 1)
            steps += [shunting.hook_by(state, end, count, route) for count in counts if count]
    return [step for step in steps if isinstance(step, State)]


def brute_force(shunting, state, bound):
    """The least cost of any short plan through this state, which the bound must never exceed."""
    ends = [brute_force(shunting, after, bound) for after in successors(shunting, state)]
    ends.append(None if state.string else shunting.costs(state))
    best = min(filter(None, ends), default=None)
    assert best is None or bound(state) <= best
    return best


@pytest.mark.parametrize("seed", [*range(14), *AWKWARD])
def test_the_search_is_as_good_as_brute_force_and_its_bounds_are_true(seed):
    case = random_yard(seed)
    shunting = Shunting(case, cache=False)
    best = named_costs(shunting.rules, brute_force(shunting, shunting.outset(), Bound(shunting)))
    plan = yardwright.plan(case, effort=0.03, cores=1)
    assert list(plan.search["bound"].values()) <= list(plan.costs.values()) <= list(best.values())
    if plan.hooks <= DEPTH:
        assert plan.costs == best
    assert (plan.status == "optimal") == (plan.status != "partial" and plan.search["gap"] == 0)
