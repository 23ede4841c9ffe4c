"""An invented location and scenario in Robust-Rail's format."""

import json

import pytest
from click.testing import CliRunner

import yardwright
from yardwright.cli.main import cli


def part(number, kind, name, left, right, length=0, parking=True):
    flags = {"sawMovementAllowed": bool(length), "parkingAllowed": parking, "isElectrified": name != "south"}
    return {"id": number, "type": kind, "name": name, "aSide": left, "bSide": right, "length": length, **flags}


@pytest.fixture
def files():
    location = {
        "trackParts": [
            part(0, "Bumper", "signal", [], [1]),
            part(1, "RailRoad", "gate", [0], [2], 150.5, parking=False),
            part(2, "Switch", "points", [1], [3, 4]),
            part(3, "RailRoad", "stub", [2], [5]),
            part(4, "RailRoad", "other stub", [2], [5]),
            part(5, "Intersection", "diamond", [3, 4], [6, 7]),
            part(6, "RailRoad", "north", [5], [], 200),
            part(7, "RailRoad", "south", [5], [], 200),
        ],
        "facilities": [{"id": 9, "type": "pit", "relatedTrackParts": [6], "taskTypes": [{"other": "check"}]}],
        "movementTrackCoefficient": 60,
        "movementSwitchCoefficient": 30,
    }
    kind = {"typePrefix": "E", "carriages": 3}
    task = {"type": {"predefined": None, "other": "check"}, "duration": 600, "requiredSkills": ["fitter"]}
    scenario = {
        "trainUnitTypes": [
            kind | {"length": 70.25, "backNormTime": 120, "backAdditionTime": 10, "needsElectricity": True}
        ],
        "in": [
            {"id": 1, "entryTrackPart": 0, "firstParkingTrackPart": 1, "arrival": 3900}
            | {"members": [kind | {"id": 11, "tasks": [task]}]}
        ],
        "inStanding": [{"id": 2, "firstParkingTrackPart": 6, "members": [kind | {"id": 12}]}],
        "out": [
            {"displayName": 3, "leaveTrackPart": 0, "lastParkingTrackPart": 1, "departure": 7200}
            | {"trainUnits": [kind | {"id": None}, kind | {"id": 11}]}
        ],
        "startTime": 3600,
        "workers": [{"id": 1}],
        "disabledTrackPart": [],
    }
    return {"location": location, "scenario": scenario}


def run(folder, files):
    for name, data in files.items():
        (folder / f"{name}.json").write_text(json.dumps(data))
    paths = [str(folder / f"{name}.json") for name in reversed(files)]
    return CliRunner().invoke(cli, ["import", *paths, "--out", str(folder / "case")])


def test_a_scenario_imports_and_plans(tmp_path, files):
    result = run(tmp_path, files)
    assert "`workers`" in result.output and "requiredSkills" in result.output and "disabled" not in result.output
    case = yardwright.load(tmp_path / "case")
    assert {name: track.length_m for name, track in case.tracks.items()} == {"gate": 150.5, "north": 200, "south": 200}
    assert case.links == {
        ("gate.right", "points"): 0.5,
        ("points", "diamonda"): 0,
        ("points", "diamondb"): 0,
        ("diamonda", "north.left"): 0,
        ("diamondb", "south.left"): 0,
    }
    assert case.crossings == (("diamonda", "diamondb"),)
    assert (case.start, case.reverse, case.units["11"].works) == (60, 2.5, {"check": 10})
    assert [(train.time, train.end) for train in case.arrivals] == [(None, None), (5, "left")]
    rules = {rule.label: (rule.name, rule.tracks) for rule in case.ruleset.rules}
    assert rules == {"no-parking": ("standing-limit", ["gate"]), "not-electrified": ("keep-off", ["south"])}
    found = yardwright.plan(case, effort=0.1)
    assert not found.cancelled and found.delay == 0


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (
            lambda f: f["scenario"]["trainUnitTypes"][0].update(length=160),
            "longer than its arrival track gate (150.5 m)",
        ),
        (lambda f: f["scenario"]["trainUnitTypes"][0].update(length=80), "longer than its departure track gate"),
        (lambda f: f["scenario"]["in"][0].update(entryTrackPart=7), "at neither end of its track gate"),
        (lambda f: f["scenario"]["in"][0].update(firstParkingTrackPart=77), "no track with the id 77"),
        (lambda f: f["scenario"]["in"][0].pop("members"), "in 1 members"),
        (lambda f: f["location"]["trackParts"][2].update(bSide=[3, 44]), "no track part has the id 44"),
        (lambda f: f.pop("location"), "a location and a scenario"),
    ],
)
def test_what_cannot_work_is_refused_with_the_reason(tmp_path, files, spoil, reason):
    spoil(files)
    result = run(tmp_path, files)
    assert result.exit_code == 2 and reason in " ".join(result.output.split())
    assert not (tmp_path / "case").exists()
