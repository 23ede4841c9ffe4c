import io
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import yardwright
from output.sample import run, write_case, write_plan
from yardwright import Fault, Importer, InputError, Progress
from yardwright.base.formats import Imported
from yardwright.cli import progress
from yardwright.cli.common import write_whole
from yardwright.cli.main import cli
from yardwright.host import registry

QUICK = ("--effort", 0.05, "--cores", 1)


@pytest.fixture
def case(tmp_path):
    return write_case(tmp_path / "case")


def process(*args, env=None, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [sys.executable, "-m", "yardwright", *map(str, args)]
    return subprocess.run(command, env=os.environ | (env or {}), check=False, **streams)


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_loads_no_large_library(flag):
    result = process(flag, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip().split(".")[0] for line in result.stderr.decode().splitlines()}
    assert result.returncode == 0
    assert "click" in imported
    assert not imported & {"pydantic", "rich", "networkx", "yaml"}


@pytest.mark.parametrize("name", cli.list_commands(None))
def test_each_command_has_help(name):
    assert name in run("--help").stdout
    assert run(name, "--help").stdout.startswith("Usage:")


def test_a_plan_passes_its_own_check(case, tmp_path):
    planned = run("plan", case, "--out", tmp_path / "plan.json", *QUICK)
    assert (planned.exit_code, planned.stdout) == (0, "")
    checked = run("check", case, tmp_path / "plan.json")
    assert (checked.exit_code, checked.stdout.splitlines()[0]) == (0, "The plan is legal.")


def test_a_partial_plan_is_shown_with_its_reason_and_exits_1(case, tmp_path):
    (tmp_path / "more.csv").write_text("order,kind,commodity,wagons\nD9,delivery,toluene,5\n")
    result = run("plan", case, "--orders", tmp_path / "more.csv", *QUICK)
    assert result.exit_code == 1
    assert "Order D9 is unfilled: " in result.stdout
    (tmp_path / "plan.json").write_text(run("plan", case, "--orders", tmp_path / "more.csv", "--format", "json").stdout)
    checked = run("check", case, tmp_path / "plan.json", "--orders", tmp_path / "more.csv")
    assert (checked.exit_code, checked.stdout.splitlines()[0]) == (1, "The plan is legal, but it leaves work undone.")


def test_greedy_shows_its_schemes_order_by_order(case):
    result = run("plan", case, "--search", "greedy", "--table", "search", "--format", "csv", *QUICK)
    header, row = result.stdout.splitlines()
    assert header == "Order,Schemes,Minutes,Seconds,Remarks"
    assert row.startswith("D1,")


def test_check_names_the_step_the_rule_and_the_reason(case):
    plan = write_plan(case)
    write_case(case, rules={"load-limits": {"max_wagons": 2}})
    result = run("check", case, plan)
    with pytest.raises(yardwright.IllegalPlan) as breach:
        yardwright.check(yardwright.load(case), plan)
    assert result.exit_code == 1
    for words in ("not legal", "hook 1", "load-limits", breach.value.reason):
        assert words in " ".join(result.stdout.split())
    assert run("check", case, plan, "--out", case.parent / "list.csv").exit_code == 1
    assert not (case.parent / "list.csv").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--format", "jsno"], "did you mean `json`"),
        (["--search", "gredy"], "did you mean `greedy`"),
        (["--out", "plan.pdf"], "no format ends in `.pdf`"),
        (["--out", "absent/plan.json"], "there is no folder"),
        (["--out", "case"], "this is a folder"),
        (["--out", "case/wagons.csv"], "the case is read from this file"),
        (["--table", "hook"], "no table `hook`; there are before, hooks"),
        (["--seconds", "nan"], "above 0"),
        (["--effort", "0"], "above 0"),
        (["--wagons", "absent.csv"], "absent.csv"),
    ],
)
def test_bad_options_exit_2_with_nothing_on_standard_output(case, monkeypatch, options, words):
    monkeypatch.chdir(case.parent)
    result = run("plan", case, *QUICK, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_the_manuals_writer_works_from_a_file_beside_the_ruleset(case, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "plugins.md").read_text(encoding="utf-8")
    (case / "headline.py").write_text(manual.partition("## Formats")[2].split("```")[1].removeprefix("python"))
    (case / "ruleset.yaml").write_text("format: 1\nplugins: [./headline.py]\n")
    assert run("check", case, write_plan(case), "--out", tmp_path / "shift.log").exit_code == 0
    assert "Hooks: 3\n" in (tmp_path / "shift.log").read_text()


def test_audit_catches_a_rule_whose_answers_change(case):
    (case / "fickle.py").write_text(
        "import itertools\nfrom yardwright import Rule, hookimpl\ncalls = itertools.count()\n"
        "class Fickle(Rule):\n    'Changes its mind.'\n    name = 'fickle'\n"
        "    def check_haul(self, wagons):\n        return 'no' if next(calls) % 2 else None\n"
        "@hookimpl\ndef rules():\n    return [Fickle]\n"
    )
    (case / "ruleset.yaml").write_text("format: 1\nplugins: [./fickle.py]\nrules: {fickle: {}}\n")
    result = run("plan", case, "--audit", *QUICK)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "fickle" in result.stderr
    assert "replay" not in result.stderr


def test_a_misspelt_command_gets_a_hint():
    assert "did you mean `plan`" in run("plna").stderr


def test_a_writer_that_raises_is_named_and_the_old_file_stays(case, tmp_path, monkeypatch):
    def broken(self, plan, planner, lang):
        raise KeyError("oops")

    monkeypatch.setattr(type(registry.installed().writers["json"]), "write", broken)
    (out := tmp_path / "old.json").write_text("yesterday")
    result = run("check", case, write_plan(case), "--out", out)
    assert result.exit_code == 2
    assert "the writer `json`" in result.stderr
    assert "KeyError: 'oops'" in result.stderr
    assert out.read_text() == "yesterday"


def test_a_full_disk_leaves_no_half_written_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (out := tmp_path / "list.csv").write_text("yesterday")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_whole(out, b"today")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("list.csv", "yesterday")]


