"""The built-in rules in the search, and a depot's own rules and repairs as the manual shows them."""

import re
from pathlib import Path

import pytest

import yardwright
from depot.invented import fan, full_night
from yardwright import InputError, PluginError

MANUAL = (Path(__file__).parents[2] / "docs/depot.md").read_text(encoding="utf-8")
ARRIVAL, DEPARTURE = ["1,0,G,left,a,X,100,"], ["2,60,G,left,X,"]
REPAIRS = ["change-track", "change-route", "swap-works", "swap-units", "reorder-moves", "clear-the-way"]


def stops(case):
    return [action.track for action in yardwright.plan(case, effort=0.05).actions if action.do == "move"]


def test_a_standing_limit_clears_the_gateway(depot):
    assert stops(depot(fan(S=100), ARRIVAL, DEPARTURE)) == []
    assert stops(depot(fan(S=100), ARRIVAL, DEPARTURE, rules={"standing-limit": {"tracks": ["G"]}})) == ["S", "G"]


def test_a_standing_limit_binds_a_train_that_is_there_at_the_start(depot):
    case = depot(fan(S=100), ["1,,S,,a,X,100,"], DEPARTURE, rules={"standing-limit": {"tracks": ["S"]}})
    assert [action.start for action in yardwright.plan(case, effort=0.05).actions] == [5, 60]


@pytest.mark.parametrize(("barred", "used"), [("S1", "S2"), ("S2", "S1")])
def test_a_type_keeps_off_a_track(depot, barred, used):
    rules = {"keep-off": {"types": ["X"], "tracks": [barred]}}
    assert stops(depot(fan(S1=100, S2=100), ["1,0,G,left,a,X,100,clean:5"], DEPARTURE, rules=rules)) == [used, "G"]


@pytest.mark.parametrize(("may_pass", "expected"), [(True, ["B", "G"]), (False, [])])
def test_keeping_off_takes_in_running_through(depot, may_pass, expected):
    station = fan(S=100)
    station["tracks"][1]["through_minutes"] = 1
    station["tracks"].append({"name": "B", "length_m": 100})
    station["links"].append(["S.right", "B.left", 1])
    station["workplaces"][0]["tracks"] = ["B"]
    rules = {"keep-off": {"types": ["X"], "tracks": ["S"], "may_pass": may_pass}}
    assert stops(depot(station, ["1,0,G,left,a,X,100,clean:5"], DEPARTURE, rules=rules)) == expected


def test_a_rule_that_bars_an_arrival_is_named(depot):
    with pytest.raises(InputError, match="train 1 cannot arrive on G: keep-off"):
        stops(depot(fan(S=100), ARRIVAL, DEPARTURE, rules={"keep-off": {"types": ["X"], "tracks": ["G"]}}))


def test_a_misspelt_option_stops_the_run(depot):
    with pytest.raises(InputError, match="no track `S9`"):
        depot(fan(S=100), ARRIVAL, DEPARTURE, rules={"keep-off": {"types": ["X"], "tracks": ["S9"]}})


def test_a_rule_names_a_type_in_any_letter_case(depot):
    with pytest.raises(InputError, match="train 1 cannot arrive on G: keep-off"):
        stops(depot(fan(S=100), ARRIVAL, DEPARTURE, rules={"keep-off": {"types": ["x"], "tracks": ["G"]}}))


