"""The dangerous-goods pack, laid out as if installed."""

import ast
import re
import shutil
from pathlib import Path

import pytest

import yardwright

PACK = Path(__file__).parents[2] / "plugins" / "dangerous-goods"


@pytest.fixture(autouse=True)
def installed(site_packages, run):
    site_packages.install(PACK)
    shutil.copytree(PACK / "example", "example")


def test_its_own_tests_pass(run):
    shutil.copytree(PACK / "tests", "tests")
    assert run("test tests").endswith(" passed, 0 failed")


@pytest.mark.parametrize(
    ("ruleset", "rule"), [("rid", "rid-distance"), ("49-cfr", "cfr-placement"), ("cut-out-brakes", "cut-out-brakes")]
)
def test_each_ruleset_changes_the_examples_plan(run, ruleset, rule):
    run("plan example --effort 0.02 --cores 1 --out standard.json")
    assert rule in run(f"check example standard.json --ruleset {ruleset}", status=1)
    run(f"plan example --effort 0.02 --cores 1 --ruleset {ruleset}")


@pytest.mark.parametrize(
    ("ruleset", "column", "cell"),
    [
        ("rid", "placard", "1.7"),
        ("rid", "Placard", "class 3"),
        ("rid", "axles", "four"),
        ("49-cfr", "placard", "1"),
        ("49-cfr", "hazard zone", "AA"),
        ("49-cfr", "tank", "maybe"),
        ("cut-out-brakes", "brakes_cut_out", "partly"),
    ],
)
def test_a_cell_that_is_not_understood_stops_the_run(run, ruleset, column, cell):
    blank = "" if column.lower() == "placard" else ",placard"
    Path("example/wagons.csv").write_text(f"number,track,{column}{blank}\nW1,M1,{cell}\nW2,M1,{cell}\n")
    said = run(f"plan example --ruleset {ruleset}", status=2)
    assert all(part in said for part in ("wagon W1", "wagon W2", f"`{cell}`"))


@pytest.mark.parametrize("ruleset", ["rid", "49-cfr"])
@pytest.mark.parametrize(
    ("heading", "cause"),
    [("remark", "has no column `placard`"), ("plackard", "has `plackard` but no column `placard`")],
)
def test_a_list_with_no_placard_column_stops_the_run(run, ruleset, heading, cause):
    Path("example/wagons.csv").write_text(f"number,track,{heading}\nW1,M1,3\n")
    assert cause in run(f"plan example --ruleset {ruleset}", status=2)


def test_a_list_with_no_loads_draws_a_warning():
    Path("example/wagons.csv").write_text("number,track,placard\nW1,M1,3\n")
    assert "placed as if it might be loaded" in "".join(yardwright.load("example", ruleset="49-cfr").warnings)


def test_a_wagon_that_is_loaded_in_the_shift_gets_its_placards():
    placards = "{petrol: [1.1], diesel: [3], kerosene: [3]}"
    Path("site.yaml").write_text(f"extends: [refinery]\nrules: {{cfr-placement: {{placards: {placards}}}}}")
    case = yardwright.load("refinery", ruleset="site.yaml")
    rule = yardwright.bind(case.ruleset.rules[-1], case)
    forms = [form for form in case.every_form if form.number == "7925"]
    assert {(form.commodity, form.loaded) for form in forms if rule.check_haul((form,))} == {("petrol", True)}


def test_the_readmes_ruleset_loads():
    Path("site.yaml").write_text(re.search(r"```yaml\n(.*?)```", (PACK / "README.md").read_text("utf-8"), re.DOTALL)[1])
    rules = yardwright.load("example", ruleset="site.yaml").ruleset.rules
    assert [rule.label for rule in rules[-2:]] == ["rid-distance", "cut-out-brakes"]


def test_it_imports_only_the_public_interface():
    nodes = [node for file in PACK.glob("src/*/*.py") for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    names |= {f"{node.module}.{a.name}" for node in nodes if isinstance(node, ast.ImportFrom) for a in node.names}
    ours = {name for name in names if name.split(".")[0] in ("yardwright", "yardwright_plugins")}
    assert ours
    assert ours <= {f"yardwright.{name}" for name in yardwright.__all__}


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("length\nX,P1,gel,9,1.1,14\nB,P1,,0,,\nT,P1,petrol,9,3,19", "no `length` for `B`"),
        ("axles\nX,P1,gel,9,1.1,2\nB,P1,petrol,9,,4\nT,P1,petrol,9,3,4", "B has no placard, but T has one for petrol"),
        ("Placard 2\nX,P1,gel,9,1.1,\nT,P1,methanol,9,6.1,3", ""),
    ],
)
def test_nothing_guessed_or_left_out_makes_a_distance(rows, warning):
    tracks = (
        "tracks: [{name: P1, function: parking, length_m: 90}]"
        if "length" in rows
        else "tracks: [{name: P1, function: parking}]"
    )
    Path("example/station.yaml").write_text(f"engine: {{at: P1}}\n{tracks}\nlinks: []")
    Path("example/orders.csv").write_text("order,kind,wagons\nT,form,all")
    Path("example/wagons.csv").write_text(f"number,track,commodity,load,placard,{rows}")
    case = yardwright.load("example", ruleset="rid")
    rule = yardwright.bind(case.ruleset.rules[-1], case)
    assert "RID 7.5.3" in rule.check_train(case.orders[0], case.wagons)
    assert warning in "".join(case.warnings)


def test_columns_that_hint_at_placards_draw_warnings():
    Path("example/wagons.csv").write_text("number,track,placard,Hazard class,UN number\nW1,M1,,3,1203\n")
    said = "".join(yardwright.load("example", ruleset="rid").warnings)
    assert "the column `Hazard class` is not read" in said
    assert "W1 is marked under `UN number`, but has no placard" in said
