"""`study`, on this machine and on a real Dask scheduler."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil
import pytest

from log.kit import QUICK, WORKS, work, write_case
from yardwright import InputError
from yardwright_plugins.log import Log
from yardwright_plugins.studies.comparison import difference
from yardwright_plugins.studies.shifts import Shifts
from yardwright_plugins.studies.tasks import case_for
from yardwright_plugins.studies.variants import read_study
from yardwright_plugins.studies.workers import on_a_cluster

SLOW_RACK = "slow-rack: {station: {services: {load: {minutes: 90}}}}"
OWN_RULE = '''\
import os
from pathlib import Path

from yardwright import Rule, hookimpl


class NotM2(Rule):
    """No wagon is left on M2. The first process that plans with it after `die` is made does not survive."""

    name = "not-m2"

    def check_step(self, step, yard):
        if (mark := Path(os.environ.get("MARK", "no such file"))).exists():
            mark.unlink()
            os._exit(1)
        return "not on M2" if step.track.name == "M2" else None


@hookimpl
def rules():
    return [NotM2]
'''


def write_study(*variants, shifts="[week/*]"):
    Path("week").mkdir(exist_ok=True)
    rules = "plugins: [own.py]\nrules: {not-m2: {}, target-tracks: {}, due-times: {}}\n"
    write_case("week/monday", rules_yaml=rules, own_py=OWN_RULE)
    write_case("week/tuesday", orders_csv=WORKS["orders.csv"].replace("diesel,2", "diesel,1"))
    lines = "".join(f"  {variant}\n" for variant in variants)
    Path("study.yaml").write_text(f"shifts: {shifts}\neffort: 0.002\nvariants:\n{lines}")


def results(folder="out"):
    return {
        (one["shift"], one["variant"]): one for one in json.loads(Path(folder, "results.json").read_text())["results"]
    }


def plans(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*/*.json")}


def cases(*variants, shifts="[week/tuesday]"):
    write_study(*variants, shifts=shifts)
    for task in Shifts(*read_study(Path("study.yaml"))).tasks:
        with case_for(task) as case:
            yield case


def test_each_shift_is_planned_as_it_is_and_under_each_variant(run):
    write_study(SLOW_RACK, "no-rack: {station: {services: {load: {at_once: 1}}, tracks: [{name: L1, capacity: 0}]}}")
    shown = " ".join(run("study study.yaml --out out --cores 2").stdout.split())
    found = results()
    for shift in ("monday", "tuesday"):
        assert found[shift, "slow-rack"]["minutes"] > found[shift, "base"]["minutes"] + 30
        assert found[shift, "no-rack"]["status"] == "partial"
        run(f"check week/{shift} out/{found[shift, 'base']['plan']}")
    assert "no-rack no shift is finished by both; shifts finished: 2 fewer" in shown
    assert '<svg class="bars"' in Path("out/study.html").read_text("utf-8")


def test_a_study_that_was_stopped_makes_only_the_plans_that_it_lacks(run):
    write_study(SLOW_RACK)
    run("study study.yaml --out out")
    whole, before = plans("out"), results()
    Path("out", before["monday", "base"]["plan"]).write_text('{"cut off')
    Path("out", before["tuesday", "slow-rack"]["plan"]).unlink()
    assert "Plans made: 2," in run("study study.yaml --out out").stderr
    assert (plans("out"), results()) == (whole, before)


def test_a_shift_that_fails_and_a_process_that_dies_do_not_end_the_study(run, monkeypatch):
    write_study(SLOW_RACK)
    write_case("week/friday", wagons_csv="number,track\n01,nowhere\n")
    monkeypatch.setenv("MARK", str(Path("die").resolve()))
    Path("die").touch()
    assert "friday failed:" in run("study study.yaml --out out --cores 1", 1).stdout
    assert {shift for (shift, _), one in results().items() if one["status"] == "failed"} == {"friday"}
    assert not Path("die").exists()


def test_named_things_merge_and_links_are_added(run):
    more = "tracks: [{name: P1, capacity: 9}, {name: P4, function: parking}, {name: P3, remove: true}]"
    base, built = cases(f"built: {{station: {{{more}, links: [[lead, P4, 1]], engines: [{{name: spare, at: far}}]}}}}")
    tracks = built.station.track_named
    assert (tracks["P1"].capacity, tracks["P1"].function, "P3" in tracks, "P4" in tracks) == (9, "parking", False, True)
    assert len(built.station.links) == len(base.station.links)
    assert [engine.name for engine in built.station.engines] == ["north", "south", "spare"]


def test_a_variant_may_switch_a_rule_off_or_add_traffic(run):
    base, lax, busy = cases("lax: {ruleset: {rules: {due-times: false}}}", "busy: {traffic: 1}")
    assert {rule.name for rule in base.ruleset.rules} - {rule.name for rule in lax.ruleset.rules} == {"due-times"}
    assert len(busy.orders) == 2 * len(base.orders) and len(busy.wagons) == len(base.wagons) + 4
    assert [arrival.time for arrival in busy.arrivals] == [40, 70]


def test_each_shift_of_a_log_counts(run):
    with Log.open(write_case("works"), "yard.log", clock="reports", **QUICK) as log:
        work(log)
    run("shift close yard.log")
    run("shift order yard.log D4 kind=delivery commodity=coal wagons=1")
    first, _, second, slow = cases(SLOW_RACK, shifts="[yard.log]")
    assert ([o.name for o in first.orders], [o.name for o in second.orders]) == (["D1", "D2", "D3"], ["D4"])
    assert slow.station.services["load"].minutes == 90


@pytest.mark.parametrize(
    ("variant", "cause"),
    [
        ("odd: {}", "names nothing"),
        ("odd: {station: {services: {load: {minutes: 30}}}}", "changes nothing"),
        ("odd: {station: {engines: [{name: spare, at: nowhere}]}}", "nowhere"),
        ("odd: {station: {services: {lode: {minutes: 25}}}}", "lode"),
        ("odd: {station: {spread: {work: -1}}}", "work"),
        ("odd: {station: {tracks: [{name: P9, remove: true}]}}", "no such thing"),
        ("odd: {ruleset: {rules: {no-such-rule: {}}}}", "no-such-rule"),
        ("base: {traffic: 0.5}", "another name"),
    ],
)
def test_a_bad_variant_is_refused_with_its_line_before_any_planning(run, variant, cause):
    write_study(SLOW_RACK, variant)
    said = run("study study.yaml --out out", 2).output
    assert "study.yaml: line 5" in said and cause in said and not Path("out").exists()


def test_the_searchs_own_noise_is_not_a_gain():
    def shifts(*minutes):
        return {n: {"shift": n, "status": "feasible" if m else "partial", "minutes": m} for n, m in enumerate(minutes)}

    base, better = shifts(100, 200, 300, 400), shifts(96, 196, 296, 0)
    quiet = difference(base, better, list(shifts(100, 201, 300, 400).values()), "minutes")
    noisy = difference(base, better, list(shifts(108, 192, 308, 400).values()), "minutes")
    assert (quiet.shifts, quiet.mean, quiet.is_clear, noisy.is_clear) == (3, -4, True, False)


@contextmanager
def process(folder, *words):
    folder.mkdir()
    command = [sys.executable, "-m", "distributed.cli." + words[0], *words[1:], "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    env = os.environ | {"MARK": str(folder.parent / "die")}
    with subprocess.Popen(command, cwd=folder, env=env, stderr=subprocess.DEVNULL) as started:
        try:
            yield started
        finally:
            for one in [*psutil.Process(started.pid).children(recursive=True), started]:
                one.kill()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two workers, each a process in a folder of its own."""
    folder = tmp_path_factory.mktemp("cluster")
    file = folder / "scheduler.json"
    with ExitStack() as stack:
        stack.enter_context(process(folder / "scheduler", "dask_scheduler", "--port", "0", "--scheduler-file", file))
        for name in ("one", "two"):
            stack.enter_context(
                process(folder / name, "dask_worker", "--scheduler-file", file, "--nthreads", "1", "--no-nanny")
            )
        for _ in range(600):
            if file.exists() and file.read_text().rstrip().endswith("}"):
                break
            time.sleep(0.1)
        from distributed import Client

        address = json.loads(file.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, folder


def test_a_cluster_makes_the_same_plans_though_a_worker_is_killed(run, cluster):
    address, folder = cluster
    write_study(SLOW_RACK, "busy: {traffic: 0.4}")
    run("study study.yaml --out here")
    (folder / "die").touch()
    run(f"study study.yaml --out there --scheduler {address}")
    assert (plans("there"), results("there")) == (plans("here"), results("here"))
    assert not (folder / "die").exists()


def test_a_worker_with_another_version_is_refused(run, cluster):
    write_study(SLOW_RACK)
    task = Shifts(*read_study(Path("study.yaml"))).tasks[0]
    assert [pack for pack, _ in task.needs] == ["yardwright"]
    with pytest.raises(InputError, match=r"the worker tcp://127.* has acme-rules none, not 2\.0"):
        list(on_a_cluster([task._replace(needs=(*task.needs, ("acme-rules", "2.0")))], cluster[0]))
