"""Workers, forked and spawned, give the plan that one process gives, and their deaths do not lose it."""

import logging
import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from multiprocessing import active_children, parent_process

import pytest

import yardwright
from yardwright import Budget, Engine, PluginError, Rule, language, say
from yardwright.search import joint
from yardwright.search.workers import Workers
from yardwright_plugins.yard.explain.costs import weigh_rules

EFFORT = 0.01
PLUGIN = """
from yardwright import Rule, hookimpl
from helpers import MOST

class Short(Rule):
    name = "short"

    def check_haul(self, wagons):
        return "too long" if len(wagons) > MOST else None

@hookimpl
def rules():
    return [Short]
"""
SCRIPT = """
import logging, multiprocessing, threading
from dataclasses import replace
import yardwright
from yardwright.search import joint

class Short(yardwright.Rule):
    name = "short"
    most: int = 6

    def check_haul(self, wagons):
        return "too long" if len(wagons) > self.most else None

print("the script runs")
logging.basicConfig(level="DEBUG")
threading.Thread(target=threading.Event().wait, daemon=True).start()
Workers = joint.Workers
joint.Workers = lambda run, cores, meanwhile: Workers(run, cores)
case = yardwright.load("riverside")
case = replace(case, ruleset=replace(case.ruleset, rules=(*case.ruleset.rules, Short())))
one, two = (yardwright.plan(case, effort=0.01, cores=cores) for cores in (1, 2))
print(one.body() == two.body(), multiprocessing.get_start_method(allow_none=True))
"""


@pytest.fixture(autouse=True)
def only_workers_work(monkeypatch, caplog):
    """Or a short search would be over before they had started."""
    monkeypatch.setattr(joint, "Workers", lambda run, cores, meanwhile: Workers(run, cores))
    caplog.set_level(logging.DEBUG, "yardwright")


@pytest.fixture
def thread():
    done = threading.Event()
    (waiting := threading.Thread(target=done.wait)).start()
    yield
    done.set()
    waiting.join()


@pytest.fixture(params=["fork", "spawn"] if sys.platform == "linux" else ["spawn"])
def method(request):
    if request.param == "spawn":
        request.getfixturevalue("thread")
    return request.param


def planned(case, cores, **more):
    plan = yardwright.plan(case, effort=EFFORT, cores=cores, **more)
    return plan.body(), plan.search["passes"]


def with_rule(case, rule):
    return replace(case, ruleset=replace(case.ruleset, rules=(*case.ruleset.rules, rule)))


def site(folder, most):
    folder.mkdir()
    (folder / "helpers.py").write_text(f"MOST = {most}")
    (folder / "short.py").write_text(PLUGIN)
    (folder / "rules.yaml").write_text("format: 1\nextends: [standard]\nplugins: [short.py]\nrules: {short: {}}")
    return yardwright.load("riverside", ruleset=folder / "rules.yaml")


def results(workers, jobs):
    found = []
    for job in jobs:
        workers.give(job)
    while len(found) < len(jobs):
        found += filter(None, [workers.take(1)])
    return found


def test_a_sites_plugin_gives_the_same_plan_in_workers(method, tmp_path, caplog):
    case = site(tmp_path / "ours", 6)
    site(tmp_path / "theirs", 60)
    assert planned(case, 2, progress=lambda _: None) == planned(case, 1)
    assert f"ready, by {method}" in caplog.text
    assert not active_children()


def test_several_engines_give_the_same_plan_in_spawned_workers(thread, caplog):
    case = yardwright.load("riverside")
    engines = tuple(Engine(name=name, at=case.station.engine_at) for name in "AB")
    case = replace(case, station=replace(case.station, engines=engines))
    assert planned(case, 2) == planned(case, 1)
    assert "ready, by spawn" in caplog.text and "could not start" not in caplog.text


def test_rules_are_weighed_alike_in_spawned_workers(thread, tmp_path, caplog):
    plan = yardwright.plan(site(tmp_path / "ours", 6), effort=EFFORT, cores=1)
    one, two = (weigh_rules(plan, ["short", "emergency"], Budget(effort=EFFORT, cores=cores)) for cores in (1, 2))
    assert two.without["short"].best.moves == one.without["short"].best.moves
    assert two.without["short"].searched and "ready, by spawn" in caplog.text


def test_a_script_needs_no_guard_and_may_define_its_rules(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert done.stdout == "the script runs\nTrue None\n", done.stderr
    assert "ready, by spawn" in done.stderr


def test_what_cannot_be_sent_runs_in_this_process(thread, caplog):
    lock = threading.Lock()
    with Workers(lambda _: lock and os.getpid(), 2) as workers:
        assert results(workers, [1, 2]) == [os.getpid()] * 2
    assert "could not start" in caplog.text


def test_a_plugin_that_has_changed_since_it_was_loaded_runs_in_this_process(thread, tmp_path, caplog):
    case = site(tmp_path / "ours", 6)
    (tmp_path / "ours/helpers.py").write_text("MOST = 60")
    assert planned(case, 2) == planned(case, 1)
    assert "could not start" in caplog.text and "ready" not in caplog.text


def test_this_process_works_until_a_worker_is_ready(thread):
    with Workers(lambda _: os.getpid(), 2, meanwhile=True) as workers:
        assert results(workers, [1]) == [os.getpid()]
        while results(workers, [1]) == [os.getpid()]:
            workers.collect(1)


def test_workers_speak_the_callers_language_and_raise_what_the_job_raised(method):
    class Odd(Exception):
        def __init__(self, what, why):
            super().__init__(f"{what} {why}")

    def run(phrase):
        if not phrase:
            raise Odd("no", "phrase")
        return say(phrase, "x")

    with language("zh"), Workers(run, 2) as workers:
        assert results(workers, ["the result is saved as {} instead"]) == ["结果已改存为 x"]
        with pytest.raises(PluginError, match="Odd: no phrase"):
            results(workers, [""])


def test_idle_workers_that_are_killed_are_replaced(method, caplog):
    with Workers(lambda _: os.getpid(), 2) as workers:
        killed = results(workers, [1])[0]
        next(child for child in active_children() if child.pid == killed).kill()
        assert not {killed, os.getpid()} & set(results(workers, [1, 2, 3]))
    assert len([record for record in caplog.records if record.levelname == "WARNING"]) == 1


def test_a_worker_that_dies_at_work_changes_nothing(method, tmp_path, caplog):
    class DiesOnce(Rule):
        name = "dies-once"

        def check_haul(self, wagons):
            if parent_process() and not (tmp_path / "died").exists():
                (tmp_path / "died").touch()
                os.kill(os.getpid(), signal.SIGTERM)

    case = with_rule(yardwright.load("riverside"), DiesOnce())
    assert planned(case, 2) == planned(case, 1)
    assert "a search process died" in caplog.text and "keep dying" not in caplog.text


def test_workers_that_keep_dying_leave_the_best_plan_so_far(caplog):
    class Dies(Rule):
        name = "dies"

        def check_haul(self, wagons):
            if parent_process():
                os._exit(1)

    plan = yardwright.plan(with_rule(yardwright.load("riverside"), Dies()), effort=EFFORT, cores=2)
    assert plan.steps and "keep dying" in caplog.text
    assert not active_children()
