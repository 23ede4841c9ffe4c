"""A replan keeps to the crews' list, and the faults of `replan` and `apply` stay mended."""

import json
from random import Random

import pytest

import yardwright
from desk.kit import BY_HAND, hooks, rows, saved, write
from log.kit import WORKS, write_case
from yardwright_plugins.yard.replan.differences import aligned, distance

FAR = "P1+3 L1-1 M2-2"  # M1 would save 2 minutes.


@pytest.mark.parametrize(
    ("price", "planned"), [("", FAR), ("change_minutes: 2", FAR), ("change_minutes: 1.5", BY_HAND)]
)
def test_a_hook_changes_only_if_that_saves_more_than_its_price(run, price, planned):
    write("works/rules.yaml", f"extends: [standard]\n{price}\n")
    run(f"check works '{FAR}' --out plan.json")
    run("replan works plan.json --done 1 --out new.json")
    assert (hooks("new.json"), saved("new.json")["search"]["changes"]) == (planned, int(planned != FAR))


def test_the_next_hook_stays_whatever_it_costs_unless_it_is_impossible(run):
    write("works/rules.yaml", "extends: [standard]\nchange_minutes: 0\n")
    for options, planned in {"": FAR, "--afresh": BY_HAND, "--out-of-use M2": BY_HAND}.items():
        run(f"replan works '{FAR}' --done 2 {options} --out new.json")
        assert hooks("new.json") == planned


def test_a_bad_price_names_its_line(run):
    write("works/rules.yaml", "extends: [standard]\nchange_hooks: -1\n")
    assert "rules.yaml: line 2: `change_hooks`: `-1` is negative" in run("plan works", status=2)


def test_a_search_can_start_from_any_plan_and_ends_no_worse():
    case = yardwright.load("petrochemical")
    good = yardwright.plan(case, effort=0.03, cores=1)
    again = yardwright.plan(case, seconds=0, cores=1, seed=5, start=good.as_json())
    assert list(again.costs.values()) <= list(good.costs.values())
    with pytest.raises(yardwright.InputError, match="only a works yard"):
        yardwright.plan(yardwright.load("junction"), start={"steps": []})


def test_the_changes_are_the_fewest():
    random = Random(1)

    def fewest(old, new):
        if not old or not new:
            return len(old) + len(new)
        return min(fewest(old[1:], new[1:]) + (old[0] != new[0]), fewest(old[1:], new) + 1, fewest(old, new[1:]) + 1)

    for _ in range(300):
        old, new = (random.choices("abc", k=random.randint(0, 5)) for _ in range(2))
        pairs = aligned(old, new)
        assert distance(old, new) == fewest(old, new) == sum(None in (i, j) or old[i] != new[j] for i, j in pairs)
        assert [i for i, _ in pairs if i is not None] == list(range(len(old)))


LONE = WORKS["station.yaml"].replace(
    "engines: [{name: north, at: lead}, {name: south, at: lead}]", "engine: {at: lead}"
)
ONE = "order,kind,commodity,wagons,services\nD1,delivery,diesel,1,load\n"


@pytest.fixture
def racks(run):
    """One engine, which sets wagon 01 on the rack by 08:07. It is loaded until 08:37."""
    write_case("racks", station_yaml=LONE, orders_csv=ONE)
    run("check racks 'P1+1 L1-1 L1+1 M1-1' --out plan.json")


def test_an_order_can_be_cancelled_after_loading_began(run, racks):
    write("more.csv", "order,kind,commodity\nX,delivery,diesel\n")
    said = run("replan racks plan.json --done 2 --now 08:20 --cancel D1 --new-orders more.csv --out new.json")
    assert [(step["order"], step["wagons"]) for step in saved("new.json")["steps"] if "order" in step] == [
        ("X", ["01"])
    ]
    assert "Orders filled 1 of 1" in run("check racks new.json") and "cannot" not in said
    run("apply racks new.json --done 2 --out wagons.csv --orders-out orders.csv")
    assert (rows("wagons.csv")[-2]["commodity"], [row["order"] for row in rows("orders.csv")]) == ("diesel", ["X"])


def test_the_next_shift_gets_no_larger_order_and_hears_of_a_busy_crew(run, racks):
    run("replan racks --done 'P1+2 L1-2' --out new.json --pin 01", status=1)
    plan = saved("new.json")
    plan["steps"][2:] = [{"do": "service", "service": "load", "track": "L1", "wagons": ["01", "02"]}]
    plan = {"assigned": [{"wagon": number, "order": "D1"} for number in ("01", "02")], "steps": plan["steps"]}
    write("both.json", json.dumps(plan))
    assert "a crew for `load` is busy until 08:37" in run("apply racks both.json --out w.csv --orders-out orders.csv")
    assert [row["wagons"] for row in rows("orders.csv")] == ["1"]


def test_what_was_to_begin_before_the_next_shift_has_begun(run, racks):
    run("apply racks plan.json --done 2 --start 09:00 --out wagons.csv")
    assert {row["number"]: row["track"] for row in rows("wagons.csv")}["07"] == "R1"


def test_a_rules_time_in_minutes_is_not_moved_in_silence(run, racks):
    write("racks/rules.yaml", "rules: {closures: {windows: [{of: [P3], from: 60, to: 120}]}}\n")
    assert "the rule `closures` gives times in minutes" in run("apply racks plan.json")
    write("racks/rules.yaml", "rules: {closures: {windows: [{of: [P3], from: '09:00', to: '10:00'}]}}\n")
    assert "closures" not in run("apply racks plan.json")


def test_a_train_that_turns_out_late_is_no_longer_taken_to_have_come(run, racks):
    run("replan racks plan.json --done 2 --now 08:50 --out one.json")
    run("replan racks one.json --done 2 --now 08:50 --late T1=12:00 --out two.json")
    done = [plan["steps"][: plan["replanned"]["done"]] for plan in map(saved, ("one.json", "two.json"))]
    assert ["arrive" in [step["do"] for step in steps] for steps in done] == [True, False]


def test_a_file_of_all_orders_drops_one_that_a_replan_added(run, racks):
    write("more.csv", "order,kind,commodity\nX,delivery,salt\n")
    run("replan racks plan.json --done 0 --new-orders more.csv --out one.json")
    run("replan racks one.json --done 0 --orders racks/orders.csv --out two.json")
    assert [step["order"] for step in saved("two.json")["steps"] if "order" in step] == ["D1"]


@pytest.mark.parametrize("done", ["plan.json --done 2", "--done 'P1+1 L1-1'"])
def test_the_service_that_is_running_overruns(run, racks, done):
    run(f"replan racks {done} --overran L1=09:00 --out new.json")
    assert [step["finish"] for step in saved("new.json")["steps"] if step["do"] == "service"] == [60]
