"""The parts of the estimate `runs` and of the beam, each by itself. The yards are invented."""

from random import Random

import pytest

from yards import rule, track, wagon, yard
from yardwright import Order
from yardwright.search.evaluator import Node, Shortlist, Subproblem
from yardwright.search.solutions import solution_ending_at
from yardwright.yard.replay import begin
from yardwright.yard.shunting import Shunting
from yardwright_plugins.estimates import Runs
from yardwright_plugins.estimates.guide import Guide
from yardwright_plugins.estimates.probes import Probes


def problem_of(case):
    shunting = Shunting(case)
    return Subproblem(shunting, begin(shunting), Random(0))


def bound_for(targets, *rules):
    """Wagons on track A, from the head, each bound for the track of its letter."""
    wagons = [wagon(str(n), "A", to=(to,)) for n, to in enumerate(targets)]
    return problem_of(yard([track(name) for name in "ABC"], wagons, rules=rules))


def first_node(problem):
    return Runs().evaluator(problem).evaluate(problem.start, None)


@pytest.mark.parametrize(("targets", "movers"), [("AAA", 0), ("BAA", 1), ("ABA", 2), ("AAB", 3)])
def test_wagons_are_settled_from_the_far_end(targets, movers):
    assert first_node(bound_for(targets)).profiles[0].movers == movers


def test_more_runs_are_more_work():
    done, one, two, four = (first_node(bound_for(targets)).remaining for targets in ("AAAA", "BBBB", "BBCC", "BCBC"))
    assert 0 == done < one < two < four


def test_the_best_proposal_takes_all_the_wagons_that_must_move():
    problem, shortlist = bound_for("BBAA"), Shortlist(5)
    evaluator = Runs().evaluator(problem)
    evaluator.propose(evaluator.evaluate(problem.start, None), shortlist)
    best = shortlist.best_first()[0]
    assert (best.end.track, best.count) == (0, 2)


def test_the_least_cost_is_a_pick_for_each_track_and_a_drop_for_each_goal():
    problem = bound_for("BCB", rule("fewest-hooks"))
    evaluator = Runs().evaluator(problem)
    least = evaluator.at_least(evaluator.evaluate(problem.start, None), problem.shunting.spent(problem.start))
    assert least[-2:] == [3, 3 + 2 + 2]


def test_an_order_gets_the_wagons_that_nothing_stands_in_front_of():
    cargoes = {"A": ["coal", "oil", "oil"], "B": ["oil", "oil", "coal"]}
    wagons = [wagon(f"{on}{n}", on, commodity=cargo, load=9) for on in "AB" for n, cargo in enumerate(cargoes[on])]
    order = Order(name="D", kind="delivery", commodity="oil", wagons=2, track=("M",))
    goals = Runs().evaluator(problem_of(yard([track(name) for name in "MAB"], wagons, [order]))).goals
    assert [one.number for one, label in zip(wagons, goals.of, strict=True) if label.goal] == ["B0", "B1"]


def test_probes_learn_the_haul_limit():
    assert Probes(bound_for("BBBBBB", rule("load-limits", max_wagons=4)).shunting).most_hauled == 4


def test_a_pass_leans_only_towards_its_parents_hooks():
    problem = bound_for("BBA")
    shunting, (at_a, at_b, _) = problem.shunting, problem.shunting.layout.ends
    end = shunting.hook(shunting.hook(problem.start, at_a, 2), at_b, -2)
    problem.parent = solution_ending_at(shunting, problem.start, end)
    guide = Guide(problem, shunting.layout, 1.0)
    every = [(on, picks, cut) for on in range(3) for picks in (True, False) for cut in range(3)]
    assert [hook for hook in every if guide.bonus(*hook)] == [(0, True, 1), (1, False, 0)]


@pytest.mark.parametrize("size", [1, 2, 7, 300])
def test_a_shortlist_keeps_the_best_and_of_equals_the_first(size):
    problem, random, shortlist = bound_for("B"), Random(size), Shortlist(size)
    ranks = [float(random.randrange(20)) for _ in range(200)]
    for count, rank in enumerate(ranks):
        shortlist.offer(rank, Node(problem.start), problem.shunting.layout.ends[0], count, count)
    assert [one.count for one in shortlist.best_first()] == sorted(range(200), key=ranks.__getitem__)[:size]