@pytest.mark.skipif(os.name != "posix", reason="links and modes differ on Windows")
def test_writing_keeps_a_link_and_the_files_mode(tmp_path):
    (real := tmp_path / "real.csv").touch(0o640)
    (link := tmp_path / "link.csv").symlink_to(real)
    write_whole(link, b"today")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "today", 0o640)


def test_a_closed_pipe_is_quiet(case):
    reader, writer = os.pipe()
    os.close(reader)
    result = process("check", case, write_plan(case), "--format", "json", stdout=writer)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


def test_a_terminal_that_is_not_utf8_still_gets_the_list(tmp_path):
    case = write_case(tmp_path / "case", track="存1线")
    result = process("check", case, write_plan(case), "--table", "hooks", env={"PYTHONIOENCODING": "ascii"})
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"0613 / 0614" in result.stdout


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_the_bar_shows_only_on_long_work_on_a_terminal_and_starts_no_thread(monkeypatch):
    with progress.progress_bar() as tell:
        assert tell is None
    clock, threads = [0], threading.active_count()
    monkeypatch.setattr(progress, "monotonic", lambda: clock[0])
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    with progress.progress_bar() as tell:
        tell(Progress(0.1, 0, {}))
        assert terminal.getvalue() == ""
        clock[0] = 5
        tell(Progress(0.5, 5, {"hooks": 12}))
        assert "hooks 12" in terminal.getvalue()
        assert threading.active_count() == threads


class Bundle(Importer):
    """Reads a JSON object of file names and their text."""

    name = "bundle"

    def convert(self, paths):
        if paths[0].suffix != ".bundle":
            return None
        if not (files := json.loads(paths[0].read_text())):
            raise InputError(Fault(str(paths[0]), "", "it is empty"))
        return Imported(files, ["the weather"])


@pytest.fixture
def bundle(case, tmp_path, monkeypatch):
    monkeypatch.setattr(registry.Registry, "importers", {"bundle": Bundle()})

    def make(**changes):
        files = {path.name: path.read_text() for path in case.iterdir()} | changes
        (tmp_path / "in.bundle").write_text(json.dumps(files))
        return tmp_path / "in.bundle"

    return make


def test_import_writes_a_case_and_lists_what_is_left_out(bundle, tmp_path):
    result = run("import", bundle(), "--out", tmp_path / "new" / "case")
    assert result.exit_code == 0
    assert "the weather" in result.stdout
    assert yardwright.load(tmp_path / "new" / "case").name == "Test works"


def test_import_never_overwrites(bundle, case):
    before = (case / "wagons.csv").read_text()
    result = run("import", bundle(**{"wagons.csv": "number,track\n"}), "--out", case)
    assert (result.exit_code, (case / "wagons.csv").read_text()) == (2, before)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"wagons.csv": "number,track\n1,P7\n"}, "P7"), ({"../stray.csv": ""}, "would write outside the folder")],
)
def test_import_writes_nothing_that_cannot_work(bundle, tmp_path, changes, words):
    result = run("import", bundle(**changes), "--out", tmp_path / "new")
    assert result.exit_code == 2
    assert words in result.stderr
    assert not (tmp_path / "new").exists()


def test_import_names_the_formats_that_it_knows(bundle, case, tmp_path):
    result = run("import", case / "wagons.csv", "--out", tmp_path / "new")
    assert result.exit_code == 2
    assert "can be imported (bundle)" in result.stderr
