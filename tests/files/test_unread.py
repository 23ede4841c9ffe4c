"""Columns, rows and cells that could be misread in silence, and the command that shows how a case is understood."""

import json
import shutil
from importlib.metadata import EntryPoint

import pytest
from click.testing import CliRunner

from files.kit import STATION, faults, read, save, warnings
from yardwright import IllegalPlan, Station, Track, Wagon, YardCase, check, load, load_ruleset
from yardwright.app.loading import bundled_stations
from yardwright.cli.main import cli
from yardwright_plugins.tools import validation

WAGONS = "number,track,commodity,load\nA,P2,coal,50\nB,P2,salt,50\n"
ORDERS = "order,kind,commodity,wagons\nD,delivery,coal,1\n"
JMRI = "Number,Road,Type,Length,Weight,Color,Location,-,Track,Load,Kernel,Extensions\n"
CARS = "1,AB,Box,40,3,Red,Test works,-,P2,L,Twins, Hazardous\n2,AB,Box,40,3,Red,Test works,-,P2,L,Twins,\n"
RULED = STATION.replace("ruleset: none", "ruleset: ruleset.yaml")


def moves(*hooks):
    return {"steps": [{"do": do, "track": track, "count": count} for do, track, count in hooks]}


@pytest.mark.parametrize(
    ("table", "text", "column"),
    [
        ("orders", "order,kind,commodity,Odd\nD,delivery,coal,3\n", "wagons"),
        ("orders", "order,kind,commodity,wagons,Odd\nD,delivery,coal,1,\nE,delivery,salt,,50 t\n", "tonnes"),
        ("orders", "order,kind,Odd,wagons\nD,delivery,coal,1\n", "commodity"),
        ("orders", "order,kind,Odd,wagons\nD,delivery,sand,1\n", "commodity"),
        ("orders", "order,kind,commodity,wagons,Odd\nD,delivery,coal,1,21:00\n", "due"),
        ("orders", "order,kind,commodity,wagons,Odd\nD,delivery,coal,1,M1\n", "track"),
        ("orders", "order,kind,commodity,wagons,Odd\nD,delivery,coal,1,high\n", "urgent"),
        ("wagons", "number,track,commodity,Odd\nA,P2,coal,50\nB,P2,coal,0\n", "load"),
        ("wagons", "number,track,Odd,load\nA,P2,coal,50\n", "commodity"),
        ("wagons", "number,track,commodity,load,Odd\nA,P2,coal,50,M1\n", "to"),
        ("wagons", "number,track,commodity,load,Odd\nA,P2,coal,50,20:30\n", "ready"),
        ("wagons", "number,track,commodity,load,Odd\nA,P2,coal,50,2\nB,P2,coal,50,1\n", "position"),
    ],
)
def test_a_default_beside_a_column_that_nobody_reads(tmp_path, table, text, column):
    files = {"wagons": WAGONS, "orders": ORDERS, table: text}
    said = warnings(tmp_path, **files)
    assert said.startswith(f"{table}.csv: no row has `{column}`")
    assert f"`columns: {{{table}: {{Odd: {column}}}}}`" in said
    assert not warnings(tmp_path, station=f"{STATION}columns: {{{table}: {{Odd: extra}}}}\n", **files)


def test_a_sites_own_columns_draw_no_warning(tmp_path):
    wagons = "number,track,commodity,load,Built,Bay,Remarks\nA,P2,coal,50,1990,1,20:30\nB,P2,salt,50,1985,2,\n"
    assert not warnings(
        tmp_path, wagons=wagons, orders=ORDERS.replace("\n", ",Customer\n", 1).replace("1\n", "1,Mill\n")
    )


def test_an_unread_column_hides_no_fault_of_the_ruleset(tmp_path):
    for ruleset in ("rules: {load-limit: {}}", "policies: {odd: {when: 3}}", "rules: {barrier: {count: many}}"):
        said = faults(tmp_path, station=RULED, wagons="number,track,Odd\nA,P2,1\n", ruleset=ruleset)
        assert said.startswith("ruleset.yaml: line 1")


def test_a_column_that_a_rule_reads(tmp_path):
    wagons = "number,track,commodity,load,Fragile\nA,P2,coal,50,yes\n"
    assert "nothing reads `Fragile`" in warnings(tmp_path, wagons=wagons, orders=ORDERS)
    (tmp_path / "site.py").write_text(
        "from yardwright import Rule, hookimpl\nclass Gently(Rule):\n    name = 'gently'\n"
        "    def check_haul(self, wagons):\n        return wagons[0].extra.get('fragile') and 'no'\n"
        "@hookimpl\ndef rules():\n    return [Gently]\n"
    )
    for ruleset in ("rules: {barrier: {wagons: {Fragile: yes}}}", "plugins: [site.py]\nrules: {gently: {}}"):
        assert "nothing reads" not in warnings(tmp_path, station=RULED, wagons=wagons, orders=ORDERS, ruleset=ruleset)


