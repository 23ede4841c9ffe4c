import json
from random import Random

import pytest

import yardwright
from desk.kit import BY_HAND, WORKS, hooks, saved, write

RUSH = "order,kind,commodity,Customer\nU1,urgent,coal,Acme\n"


@pytest.fixture
def planned(run):
    run(f"check works '{BY_HAND}' --out plan.json")
    write("rush.csv", RUSH)


def test_what_is_done_stays_and_the_engine_goes_on_with_what_it_holds(run, planned):
    run("replan works plan.json --done 1 --new-orders rush.csv --out new.json")
    assert hooks("new.json") == "P1+3 L1-1 P2+1 E1-1 M1-2"
    assert saved("new.json")["replanned"] == {
        "done": 1,
        "orders": [
            {"order": "U1", "kind": "delivery", "urgent": True, "commodity": "coal", "wagons": 1}
            | {"extra": {"Customer": "Acme"}}
        ],
    }


def test_every_command_reads_a_replanned_plan_with_the_cases_own_files(run, planned):
    run("replan works plan.json --done 1 --new-orders rush.csv --out-of-use m1 --pin 6 --out new.json")
    said = run("check works new.json")
    assert "The rest of the plan is legal." in said
    assert "New or changed U1 Out of use M1 May not move 06" in said
    assert "Steps 1 to 1, up to hook 1, are taken as done" in said
    assert "M1 barred out of use" in run("explain works D1 --plan new.json")
    assert "Wagons 3 Open orders none" in run("apply works new.json")
    run("replan works new.json --done 3 --out newer.json")
    assert hooks("newer.json") == "P1+3 L1-1 P2+1 E1-1 M2-2"
    assert saved("newer.json")["replanned"] == saved("new.json")["replanned"] | {"done": 4}
    run("replan works newer.json --done 3 --release M1 --release 06 --out newest.json")
    assert hooks("newest.json") == "P1+3 L1-1 P2+1 E1-1 M2-2"  # The nearer M1 is not worth a change.
    run("replan works newer.json --done 3 --release M1 --release 06 --afresh --out newest.json")
    assert hooks("newest.json") == "P1+3 L1-1 P2+1 E1-1 M1-2"


@pytest.mark.parametrize(("done", "minutes"), [(0, 71), (1, 68)])
def test_now_moves_the_clock_on(run, planned, done, minutes):
    run(f"replan works plan.json --done {done} --now 09:00 --out new.json")
    assert saved("new.json")["minutes"] == minutes
    assert f"Minutes {minutes} " in run("check works new.json")


def test_the_clock_never_goes_back(run, planned):
    assert "take until 08:07" in run("replan works plan.json --done 2 --now 08:01")


def test_the_crew_departs_from_the_plan_and_breaks_a_rule(run, planned):
    said = run("replan works plan.json --done 1 --done E1-3 --out new.json")
    assert "in breach: step 2 (hook 2, drop on E1): temporary-parking" in said
    assert hooks("new.json") == "P1+3 E1-3 E1+3 L1-1 M1-2"
    assert "in breach: step 2 (hook 2, drop on E1): temporary-parking" in run("check works new.json")
    assert "temporary-parking" in run("check works new.json --out list.csv")
    assert "The plan is not legal. Step step 2" in run("check works new.json --strict", status=1)


def test_a_list_of_hooks_done_needs_no_plan_and_its_trains_leave(run):
    run("replan works --done 'P1+2 M1-2' --out new.json")
    assert [step["do"] for step in saved("new.json")["steps"][:3]] == ["pick", "drop", "complete"]
    assert saved("new.json")["replanned"] == {"done": 3}


def test_a_crew_is_taken_to_have_gone_by_a_legal_route(run):
    write("works/station.yaml", WORKS["station.yaml"].replace("links: [", "links: [[P1, M2, 9], "))
    write("works/rules.yaml", "rules: {route-limits: {limits: [{via: [lead, M2], room_m: 1}]}}")
    write("works/wagons.csv", "number,track,length,to\n01,P1,10,M2\n")
    write("works/orders.csv", "order,kind\n")
    said = run("replan works --done 'P1+1 M2-1'")
    assert "breach" not in said
    assert "Minutes 14 " in said


def test_a_forged_plan_cannot_excuse_itself_unseen(run):
    steps = [{"do": "complete", "order": "D1", "track": "M1"}]
    write("forged.json", json.dumps({"steps": steps, "replanned": {"done": 1, "cancelled": ["B1"]}}))
    said = run("check works forged.json")
    assert "in breach: step 1 (complete D1 on M1): M1 holds 0 wagons" in said
    assert "takes orders as cancelled: B1" in said


