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
            | {"trainUnits": [kind | {"id": 11}, kind | {"id": None}]}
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
    rules = {rule.label: (rule.name, rule.tracks) for rule in case.ruleset.rules[1:]}
    assert case.ruleset.rules[0].name == "formed-as-listed"
    assert rules == {"no-parking": ("standing-limit", ["gate"]), "not-electrified": ("keep-off", ["south"])}
    found = yardwright.plan(case, effort=0.1)
    assert not found.cancelled and found.delay == 0


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (
            lambda f: f["scenario"]["in"][0]["members"].extend([f["scenario"]["inStanding"][0]["members"][0]] * 2),
            "longer than its arrival track gate (150.5 m)",
        ),
        (lambda f: f["scenario"]["trainUnitTypes"][0].update(length=80), "longer than its departure track gate"),
        (lambda f: f["scenario"]["in"][0].update(entryTrackPart=7), "at neither end of its track gate"),
        (lambda f: f["scenario"]["in"][0].update(firstParkingTrackPart=77), "no track with the id 77"),
        (lambda f: f["scenario"]["in"][0].pop("members"), "in 1 members"),
        (lambda f: f["location"]["trackParts"][2].update(bSide=[3, 44]), "no track part has the id 44"),
        (lambda f: f["scenario"].update(schemaVersion=4), "its `schemaVersion` is 4; versions 1 to 3 are read"),
        (lambda f: f.update(scenario={"in": {"trains": []}, "out": {}}), "in the solver's own form"),
        (lambda f: f.update(scenario={"actions": []}), "this is a Robust-Rail plan"),
        (lambda f: f.update(scenario={"in": [{"at": 1}], "out": []}), "it has no `schemaVersion`, and is not in the"),
        (lambda f: f["scenario"]["trainUnitTypes"][0].update(length=210), "420 m of units in it at 01:05, on 400 m"),
        (lambda f: f.pop("location"), "a location and a scenario"),
    ],
)
def test_what_cannot_work_is_refused_with_the_reason(tmp_path, files, spoil, reason):
    spoil(files)
    result = run(tmp_path, files)
    assert result.exit_code == 2 and reason in " ".join(result.output.split())
    assert result.output.count("error:") == 1
    assert not (tmp_path / "case").exists()


@pytest.mark.parametrize(
    ("version", "track", "gate", "arriving", "leaving"),
    [(1, 1, 0, "ab", "ab"), (2, 1, 2, "ab", "ab"), (3, 1, 0, "ba", "ab"), (3, 1, 2, "ab", "ba")],
)
def test_version_3_lists_moving_trains_from_their_heads(tmp_path, files, version, track, gate, arriving, leaving):
    def units(names):
        return [{"typePrefix": "E", "carriages": 3, "id": name} for name in names]

    files["location"]["facilities"][0]["relatedTrackPartIDs"] = files["location"]["facilities"][0].pop(
        "relatedTrackParts"
    )
    files["location"]["trackParts"].append({"id": 30, "type": "Building"})
    files["scenario"] |= {
        "schemaVersion": version,
        "in": [
            {"id": 1, "entryTrackPart": gate, "firstParkingTrackPart": track, "arrival": 3900, "members": units("ab")}
        ],
        "inStanding": [{"id": 2, "firstParkingTrackPart": 6, "members": units("cd")}],
        "out": [
            {
                "id": 3,
                "leaveTrackPart": gate,
                "lastParkingTrackPart": track,
                "departure": 7200,
                "trainUnits": units("ab"),
            }
        ],
    }
    run(tmp_path, files)
    case = yardwright.load(tmp_path / "case")
    assert ["".join(unit.name for unit in train.units) for train in case.arrivals] == ["cd", arriving]
    assert [(train.train, "".join(need.unit for need in train.needs)) for train in case.departures] == [("3", leaving)]
    assert case.workplaces[0].tracks == ("north",)


def test_the_form_from_before_schema_versions(tmp_path, files):
    def train(name, time, unit):
        members = [{"id": unit, "typeDisplayName": "E3"}]
        return {"id": name, "time": time, "sideTrackPart": "0", "parkingTrackPart": "1", "members": members}

    files["scenario"] = {
        "trainUnitTypes": [{"displayName": "E3", "carriages": 3, "length": 70, "splitDuration": "120"}],
        "in": [train("1", "600", "11")],
        "out": [train("2", "1800", "****")],
    }
    run(tmp_path, files)
    case = yardwright.load(tmp_path / "case")
    [arrival], [departure] = case.arrivals, case.departures
    assert (arrival.time, arrival.end, case.units["11"].type, case.split) == (10, "left", "E3", 2)
    assert (departure.time, departure.needs[0].type, departure.needs[0].unit) == (30, "E3", None)