def test_the_manuals_plugin_works(depot, tmp_path):
    (tmp_path / "own.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)))
    crews = [{"name": name, "works": ["clean"]} for name in ("apprentices", "seniors")]
    case = depot(
        fan(S=100) | {"crews": crews},
        ["1,0,G,left,a,X,100,clean:5"],
        DEPARTURE,
        plugins=["./own.py"],
        rules={"licensed": {"crew": "apprentices", "types": ["Y"]}},
        strategies=["empty-a-track"],
    )
    found = yardwright.plan(case, effort=0.05)
    assert [action.crew for action in found.actions if action.work] == ["seniors"]
    assert found.search["repairs"] > 0


@pytest.mark.parametrize(
    ("base", "hook", "method", "named"),
    [
        ("DepotRule", "rules", "check_move(self, units, route): return 1 / 0", "rule `own` failed in check_move"),
        ("DepotRule", "rules", "check_standing(self, track, unit): return False", "None or a reason"),
        ("DepotRule", "rules", "longest_stand(self, track, unit): return -1", "minutes or None"),
        ("Repair", "strategies", "propose(self, draft, unit, dice): return Change(units=['?'])", "strategy `own`"),
    ],
)
def test_a_faulty_plugin_is_named(depot, tmp_path, base, hook, method, named):
    (tmp_path / "own.py").write_text(
        "from yardwright import hookimpl\nfrom yardwright_plugins.depot import *\n"
        f"class Own({base}):\n    name = 'own'\n    def {method}\n@hookimpl\ndef {hook}(): return [Own]\n"
    )
    chosen = {"rules": {"own": {}}} if hook == "rules" else {"strategies": ["own"]}
    with pytest.raises(PluginError, match=named):
        stops(depot(fan(S=100), ["1,0,G,left,a,X,50,clean:1"], ["2,1,G,left,X,"], plugins=["./own.py"], **chosen))


@pytest.mark.parametrize("repair", REPAIRS)
def test_each_repair_alone_improves_on_the_first_schedule(tmp_path, repair):
    folder = full_night(tmp_path, 2, 24)
    (folder / "one.yaml").write_text(f"format: 1\nstrategies: [{repair}]")
    case = yardwright.load(folder, ruleset=folder / "one.yaml")
    assert yardwright.plan(case, effort=0.02).delay < yardwright.plan(case, search="greedy").delay


OWN_RULE = """
from yardwright import Time, hookimpl
from yardwright_plugins.depot import DepotRule

class Own(DepotRule):
    name = "own"
    {}

@hookimpl
def rules(): return [Own]
"""


def test_a_rules_time_counts_from_the_start(depot, tmp_path):
    body = "since: Time\n    def check_standing(self, track, unit): return f'minute {self.since:g}'"
    (tmp_path / "own.py").write_text(OWN_RULE.format(body))
    station = fan(S=100) | {"start": "21:00"}
    with pytest.raises(InputError, match="own: minute 150"):
        stops(depot(station, ARRIVAL, DEPARTURE, plugins=["./own.py"], rules={"own": {"since": "23:30"}}))


def test_a_type_that_no_unit_has_draws_a_warning(depot):
    [warning] = depot(
        fan(S=100), ARRIVAL, DEPARTURE, rules={"keep-off": {"types": ["x", "Y"], "tracks": ["S"]}}
    ).warnings
    assert "no unit has the type `Y`" in warning


def test_an_audit_names_a_rule_whose_answers_change(depot, tmp_path):
    body = "_asked = 99\n    def longest_stand(self, track, unit): self._asked += 1; return self._asked"
    (tmp_path / "own.py").write_text(OWN_RULE.format(body))
    case = depot(fan(S=100), ARRIVAL, DEPARTURE, plugins=["./own.py"], rules={"own": {}})
    with pytest.raises(PluginError, match="rule `own`: longest_stand does not depend on its arguments alone"):
        yardwright.plan(case, effort=0.01, audit=True)


def test_a_train_is_not_sent_out_the_other_way_round(depot):
    parts = fan(S1=100, S2=100), ["1,0,G,left,a,X,60,", "1,,,,b,Y,60,"], ["2,90,G,left,Y,", "2,,,,X,"]
    mirrored = yardwright.plan(depot(*parts), effort=0.05)
    case = depot(*parts, rules={"formed-as-listed": {}})
    assert mirrored.actions[-1].units == ("a", "b")
    assert yardwright.plan(case, effort=0.1).actions[-1].units == ("b", "a")
    with pytest.raises(yardwright.IllegalPlan, match=r"formed-as-listed: train 2 must be formed as Y\+X"):
        yardwright.check(case, mirrored.as_json())


def test_a_rule_that_refuses_every_formation_is_named(depot, tmp_path):
    (tmp_path / "own.py").write_text(OWN_RULE.format("def check_formation(self, departure, units): return 'no'"))
    case = depot(fan(S=100), ARRIVAL, DEPARTURE, plugins=["./own.py"], rules={"own": {}})
    assert yardwright.plan(case, effort=0.01).cancelled == {"2": "own: no"}