def test_a_plan_cannot_lift_what_the_case_lays_down(run, planned):
    closed = yardwright.resume(yardwright.load("works"), out_of_use=["M1"])
    with pytest.raises(yardwright.IllegalPlan, match="M1 is closed"):
        yardwright.check(closed, saved("plan.json") | {"replanned": {"out_of_use": []}})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"done": 99}, "99 steps are done"),
        ({"done": -1}, "replanned done"),
        ({"out_of_use": ["M9"]}, "no track `M9`"),
        ({"orders": [{"order": "X"}]}, "needs a `kind`"),
        ({"speed_limit": 5}, "speed_limit"),
        ([], "replanned"),
    ],
)
def test_bad_changes_in_a_plan_are_bad_input(run, planned, changes, cause):
    write("bad.json", json.dumps(saved("plan.json") | {"replanned": changes}))
    said = run("check works bad.json", status=2)
    assert "bad.json" in said
    assert cause in said


def test_a_whole_new_order_table_is_carried_as_its_differences(run, planned):
    write("all.csv", "order,kind,commodity,wagons,due\nD1,delivery,salt,2,12:00\nD2,delivery,coal,,\n")
    run("replan works plan.json --done 1 --orders all.csv --out new.json")
    carried = saved("new.json")["replanned"]
    assert ([row["order"] for row in carried["orders"]], carried["cancelled"]) == (["D2"], ["B1"])
    assert "2 of 2" in run("check works new.json")
    assert "2 of 2" in run("check works new.json --orders all.csv")


def test_orders_edited_in_place_are_planned(run, planned):
    write("works/orders.csv", WORKS["orders.csv"] + "D2,delivery,coal,1,\n")
    assert "3 of 3" in run("replan works plan.json --done 2")


def test_policies_apply_to_new_orders(run, planned):
    policy = "{when: {order: {commodity: coal}, track: {name: E1}}, then: {forbid: target}}"
    write("works/rules.yaml", f"extends: [standard]\npolicies: {{no-coal-on-e1: {policy}}}")
    assert "E1 is refused by no-coal-on-e1" in run("replan works plan.json --done 1 --new-orders rush.csv", status=1)


def test_a_filled_order_is_neither_changed_nor_cancelled(run, planned):
    write("more.csv", "order,kind,commodity,wagons\nD1,delivery,salt,3\n")
    assert "D1 is already filled" in run("replan works plan.json --done 3 --new-orders more.csv", status=2)
    assert "D1 is already filled, so it stays" in run("replan works plan.json --done 3 --cancel D1")


def test_an_order_that_waits_for_its_wagons_is_not_done_with_the_last_hook(run):
    write("works/wagons.csv", WORKS["wagons.csv"] + "07,M2,lime,9,,handling,10:00,\n")
    write("works/orders.csv", WORKS["orders.csv"] + "D2,delivery,lime,1,\n")
    run(f"check works '{BY_HAND}' --out plan.json")
    assert "D2" in run("apply works plan.json --done 3").partition("Open orders")[2]
    assert "Open orders none" in run("apply works plan.json")


@pytest.mark.parametrize(
    ("options", "causes"),
    [
        ("", ["--done 6"]),
        ("--done 4", ["the plan has 3"]),
        ("--done 1 --done 2", ["a number and then a list"]),
        ("--done 1 --done M1-4", ["does not fit the case", "the engine holds 3"]),
        ("--done 1 --now noon", ["--now", "clock time"]),
        ("--done 1 --out-of-use M9 --pin 99 --cancel D7 --release P1", ["`M9`", "`99`", "`D7`", "`P1`"]),
        ("--done 1 --pin 01", ["the engine holds it"]),
        ("--done 3 --pin 01", ["it has left"]),
        ("--done 1 --new-orders rush.csv --out rush.csv", ["the command reads this file"]),
    ],
)
def test_bad_options(run, planned, options, causes):
    said = run(f"replan works plan.json {options}", status=2)
    assert [cause for cause in causes if cause not in said] == []


def test_only_a_yard_is_replanned(run):
    assert "this station is a stage" in run("replan junction --done 0", status=2)


def test_any_chain_of_replans_keeps_the_past_and_honours_the_changes(run):
    case, random = yardwright.load("works"), Random(5)
    for _ in range(8):
        plan, done = yardwright.plan(case, effort=0.001, cores=1), 0
        for turn in range(3):
            done = random.randint(done, plan.hooks)
            standing = next(yard for yard in plan.yards if yard.hooks == done).standing("P2")
            order = yardwright.Order(name=f"N{turn}", kind="form", commodity=random.choice(["coal", "oil", "salt"]))
            changes = {"out_of_use": random.sample(["M1", "E1"], 1), "pinned": [w.number for w in standing[-1:]]}
            resumed = yardwright.resume(case, plan.as_json(), done=done, orders=[order], now=40 * turn, **changes)
            old, plan = plan, yardwright.plan(resumed, effort=0.001, cores=1)
            kept = len(resumed.done)
            assert list(map(repr, plan.steps[:kept])) == list(map(repr, old.steps[:kept]))
            assert not {step.track.name for step in plan.steps[kept:]} & resumed.out_of_use
            assert not {w.number for step in plan.steps[kept:] if not step.order for w in step.wagons} & resumed.pinned
            assert yardwright.check(case, json.loads(json.dumps(plan.as_json()))).figures() == plan.figures()
