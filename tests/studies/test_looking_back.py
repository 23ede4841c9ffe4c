"""`calibrate` and `review`, on invented logs."""

import json
from math import log as ln
from math import sqrt
from pathlib import Path
from random import Random

import pytest
from openpyxl import load_workbook

from log.kit import QUICK, WORKS, replan, work, write_case
from yardwright_plugins.log import Log

SHUTTLE = {
    "station.yaml": """\
name: Shuttle
start: "06:00"
engine: {at: lead}
minutes: {couple: 3, uncouple: 2}
junctions: [lead]
tracks: [{name: A, function: parking}, {name: B, function: parking}]
links: [[lead, A, 1], [lead, B, 1]]
""",
    "wagons.csv": "number,track\n" + "".join(f"{n},{'AB'[n % 2]}\n" for n in range(1, 13)),
}
TRUE = {"couple": 4.5, "uncouple": 2.8}


def shuttled(hooks, noise=0.25, spoilt=True, seed=0):
    """A log in which the engine takes wagons to and fro, with meals, late ticks and ten hooks ticked off at once."""
    random, sigma, clock, reports = Random(seed), sqrt(ln(1 + noise**2)), 0, []
    for number in range(hooks):
        do, track = (("pick", "A"), ("drop", "B"), ("pick", "B"), ("drop", "A"))[number % 4]
        count = reports[-1]["count"] if number % 4 else random.randint(1, 4)
        travel = 2 if do == "drop" else number == 0
        clock += travel + TRUE["couple" if do == "pick" else "uncouple"] * random.lognormvariate(-(sigma**2) / 2, sigma)
        clock += 30 * (spoilt and number % 45 == 44)
        late = random.uniform(2, 10) * (spoilt and random.random() < 0.08)
        at = max([clock + late, *(report["at"] for report in reports[-1:])])
        reports.append({"type": "hook", "do": do, "track": track, "count": count, "at": round(at, 2)})
    for report in reports[100:110] if spoilt else ():
        report["at"] = reports[109]["at"]
    with Log.open(write_case("shuttle", SHUTTLE), "yard.log", clock="reports", **QUICK) as log:
        log.report_all(reports)


@pytest.mark.parametrize("seed", range(3))
def test_300_noisy_hooks_give_the_true_times(run, seed):
    shuttled(300, seed=seed)
    found = json.loads(run("calibrate yard.log --format json").stdout)
    assert {key: found["minutes"][key] for key in TRUE} == pytest.approx(TRUE, rel=0.1)
    assert found["spread"]["work"] == pytest.approx(0.25, abs=0.06)
    assert found["errors"][0]["new"] < found["errors"][0]["old"]


def test_15_hooks_that_agree_are_enough_and_no_file_changes(run):
    shuttled(15, noise=0, spoilt=False)
    before = Path("shuttle/station.yaml").read_bytes()
    assert "minutes: {couple: 4.5, uncouple: 2.8}" in run("calibrate yard.log").stdout
    assert Path("shuttle/station.yaml").read_bytes() == before


def test_too_few_reports_are_said_to_be(run):
    shuttled(6)
    assert "yard.log: too few reports" in run("calibrate yard.log", 2).output


def test_listed_steps_give_the_hooks_and_the_racks_times(run):
    station = WORKS["station.yaml"].replace(
        "engines: [{name: north, at: lead}, {name: south, at: lead}]", "engine: {at: lead}"
    )
    write_case("works", station_yaml=station)
    for number in range(5):
        with Log.open("works", f"{number}.log", clock="reports", **QUICK) as log:
            while steps := [step for step in log.shift()["steps"] if not step["after"]]:
                longer = {"pick": 1, "service": 6}
                step = min(steps, key=lambda step: step["finish"] + longer.get(step["do"], 0))
                log.report({"type": "done", "step": step["id"], "at": step["finish"] + longer.get(step["do"], 0)})
    found = json.loads(run("calibrate 0.log 1.log 2.log 3.log 4.log --format json").stdout)
    assert (found["minutes"]["couple"], found["minutes"]["uncouple"]) == pytest.approx((3, 2), rel=0.1)
    assert found["services"]["load"]["minutes"] == pytest.approx(36, rel=0.1)


@pytest.fixture
def worked(run):
    """A shift in which the train came an hour late, so that D3 was late too."""
    with Log.open(write_case("works"), "yard.log", clock="reports", **QUICK) as log:
        log.report({"type": "train", "train": "T1", "time": "10:00", "at": 0})
        replan(log)
        work(log)
        return sum("end" in step for entry in log.entries() for step in getattr(entry.fact, "steps", ()))


def test_a_review_counts_what_was_reported(run, worked):
    shown = " ".join(run("review yard.log").stdout.split())
    assert f"Hooks made {worked} " in shown and "Orders on time 2 of 3" in shown
    assert "a train 1 " in shown and "L1 1 30 " in shown


def test_a_review_has_charts_on_its_page_and_in_its_workbook(run, worked):
    run("review yard.log --from 1 --to 1 --out review.html --lang zh")
    assert Path("review.html").read_text("utf-8").count('<svg class="bars"') >= 3
    run("review yard.log --out review.xlsx")
    assert len(load_workbook("review.xlsx")["Use of engines and racks"]._charts) == 1


@pytest.mark.parametrize(("span", "cause"), [("--from 3", "nothing to review"), ("--to monday", "--to: expected")])
def test_a_span_that_holds_nothing_is_refused(run, worked, span, cause):
    assert cause in run(f"review yard.log {span}", 2).output