def stage(folder, arrivals):
    minutes = "{arrival_inspection: 30, break_up: 15, make_up: 15, departure_inspection: 25}"
    (folder / "station.yaml").write_text(
        f"kind: stage\nstart: 2026-03-05 08:00\nend: 2026-03-05 20:00\nminutes: {minutes}"
    )
    (folder / "departures.csv").write_text("train,time,blocks,min_wagons,max_wagons\nD,12:00,N,1,9\n")
    (folder / "arrivals.csv").write_text(arrivals)
    return "\n".join(load(folder).warnings)


def test_a_stages_tables(tmp_path):
    head = "train,time,block,wagons,Odd\n"
    assert "the dates under `Odd` are not read" in stage(tmp_path, head + "A,09:00,N,5,2026-03-06\n")
    assert not stage(tmp_path, head + "A,09:00,N,5,2026-03-05\n")
    assert "no row has `empty`" in stage(tmp_path, head + "A,09:00,N,5,yes\n")
    assert "`07:00+1` for the next day" in stage(tmp_path, head + "A,09:00,N,5,\nB,07:00,N,5,\n")
    assert not stage(tmp_path, head + "B,07:00,N,5,\nA,09:00,N,5,\n")


@pytest.mark.parametrize("mark", ["〃", '""""', "''", "同上", "Ditto", '-"-'])
def test_a_ditto_mark_repeats_the_cell_above(tmp_path, mark):
    case = read(tmp_path, wagons=f"number,track,commodity\nA,P2,coal\nB,{mark},{mark}\nC,M1,{mark}\n", orders=None)
    assert {(w.number, w.track, w.commodity) for w in case.wagons} == {
        ("A", "P2", "coal"),
        ("B", "P2", "coal"),
        ("C", "M1", "coal"),
    }


def test_cells_that_would_slip_past_a_rule(tmp_path):
    wagons = "number,track,commodity,load,Fragile\nA,P2,benzene.,50,#N/A\nB,P2,,0,yes\n```\n"
    case = read(
        tmp_path, station=RULED, wagons=wagons, orders=None, ruleset="rules: {barrier: {wagons: {Fragile: yes}}}"
    )
    assert [wagon.commodity for wagon in case.wagons] == ["benzene", ""]
    for message in ("`benzene.` is read as `benzene`", "column Fragile: `#N/A` is a spreadsheet's error"):
        assert message in "".join(case.warnings)


def test_a_guessed_length_makes_no_barrier(tmp_path):
    station = RULED.replace("capacity: 8", "length_m: 90")
    ruleset = "rules: {barrier: {wagons: {commodity: coal}, barriers: {length: {above: 18}}}}"
    wagons = "number,track,commodity,length\nA,P2,,\nB,P2,coal,12\nC,M1,,19\n"
    case = read(tmp_path, station=station, wagons=wagons, orders=None, ruleset=ruleset)
    with pytest.raises(IllegalPlan, match="B needs a barrier"):
        check(case, moves(("pick", "P2", 2), ("drop", "M1", 2)))


def test_rows_that_are_left_out(tmp_path):
    said = warnings(tmp_path, wagons=WAGONS + ",,,0\n", orders=ORDERS + "# 1042,delivery,salt,1\n# a remark\n")
    assert [line[:52] for line in said.splitlines()] == [
        "wagons.csv: row 4: `0` stands alone below the table,",
        "orders.csv: row 3: `# 1042` is taken as a comment, a",
    ]
    assert "row 4, column number: blank" in faults(tmp_path, wagons=WAGONS + ",P2,coal,50\n")


@pytest.mark.parametrize(
    ("times", "said"),
    [
        ("1030", "a clock time"),
        ("930", "a clock time"),
        ("130 20:00", "a clock time"),
        ("0.4375", "spreadsheet's time"),
        ("17:00", "`17:00+1` for the next day"),
        ("1030 75", ""),
        ("120", ""),
        ("17:00+0", ""),
    ],
)
def test_a_time_that_may_be_another(tmp_path, times, said):
    wagons = "number,track,state,ready\n" + "".join(f"{i},P2,arriving,{time}\n" for i, time in enumerate(times.split()))
    found = warnings(tmp_path, wagons=wagons, orders=None)
    assert said in found if said else not found


def test_a_train_before_the_start(tmp_path):
    (tmp_path / "arrivals.csv").write_text("train,time,track\nT1,13:15,P2\n")
    assert "arrivals.csv: row 2, column time: `13:15`" in warnings(tmp_path, wagons="number,track\nA,T1\n", orders=None)


