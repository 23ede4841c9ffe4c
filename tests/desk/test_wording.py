"""What a dispatcher is told of a slip, and of how good a plan is."""

import json

import pytest

import yardwright
from desk.kit import BY_HAND, WORKS, rows, saved, write
from yardwright.app.loading import planner_of


@pytest.mark.parametrize("line", ["plan works", "replan works --done P1+1", "check works P1+1"])
def test_a_misspelt_table_is_caught_before_the_work(run, monkeypatch, line):
    monkeypatch.delattr("yardwright.app.api.plan")
    monkeypatch.delattr("yardwright.app.api.check")
    assert "no table `hoks`; there are before, hooks" in run(f"{line} --table hoks", status=2)


def test_the_planner_names_the_tables_that_it_reports():
    plan = yardwright.plan(yardwright.load("riverside"), search="greedy", effort=0.002, cores=1)
    planner = planner_of(plan.case)
    assert tuple(table.name for table in planner.report(plan, "en").tables) == planner.tables


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"end": "LEFT", "do": "Pick "}, 0, "The plan is legal."),
        ({"end": None}, 0, "The plan is legal."),
        ({"end": "up"}, 2, "steps 1 end: `up` should be `left` or `right`"),
        ({"finish": "soon"}, 2, "steps 1 finish: expected a number, not `soon`"),
        ({"track": ""}, 2, "steps 1: a `pick` needs its `track`"),
        ({"track": "Quay"}, 1, "no track `Quay`; there are `M1`, `M2`"),
    ],
)
def test_a_plan_that_was_edited_by_hand(run, change, status, words):
    run(f"check works '{BY_HAND}' --out plan.json")
    plan = saved("plan.json") | {"format": None, "kind": None}
    plan["steps"][0] |= change
    write("plan.json", json.dumps(plan))
    assert words in run("check works plan.json", status)


def test_a_blank_format_is_as_good_as_none(run):
    write("works/rules.yaml", "format:\nextends: [standard]\n")
    write("works/station.yaml", "format:\n" + WORKS["station.yaml"])
    assert "temporary-parking" in run("check works 'P1+1 P2-1' --no-compare", status=1)


def test_a_name_that_is_close_to_none_lists_those_that_there_are(run):
    assert "no track `Quay`; there are `M1`, `M2`" in run("check works Quay+1", status=2)
    assert "no order `rush`; there are `D1`, `B1`" in run("replan works --done P1+1 --cancel rush", status=2)
    write("works/wagons.csv", "number,track\n1,Quay\n")
    assert "no track `Quay`; there are `M1`, `M2`" in run("plan works", status=2)


def test_a_list_that_does_less_is_not_called_quicker(run):
    assert "The planner does more of the work" in run("check works 'P1+2 M1-2'", status=1)
    assert "does more of the work" not in run("check works 'P1+3 L1-1 M2-2'")


def headline(status, lang="en", **search):
    plan = yardwright.plan(yardwright.load("riverside"), search="greedy", effort=0.002, cores=1)
    plan.status, plan.search, plan.costs = status, search, {"undone": 2, "minutes": 50}
    return dict(planner_of(plan.case).report(plan, lang).facts)


def test_a_close_bound_is_shown_with_its_cost():
    search = {"bound": {"undone": 0, "minutes": 45}, "gap": 0.1, "gap_in": "minutes"}
    facts = headline("feasible", **search)
    assert facts["Lower bound"] == "45 for the cost `minutes`, where this plan has 50"
    assert facts["Gap"].startswith("10% of that cost")
    assert headline("feasible", "zh", **search)["下界"] == "指标“分钟”不低于 45，本计划为 50"


def test_a_distant_bound_is_not_shown():
    facts = headline("feasible", bound={"undone": 0, "minutes": 20}, gap=0.6, gap_in="minutes")
    assert not facts.keys() & {"Lower bound", "Gap"}


def test_a_partial_plan_has_no_gap_in_work_undone():
    facts = headline("partial", bound={"undone": 0, "minutes": 20}, gap=1.0, gap_in="undone")
    assert not facts.keys() & {"Lower bound", "Gap", "Proved"}
    assert headline("partial", bound={"undone": 2, "minutes": 50}, gap=0)["Proved"] == "no legal plan is better"


def test_tables_saved_as_json_are_not_taken_for_a_plan(run):
    run(f"check works '{BY_HAND}' --table hooks --out hooks.json")
    assert "save the plan without --table" in run("check works hooks.json", status=2)


def test_a_wagon_that_has_become_ready_gets_no_english_word_in_the_next_table(run):
    write("works/wagons.csv", "车号,股道,状态,可动时间\n01,P1,装卸中,08:20\n")
    write("plan.json", '{"steps": []}')
    run("apply works plan.json --start 09:00 --out next.csv")
    assert rows("next.csv") == [{"车号": "01", "股道": "P1", "状态": "", "可动时间": ""}]
