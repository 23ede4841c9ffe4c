"""Files that are locked, folders that are closed, other drives and old code pages, as Windows has them."""

import io
import json
import os
import sys
import tempfile
from pathlib import Path

import pytest

from output.sample import run, write_case, write_plan
from yardwright import InputError
from yardwright.cli.saving import write_together
from yardwright.cli.streams import prepare_streams, warn


def refuse(monkeypatch, method, refused):
    """Have a method of `Path` fail as it does on Windows, where `os.access` gives no hint of it beforehand."""
    real = getattr(Path, method)

    def guarded(path, *args, **more):
        if refused(path, *args):
            raise PermissionError(13, "Access is denied")
        return real(path, *args, **more)

    monkeypatch.setattr(Path, method, guarded)


def test_a_plan_whose_file_is_open_elsewhere_is_saved_beside_it(tmp_path, monkeypatch):
    case, out = write_case(tmp_path / "case"), tmp_path / "list.json"
    for file in (out, tmp_path / "list-2.json"):
        file.write_text("yesterday")
    refuse(monkeypatch, "replace", lambda _, target: target.name == out.name)
    result = run("check", case, write_plan(case), "--out", out)
    assert result.exit_code == 2
    assert "open in Excel" in result.stderr
    assert f"saved as {tmp_path / 'list-3.json'} instead" in result.stderr
    assert json.loads((tmp_path / "list-3.json").read_text())["hooks"] == 3
    assert out.read_text() == (tmp_path / "list-2.json").read_text() == "yesterday"


def test_a_plan_whose_folder_is_closed_is_saved_among_the_temporary_files(tmp_path, monkeypatch):
    case = write_case(tmp_path / "case")
    plan = write_plan(case)
    (spare := tmp_path / "spare").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(spare))
    refuse(monkeypatch, "open", lambda path, mode="r", *_: "x" in mode and path.parent != spare)
    assert str(spare / "list-2.csv") in run("check", case, plan, "--out", "list.csv").stderr
    assert (spare / "list-2.csv").read_text().startswith("Hook,Track")


@pytest.mark.parametrize("locked", ["a", "b", "c"])
def test_files_are_replaced_together_or_not_at_all(tmp_path, monkeypatch, locked):
    for name in "ac":
        (tmp_path / name).write_text("old")
    refuse(monkeypatch, "replace", lambda _, target: target.name == locked)
    files = {tmp_path / "a": b"new", tmp_path / "next" / "b": b"new", tmp_path / "c": b"new"}
    with pytest.raises(InputError):
        write_together(files, tmp_path / "next")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "c": "old"}


def test_a_ruleset_on_another_drive_is_named_in_full(tmp_path, monkeypatch):
    def no_way(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    (rules := tmp_path / "rules.yaml").write_text("rules: {load-limits: {max_wagons: 9}}\n")
    monkeypatch.setattr(os.path, "relpath", no_way)
    result = run("rules", "--ruleset", rules)
    assert result.exit_code == 0
    assert "max_wagons" in result.stdout


@pytest.mark.parametrize(("code_page", "written"), [("cp1252", "utf-8"), ("cp437", "utf-8"), ("gbk", "gbk")])
def test_chinese_survives_a_redirect(monkeypatch, code_page, written):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), code_page, write_through=True))
    prepare_streams()
    sys.stdout.write("存1线")
    warn("存2线")
    assert sys.stdout.buffer.getvalue().decode(written) == "存1线"
    assert sys.stderr.buffer.getvalue().decode(written).strip() == "warning: 存2线"
