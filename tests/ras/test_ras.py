"""Invented problems, with round numbers so that their seconds can be worked out by hand.

A rung of the ladder takes 1 s. A hook takes 0.1 s for each metre of the track, 10 s to start and stop, and 1 s for each
wagon held on the way in and on the way out.
"""

import json
from pathlib import Path

import pytest

import yardwright
from yardwright_plugins.ras.problem import Parameters

PARAMETERS = {"alpha_a": 600, "alpha_d": 400, "beta_a": 150, "beta_d": 50}
PARAMETERS |= {"track_speed_kph": 36, "ladder_speed_kph": 10.8, "wagon_length_m": 10}
PROBLEM = {
    "problem_name": "Invented",
    "yard_type": "stub",
    "parameters": PARAMETERS,
    "track_lengths_m": [100, 50, 20],
    "left_lead_m": 40,
    "track_occupancies": {"1": [0, 2], "2": [1]},
    "desired_block_order": [1, 2],
    "other_blocks_to_form": [],
}
OTHERS = {"track_occupancies": {"1": [7, 8, 1, 2]}, "other_blocks_to_form": [8, 7]}


def write(moves="", **changes):
    """`moves` is like "1+2 3-2"; "0+0" goes back to the lead."""
    Path("problem.json").write_text(json.dumps(PROBLEM | changes))
    solution = [
        {"movement": "pull" if move[1] == "+" else "push", "track": int(move[0]), "num_wagons": int(move[2])}
        for move in moves.split()
    ]
    Path("solution.json").write_text(json.dumps(solution))


@pytest.mark.parametrize(
    ("moves", "changes", "seconds"),
    [
        ("1+1 3-1 2+1 1-1", {}, (1 + 21) + (2 + 13) + (1 + 16) + (1 + 21) + 1),
        ("1+1 3-1 2+1 1-1 0+0", {}, 77),
        ("1+1 3-1 0+0 2+1 1-1", {}, 77 + 4),
        ("1+2 3-2", OTHERS, (1 + 22) + (2 + 14) + 3),
        ("1+2 2-1 3-1", OTHERS, (1 + 22) + (1 + 18) + (1 + 13) + 3),
        ("", {"track_occupancies": {"2": [1, 1, 2]}}, 0),
    ],
)
def test_a_solution_is_timed_to_its_return(run, moves, changes, seconds):
    write(moves, **changes)
    assert f"Seconds {seconds} " in run("check problem.json solution.json")


@pytest.mark.parametrize(
    ("moves", "changes", "said"),
    [
        ("", {}, "leaves work undone"),
        ("1+1", {}, "still holds"),
        ("1+3", {}, "not legal"),
        ("4+1", {}, "no track `4`"),
        ("1+2 2+1 3-3", {}, "not legal"),
        ("1+4", OTHERS, "lead-length"),
        ("1+3 2-3", OTHERS | {"track_occupancies": {"1": [7, 8, 0, 1, 2]}}, "leaves work undone"),
        ("1+3 2-3", OTHERS | {"track_occupancies": {"1": [7, 8, 7, 1, 2]}}, "leaves work undone"),
    ],
)
def test_a_wrong_solution_fails(run, moves, changes, said):
    write(moves, **changes)
    assert said in run("check problem.json solution.json", status=1)


def test_the_planner_minimises_the_seconds_and_its_solution_reads_back(run):
    write()
    plan = yardwright.plan(yardwright.load("problem.json"), effort=0.05, cores=1)
    assert plan.status == "optimal"
    assert plan.figures()["seconds"] == 77
    assert plan.costs["minutes + return-to-lead"] == round(plan.figures()["seconds"] / 60, 2)
    run("plan problem.json --effort 0.05 --cores 1 --format ras --out solution.json")
    assert yardwright.check(plan.case, "solution.json").figures() == plan.figures()


def test_no_optimum_is_claimed_where_blocks_could_share_a_track(run):
    write(**OTHERS)
    plan = yardwright.plan(yardwright.load("problem.json"), effort=0.05, cores=1)
    assert plan.status == "feasible"
    assert "bound" not in plan.search


def test_blocks_share_a_track_when_there_are_too_few(run):
    write(**OTHERS, track_lengths_m=[100, 50])
    run("plan problem.json --effort 0.05 --cores 1 --format ras --out solution.json")
    assert "The plan is legal." in run("check problem.json solution.json")


def test_a_ruleset_adds_to_the_problems_own_limits(run):
    write("1+2 3-2", **OTHERS)
    Path("site.yaml").write_text("rules: {load-limits: {max_wagons: 1}}")
    assert "load-limits" in run("check problem.json solution.json --ruleset site.yaml", status=1)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"yard_type": "through"}, "yard_type: `through` should be `stub`"),
        ({"parameters": PARAMETERS | {"track_speed_kph": 0}}, "parameters, track_speed_kph"),
        ({"track_lengths_m": [100, "long"]}, "track_lengths_m, item 2"),
        ({"track_occupancies": {"1": [1, 2], "9": [1]}}, "no track `9`"),
        ({"track_occupancies": {"3": [1, 2, 2]}}, "track 3 has 3 wagons, and room for 2"),
        ({"desired_block_order": [1, 5]}, "no wagon is of block `5`"),
        ({"other_blocks_to_form": [2]}, "block `2` is asked for twice"),
        ({"left_lead_m": 5}, "too short for the engine"),
    ],
)
def test_a_faulty_problem_is_refused(run, changes, said):
    write(**changes)
    assert said in run("plan problem.json", status=2)


def test_a_faulty_solution_is_refused(run):
    write()
    Path("solution.json").write_text('[{"movement": "shove", "track": 1, "num_wagons": 1}, {"track": 1}]')
    said = run("check problem.json solution.json", status=2)
    assert "item 1: `movement` is `pull` or `push`, not `shove`" in said
    assert "item 2, num_wagons" in said


def test_only_a_ras_problem_has_a_ras_solution(run):
    assert "not a RAS problem" in run("plan riverside --search greedy --format ras", status=2)


@pytest.mark.parametrize(("wagon", "metres", "count"), [(15, 44.9, 2), (15, 45, 3), (0.1, 0.5, 5), (15, 0, 0)])
def test_wagons_that_fit(wagon, metres, count):
    assert Parameters(**PARAMETERS | {"wagon_length_m": wagon}).wagons_in(metres) == count
