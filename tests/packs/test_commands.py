import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

import yardwright
from packs.kit import write
from yardwright.app.loading import bundled_stations
from yardwright.host.registry import installed
from yardwright.ruleset.reading import bundled_rulesets
from yardwright.ruleset.schemas import ruleset_schema, station_schema

SITE = '''
from yardwright import Rule, hookimpl

class Quiet(Rule):
    """No shunting [bold]at night[/bold]."""
    name = "quiet"
    minutes: int = 6

    def check_step(self, step, yard): ...

@hookimpl
def rules():
    return [Quiet]
'''


def test_rules_lists_and_explains(run):
    assert all(name in run("rules") for name in ("load-limits", "best-groups", "standard"))
    said = run("rules load-limits")
    assert all(part in said for part in ("max_wagons", "whole number", "rules: load-limits: {max_wagons: 30"))
    assert "did you mean `load-limits`?" in run("rules load-limit", status=2)


def test_an_example_leaves_out_no_required_option(run):
    write(Path(), site_py=SITE.replace("minutes:", "tracks: list[str]; minutes:"), night_yaml="plugins: [site.py]")
    assert "quiet: {tracks: LIST, minutes: 6}" in run("rules quiet --ruleset night.yaml")


def test_rules_shows_which_file_set_each_option(run):
    write(
        Path(),
        site_py=SITE,
        base_yaml="extends: [standard]\nrules:\n  load-limits: {max_wagons: 30}",
        night_yaml="extends: [base.yaml]\nplugins: [site.py]\nrules:\n  load-limits: {min_wagons: 3}\n"
        "  temporary-parking: false\n  late: {use: quiet}",
    )
    said = run("rules --ruleset night.yaml")
    for row in ("max_wagons 30 base.yaml:3", "min_wagons 3 night.yaml:4", "min_tonnes 0 default", "late use quiet"):
        assert row in said
    assert said.endswith("temporary-parking night.yaml:5")
    assert "No shunting [bold]at night[/bold]." in run("rules late --ruleset night.yaml")
    assert "rules quiet" in run("plugins --ruleset night.yaml")


@pytest.mark.parametrize("kind", installed().planners)
def test_a_ruleset_alone_finds_its_kind(run, kind):
    name = installed().planner(kind).default_ruleset
    assert run(f"rules --ruleset {name}").startswith(f"Ruleset {name}")


def test_a_new_station_plans_with_no_warning(run):
    run("new-station '东站: 1'")
    case = yardwright.load("东站: 1")
    assert (case.name, case.warnings) == ("东站: 1 (invented)", ())
    assert yardwright.plan(case, search="greedy").status != "partial"
    assert "already there" in run("new-station '东站: 1'", status=2)


def test_a_new_pack_passes_its_rule_tests_and_changes_the_plan(run, site_packages, tmp_path):
    run("new-pack packs/acme-rules")
    site_packages.install(tmp_path / "packs/acme-rules")
    run("test packs/acme-rules/tests")
    run("plan packs/acme-rules/example --search greedy --out before.json")
    run("plan packs/acme-rules/example --search greedy --out after.json --ruleset acme-rules")
    assert "4 loaded tanks" in run("check packs/acme-rules/example before.json --ruleset acme-rules", status=1)
    plan = json.loads(Path("after.json").read_text())
    assert plan["made_with"]["packs"]["acme-rules"] == "0.1.0"
    assert str(tmp_path.parent) not in json.dumps(plan)


@pytest.mark.parametrize("name", ["2fast", "a b", "酸", "standard", "rich", "yardwright", "plugins"])
def test_a_name_that_would_not_work_writes_nothing(run, tmp_path, name):
    assert "cannot name a pack" in run(f"new-pack '{name}'", status=2)
    assert list(tmp_path.iterdir()) == []


def faults(schema, text):
    return [error.message for error in Draft202012Validator(schema).iter_errors(yaml.safe_load(text))]


def test_the_schemas_accept_the_bundled_files(run):
    station, ruleset = (json.loads(run(f"schema {what}")) for what in ("station", "ruleset"))
    Draft202012Validator.check_schema(station)
    Draft202012Validator.check_schema(ruleset)
    files = [
        *bundled_rulesets().values(),
        *(f for folder in bundled_stations().values() for f in folder.glob("*.yaml")),
    ]
    for file in files:
        assert faults(station if file.stem == "station" else ruleset, file.read_text("utf-8")) == [], file


def test_the_schemas_catch_slips():
    ruleset, station = ruleset_schema(installed()), station_schema(installed())
    assert not faults(ruleset, "rules: {night: {use: load-limits, max_wagons: 2}, own: {a: 1}, stage-cycle: false}")
    for slip in (
        "rule: {}",
        "rules: {load-limits: {max_wagon: 2}}",
        "rules: {night: {use: load-limits, max_wagons: many}}",
        "policies: {p: {when: {wagon: {load: {over: 1}}}, then: {tag: t}}}",
    ):
        assert faults(ruleset, slip), slip
    sound = "engine: {at: 10}\ntracks: [{name: 10, function: 1, commodities: a|b}]\n"
    assert not faults(station, sound)
    assert faults(station, sound + "minutes: {cuple: 1}")


def test_the_benchmarks_policies_all_match(run):
    assert "Policies that match nothing 0 Rules made 4" in run("benchmark --policies 10")
