"""Surveyed stations: their files, their moves, and what crews and rules are told."""

import json
from dataclasses import replace

import jsonschema
import pytest
import yaml

import yardwright
from output.sample import run
from yard.surveyed import load, write
from yards import hooks
from yardwright import Budget, IllegalPlan, InputError, Leg, Reversal, Rule, answer
from yardwright.search.passes import Pass, Runner
from yardwright.yard.replay import begin
from yardwright.yard.shunting import Shunting
from yardwright_plugins.tools.validation import validate

#            /- A
# H -- S1 ---+- S2 -- M -- S3 -- S4 -- east
#                 \-- N --/  L --/
WORKS = """
kind: yard
kmh: 6
engine: {at: S1, length_m: 15}
minutes: {couple: 3, uncouple: 2, reverse: 1}
junctions:
  - east
  - {name: S1, toe: H}
  - {name: S2, toe: S1}
  - {name: S3, toe: S4}
  - {name: S4, toe: east}
tracks:
  - {name: H, function: running, length_m: 40}
  - {name: A, function: parking, length_m: 75}
  - {name: M, function: parking, length_m: 60, ends: [left, right]}
  - {name: N, function: parking, length_m: 60, ends: [left, right], kmh: 3}
  - {name: L, function: parking, length_m: 60}
links:
  - [H, S1, 10 m]
  - [S1, A, 30 m]
  - [S1, S2, 20 m]
  - [S2, M.left, 30 m]
  - [S2, N.left, 30 m]
  - [M.right, S3, 30 m]
  - [N.right, S3, 30 m]
  - [S3, S4, 10 m]
  - {from: S4, to: east, length_m: 80}
  - {from: S4, to: L, length_m: 30, kmh: 3}
"""


def wagons(*rows):
    """Each row is a wagon's track, and then its `to` if it has one."""
    cells = [(*row.split(), "")[:2] for row in rows]
    return "number,track,to,length\n" + "".join(f"{n},{track},{to},15\n" for n, (track, to) in enumerate(cells, 1))


def changed(old, new):
    assert old in WORKS
    return WORKS.replace(old, new, 1)


def refusal(case, plan):
    with pytest.raises(IllegalPlan) as caught:
        yardwright.check(case, plan)
    return str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{name: S2, toe: S1}", "S2", "`S2` has 3 links, so it needs `toe` or `ways`"),
        ("{name: S2, toe: S1}", "{name: S2, toe: S3}", "`S3` is no neighbour of `S2`; its neighbours are `S1`,"),
        ("{name: S2, toe: S1}", "{name: S2, ways: [[S1, M], [S1, A]]}", "`A.left` is no neighbour of `S2`"),
        ("{name: S2, toe: S1}", "{name: S2, ways: [S1, M]}", "`ways` lists pairs of neighbours"),
        ("{name: S2, toe: S1}", "{name: S2, ways: [[S1, S1]]}", "a way from `S1` to itself"),
        ("{name: S2, toe: S1}", "{name: S2, toe: S1, ways: [[S1, M]]}", "both `toe` and `ways`"),
        ("  - [S3, S4, 10 m]", "  - [S3, S4, 10 m]\n  - [A, east, 5 m]", "`A.left` already has a link, to `S1`"),
        ("  - [S3, S4, 10 m]", "  - [S3, S4, 10 m]\n  - [S4, S3, 10 m]", "`S4` and `S3` are linked twice"),
        ("  - [S3, S4, 10 m]", "  - [S3, S4, 10 m]\n  - [A.right, A.left, 9 m]", "the track itself joins"),
        ("[S3, S4, 10 m]", "[S3, S4, 1.5]", "a link has its length"),
        ("to: east, length_m: 80", "to: east", "`length_m` is missing"),
        ("to: east", "to: west", "no track or junction `west`"),
        ("parking, length_m: 75", "parking", "`length_m` is missing"),
        ("at: S1, length_m: 15", "at: S1", "`length_m` is missing"),
        ("kmh: 6", "kmh: 0", "should be greater than 0"),
        ("{name: S2, toe: S1}", "{name: S2, toe: S1, at: [50, 200]}", "less than or equal to 90"),
    ],
)
def test_bad_input_names_the_line_and_the_cause(tmp_path, old, new, cause):
    with pytest.raises(InputError) as caught:
        load(tmp_path, changed(old, new))
    assert any(cause in fault.cause and fault.place.startswith("line ") for fault in caught.value.faults)


