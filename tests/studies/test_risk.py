"""`risk` against the plan's own times, and against the distributions' formulas."""

import json
from math import exp, log, sqrt
from statistics import NormalDist

import pytest

import yardwright
from log.kit import QUICK, WORKS, work, write_case
from shifts import random_shift
from yardwright_plugins.log import Log
from yardwright_plugins.yard.risk import risk_of_plan

ONE_LOAD = {
    "station.yaml": """\
name: One rack
start: "08:00"
engine: {at: lead}
minutes: {couple: 2, uncouple: 2}
junctions: [lead]
services: {load: {tracks: [L1], minutes: 60, effect: load}}
tracks: [{name: R1, function: reception}, {name: M1, function: marshalling}, {name: L1, function: loading}]
links: [[lead, M1, 1], [lead, L1, 1], [lead, R1, 1]]
""",
    "wagons.csv": "number,track,commodity,load,payload\n01,L1,,0,60\n",
    "orders.csv": "order,kind,commodity,wagons,services,due\nD1,delivery,oil,1,load,09:20\n",
}


def with_spread(spread, files=ONE_LOAD, **changed):
    return write_case("case", files, station_yaml=files["station.yaml"] + f"spread: {spread}\n", **changed)


def risk(run, runs=4000):
    run("plan case --effort 0.004 --cores 1 --out plan.json")
    return json.loads(run(f"risk case plan.json --runs {runs} --format json").stdout)


@pytest.mark.parametrize("seed", range(6))
def test_with_no_spread_the_times_are_the_plans_own(seed):
    plan = yardwright.plan(random_shift(seed, engines=1 + seed % 3), **QUICK)
    found = risk_of_plan(plan)
    finishes = {step.order.name: round(step.finish, 2) for step in plan.steps if step.order}
    assert (found.p50, found.p90) == (plan.minutes, plan.minutes)
    assert {one.order: (one.p50, one.p90) for one in found.orders} == {n: (t, t) for n, t in finishes.items()}


def test_one_service_that_varies_gives_the_lognormals_quantiles(run):
    with_spread("{service: 0.25}")
    order = risk(run)["orders"][0]
    sigma, rest = sqrt(log(1 + 0.25**2)), order["planned"] - 60
    factor = NormalDist(-(sigma**2) / 2, sigma)
    assert order["p50"] == pytest.approx(rest + 60 * exp(factor.inv_cdf(0.5)), abs=1)
    assert order["p90"] == pytest.approx(rest + 60 * exp(factor.inv_cdf(0.9)), abs=1.7)
    assert order["late"] == pytest.approx(1 - factor.cdf(log((80 - rest) / 60)), abs=0.02)
    assert (order["blame"], order["share"]) == ("load on L1", 1)


def test_a_train_is_late_by_an_exponential_time(run):
    with_spread(
        "{late_minutes: 20}",
        wagons_csv="number,track,commodity,load\n01,T1,oil,50\n",
        orders_csv="order,kind,commodity,wagons,due\nD1,delivery,oil,1,09:20\n",
        arrivals_csv="train,time,track\nT1,08:40,R1\n",
    )
    order = risk(run)["orders"][0]
    assert order["p50"] == pytest.approx(order["planned"] + 20 * log(2), abs=1.2)
    assert order["late"] == pytest.approx(exp(-(80 - order["planned"]) / 20), abs=0.025)
    assert order["blame"] == "train T1"


def test_a_seed_repeats_and_the_spread_does_not_change_the_plan(run):
    write_case("case")
    plain = json.loads(run("plan case --effort 0.004 --cores 1 --format json").stdout)
    with_spread("{travel: 0.2, work: 0.3, service: 0.25, late_minutes: 15}", WORKS)
    assert (
        risk(run, 50) == risk(run, 50) != json.loads(run("risk case plan.json --runs 50 --seed 1 --format json").stdout)
    )
    assert json.loads(run("plan case --effort 0.004 --cores 1 --format json").stdout)["steps"] == plain["steps"]


def test_a_negative_spread_is_refused_with_its_line(run):
    with_spread("{work: -0.1}")
    assert "station.yaml: line 9" in run("validate case", 2).output


def test_the_shift_shows_the_risk_only_where_there_is_a_spread(run):
    Log.open(write_case("plain"), "plain.log", clock="reports", **QUICK).close()
    assert "Risk" not in run("shift show plain.log").stdout
    with Log.open(with_spread("{service: 0.25}", WORKS), "yard.log", clock="reports", **QUICK) as log:
        work(log, until=lambda step: step.get("order") == "D2")
        before = log.shift()
        outlook = log.outlook()
        assert {one.order for one in outlook.risk.orders} == {order.name for order in log.yard().open_orders}
        assert outlook.as_json() == before == log.shift()
    assert "9 in 10 by" in run("shift show yard.log").stdout
