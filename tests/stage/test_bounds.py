"""The relaxations' bounds, and a large stage that has no time."""

import pytest
from ortools.sat.python import cp_model

import yardwright
from stage.kit import ARRIVALS, DEPARTURES, solve, stage
from yardwright_plugins.stage.formulation import Formulation, Scope
from yardwright_plugins.stage.generator import generate
from yardwright_plugins.stage.relaxation import directions, most_wagons
from yardwright_plugins.stage.rulebook import Rulebook


def bound(case):
    book, budget = Rulebook(case), yardwright.Budget()
    return most_wagons(book, directions(book, budget), budget)


def generated(folder, *sizes):
    for name, text in generate(*sizes).items():
        (folder / name).write_text(text)
    return yardwright.load(folder)


def test_the_bound_counts_only_whole_trains(tmp_path):
    assert bound(stage(tmp_path, [ARRIVALS, ",,X,17"], [DEPARTURES, "p,10:00,X,9,10", "q,11:00,X,9,10"])) == 10


def test_the_bound_counts_the_break_up_engine(tmp_path):
    arrivals = [ARRIVALS, "a,07:00,X,8", "b,07:00,Y,6"]
    assert bound(stage(tmp_path, arrivals, [DEPARTURES, "p,09:00,X,1,9", "q,09:00,Y,1,9"])) == 8


@pytest.mark.parametrize("seed", range(8))
def test_no_plan_beats_the_bound(tmp_path, seed):
    first = solve(generated(tmp_path, 7, 1, seed), "first-come")
    problem, solver = Formulation(first, Scope.whole(first.case), 1), cp_model.CpSolver()
    problem.model.minimize(problem.cost(first.book.tiers[0]))
    solver.parameters.num_workers = 1
    assert solver.solve(problem.model) == cp_model.OPTIMAL
    assert -solver.objective_value <= bound(first.case)


def test_a_large_stage_with_no_time_still_runs_most_trains(tmp_path):
    assert solve(generated(tmp_path, 90, 2, 1), seconds=1e-6).trains > 70


def test_an_invalid_model_is_an_error(monkeypatch):
    monkeypatch.setattr(cp_model.CpSolver, "solve", lambda *_: cp_model.MODEL_INVALID)
    with pytest.raises(yardwright.PluginError, match="invalid"):
        solve(yardwright.load("junction"))


def test_searching_by_short_trains_ends_in_a_legal_plan_near_the_bound(tmp_path):
    plan = solve(generated(tmp_path, 20, 2, 5), effort=0.2)
    assert plan.wagons >= 0.99 * plan.search["wagons_bound"]
    assert all(plan.sizes[train] >= train.min_wagons for train in plan.schedule.make_up)
