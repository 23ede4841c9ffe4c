import json
import subprocess
import sys
from pathlib import Path

import psutil

import yardwright
from yardwright_plugins.tools.benchmark.idle import with_idle_rules
from yardwright_plugins.tools.benchmark.jobs import list_jobs
from yardwright_plugins.tools.benchmark.run import Job, Result, memory_of
from yardwright_plugins.tools.benchmark.tables import report


def tables(results):
    return {table.name: [list(row) for row in table.rows] for table in report(results).tables}


def test_a_run_reports_the_plan_that_the_search_gives(run):
    run("generate yards/a --tracks 8")
    run("benchmark yards --search greedy --idle-rules 2 --cores 1 --out figures.json")
    plan = yardwright.plan(yardwright.load("yards/a"), search="greedy")
    written = json.loads(Path("figures.json").read_text())["tables"]
    rows = written["yard-quality"]
    assert [(row["Search"], row["Minutes"]) for row in rows] == [("greedy", plan.minutes), ("greedy+2", plan.minutes)]
    assert [row["Peak memory, MB"] > 10 and row["States a second"] > 0 for row in written["speed"]] == [True, True]


def test_a_run_that_fails_is_named(run):
    Path("crash.py").write_text("""
import os
from yardwright import Rule, hookimpl
class Crash(Rule):
    name = "crash"
    def cost(self, step, yard):
        os._exit(7)
@hookimpl
def rules():
    return [Crash]
""")
    Path("site.yaml").write_text("plugins: [crash.py]\nrules: {crash: {}}")
    said = run("benchmark riverside --search greedy --ruleset site.yaml", status=1)
    assert "riverside, greedy, failed: its process ended with status 7" in said


def test_cases_are_found_at_any_depth_in_natural_order(run):
    run("generate yards/deep --tracks 3 --seed 9 --count 2")
    Path("yards/notes.json").write_text("{}")
    jobs = list_jobs(["yards"], ["greedy"], Job("", "", ""))
    assert [Path(job.case).name for job in jobs] == ["9", "10"]


def test_bad_input_stops_it_before_any_run(run):
    assert "no case here" in run("benchmark .", status=2)
    assert "did you mean `greedy`?" in run("benchmark riverside --search gready", status=2)
    run("generate yards --tracks 3 --count 2")
    for case in "12":
        Path(f"yards/{case}/wagons.csv").write_text(f"number,track\n1,Z{case}\n")
    said = run("benchmark yards", status=2)
    assert "`Z1`" in said
    assert "`Z2`" in said


def test_idle_rules_have_names_of_their_own():
    case = with_idle_rules(yardwright.load("riverside", ruleset="none"), 3, at_every_step=True)
    assert [rule.label for rule in case.ruleset.rules] == ["idle-1", "idle-2", "idle-3"]


def test_memory_includes_workers():
    before = memory_of(psutil.Process())
    code = "data = b'x' * 100_000_000; print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
        worker.stdout.readline()
        during = memory_of(psutil.Process())
        worker.communicate(b"\n")
    assert during - before > 90e6


def test_totals_leave_out_a_case_that_one_search_failed():
    def result(case, search, hooks):
        return Result(Job(case, "yard", search), "feasible", {"hooks": hooks}, {"states": 100}, 2, 50)

    failed = Result(Job("b", "yard", "greedy"), failure="broke")
    totals = tables([result("a", "joint", 4), result("a", "greedy", 6), result("b", "joint", 9), failed])["yard-totals"]
    assert ["Hooks", 4, 6] in totals
    assert ["States a second", 50, 50] in totals


def test_greedy_is_compared_in_all_and_where_exhaustive_finished():
    def result(search, *orders):
        keys = ("order", "schemes", "minutes", "seconds", "cut_short")
        return Result(Job("a", "yard", search), counted={"orders": [dict(zip(keys, o, strict=True)) for o in orders]})

    greedy = result("greedy", ("D1", 10, 21, 1, False), ("D2", 10, 30, 1, False), ("D3", 5, 9, 1, False))
    exhaustive = result("exhaustive", ("D1", 40, 20, 2, False), ("D2", 160, 31, 6, True), ("D3", 9, None, 6, True))
    changes = [row[-1] for row in tables([greedy, exhaustive])["greedy-by-order"]]
    assert changes == ["-90.0%", "+0.0%", "-75.0%", "-75.0%", "+5.0%", "-50.0%"]


def test_a_run_can_be_made_by_another_installation(tmp_path):
    from yardwright_plugins.tools.benchmark.run import measure

    job = Job("riverside", "yard", "greedy", budget={"cores": 1}, python=sys.executable)
    here = yardwright.plan(yardwright.load("riverside"), search="greedy", cores=1)
    assert (job.label, measure(job).figures) == ("greedy (beside)", here.figures())
    assert "nowhere" in measure(Job("riverside", "yard", "greedy", python=str(tmp_path / "nowhere"))).failure
