import re
from copy import copy
from dataclasses import replace
from pathlib import Path

import numpy as np

import yardwright


def test_the_manuals_example_runs(capsys):
    page = (Path(__file__).parents[2] / "docs/api.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    printed = capsys.readouterr().out
    assert printed.count(" complete ") == 3
    assert printed.endswith("step 1 (hook 1, pick on P1)  it cannot pick 9: P1 holds 5\n")


def test_a_programs_own_values_get_the_types_that_the_compiled_search_needs():
    case = yardwright.load("riverside")
    order = replace(case.orders[0], track=["M1"], urgent=np.True_, wagons=np.int64(2), tags=["rush"])
    station = replace(case.station, links=[list(link) for link in case.station.links])
    varied = replace(case, station=station, orders=[order], wagons=list(case.wagons))
    assert (order.track, order.tags) == (("M1",), frozenset({"rush"}))
    assert [type(value) for value in (order.urgent, order.wagons, order.tags)] == [bool, int, frozenset]
    assert (varied.station.links, varied.wagons, varied.orders) == (case.station.links, case.wagons, (order,))
    assert replace(case.wagons[0], to="M1").to == ("M1",)
    assert yardwright.plan(varied, search="greedy").unfilled == {}


def test_a_rule_may_have_a_tier_between_two_and_answer_with_numpys_numbers():
    class Toll(yardwright.Rule):
        name = "toll"
        tier = 59.5

        def cost(self, step, yard):
            return np.int64(copy(step).is_hook)

    case = yardwright.load("riverside")
    case = replace(case, ruleset=replace(case.ruleset, rules=(*case.ruleset.rules, Toll())))
    plan = yardwright.plan(case, effort=0.002, cores=1)
    assert plan.costs["toll"] == plan.hooks > 0