def test_a_station_that_is_not_surveyed_keeps_its_own_keys(tmp_path):
    track = {"name": "A", "function": "parking", "kmh": "slow", "line": "north"}
    station = {"kind": "yard", "engine": {"at": "lead"}, "junctions": ["lead"], "tracks": [track]}
    case = load(tmp_path, station | {"links": [["lead", "A", 1]]})
    assert (case.station.survey, dict(case.station.tracks[0].extra)) == (None, {"kmh": "slow", "line": "north"})
    with pytest.raises(InputError, match="give each switch its `toe`"):
        load(tmp_path, station | {"links": [["lead", "A", "90 m"]]})


def test_a_surveyed_station_keeps_them_too(tmp_path):
    case = load(tmp_path, changed("kmh: 3}", "kmh: 3, line: north}"))
    assert dict(case.station.track_named["N"].extra) == {"kmh": "3", "line": "north"}
    assert any("`line` is no list of points" in warning for warning in case.warnings)


def test_the_schema_takes_a_surveyed_station():
    schema = json.loads(run("schema", "station").stdout)
    jsonschema.validate(yaml.safe_load(WORKS), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(yaml.safe_load(changed("toe: H", "heel: H")), schema)


def test_a_hook_reverses_where_there_is_room_and_says_so(tmp_path):
    plan = yardwright.check(load(tmp_path, WORKS, wagons("A", "A")), hooks("A+2 M-2"))
    drop = plan.steps[1]
    assert plan.as_json()["steps"][1]["reversals"] == [{"at": "S1", "into": ["H.left", "H.right"]}]
    assert (drop.travel, drop.metres, drop.through) == (pytest.approx(1.8), 80, ("H",))
    assert drop.reversals == (Reversal("S1", ("H.left", "H.right")),)
    assert drop.legs == (
        Leg(("A.left", "S1", "H.left", "H.right"), 30, pushes=False),
        Leg(("H.right", "H.left", "S1", "S2", "M.left"), 50, pushes=True),
    )
    assert set(drop.places) == {*drop.route, "H.left", "H.right"}


@pytest.mark.parametrize(
    ("rows", "steps", "cause"),
    [
        ("A A A", "A+3 M-3", "the headshunt beyond S1 holds the engine and 2 wagons, not 3: 50 m of room for 60 m"),
        ("A H", "A+1 M-1", "to reverse at S1 the train needs H, which holds wagons"),
        ("A", "A+1 L-1", "the engine would reach L.left on the wrong side of its wagons"),
        ("M N L", "L+1", "the route runs through M, which holds wagons"),
    ],
)
def test_a_refusal_names_the_place(tmp_path, rows, steps, cause):
    assert cause in refusal(load(tmp_path, WORKS, wagons(*rows.split())), hooks(steps))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"reversals": []}, "the route reverses at S1, and the plan says no junction"),
        ({"reversals": [{"at": "S1", "into": ["H.left"]}]}, "beyond S1 is too short for the engine"),
        ({"reversals": [{"at": "S1", "into": ["S2", "M.left"]}]}, "cannot run on from S1 to S2"),
        ({"reversals": [{"at": "S1", "into": []}]}, "must say where the train draws clear"),
        ({"route": ["A", "S1", "H", "S1", "S2", "M"]}, "no train can turn from S1 to S1 at H.left"),
        ({"route": None, "reversals": [{"at": "S4"}]}, "no open route to M.left reverses at S4"),
    ],
)
def test_a_given_route_is_checked(tmp_path, keys, cause):
    plan = hooks("A+1 M.left-1")
    plan["steps"][1] |= {"route": ["A", "S1", "S2", "M"]} | keys
    assert cause in refusal(load(tmp_path, WORKS, wagons("A")), plan)


@pytest.mark.parametrize("keys", [{"route": ["A", "S1", "S2", "M"]}, {"reversals": [{"at": "S1"}]}])
def test_what_a_step_leaves_out_is_found(tmp_path, keys):
    plan = hooks("A+1 M.left-1")
    plan["steps"][1] |= keys
    assert yardwright.check(load(tmp_path, WORKS, wagons("A")), plan).steps[1].through == ("H",)


def test_the_engine_runs_round_and_the_list_says_how(tmp_path):
    folder = write(tmp_path, WORKS, wagons("A L"))
    plan = yardwright.plan(yardwright.load(folder), effort=0.01, cores=1)
    assert (plan.status, [f"{step.track.name}.{step.end}" for step in plan.steps]) == (
        "optimal",
        ["A.left", "N.left", "N.right", "L.left"],
    )
    assert run("plan", folder, "--effort", 0.01, "--cores", 1, "--out", tmp_path / "list.csv").exit_code == 0
    text = (tmp_path / "list.csv").read_text("utf-8-sig")
    assert "pull, reverse at S1 (into H), push" in text
    assert "through M; reverse at S2 (towards S1), reverse at S3 (towards east)" in text
    assert yardwright.check(yardwright.load(folder), tmp_path / "list.csv").minutes == plan.minutes


