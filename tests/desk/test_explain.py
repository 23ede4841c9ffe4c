import pytest

import yardwright
from desk.kit import BY_HAND, WORKS, saved, write
from yardwright.search.solutions import solution_ending_at
from yardwright_plugins.yard.explain.costs import Trial, Weighed, cost_table

PLAN = f"--plan '{BY_HAND}'"


def costs(run, options=""):
    run(f"explain works --effort 0.2 --out costs.json {options}")
    return {row["Rule"]: tuple(row.values())[1:] for row in saved("costs.json")["tables"]["costs"]}


def forbid(**tracks):
    policy = "{}: {{when: {{wagon: {{commodity: salt}}, track: {{name: {}}}}}, then: {{forbid: standing}}}}"
    write(
        "works/rules.yaml", f"extends: [standard]\npolicies: {{{', '.join(policy.format(*p) for p in tracks.items())}}}"
    )


def test_why_a_wagon_was_not_chosen_or_a_track_not_used_for_an_order(run):
    said = run(f"explain works d1 {PLAN}")
    assert "Order D1 filled on M1 at 08:11, after hook 3" in said
    assert "01, 02 chosen from P1 05 allowed carriage-selection: on P2 behind 1 other; using one costs 1" in said
    assert "M1 chosen M2 allowed free E1 refused emergency-priority: E1 is kept for urgent orders" in said
    assert "P1, P2 refused target-tracks:" in said
    assert "What each rule costs" not in said


def test_a_wagon(run):
    write("works/wagons.csv", WORKS["wagons.csv"] + "07,P2,acid,0,,,,\n")
    forbid(dry="M2")
    said = run(f"explain works 07 01 {PLAN}")
    assert "Wagon 07 stays on P2 Wagon 01 from P1 to M1 by hooks 1, 3, for D1" in said
    assert "B1 refused anti-pollution:" in said
    assert "D1 no match it is empty" in said
    assert "Where wagon 01 may not stand Tracks Verdict Why" in said
    assert "M2 refused dry:" in said


def test_a_track(run):
    said = run(f"explain works M2 E1 rack {PLAN}")
    assert "Track M2 not worked Track E1 not worked Track L1 worked at hook 2" in said
    assert "3 allowed 2 min slower than on M1, where D1 is formed" in said
    assert "2, 3 refused temporary-parking: E1 is for emergency" in said


def test_a_wagon_behind_a_pinned_one(run):
    run("replan works --done 0 --pin 04 --out plan.json")
    assert "05 barred on P2, behind a wagon that may not move" in run("explain works D1 --plan plan.json")


def test_an_unknown_name_gets_a_hint(run):
    assert "no order, wagon, track or rule `D11`; did you mean `D1`?" in run(f"explain works D11 {PLAN}", status=2)
    assert "--swap" in run(f"explain works --swap D1 B1 {PLAN}", status=2)


def test_what_a_rule_costs(run):
    forbid(dry="M1")
    found = costs(run)
    assert found["dry"][:2] == (2, 0)
    assert found["dry"][2].startswith("hook 3, drop on M1")
    assert found["load-limits"] == (0, 0, "no better plan was found")


def test_a_rule_that_leaves_an_order_unfilled_is_named(run):
    write("works/rules.yaml", "extends: [standard]\nrules: {load-limits: {min_wagons: 3}}")
    said = run("explain works D1 --effort 0.2 --search greedy")
    assert "Order D1 unfilled:" in said
    assert "fills D1; complete D1 on M1: a train needs at least 3 wagons" in said


def test_what_a_rule_that_only_ranks_costs(run):
    write("works/wagons.csv", "number,track,commodity,load,reserved\n01,P1,salt,5,yes\n02,P1,salt,5,\n03,P2,salt,5,\n")
    write("works/orders.csv", "order,kind,commodity,wagons\nD1,delivery,salt,2\n")
    minutes, hooks, why = costs(run, "carriage-selection")["carriage-selection"]
    assert (minutes, hooks, why) == (6, 2, "carriage-selection would be 1, not 0")


@pytest.mark.parametrize("seed", range(3))
def test_a_poor_plan_is_not_blamed_on_a_rule_that_costs_nothing(run, seed):
    """M1 has a twin, so to forbid it costs nothing, though the plans without the rule may well use it."""
    write("works/station.yaml", WORKS["station.yaml"].replace("M2, 3", "M2, 1"))
    forbid(dry="M1")
    found = costs(run, f"dry load-limits --seed {seed} --plan 'P1+1 M2-1 P1+1 M2-1 P1+1 L1-1'")
    assert {cost[:2] for cost in found.values()} == {(0, 0)}
    assert "of 3 hooks and 11 minutes" in saved("costs.json")["notes"][0]


@pytest.mark.parametrize(("before", "cost"), [("P1+3 L1-1 M2-2", [2, 0]), ("P1+2 M2-2 P1+1 L1-1", [None, None])])
def test_a_gain_no_larger_than_luck_is_not_called_a_cost(run, before, cost):
    forbid(dry="M1")
    case, free = yardwright.load("works"), yardwright.load("works", ruleset="standard")
    base, without = Trial(case, ""), Trial(case, "dry")

    def found(hooks):
        write("list.txt", hooks)
        plan = yardwright.check(free, "list.txt")
        return solution_ending_at(without.shunting, without.start, plan.yards[-1])

    base.offer(found("P1+3 L1-1 M2-2"))
    without.offer(found(BY_HAND))
    plan = yardwright.plan(case, search="greedy")
    table, _ = cost_table(Weighed(plan, base, {"dry": without}, False, found(before)))
    assert table.rows[0][1:3] == cost


def test_the_costs_are_the_same_on_any_number_of_cores(run):
    forbid(dry="M1")
    assert costs(run, "--cores 2") == costs(run)


def test_compare_rulesets(run):
    forbid(dry="M1")
    said = run("compare works --ruleset standard")
    assert "Figure rules.yaml standard" in said
    assert "minutes 13 11 hooks 3 3" in said
    assert "legal under rules.yaml yes no: dry legal under standard yes yes" in said


def test_compare_searches_and_plans(run):
    assert "Figure joint greedy exhaustive" in run("compare works")
    assert "Figure joint greedy ─" in run("compare works --search greedy")
    write("a.txt", "P1+2 M2-2 P1+1 L1-1")
    write("b.txt", BY_HAND)
    assert "Figure a.txt joint" in run("compare works --plan a.txt")
    assert "minutes 19 11 hooks 4 3" in run("compare works --plan a.txt --plan b.txt")
    assert "did you mean `greedy`" in run("compare works --search joint --search gredy", status=2)


def test_another_kind_of_station(run):
    said = run("compare junction --search greedy --search first-come")
    assert "Figure greedy first-come" in said
    assert "mean dwell hours" in said
    assert "is withdrawn" in run("explain junction --search greedy")


@pytest.mark.parametrize("other", ["", ", due-times: {}"])
def test_what_a_rule_that_only_delays_costs(run, other):
    closed = "closures: {windows: [{of: [P1, P2], from: 0, to: 30}]}"
    write("works/rules.yaml", f"extends: [standard]\nrules: {{{closed}{other}}}")
    minutes, _, why = costs(run, "closures")["closures"]
    assert (minutes, why) == (30, "the rule would make that plan take 41 minutes, not 11")
