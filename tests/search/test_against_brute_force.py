from dataclasses import replace
from math import inf
from random import Random

import pytest

import yardwright
from yards import random_yard
from yardwright import Rule
from yardwright.search.bound import Bound
from yardwright.yard.plan import named_costs
from yardwright.yard.shunting import Shunting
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


class Moody(Rule):
    """Answers the questions about time and history by a hash of what it is shown, so it keeps no pattern."""

    name = "moody"
    salt: int

    def _dice(self, *about):
        return Random(repr((self.salt, about))).random()

    def extra_minutes(self, step, yard):
        return 6 * (self._dice("extra", step.do, step.route, step.start // 5) < 0.3)

    def earliest(self, step, yard):
        dice = self._dice("earliest", step.track.name, step.route[1:-1], step.start // 8)
        return inf if dice < 0.08 else (step.start // 8 + 1) * 8 if dice < 0.3 else None

    def remember(self, step, yard):
        return ((yard.recall(self) or 0) + len(step.route) + len(step.wagons)) % 3

    def check_step(self, step, yard):
        return "not now" if self._dice("check", step.do, yard.recall(self)) < 0.15 else None

    def final_cost(self, yard):
        return 4 * (yard.recall(self) == 1)


@pytest.mark.parametrize("seed", range(100, 110))
def test_proofs_hold_under_rules_about_time_and_history(seed):
    case = random_yard(seed, size=2)
    agrees_with_brute_force(replace(case, ruleset=replace(case.ruleset, rules=(*case.ruleset.rules, Moody(salt=seed)))))


@pytest.mark.parametrize("seed", [*range(14), *AWKWARD])
def test_the_search_is_as_good_as_brute_force_and_its_bounds_are_true(seed):
    agrees_with_brute_force(random_yard(seed))


def agrees_with_brute_force(case):
    shunting = Shunting(case, cache=False)
    best = named_costs(shunting.rules, brute_force(shunting, shunting.outset(), Bound(shunting)))
    plan = yardwright.plan(case, effort=0.03, cores=1)
    assert list(plan.search["bound"].values()) <= list(plan.costs.values()) <= list(best.values())
    if plan.hooks <= DEPTH:
        assert plan.costs == best
    assert (plan.status == "optimal") == (plan.status != "partial" and plan.search["gap"] == 0)
