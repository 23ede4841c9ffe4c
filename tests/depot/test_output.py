import ast
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import yardwright
from depot.invented import fan
from yardwright import InputError
from yardwright.base.language import phrases as catalogue
from yardwright.cli.main import cli
from yardwright_plugins.depot import report as reporting
from yardwright_plugins.depot.planner import DepotPlanner

PLANNER = DepotPlanner()
STATION = fan(100, S1=100, S2=100) | {"crews": [{"name": "Kim", "works": ["clean"], "from": 10, "until": 90}]}
ARRIVALS = ["1,0,G,left,a,X,100,clean:20", "2,5,G,left,<b>,Y,100,clean:20"]
DEPARTURES = ["3,35,G,left,X,", "4,45.5,G,left,Y,", "5,70,G,left,Z,"]


@pytest.fixture
def late(depot):
    return yardwright.plan(depot(STATION, ARRIVALS, DEPARTURES), effort=0.02)


def explain(plan, *names):
    return PLANNER.explain(plan, names, None, yardwright.Budget())


def test_a_late_train_is_explained_by_its_chain_of_waits(late):
    (chain,) = explain(late).tables
    assert chain.title == "Why train 4 leaves 6.5 min late"
    assert [(row[0], row[3]) for row in chain.rows] == [
        ("00:10", "waits for Kim to come on duty"),
        ("00:30", "waits for Kim, busy with a"),
        ("00:50", "follows on"),
        ("00:52", "follows on"),
    ]


def test_idle_time_in_a_given_plan_is_not_blamed_on_a_wait(late):
    document = late.as_json() | {"delay": None}
    document["actions"][-1] |= {"start": 60, "finish": 60}
    (chain,) = explain(yardwright.check(late.case, document), "4").tables
    assert chain.rows[-1][3] == "follows on, and then the plan lets 8 min pass"


def test_explaining_by_name(late):
    assert explain(late, "3").notes == ["a departs as train 3, on time at 00:35"]
    assert explain(late, "5").notes == ["Train 5 is cancelled: no unit of type Z is in the depot or arrives"]
    assert len(explain(late, "A").tables[0].rows) == 5
    with pytest.raises(InputError, match="no train or unit `9`"):
        explain(late, "9")


def test_the_lists(late):
    tables = {table.name: table for table in PLANNER.report(late, "en").tables}
    assert tables["departures"].rows[1] == ["4", "G", "00:45:30", "00:52", "<b>", "6.5 min late"]
    assert [row[:5] for row in tables["crews"].rows] == [
        ["Kim", "00:10", "00:30", "clean", "a"],
        ["Kim", "00:30", "00:50", "clean", "<b>"],
    ]
    assert [row[6] for row in tables["drivers"].rows if row[2] == "move"] == ["", "", "reverse first", "reverse first"]


def test_every_phrase_has_its_chinese(late):
    folder = Path(reporting.__file__).parent
    source = "".join((folder / name).read_text(encoding="utf-8") for name in ("report.py", "chart.py"))
    said = {ast.literal_eval(text) for text in re.findall(r"""say\(("[^"]*"|'[^']*')""", source)}
    report = PLANNER.report(late, "zh")
    headings = [label for label, _ in report.facts] + [
        c for table in report.tables for c in (table.title, *table.columns)
    ]
    assert said <= catalogue("zh").keys() and not any(heading.isascii() for heading in headings)


def test_the_chart_is_well_formed_and_keeps_names_as_text(late):
    page = ElementTree.fromstring(f"<div>{PLANNER.chart(late, 'en')}</div>")
    texts = [text.text for text in page.iter("text")]
    assert {"G", "S1", "Kim", "<b> clean", "4 +6.5", "5 cancelled"} <= set(texts)


@pytest.mark.parametrize("suffix", ["txt", "csv", "xlsx", "html"])
def test_the_command_writes_each_format(late, tmp_path, suffix):
    out = tmp_path / f"out.{suffix}"
    result = CliRunner().invoke(cli, ["plan", str(tmp_path), "--search", "greedy", "--out", str(out)])
    assert result.exit_code == 1
    assert out.read_bytes().startswith(b"PK") if suffix == "xlsx" else "Kim" in out.read_text(encoding="utf-8")
