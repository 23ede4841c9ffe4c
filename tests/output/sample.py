"""An invented yard with a plan written out by hand, so that these tests do not depend on a search."""

import csv
import json

import yaml
from click.testing import CliRunner

import yardwright
from yardwright.cli.main import cli


def write_case(folder, *, name="Test works", track="P1", number="0612", cargo="toluene", order="D1", rules=None):
    folder.mkdir(exist_ok=True)
    station = {
        "format": 1,
        "kind": "yard",
        "name": name,
        "ruleset": "ruleset.yaml",
        "start": "08:00",
        "engine": {"at": "lead"},
        "minutes": {"couple": 3, "uncouple": 2},
        "junctions": ["lead"],
        "tracks": [
            {"name": "M1", "function": "marshalling", "capacity": 8},
            {"name": track, "function": "parking", "capacity": 8},
            {"name": "L1", "function": "loading", "spots": 4},
        ],
        "links": [["lead", "M1", 1], ["lead", track, 1], ["lead", "L1", 1]],
    }
    (folder / "station.yaml").write_text(yaml.safe_dump(station), encoding="utf-8")
    (folder / "ruleset.yaml").write_text(yaml.safe_dump({"format": 1, "rules": rules or {}}), encoding="utf-8")
    wagons = [
        ["number", "track", "commodity", "load", "tare", "length", "to", "spot"],
        ["0611", track, "benzene", 0, 20, 12, "L1", 3],
        [number, track, cargo, 58, 20, 12, "", ""],
        ["0613", track, cargo, 57.5, 20, 12, "", ""],
        ["0614", track, "acid", 61, 20, 12, "", ""],
    ]
    orders = [["order", "kind", "commodity", "wagons"], [order, "delivery", cargo, 2]]
    for file, rows in (("wagons.csv", wagons), ("orders.csv", orders)):
        with (folder / file).open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows(rows)
    return folder


def steps(case, idle=0):
    """`idle` adds that many pairs of hooks that change nothing, to make a long list."""
    track = case.station.tracks[1].name
    return [
        *[{"do": do, "track": track, "count": 1} for do in ("pick", "drop") * idle],
        {"do": "pick", "track": track, "count": 3},
        {"do": "drop", "track": "M1", "count": 2},
        {"do": "complete", "track": "M1", "order": case.orders[0].name},
        {"do": "drop", "track": "L1", "count": 1},
    ]


def write_plan(folder, idle=0):
    plan = yardwright.check(case := yardwright.load(folder), {"steps": steps(case, idle)})
    path = folder.parent / "plan.json"
    path.write_text(json.dumps(plan.as_json()), encoding="utf-8")
    return path


def run(*args):
    return CliRunner().invoke(cli, list(map(str, args)), catch_exceptions=False, env={"COLUMNS": None})


def written(tmp_path, suffix, *options, idle=0, **names):
    """The sample's plan, as a file of this type."""
    folder, out = write_case(tmp_path / "case", **names), tmp_path / f"out.{suffix}"
    result = run("check", folder, write_plan(folder, idle), "--out", out, *options)
    assert (result.exit_code, result.stdout) == (0, ""), result.output
    return out
