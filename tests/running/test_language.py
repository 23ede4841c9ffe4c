"""Which language a command speaks, and that in Chinese it leaves no English."""

import ctypes
import json
import re
import shutil
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

import yardwright
from output.sample import run
from yardwright.app.loading import bundled_stations
from yardwright.cli.speaking import locale_language

QUICK = ("--effort", 0.01, "--cores", 1)
CHINESE = re.compile("[\u4e00-\u9fff]")
NAMES = {"csv", "tsv", "xlsx", "yaml", "json", "station", "effort", "joint", "utf"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LANG", "en_GB.UTF-8")


def copy(station="riverside", file="station.yaml", old="", new=""):
    """A bundled station as the folder `case`, with one change."""
    shutil.copytree(bundled_stations()[station], "case")
    path = Path("case", file)
    text = path.read_text("utf-8") if path.exists() else ""
    assert old in text
    path.write_text(text.replace(old, new, 1) if old else text + new, "utf-8")


def english_in(output, *typed):
    """The words that are neither in backticks, nor the user's own, nor the name of a rule or a kind of file."""
    files = [file.name + " " + re.sub("#.*", "", file.read_text("utf-8")) for file in Path("case").glob("*.*")]
    rules = re.compile(r"[a-z]+(-[a-z]+)+|`[^`]*`")
    own = set(re.findall("[a-z]{2,}", " ".join([*files, *map(str, typed)]).lower())) | NAMES
    return set(re.findall("[a-z]{2,}", rules.sub("", output).lower())) - own


@pytest.mark.parametrize(
    ("variables", "lang"),
    [
        ({"LANG": "zh_CN.UTF-8"}, "zh"),
        ({"LANG": "zh_CN.UTF-8", "LC_MESSAGES": "en_US"}, "en"),
        ({"LC_MESSAGES": "en_US", "LC_ALL": "zh_SG"}, "zh"),
        ({"LANGUAGE": "de:zh_CN:en"}, "zh"),
        ({"LANGUAGE": "zh", "LC_ALL": "C"}, "en"),
        ({"LANG": "de_DE"}, "en"),
    ],
)
def test_the_locale_is_read_as_gettext_reads_it(monkeypatch, variables, lang):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert locale_language() == lang


@pytest.mark.parametrize(("code", "lang"), [(0x0804, "zh"), (0x0409, "en")])
def test_windows_is_asked_for_its_display_language(monkeypatch, code, lang):
    monkeypatch.delenv("LANG")
    with monkeypatch.context() as windows:
        windows.setattr(ctypes, "windll", Mock(**{"kernel32.GetUserDefaultUILanguage.return_value": code}), False)
        windows.setattr(sys, "platform", "win32")
        assert locale_language() == lang


@pytest.mark.parametrize(
    ("option", "station", "locale", "chinese"),
    [
        ((), "", "zh_CN", True),
        ((), "language: en", "zh_CN", False),
        ((), "Language: 中文", "en_GB", True),
        ((), "language: zh\nbroken: [", "en_GB", True),
        (("--lang", "en"), "language: zh", "zh_CN", False),
    ],
)
def test_the_option_comes_before_the_station_and_that_before_the_locale(monkeypatch, option, station, locale, chinese):
    monkeypatch.setenv("LANG", locale)
    copy(new=station)
    result = run("plan", *option, "case", "--wagons", "missing.csv")
    assert (result.exit_code, bool(CHINESE.search(result.output))) == (2, chinese)


def test_the_api_is_english_until_it_is_asked(monkeypatch):
    monkeypatch.setenv("LANG", "zh_CN")
    copy(new="language: zh")
    with pytest.raises(yardwright.InputError, match="no such file"):
        yardwright.load("case", wagons="missing.csv")
    with yardwright.language("zh"), pytest.raises(yardwright.InputError, match="没有这个文件"):
        yardwright.load("case", wagons="missing.csv")


@pytest.mark.parametrize(
    "command",
    [
        ("plan",),
        ("check", "P1+1 P2-1"),
        ("replan", "P1+1 P2-1", "--done", 1),
        ("explain", "D1"),
        ("explain", "D1", "--plan", "P1+1 P2-1"),
        ("compare", "--plan", "P1+1 P2-1", "--plan", "P1+2 P2-2"),
    ],
    ids=str,
)
@pytest.mark.parametrize("format", ["csv", "json"])
def test_the_locale_changes_nothing_that_programs_read(monkeypatch, command, format):
    copy(file="orders.csv", old="toluene,2", new="toluene,20")

    def written():
        text = run(command[0], "case", *command[1:], "--ruleset", "none", *QUICK, "--format", format).stdout
        return re.sub(r"[\d.]+", "0", text)  # The search's seconds differ from run to run.

    english = written()
    monkeypatch.setenv("LANG", "zh_CN")
    assert written() == english != ""


def test_a_plan_saved_in_chinese_opens_in_english():
    copy(file="orders.csv", old="toluene,2", new="toluene,20")
    run("plan", "case", *QUICK, "--lang", "zh", "--out", "plan.json")
    plan = json.loads(Path("plan.json").read_text("utf-8"))
    assert plan["status"] == "partial"
    assert CHINESE.search(plan["unfilled"][0]["reason"])
    assert "The plan is legal, but" in run("check", "case", "plan.json").stdout


def test_a_rule_test_passes_in_either_language():
    tests = Path(__file__).parents[1] / "rules" / "builtin" / "target-tracks.ruletest.yaml"
    assert "because" in tests.read_text("utf-8")
    result = run("test", tests, "--lang", "zh")
    assert (result.exit_code, "失败 0 项" in result.stdout) == (0, True)


@pytest.mark.parametrize(
    "change",
    [
        ("riverside", "station.yaml", "capacity: 8", "capacity: many"),
        ("riverside", "station.yaml", "capacity: 8", "capacity: -1"),
        ("riverside", "station.yaml", "junctions:", "junction:"),
        ("riverside", "station.yaml", "[lead, M1, 1]", "[lead, M9, 1]"),
        ("riverside", "station.yaml", "[lead, M1, 1]", "[lead, M1, 1"),
        ("riverside", "station.yaml", "[lead, M1, 1]", "[lead, lead]"),
        ("riverside", "station.yaml", "kind: yard", "kind: yarn"),
        ("riverside", "station.yaml", "ruleset: standard", "ruleset: standart"),
        ("riverside", "station.yaml", '"08:00"', "soon"),
        ("riverside", "station.yaml", "", "name: Twice"),
        ("riverside", "wagons.csv", "0612,P1", "0611,P7"),
        ("riverside", "wagons.csv", "0612,P1", "0611,P1"),
        ("riverside", "wagons.csv", "number,track", "number,trak"),
        ("riverside", "wagons.csv", "0612,P1", '0612,"P1'),
        ("riverside", "orders.csv", "delivery,toluene,2", "delivry,toluene,two"),
        ("petrochemical", "ruleset.yaml", "rules:", "rules:\n  barier: {}\n  load-limits: {max_wagon: 3}\nrule:"),
        ("junction", "departures.csv", "09:05", "25:99"),
        ("junction", "station.yaml", "", "minutes: []"),
        ("depot", "station.yaml", "length_m: 260", "length_m: 0"),
        ("depot", "station.yaml", "G.right", "G"),
    ],
    ids=lambda change: change[3].strip()[:20],
)
def test_a_fault_has_no_english(change):
    copy(*change)
    result = run("plan", "case", "--lang", "zh")
    assert result.exit_code == 2
    assert english_in(result.output, "case", change[2]) == set(), result.output


@pytest.mark.parametrize(
    "command",
    [
        ("check", "P1+9 M1-9", "--no-compare"),
        ("check", "P1+1 P7-1 P2+0"),
        ("check", "P1+2", "--no-compare"),
        ("check", "missing.json"),
        ("check", "case/station.yaml"),
        ("replan", "P1+1 M1-1", "--done", 5),
        ("apply", "P1+1 P2-1", "--out", "nowhere/wagons.csv"),
        ("plan", "--out", "plan.doc", "--format", "jsn"),
        ("explain", "D7", *QUICK),
        ("explain", "D1", "D2", "0612", "M1", *QUICK),
        ("compare", "--search", "greedy", *QUICK),
    ],
    ids=lambda command: " ".join(map(str, command[:2])),
)
def test_a_yards_command_has_no_english(command):
    copy(file="orders.csv", old="toluene,2", new="toluene,20")
    output = run(command[0], "case", *command[1:], "--lang", "zh").output
    assert CHINESE.search(output)
    assert english_in(output, "case", *command[1:], "barrier", "targets") == set(), output


@pytest.mark.parametrize(("station", "train"), [("junction", "5202"), ("depot", None)])
def test_other_stations_have_no_english(station, train):
    copy(station)
    train = train or Path("case/departures.csv").read_text("utf-8").splitlines()[1].split(",")[0]
    output = run("explain", "case", train, *QUICK, "--lang", "zh").stdout
    output += run("compare", "case", "--search", "greedy", *QUICK, "--lang", "zh").stdout
    assert CHINESE.search(output)
    assert english_in(output, "greedy") == set(), output
