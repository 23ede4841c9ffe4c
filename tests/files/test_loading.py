"""Finding a case, its tables and a plan."""

import pytest

from files.kit import WAGONS, faults, read, save
from yardwright import InputError, check, load, plan
from yardwright.app.loading import read_plan


def test_a_case_is_a_folder_a_station_file_or_a_bundled_name(tmp_path):
    assert load(save(tmp_path) / "station.yaml").name == load(tmp_path).name == "Test works"
    assert load("riverside").name == "Riverside works (invented)"


def test_a_folder_with_no_station_does_not_hide_a_bundled_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "riverside").mkdir()
    assert load("riverside").name == "Riverside works (invented)"
    assert load(save(tmp_path / "riverside").name).name == "Test works"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("petrochemcal", "did you mean `petrochemical`?"),
        (".", "this folder has no station.yaml"),
        ("notes.txt", "no installed reader knows this file"),
        ("x" * 5000, "cannot be read"),
    ],
    ids=["misspelt", "no station", "unknown file", "long name"],
)
def test_what_is_no_case(tmp_path, monkeypatch, name, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("Ring the gate first")
    with pytest.raises(InputError, match=message):
        load(name)


def test_a_table_is_replaced(tmp_path):
    today = tmp_path / "today.txt"
    today.write_text("number\ttrack\n7\tM1\n")
    assert [wagon.number for wagon in load(save(tmp_path), wagons=today).wagons] == ["7"]
    with pytest.raises(
        InputError, match="a yard has no table `departures`; it has `arrivals`, `wagons`, `orders` and `goal`"
    ):
        load(tmp_path, departures=today)
    with pytest.raises(InputError, match="no such file"):
        load(tmp_path, orders=tmp_path / "tomorrow.csv")


def test_two_files_for_one_table(tmp_path):
    (tmp_path / "wagons.tsv").write_text(WAGONS)
    assert "holds `wagons.csv` and `wagons.tsv`; keep one, or choose with --wagons" in faults(tmp_path)


@pytest.mark.parametrize("name", ["order.csv", "orders.csv.txt", "orders.xlsb"])
def test_a_misnamed_table_is_not_passed_over_in_silence(tmp_path, name):
    (tmp_path / name).write_text("order,kind\n")
    assert f"`{name}` is not read" in read(tmp_path, orders=None).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"steps": [}', "line 1, column 12: not valid JSON"),
        ('{"steps": [], "steps": []}', "the key `steps` is given twice"),
        ('{"minutes": NaN}', "`NaN` is not a finite number"),
        ('{"steps": ' + "[" * 100_000, "nested too deeply"),
        ("[]", "a plan is a JSON object, not a list"),
    ],
    ids=["broken", "repeated key", "not finite", "deep", "a list"],
)
def test_a_fault_in_a_plan(tmp_path, text, message):
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(InputError, match=message):
        read_plan(tmp_path / "plan.json", load("riverside"))


def test_a_plan_that_powershell_saved(tmp_path):
    (tmp_path / "plan.json").write_text('{"steps": []}\r\n', encoding="utf-16")
    assert read_plan(tmp_path / "plan.json", load("riverside")) == {"steps": []}


def test_a_plans_format_may_be_text():
    assert check(load("riverside"), {"format": "1", "steps": []}).status == "partial"


def test_a_train_named_only_in_its_first_row(tmp_path):
    (tmp_path / "station.yaml").write_text(
        "kind: stage\nstart: 8:00\nend: 12:00\nengines: {break_up: 1, make_up: 1}\n"
        "minutes: {arrival_inspection: 30, break_up: 15, make_up: 15, departure_inspection: 30}\n"
    )
    (tmp_path / "arrivals.csv").write_text("train,time,block,wagons\n1,8:10,A,5\n,,B,5\n2,8:20,A,5\n")
    (tmp_path / "departures.csv").write_text("train,time,blocks,min_wagons,max_wagons\n3,11:00,A|B,1,20\n")
    [warning] = load(tmp_path).warnings
    assert "row 3, column train: blank means already sorted, not the train above" in warning


def test_petrochemical_is_at_the_papers_scale():
    case = load("petrochemical")
    station = case.station
    assert (len(station.tracks), len(station.links), len(case.wagons), len(case.orders)) == (27, 41, 67, 7)
    assert sum(order.urgent for order in case.orders) == 1
    assert len({track.function for track in station.tracks}) == 5
    assert len({wagon.state for wagon in case.wagons}) == 3


@pytest.mark.parametrize("name", ["petrochemical", "riverside"])
def test_every_bundled_order_can_be_filled(name):
    case = load(name)
    assert "invented" in case.name
    assert case.warnings == ()
    assert plan(case, search="greedy", effort=0.05, cores=1).status != "partial"
