"""What a dispatcher is shown."""

import ast
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import yardwright
from stage.kit import ARRIVALS, DEPARTURES, solve, stage
from yardwright.base.language import phrases as catalogue
from yardwright_plugins.stage import report as reporting
from yardwright_plugins.stage.planner import StagePlanner


@pytest.fixture(scope="module")
def junction():
    return solve(yardwright.load("junction"))


def drawing(plan, lang="en"):
    return ElementTree.fromstring(re.search(r"<svg.*?</svg>", StagePlanner().chart(plan, lang), re.DOTALL)[0])


def test_the_bundled_station_shows_what_the_search_gains(junction):
    assert junction.case.warnings == ()
    assert (junction.status, junction.wagons, junction.trains) == ("optimal", 337, 9)
    assert solve(junction.case, "first-come").wagons < junction.wagons


def test_the_terminal_has_the_three_tables_in_80_columns(junction):
    report = StagePlanner().report(junction, "en")
    shown = {table.name: table for table in report.tables if not table.detail}
    assert list(shown) == ["break_up", "make_up", "allocation"]
    assert shown["break_up"].rows[0] == [1, "2101", "07:25", 1, "08:00", "08:15", 5, "08:25"]
    assert sum(row[1] for row in shown["allocation"].rows) == 337
    assert max(map(len, report.text().splitlines())) <= 80


def test_every_phrase_of_the_report_has_its_chinese(junction):
    report = StagePlanner().report(junction, "zh")
    headings = [label for label, _ in report.facts] + [text for t in report.tables for text in (t.title, *t.columns)]
    assert not [text for text in headings + list(report.notes) if re.search("[a-z]", text)]
    home = Path(reporting.__file__).parent
    phrases = set(re.findall(r"""say\(["'](.+?)["'][,)]""", (home / "chart.jinja").read_text(encoding="utf-8")))
    for module in ("reasons.py", "report.py"):
        tree = ast.parse((home / module).read_text(encoding="utf-8"))
        texts = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant))
        phrases |= {text for text in texts if "{}" in str(text)}
    assert phrases - catalogue("zh").keys() == set()


def test_the_chart_has_every_train_and_every_flow(junction):
    svg = drawing(junction)
    flows = [path.findtext("title") for path in svg.iterfind("path[@class='flow']")]
    assert len(flows) == len(junction.takes)
    assert "2101 → 5202: 16 of block Norwick" in flows
    assert {t.name for t in (*junction.case.arrivals, *junction.case.departures)} <= {t.text for t in svg.iter("text")}
    assert [group.findtext("text") for group in svg.iterfind("g[@class='withdrawn']")] == ["6207"]


def test_users_text_stays_text_in_the_chart(tmp_path):
    name = "<script>{{7*7}}&'"
    plan = solve(stage(tmp_path, [ARRIVALS, f"{name},08:00,{name},5"], [DEPARTURES, f"p,10:00,{name},5,5"]), "greedy")
    assert name in [text.text for text in drawing(plan, "zh").iter("text")]
    assert StagePlanner().chart(plan, "en").count("<script>") == 1


def test_an_empty_stage_has_a_chart(tmp_path):
    svg = drawing(solve(stage(tmp_path, [ARRIVALS], [DEPARTURES])))
    assert {"Arrivals", "Departures", "08:00"} <= {text.text for text in svg.iter("text")}
