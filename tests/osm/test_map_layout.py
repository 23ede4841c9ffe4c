"""What each thing in a map becomes."""

from xml.etree import ElementTree

import pytest

import yardwright
from osm.maps import Map, degrees, works


def test_a_works_gets_its_switches_names_and_running_tracks(folder):
    said = folder.run(works())
    tracks, junctions = folder["tracks"], folder["junctions"]
    assert {name: j.get("toe") for name, j in junctions.items()} == {
        "B1": None,
        "S1": "T1.right",
        "S2": "T2.right",
        "S3": "S2",
        "S4": "T6.left",
        "J1": "T3.right",
    }
    assert [name for name, track in tracks.items() if track["function"] == "running"] == ["T1", "T2", "T3", "T6"]
    # The legs part by 1 in 8, so they are 3.5 m apart after 29 m. Track 3 stops at its buffer, 6 m before its way does.
    assert (tracks["1"]["length_m"], tracks["1"]["ends"]) == (280 - 2 * 29, ["left", "right"])
    assert (tracks["3"]["length_m"], tracks["3"]["ends"]) == (111.3, ["left"])
    assert "T3" in folder.noted("level crossing")
    assert "T5.right" in folder.noted("no buffer stop")
    assert "OpenStreetMap contributors" in said
    assert yardwright.load(folder.path).station.engine_at == "B1"


def test_the_yard_that_is_listed_can_be_imported(folder, tmp_path):
    point = folder.run(works()).partition("--around ")[2].split()[0]
    other = type(folder)(tmp_path / "works")
    other.run(works(), "--around", point)
    assert other.metres() == pytest.approx(260.4, abs=0.3)


def crossing(**tags):
    plan = Map().way((-100, -10), (0, 0), (100, 10)).way((-100, 10), (0, 0), (100, -10))
    plan.node((0, 0), **tags)
    return plan


@pytest.mark.parametrize(
    ("tags", "ways", "doubted"),
    [
        ({"railway": "switch", "railway__switch": "double_slip"}, 4, False),
        ({"railway": "railway_crossing"}, 2, False),
        ({"railway": "switch", "railway__switch": "single_slip"}, 2, True),
        ({}, 2, True),
    ],
)
def test_four_legs(folder, tags, ways, doubted):
    folder.run(crossing(**tags))
    assert len(yardwright.load(folder.path).station.survey.ways["J1"]) == ways
    assert bool(folder.noted("diamond")) == doubted


SHAPES = {
    "no switch": Map().way((0, 0), (100, 0)),
    "ring": Map().way((0, 0), (50, 0), (80, 30), (80, 80), (50, 110), (0, 110), (-30, 80), (-30, 30), (0, 0)),
    "balloon": Map().way((-90, 0), (0, 0), (60, 9), (110, 30), (140, 15), (140, -15), (110, -30), (60, -9), (0, 0)),
    "short loop": Map().way((-90, 0), (0, 0), (40, 0), (130, 0)).way((0, 0), (20, 3), (40, 0)),
    "three-way": Map().way((-90, 0), (0, 0), (90, 0)).way((0, 0), (90, 12)).way((0, 0), (90, -12)),
    "no toe": Map().way((0, 0), (90, 0)).way((0, 0), (90, 12)).way((0, 0), (90, -12)),
    "square branch": Map().way((-90, 0), (0, 0), (90, 0)).way((0, 0), (0, 90)),
    "mapped too close": Map().way((-90, 0), (0, 0), (200, 0)).way((0, 0), (20, 2), (200, 2)),
    "node given twice": Map().way((-90, 0), (0, 0), (0, 0), (90, 0)).way((0, 0), (90, 12)),
    "drawn in an editor": Map(first_id=-1, step=-1).way((-90, 0), (0, 0), (90, 0)).way((0, 0), (90, 12)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_any_shape_loads_with_every_metre_once_and_imports_again_unchanged(folder, shape):
    folder.run(SHAPES[shape])
    first = folder.text()
    assert folder.metres() == pytest.approx(SHAPES[shape].metres(), abs=0.5)
    assert yardwright.load(folder.path).station.survey
    folder.run(SHAPES[shape])
    assert folder.text() == first


def test_legs_that_meet_sharply_do_not_join(folder):
    folder.run(Map().way((0, 0), (50, 0), (100, 0)).way((0, 0), (90, 10)))
    assert folder.metres() == pytest.approx(100, abs=0.2)
    assert folder.noted("meet sharply")


@pytest.mark.parametrize("tags", [{"railway": "tram"}, {"railway": "disused"}, {"disused": "yes"}, {"usage": "branch"}])
def test_other_lines_are_left_out(folder, tags):
    folder.run(Map().way((0, 0), (50, 0), (100, 0)).way((50, 0), (90, 6), **tags).way((100, 0), (300, 0), **tags))
    assert folder.metres() == pytest.approx(100, abs=0.2)
    assert "B1" in folder.noted("A boundary")


def test_a_low_speed_limit_is_kept(folder):
    folder.run(Map().way((-90, 0), (0, 0), (90, 0), maxspeed="3 mph").way((0, 0), (90, 12), maxspeed="25"))
    assert sorted(track.get("kmh", 10) for track in folder["tracks"].values()) == [4.8, 4.8, 10]


def test_the_maps_words_stay_text(folder):
    refs = [
        "<script>&",
        "a: [b] #c",
        "no",
        "007",
        "1|2",
        "x.left",
        "\x1b[31m\n",
        "[bold]站1",
        "T1",
        "t1",
        "a'\"\\",
        "T1",
    ]
    plan = Map().way(*((40 * i, 0) for i in range(-2, len(refs) + 2)))
    for i, ref in enumerate(refs):
        plan.way((40 * i, 0), (40 * i + 30, 12), (40 * i + 90, 80), railway__track_ref=ref)
        plan.node((40 * i, 0), railway="switch", ref=ref)
    said = folder.run(plan.json(), name="map.json")
    names = {track.name for track in yardwright.load(folder.path).station.tracks}
    assert names == set(folder["tracks"]) > {"<script>&", "a: [b] #c", "no", "007", "1-2", "[bold]站1", "a'\"\\"}
    assert "[bold]站1" in said and "\x1b" not in said
    picture = ElementTree.fromstring(folder.text("map.svg"))
    assert {part.text for part in picture.iter() if part.get("class") == "name"} == names
    first = folder.text()
    folder.run(plan.json(), name="map.json")
    assert folder.text() == first


def test_the_picture_is_to_scale(folder):
    folder.run(Map().way((0, -900), (0, 0), (0, 204)).way((0, 0), (12, 90)))
    picture = ElementTree.fromstring(folder.text("map.svg"))
    for name, track in folder["tracks"].items():
        path = next(part.get("d") for part in picture.iter() if part.get("data-track") == name)
        a, b = (complex(*map(float, point.split())) for point in path[1:].split("L"))
        assert abs(b - a) / 2.5 == pytest.approx(track["length_m"], rel=0.01)
        assert a.real < b.real
    assert "OpenStreetMap contributors" in "".join(picture.itertext())


def test_a_box_that_cuts_the_yard_makes_boundaries(folder):
    folder.run(works(), "--bbox", "{},{},{},{}".format(*degrees(-200, -90), *degrees(480, 90)))
    assert "B2, B3" in folder.noted("box cuts")
    assert "S4" not in folder["junctions"]
