"""A station's own rules and strategies, as the manual shows them."""

import re
from pathlib import Path

import pytest

import yardwright
from stage.kit import ARRIVALS, DEPARTURES, loads, solve, stage

MANUAL = (Path(__file__).parents[2] / "docs" / "stage.md").read_text(encoding="utf-8")
RULE, STRATEGY = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)

OWN = '''
from yardwright import hookimpl
from yardwright_plugins.stage import StageRule

class Own(StageRule):
    """A rule for one test."""
    name = "own"
    {}

@hookimpl
def rules():
    return [Own]
'''


def ruled(folder, plugin, keys, arrivals, departures):
    (folder / "site.py").write_text(plugin, encoding="utf-8")
    (folder / "site.yaml").write_text(f"format: 1\nextends: [stage-standard]\nplugins: [./site.py]\n{keys}\n")
    return stage(folder, arrivals, [DEPARTURES, *departures], ruleset="site.yaml")


def own(folder, body, arrivals=(ARRIVALS, ",,X,7"), departures=("p,09:00,X,5,5", "q,10:00,X,6,6")):
    return ruled(folder, OWN.format(body), "rules: {own: {}}", arrivals, departures)


@pytest.fixture
def kept_apart(tmp_path):
    arrivals = [ARRIVALS, "a,07:00,X,5", "b,07:10,X,5"]
    keys = "rules: {no-connection: {departure: p, arrival: a}}"
    return ruled(tmp_path, RULE, keys, arrivals, ["p,10:00,X,1,10"])


@pytest.mark.parametrize("search", ["joint", "greedy", "first-come"])
def test_a_train_takes_no_wagons_from_another(kept_apart, search):
    assert loads(solve(kept_apart, search)) == {"p": {("b", "X"): 5}}


def test_check_enforces_the_stations_rule(kept_apart, tmp_path):
    free = solve(yardwright.load(tmp_path, ruleset="stage-standard"), "greedy")
    with pytest.raises(yardwright.IllegalPlan, match="make-up of p: no-connection: p takes no wagons from a"):
        yardwright.check(kept_apart, free.as_json())


def test_a_rule_that_does_not_fit_the_case_is_bad_input(tmp_path):
    with pytest.raises(yardwright.InputError, match="no train zz"):
        ruled(tmp_path, RULE, "rules: {no-connection: {departure: p, arrival: zz}}", [ARRIVALS], ["p,10:00,X,1,9"])


def test_a_rule_tells_two_rows_of_one_block_apart_and_is_named_in_the_reason(tmp_path):
    body = "def check_take(self, departure, group): return 'too wide' if group.extra.get('wide') else None"
    arrivals = [f"{ARRIVALS},wide", "a,07:00,X,4,yes", "a,07:00,X,3,"]
    document = solve(own(tmp_path, body, arrivals, ["p,10:00,X,5,9", "q,11:00,X,1,9"])).as_json()
    assert document["make_up"][0]["takes"] == [{"from": "a", "block": "X", "wagons": 3, "group": 2}]
    assert document["withdrawn"][0]["reason"].endswith("; own keeps 4 more from it (too wide)")


@pytest.mark.parametrize(("tier", "runs"), [(5, "p"), (100, "q")])
def test_a_rules_tier_says_what_it_outranks(tmp_path, tier, runs):
    body = f"tier = {tier}\n    def withdrawal_cost(self, departure): return 0.5 * (departure.name == 'p')"
    plan = solve(own(tmp_path, body))
    assert (list(loads(plan)), plan.status) == ([runs], "optimal")


@pytest.mark.parametrize(
    "body",
    [
        "def check_take(self, departure, group): return 1 / 0",
        "def check_take(self, departure, group): return False",
        "def take_cost(self, departure, group): return -1",
        "def left_cost(self, group): return float('nan')",
    ],
)
def test_a_faulty_rule_stops_the_run_and_is_named(tmp_path, body):
    with pytest.raises(yardwright.PluginError, match="rule `own`"):
        solve(own(tmp_path, body), "greedy")


def test_an_audit_names_a_rule_whose_answers_change(tmp_path):
    body = "_asked = 0\n    def left_cost(self, group): self._asked += 1; return self._asked"
    with pytest.raises(yardwright.PluginError, match="rule `own`: left_cost does not depend on its arguments alone"):
        solve(own(tmp_path, body), "greedy", audit=True)


QUEUE = [ARRIVALS, "a,07:00,X,1", "b,07:01,X,1", "c,07:02,Y,5"]


@pytest.mark.parametrize(
    ("strategy", "leaves", "runs"),
    [
        ("adjacent-swaps", "09:15", True),
        ("adjacent-swaps", "09:00", False),
        ("stepping-swaps", "09:00", True),
        ("local-neighbourhood", "09:00", True),
        ("feeders-first", "09:00", True),
    ],
)
def test_how_far_each_strategy_moves_a_break_up(tmp_path, strategy, leaves, runs):
    case = ruled(tmp_path, STRATEGY, f"strategies: [{strategy}]", QUEUE, [f"p,{leaves},Y,5,5"])
    assert (solve(case, "first-come").trains, solve(case, "greedy").trains) == (0, runs)


@pytest.mark.parametrize("strategy", ["adjacent-swaps", "local-neighbourhood"])
def test_a_short_train_is_made_up_later(tmp_path, strategy):
    arrivals, departures = [ARRIVALS, ",,X,5", "a,08:30,Y,5"], ["p,10:00,Y,5,5", "q,10:01,X,5,5"]
    plan = solve(ruled(tmp_path, STRATEGY, f"strategies: [{strategy}]", arrivals, departures), "greedy")
    assert list(loads(plan)) == ["q", "p"]


def test_no_swap_makes_another_train_short(tmp_path):
    arrivals = [ARRIVALS, "a,07:00,X,5", "b,07:01,Y,9"]
    departures = [DEPARTURES, "p,09:00,X,5,5", "q,09:05,Y,9,9"]
    case = stage(tmp_path, arrivals, departures, engines="{make_up: 2}")
    assert (list(loads(solve(case, "greedy"))), list(loads(solve(case)))) == (["p"], ["q"])