def test_the_first_pass_clears_the_headshunt_and_makes_two_trips(tmp_path):
    """The wagon on H is bound for nowhere, and can only be taken to the far side. The headshunt holds two wagons."""
    station = changed("engine: {at: S1", "engine: {at: S2")
    shunting = Shunting(load(tmp_path, station, wagons(*["A M"] * 4, "H")))
    best = Runner(shunting, begin(shunting), Budget()).run(Pass(0, 4, restart=True, steered=True)).solution
    worked = [shunting.layout.sidings[move.track].name for move in best.moves if move.do == "pick"]
    assert (best.unplaced, worked[0], worked.count("A")) == ("", "H", 2)


def test_the_log_holds_up_a_hook_whose_headshunt_is_out_of_use(tmp_path):
    folder = write(tmp_path, WORKS, wagons("A M"))
    log = tmp_path / "yard.log"
    assert (
        run("shift", "open", folder, "--log", log, "--clock", "reports", "--effort", 0.01, "--cores", 1).exit_code == 0
    )
    run("shift", "out-of-use", log, "H")
    assert "cannot be made: H is out of use" in " ".join(run("shift", "show", log).output.split())


def test_the_reason_for_an_unplaced_wagon_names_the_headshunt(tmp_path):
    case = load(tmp_path, changed("running, length_m: 40", "running, length_m: 10"), wagons("A M"))
    assert "the headshunt beyond S1 holds only the engine" in yardwright.plan(case, effort=0.01, cores=1).unplaced["1"]


def test_a_closure_binds_the_places_that_a_train_draws_into(tmp_path):
    case = load(tmp_path, WORKS, wagons("A"), {"closures": {"windows": [{"of": ["H.right"], "from": 0, "to": 30}]}})
    assert yardwright.check(case, hooks("A+1 M-1")).steps[1].start == 30


def test_another_engine_waits_for_the_headshunt_and_goes_round_one_that_keeps_its_place(tmp_path):
    engines = "engines: [{name: a, at: S1, length_m: 15}, {name: b, at: H, length_m: 15}]"
    case = load(tmp_path, changed("engine: {at: S1, length_m: 15}", engines), wagons("A", "M", "L"))

    def made(text, who):
        steps = [step | {"engine": engine} for step, engine in zip(hooks(text)["steps"], who, strict=True)]
        return yardwright.check(case, {"steps": steps}).steps

    steps = made("M+1 L+1 L-1 M-1", "abba")
    assert steps[1].through == ("N",)
    steps = made("A+1 N-1 M+1 M-1", "aabb")
    assert steps[2].start == pytest.approx(steps[1].start + steps[1].travel)


class NoPushingOver(Rule):
    name = "no-pushing-over"
    monotone = True

    @answer
    def check_step(self, step, yard):
        return "pushed" if any(leg.pushes and "M.right" in leg.places for leg in step.legs) else None


def test_a_rule_about_pushing_gets_another_route(tmp_path):
    beyond = "  - {name: L, function: parking, length_m: 60}\n  - {name: F, function: parking, length_m: 60}"
    station = changed("  - {name: L, function: parking, length_m: 60}", beyond) + "  - [east, F, 10 m]"
    case = load(tmp_path, station, wagons("A"))
    ruled = replace(case, ruleset=replace(case.ruleset, rules=(NoPushingOver(),)))
    assert [yardwright.check(one, hooks("A+1 F-1")).steps[1].through for one in (case, ruled)] == [
        ("H", "M"),
        ("H", "N"),
    ]


def test_an_engine_runs_to_its_stop_with_a_reversal(tmp_path):
    case = load(tmp_path, WORKS, wagons("A M"), {"engine-stops": {"stops": [{"at": "A"}]}})
    last = yardwright.plan(case, effort=0.01, cores=1).steps[-1]
    assert (last.do, last.route[-1], [reversal.at for reversal in last.reversals]) == ("run", "A.left", ["S1"])


def test_validate_gives_the_tracks_out_of_reach_and_the_longest_strings(tmp_path):
    assert validate(write(tmp_path, WORKS, wagons("A"))).findings[:2] == (
        "the longest string that can reach A is 35 m (2 wagons), for the headshunt beyond S1",
        "the longest string that can reach L is 65 m (4 wagons), for the headshunt beyond S4",
    )
    findings = validate(write(tmp_path, changed("length_m: 80", "length_m: 8"), wagons("A"))).findings
    assert findings[0] == "no engine can reach L, even with every track empty"
