"""Small invented cases and rulesets for the tests in this folder."""

from pathlib import Path
from types import SimpleNamespace

from yardwright import Faults, Rule, Station, Track, YardCase
from yardwright.ruleset import load_ruleset

YARD = SimpleNamespace(component_bases={"rules": Rule}, kind="yard", default_ruleset="none", ruleset_settings=None)


def write(folder, **files):
    """`site_py="..."` writes site.py."""
    for name, text in files.items():
        Path(folder, ".".join(name.rsplit("_", 1))).write_text(text, encoding="utf-8")


def resolve(folder, text, planner=YARD, **files):
    write(folder, ruleset_yaml=text, **files)
    faults = Faults()
    ruleset = load_ruleset("ruleset.yaml", planner, folder, faults)
    faults.stop_if_any()
    return ruleset


def ruled(ruleset, wagons=(), tracks=(), orders=(), start=None):
    station = Station(tracks=tuple(tracks) or (Track(name="A", function="parking"),), links=(), engine_at="lead")
    case = YardCase(
        name="invented", ruleset=ruleset, station=station, wagons=tuple(wagons), orders=tuple(orders), start=start
    )
    return ruleset.apply(case)
