"""A second import into a folder that the user has edited."""

import pytest

import yardwright
from osm.maps import Map, degrees, works


@pytest.fixture
def edited(folder):
    folder.run(works())
    folder.edit("T4", "Rack")
    folder.edit("  - {name: Rack, function: parking", "  # 苯 only\n  - {name: Rack, function: loading")
    folder.edit("length_m: 82.7", "length_m: 80, capacity: 5")
    folder.edit("kmh: 10", "kmh: 6  # by order")
    folder.edit("[B1, T1.left, 30 m]", "[B1, T1.left, 33 m]  # measured")
    (folder.path / "wagons.csv").write_text("number,track,length\n1,Rack,15\n")
    return folder


def longer(plan):
    """The rack's line loses its buffer stop, and both lines there run on by 50 m."""
    plan.tags[plan.node((380, 45))].clear()
    return plan.way((380, 45), (430, 45)).way((400, 52), (450, 52))


def test_the_same_map_changes_nothing(edited):
    before = edited.text()
    edited.run(works())
    assert edited.text() == before
    assert edited.text("wagons.csv") == "number,track,length\n1,Rack,15\n"
    assert ">Rack<" in edited.text("map.svg")


def test_the_maps_changes_and_the_users_both_hold(edited):
    before = edited.text()
    edited.run(longer(works()))
    tracks = edited["tracks"]
    assert (tracks["Rack"]["function"], tracks["Rack"]["length_m"]) == ("loading", 112)
    assert (tracks["T5"]["length_m"], tracks["T5"]["capacity"]) == (80, 5)
    assert "T5" in edited.noted("changed `length_m` too")
    assert all(text in edited.text() for text in ("# 苯 only\n", "kmh: 6  # by order", "33 m]  # measured"))
    assert edited.text("station.yaml.bak") == before


def test_a_new_siding_renumbers_nothing(edited):
    before = {name: track["osm"] for name, track in edited["tracks"].items()}
    edited.run(works().way((100, -4), (140, 25), (200, 70)))
    tracks = edited["tracks"]
    assert {name: tracks[name]["osm"] for name in before if name != "T1"}.items() <= before.items()
    assert set(tracks) - set(before) == {"T4"}
    assert "J2, T4" in edited.noted("New in the map")


def without_the_last_siding():
    plan = works()
    del plan.ways[7]
    return plan


def test_an_edited_track_that_has_gone_stays_as_a_comment(folder):
    folder.run(works())
    folder.edit("length_m: 82.7", "length_m: 80")
    folder.run(without_the_last_siding())
    assert "T5" not in folder["tracks"]
    assert "#   - {name: T5, function: parking, length_m: 80" in folder.text()


def test_nothing_changes_if_wagons_would_lose_their_track(edited):
    (edited.path / "wagons.csv").write_text("number,track,length\n1,T5,15\n")
    before = {file.name: file.read_bytes() for file in edited.path.iterdir()}
    assert "T5" in edited.run(without_the_last_siding(), status=2)
    assert {file.name: file.read_bytes() for file in edited.path.iterdir()} == before


def test_an_entry_in_block_form_is_merged(folder):
    folder.run(works())
    text = folder.text()
    entry = text[text.index("{name: T4") : text.index("\n  - {name: T5")]
    block = f"name: T4\n    function: loading\n    length_m: 62\n    osm: {folder['tracks']['T4']['osm']}\n  # next"
    folder.edit(entry, block)
    folder.run(longer(works()))
    assert (folder["tracks"]["T4"]["function"], folder["tracks"]["T4"]["length_m"]) == ("loading", 112)
    assert "# next" in folder.text()


def test_a_corrected_slip_stays(folder):
    plan = Map().way((-100, -10), (0, 0), (100, 10)).way((-100, 10), (0, 0), (100, -10))
    folder.run(plan)
    (a, _), (_, b) = folder["junctions"]["J1"]["ways"]
    folder.edit("ways: [", f"ways: [[{a}, {b}], ")
    folder.run(plan.way((100, 10), (150, 15)))
    assert len(yardwright.load(folder.path).station.survey.ways["J1"]) == 3


def test_the_yard_that_was_chosen_is_taken_again(folder):
    folder.run(works(), "--around", "3.013,56.0014")
    before = folder.text()
    folder.run(works())
    assert folder.text() == before


def test_another_yard_or_another_folder_is_refused(edited):
    before = edited.text()
    assert "not the yard" in edited.run(works(first_id=500), status=2)
    (edited.path / "as-imported.yaml").unlink()
    assert "already there" in edited.run(works(), status=2)
    assert edited.text() == before


def test_a_wider_box_moves_the_engine_from_the_boundary_that_has_gone(folder):
    folder.run(works(), "--bbox", "{},{},{},{}".format(*degrees(30, -90), *degrees(650, 90)))
    folder.run(works())
    assert yardwright.load(folder.path).station.engine_at == "B2"
    assert "B2" in folder.noted("now starts here")