@pytest.mark.parametrize("header", [JMRI, JMRI.replace("Road", "Railway").replace("Color", "Colour")])
def test_jmris_couplers_hazards_and_kernels(tmp_path, header):
    case = read(tmp_path, wagons=header + CARS, orders=None)
    assert [(round(w.length / 0.3048), w.extra.get("Hazardous")) for w in case.wagons] == [(44, "yes"), (44, None)]
    with pytest.raises(IllegalPlan, match="kernels: AB 1 and AB 2 stay coupled"):
        check(case, moves(("pick", "P2", 1), ("drop", "M1", 1)))


def test_jmri_in_metres_or_without_a_column(tmp_path):
    files = {"wagons": JMRI + CARS.replace("40", "14"), "orders": None}
    line = warnings(tmp_path, **files).split("add to station.yaml: `")[1].split("`")[0]
    case = read(tmp_path, station=STATION + line, **files)
    assert (round(case.wagons[0].length, 1), "like metres" in "".join(case.warnings)) == (15.2, False)
    assert "`dialects: {wagons: JMRI}`" in faults(tmp_path, wagons=JMRI.replace("Color", "Paint") + CARS)


def test_a_guessed_weight_reaches_no_minimum(tmp_path):
    files = {"wagons": "number,track,load,tare\nA,P2,1,\nB,P2,1,30\n", "orders": "order,kind\nD,delivery\n"}
    case = read(tmp_path, station=RULED, ruleset="rules: {load-limits: {min_tonnes: 20}}", **files)
    assert [(w.tare, w.guessed) for w in case.wagons] == [(30, {"tare"}), (30, set())]
    plan = moves(("pick", "P2", 1), ("drop", "M1", 1))
    with pytest.raises(IllegalPlan, match="at least 20 t, and this has 1 t"):
        check(case, {"steps": [*plan["steps"], {"do": "complete", "order": "D", "track": "M1"}]})


def test_segregation_with_no_loads(tmp_path):
    files = {"wagons": "number,track,commodity\nA,P2,coal\nB,P2,salt\n", "orders": None}
    said = warnings(tmp_path, station=RULED, ruleset="rules: {segregation: {apart: [[coal, salt]]}}", **files)
    assert "`segregation` could not be checked for `A` and `B`" in said


def test_own_words_for_functions(tmp_path):
    station = (
        RULED.replace("marshalling", "departure")
        .replace("parking", "storage")
        .replace("function: 3", "function: storage")
    )
    files = {"station": station, "wagons": WAGONS, "orders": ORDERS}
    line = warnings(tmp_path, ruleset="extends: [standard]", **files).split("`")[-2]
    assert line.startswith("rules: {target-tracks: {delivery: [departure, storage]}, temporary-parking: {functions: [")
    assert not warnings(tmp_path, ruleset=f"extends: [standard]\n{line}", **files)


@pytest.mark.parametrize("minutes", [(1, 5), (5, 1)])
def test_the_quicker_of_two_links_is_taken(minutes):
    links = tuple(("lead", "P.left", each) for each in minutes)
    station = Station(tracks=(Track(name="P", function="parking"),), links=links, junctions=("lead",), engine_at="lead")
    case = YardCase(name="", ruleset=load_ruleset("none"), station=station, wagons=(Wagon(number="A", track="P"),))
    assert check(case, moves(("pick", "P", 1), ("drop", "P", 1))).as_json()["steps"][0]["finish"] == 1


def test_validate_gives_data_even_with_faults(tmp_path):
    save(tmp_path, wagons="Stock\n车号;股道;换长;Shed\n1;P9;1,1;x\n".encode("gb18030"), orders=None)
    found = validation.validate(tmp_path)
    [table] = found.tables
    assert (found.case, found.faults[0].place) == (None, "row 3, column 股道")
    assert (table.encoding, table.delimiter, table.header_row, table.rows) == ("GB18030", ";", 2, 1)
    assert [(c.column, c.use, c.factor) for c in table.columns[2:]] == [("length", "read", 11), ("", "unread", 1)]
    assert json.loads(json.dumps(found.as_json()))["valid"] is False
    result = CliRunner().invoke(cli, ["validate", str(tmp_path), "--lang", "zh"])
    assert (result.exit_code, "未读取" in result.stdout, "P9" in result.stderr) == (2, True, True)


@pytest.mark.parametrize("name", bundled_stations())
def test_validate_each_bundled_station(tmp_path, name):
    folder = shutil.copytree(bundled_stations()[name], tmp_path / name)
    result = CliRunner().invoke(cli, ["validate", str(folder)])
    assert (result.exit_code, "Taken for" in result.stdout, "nothing reads" in result.stderr) == (0, True, False)


def test_a_pack_adds_findings(tmp_path, monkeypatch):
    (tmp_path / "counting_pack.py").write_text("def check(case):\n    yield f'{len(case.wagons)} wagons'\n")
    monkeypatch.syspath_prepend(tmp_path)
    entry = EntryPoint("counting", "counting_pack:check", validation.CHECKS)
    monkeypatch.setattr(validation, "entry_points", lambda group: [entry])
    assert validation.validate(save(tmp_path)).findings == ("4 wagons",)
