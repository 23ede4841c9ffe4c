"""The forms of a map, files that are not sound, and the manual's page."""

import gzip
import re
import shlex
import shutil
from pathlib import Path

import osmium
import pytest
from click.testing import CliRunner

from osm.maps import Map, works
from yardwright import Imported, Importer
from yardwright.cli.main import cli
from yardwright.host import registry
from yardwright.provisional.maps import MapRequest
from yardwright_plugins.osm import OpenStreetMap, reading

DOCS = Path(__file__).parents[2] / "docs"


def pbf(plan, tmp_path):
    (tmp_path / "source.osm").write_text(plan.xml())
    with osmium.SimpleWriter(str(tmp_path / "source.osm.pbf")) as writer:
        for found in osmium.FileProcessor(str(tmp_path / "source.osm")):
            writer.add(found)
    return (tmp_path / "source.osm.pbf").read_bytes()


def test_every_form_gives_the_same_files(folder, tmp_path):
    forms = {
        "map.osm": works().xml(),
        "map.osm.gz": gzip.compress(works().xml().encode()),
        "map.osm.pbf": pbf(works(), tmp_path),
        "map.json": works().json(),
        "interpreter": works().json(geometry=True),
    }
    results = []
    for name, content in forms.items():
        folder.run(content, name=name)
        results.append({file.name: file.read_bytes() for file in folder.path.iterdir()})
        shutil.rmtree(folder.path)
    assert results == results[:1] * len(forms)


def test_a_large_file_is_filtered_in_passes_with_progress(tmp_path, monkeypatch):
    (path := tmp_path / "map.osm.pbf").write_bytes(pbf(works(step=4_000_000), tmp_path))
    whole, told = OpenStreetMap().convert([path]), []
    monkeypatch.setattr(reading, "SMALL_BYTES", 0)
    monkeypatch.setattr(reading, "BLOCKS", 2)
    assert OpenStreetMap().convert_map([path], MapRequest(progress=told.append)) == whole
    done = [progress.done for progress in told]
    assert done == sorted(done) and (done[0], done[-1]) == (0, 1)


@pytest.mark.parametrize(
    ("name", "content", "options", "words"),
    [
        ("map.osm", "", [], "it is empty"),
        ("map.osm", "<html>Too many requests</html>", [], "not OpenStreetMap data"),
        ("map.txt", "a shopping list", [], "not in a format that can be imported"),
        ("map.txt", "a shopping list", ["--around", "3,56"], "only for maps"),
        ("map.json", '{"elements": [1]}', [], "not OpenStreetMap data"),
        ("map.osm", works().xml()[:900], [], "map.osm: line"),
        ("map.json", works().json()[:900], [], "cut short"),
        ("map.json", works().json(remark="runtime error: Query timed out"), [], "Overpass stopped"),
        ("map.osm", works().xml().replace("</osm>", "<remark>runtime error</remark></osm>"), [], "Overpass stopped"),
        ("map.osm", Map().way((0, 0), (90, 0), railway="tram").xml(), [], "no sidings"),
        ("map.osm", Map().way((0, 0), (9, 0)).xml(), [], "no room for wagons"),
        ("map.osm", works().xml(without=works().ids), [], "nodes of its sidings are missing"),
        ("map.osm", works().xml(), ["--bbox", "55,2,57,4"], "no siding lies in the box"),
        ("map.osm", works().xml(), ["--bbox", "4,55,2,57"], "WEST must be less"),
        ("map.osm", works().xml(), ["--around", "3"], "LON,LAT"),
        ("map.osm", works().xml(), ["--around", "3,nan"], "a longitude is from"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_input_is_named_and_nothing_is_written(folder, name, content, options, words):
    assert words in folder.run(content, *options, name=name, status=2)
    assert not folder.path.exists()


def test_a_pbf_that_is_cut_short(folder, tmp_path):
    assert "cut short" in folder.run(pbf(works(), tmp_path)[:-20], name="map.osm.pbf", status=2)


def test_a_missing_node_ends_the_line_with_a_note(folder):
    folder.run(works().xml(without=[(420, 5)]))
    assert "lacks: 1." in folder.noted("Nodes of sidings")
    assert folder.noted("lacks the next node")
    assert "2" not in folder["tracks"]


def test_a_sites_own_importer_keeps_its_maps(folder, monkeypatch):
    class Own(Importer):
        name = "own"

        def convert(self, paths):
            station = "engine: {at: A}\ntracks: [{name: A, function: parking}]\n"
            return Imported({"station.yaml": station, "wagons.csv": "number,track\n"}, [])

    monkeypatch.setattr(registry.Registry, "importers", {"openstreetmap": OpenStreetMap(), "own": Own()})
    folder.run(works())
    assert list(folder["tracks"]) == ["A"]


def test_the_manual_leads_from_its_map_to_a_list(tmp_path, monkeypatch):
    page = (DOCS / "map.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOCS / "millbrook.osm", tmp_path)
    first, again, plan = (shlex.split(line) for line in re.findall(r"(?m)^yardwright (.*)", page))
    assert CliRunner().invoke(cli, first).exit_code == 0
    station = Path("millbrook/station.yaml")
    station.write_text(
        station.read_text("utf-8").replace(*re.search("change `(.*?)` to `(.*?)`", page).groups()), "utf-8"
    )
    assert CliRunner().invoke(cli, again).exit_code == 0
    Path("millbrook/wagons.csv").write_text(re.search(r"(?s)```csv\n(.*?)```", page)[1])
    result = CliRunner().invoke(cli, [*plan, "--cores", "1", "--effort", "0.1"])
    assert result.exit_code == 0, result.output
    assert all(word in Path("list.html").read_text("utf-8") for word in ("Switch list", "Rack", "0611"))
