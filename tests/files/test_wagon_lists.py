"""Invented wagon lists that lack figures, say only loaded or empty, or come from JMRI."""

import pytest

from files.kit import STATION, faults, read, warnings
from yardwright import check

MEASURED = STATION.replace("parking, capacity: 6", "parking, length_m: 90")
WEIGHED = {"station": STATION.replace("none", "ruleset.yaml"), "ruleset": "rules: {load-limits: {max_tonnes: 500}}"}
JMRI = "Number,Road,Type,Length,Weight,Color,Location,-,Track,Load,Kernel,Miscellaneous,Destination,-,Track\n"


def figures(tmp_path, column, wagons, **files):
    return [getattr(wagon, column) for wagon in read(tmp_path, wagons=wagons, orders=None, **files).wagons]


def test_a_type_fills_blank_cells(tmp_path):
    station = STATION + "wagon_types: {C70: {length: 14.3, payload: 70, axles: 4}}"
    case = read(tmp_path, station=station, wagons="number,track,type,length,L/E\n1,P2,c70,,L\n2,P2,C70,13,E\n")
    assert [(w.length, w.load, w.payload, w.extra["axles"]) for w in case.wagons] == [
        (14.3, 70, 70, "4"),
        (13, 0, 70, "4"),
    ]
    assert "did you mean `length`" in warnings(tmp_path, station=STATION + "wagon_types: {C70: {lenght: 14}}")


def test_a_missing_figure_is_filled_only_under_a_limit(tmp_path):
    wagons = "number,track,type,length,tare\n1,P2,a,12,20\n2,P2,b,17,26\n3,P2,a,,\n4,P2,c,,\n"
    assert figures(tmp_path, "length", wagons) == [12, 17, 0, 0]
    assert figures(tmp_path, "length", wagons, station=MEASURED) == [12, 17, 12, 17]
    assert figures(tmp_path, "tare", wagons, **WEIGHED) == [20, 26, 20, 26]
    assert "`wagon_types: {c: {length: METRES}}`" in warnings(tmp_path, wagons=wagons, station=MEASURED)


def test_a_limit_that_cannot_be_checked(tmp_path):
    wagons = "number,track,loaded\n1,P2,yes\n"
    case = read(tmp_path, wagons=wagons, orders=None, station=MEASURED)
    assert check(case, {"steps": []}).as_json()["unchecked"] == [
        "no wagon has a length, so `length_m` could not be checked"
    ]
    assert ["`load-limits: max_tonnes`" in line for line in read(tmp_path, wagons=wagons, **WEIGHED).unchecked] == [
        True,
        True,
    ]


@pytest.mark.parametrize(
    ("heading", "full", "bare"),
    [("L/E", "L", "E"), ("空重", "重", "空"), ("Loaded?", "yes", "no"), ("Empty", "no", "x"), ("Empty", "L", "E")],
)
def test_loaded_or_empty(tmp_path, heading, full, bare):
    case = read(tmp_path, wagons=f"number,track,{heading}\n1,P2,{full}\n2,P2,{bare}\n", orders=None)
    assert [(wagon.loaded, wagon.extra[heading]) for wagon in case.wagons] == [(True, full), (False, bare)]


@pytest.mark.parametrize(
    ("wagons", "message"),
    [
        ("number,track,loaded\n1,P2,Tuesday\n", "not `Tuesday`; the cell is only kept for rules"),
        ("number,track,payload\n1,P2,mixed\n", "not `mixed`; the cell is only kept for rules"),
        ("number,track,loaded,load\n1,P2,E,50\n", "marked as empty but has a load"),
        ("number,track,Status\n1,P2,Full\n2,P2,Empty\n", "`columns: {wagons: {Status: loaded}}`"),
        ("number,track\nGATX 0123,P2\ngatx123,M1\n", "are read as two wagons, but may be one"),
        ("number,track\n21 81 2471 217-3,P2\n21812471217,M1\n", "are read as two wagons, but may be one"),
    ],
)
def test_a_doubt(tmp_path, wagons, message):
    assert message in warnings(tmp_path, wagons=wagons, orders=None)


def test_a_fault(tmp_path):
    assert "is the same wagon" in faults(tmp_path, wagons="number,track\n21 81 2471 217-3,P2\n218124712173,M1\n")
    assert "this column says loaded or empty" in faults(tmp_path, wagons="number,track,load\n1,P2,L\n")


def test_a_mixed_train(tmp_path):
    orders = "order,kind,type,mixed\nT,train,G70,yes\nT,,G70,\nU,form,,often\n"
    train, other = read(tmp_path, orders=orders).orders
    assert (train.leaves, [block.mixed for block in train.blocks]) == (True, [True, True])
    assert (other.mixed, other.extra["mixed"]) == (False, "often")


def test_jmri_as_it_is(tmp_path):
    cars = [
        "1,AB,Box,40,3,Red,Test works,-,P2,L,Twins,,Test works,-,M1",
        "2,AB,Box,40,3,Red,Test works,-,P2,E,Twins,Out Of Service,,-,",
        "3,AB,Box,40,3,Red,Quarry,-,P2,E,,,,-,",
        "4,AB,Box,40,3,Red,,-,,E,,,,-,",
    ]
    case = read(tmp_path, wagons=JMRI + "\n".join(cars), orders=None)
    assert [(wagon.number, wagon.to) for wagon in case.wagons] == [("AB 1", ("M1",)), ("AB 2", ("P2",))]
    for message in ("`AB 2` is out of service", "the cars at `Quarry`", "`AB 4` is off the layout"):
        assert message in "".join(case.warnings)
    unnamed = STATION.replace("Test works", "Yard")
    assert "the list covers `Test works` and `Quarry`" in faults(
        tmp_path, station=unnamed, wagons=JMRI + "\n".join(cars)
    )
