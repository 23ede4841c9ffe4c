"""No rule is silently idle, and none can spoil a command."""

import json
import logging
from copy import deepcopy
from itertools import count
from pathlib import Path

import pytest
from click.testing import CliRunner

import yardwright
from packs.kit import write
from yardwright import InputError, bind
from yardwright.cli.main import cli
from yardwright.search import slow_rules

SOURCE = """
import sys
from pathlib import Path
from yardwright import *
{top}
class Own(Rule):
    name = "own"
    {option}
    def check_haul(self, wagons):
        {body}

@hookimpl
def rules():
    return [Own]
"""


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Writes a ruleset with one rule of its own, in a folder that is not the working one."""
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "site").mkdir()

    def site(option="", given="{}", body="pass", top="", **files):
        ruleset = f"extends: [standard]\nplugins: [own.py]\nrules:\n  own: {given}"
        write(folder, own_py=SOURCE.format(**locals()), site_yaml=ruleset, **files)
        return "site/site.yaml"

    return site


def load(ruleset):
    return yardwright.load("riverside", ruleset=ruleset)


@pytest.mark.parametrize(
    ("hint", "right", "wrong", "cause"),
    [
        ("KnownCommodity", "benzene", "benzen", "commodity `benzen`; did you mean `benzene`?"),
        ("list[KnownType]", "[G70]", "[G70, X1]", "no wagon or order has the type `X1`"),
        ("dict[KnownColumn, int]", "{tare: 1}", "{colour: 1}", "no column `colour`"),
        ("TrackName", "P1", "P11", "no track `P11`"),
    ],
)
def test_what_todays_tables_lack_draws_a_warning(site, hint, right, wrong, cause):
    assert load(site(f"what: {hint}", f"{{what: {right}}}")).warnings == ()
    [warning] = load(site(f"what: {hint}", f"{{what: {wrong}}}")).warnings
    assert "site.yaml: line 4" in warning
    assert cause in warning


@pytest.mark.parametrize(
    ("option", "given", "cause"),
    [
        ("what: KnownTrack", "{what: P11}", "no track `P11`; did you mean `P1`"),
        ("what: KnownTrack = 'X'", "{}", "no track `X`"),
        ("what: list[KnownPlace]", "{what: [lead, P1.left, ladr]}", "no place `ladr`; did you mean `ladder`"),
    ],
)
def test_what_the_station_lacks_stops_the_run(site, option, given, cause):
    with pytest.raises(InputError, match=f"site.yaml: line 4.*{cause}"):
        load(site(option, given))


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("segregation: {apart: [[benzene, caustic sod]]}", "did you mean `caustic soda`"),
        ("anti-pollution: {may_follow: {benzene: [tolune]}}", "did you mean `toluene`"),
        ("route-limits: {limits: [{via: [M1, P1], room_m: 9}]}", "can never apply: no link joins M1 and P1"),
        ("load-limits: {min_wagons: 5, max_wagons: 4}", "`min_wagons` is above `max_wagons`"),
        ("closures: {}", "does nothing"),
        ("barrier: {wagons: {commodity: tolune}}", "did you mean `toluene`"),
        ("slow-moves: {wagons: {load: {above: 99}}, minutes: 1}", "matches no wagon"),
        ("oldest-first: {}", "no column `days`"),
        ("coupled-sets: {wagons: {number: '0611'}}", "no two wagons stand together"),
        ("zone-limits: {zones: {all: {tracks: [P1, P2], max_wagons: 12}}}", "can never apply"),
    ],
)
def test_a_built_in_rule_that_would_be_idle_says_so(tmp_path, rule, cause):
    write(tmp_path, site_yaml=f"rules:\n  {rule}")
    assert cause in "\n".join(load(tmp_path / "site.yaml").warnings)


@pytest.mark.parametrize("version", [2, 3])
def test_a_track_given_as_a_place_is_found_in_a_route(site, tmp_path, version):
    ruleset = site("at: list[KnownPlace]", "{at: [M1, lead]}", top=f"INTERFACE = {version}")
    if version == 3:
        own = tmp_path / "site" / "own.py"
        own.write_text(own.read_text().replace("    def check_haul", "    @answer\n    def check_haul"))
    case = load(ruleset)
    track, junction = deepcopy(bind(case.ruleset.rules[-1], case)).at
    assert (track, junction) in [("M1.left", "lead")] and track != "M2.left"
    assert str(track) == ("M1.left" if version == 3 else "M1")
    assert ["`M1` as `M1.left`" in warning for warning in case.warnings] == [True] * (version == 2)


def test_a_slow_rule_is_named(site, monkeypatch, caplog):
    """The clock moves only while the rule answers."""
    ticks = count()
    case = load(site(top="asked = []", body="asked.append(1)"))
    asked = type(case.ruleset.rules[-1]).check_haul.__globals__["asked"]
    monkeypatch.setattr(slow_rules, "perf_counter", lambda: len(asked) * 0.01 + next(ticks) * 1e-9)
    with caplog.at_level(logging.WARNING):
        yardwright.plan(case, effort=0.01, cores=1)
    assert "the rule `own` takes 10 ms for each answer to check_haul" in caplog.text


COMMANDS = [
    "plan riverside --search greedy",
    "check riverside plan.json --no-compare",
    "explain riverside --plan plan.json --effort 0.01 --cores 1",
    "replan riverside plan.json --done 1 --effort 0.01 --cores 1",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_print_and_exit_do_no_harm(site, run, command):
    run("plan riverside --search greedy --out plan.json")
    ruleset = site(top="print('noise')", body="print('noise')")
    result = CliRunner().invoke(cli, [*command.split(), "--ruleset", ruleset, "--format", "json"])
    assert (result.exit_code, "noise" in result.stderr) == (0, True), result.output
    assert json.loads(result.stdout)
    assert "rule `own`" in run(f"{command} --ruleset {site(body='sys.exit(0)')}", status=2)


@pytest.mark.parametrize("imports", ["import limits_here", "from . import limits_here"])
def test_a_plugin_imports_its_neighbour_and_reads_a_file_beside_it(site, imports):
    body = "return limits_here.WORD + self.file.read_text() + Path(__file__).with_name('b.txt').read_text()"
    case = load(site("file: Path", "{file: a.txt}", body, imports, limits_here_py="WORD = 'x'", a_txt="y", b_txt="z"))
    assert bind(case.ruleset.rules[-1], case).check_haul(()) == "xyz"


def test_a_ruleset_extends_a_bundled_stations(tmp_path):
    write(tmp_path, site_yaml="extends: [petrochemical]\nrules: {load-limits: {max_wagons: 9}}")
    record = yardwright.load("petrochemical", ruleset=Path(tmp_path, "site.yaml")).ruleset.record()
    assert [record["rules"]["load-limits"][key] for key in ("max_wagons", "max_tonnes")] == [9, 1600]
    assert "nothing-corrosive-by-the-river" in record["policies"]
