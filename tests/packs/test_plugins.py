import json

import pytest
from click.testing import CliRunner

from packs.kit import resolve, ruled, write
from yardwright import InputError, bind
from yardwright.cli.main import cli
from yardwright.host.registry import installed

GOOD = '''
from pathlib import Path
from yardwright import Rule, hookimpl

class Tidy(Rule):
    """Keep tracks tidy."""
    name = "tidy"

    def check_standing(self, track, wagons):
        return self.check_paint(wagons) or self._check_rust()

    def check_paint(self, wagons): ...
    def _check_rust(self): ...
    def count_tanks(self, wagons): ...

@hookimpl
def rules():
    return [Tidy]
'''
BREAKS = [
    (
        ("def check_standing", "def check_standng"),
        "Tidy.check_standng would never be called; did you mean `check_standing`?",
    ),
    (("def check_standing", "def standing"), "did you mean `check_standing`?"),
    (("def check_standing", "def check_drop"), "Tidy.check_drop would never be called"),
    (("def count_tanks", "def costs"), "did you mean `cost`?"),
    (("self, track, wagons", "track, wagons"), "Tidy.check_standing must take (self, track, wagons)"),
    (("def rules", "def rule"), "there is no hook `rule`; did you mean `rules`?"),
    (("def rules()", "def rules(case)"), "case"),
    (("@hookimpl\n", ""), "it has no hook"),
    (("[Tidy]", "Tidy"), "must return a list"),
    (("[Tidy]", "[Tidy()]"), "must return subclasses"),
    (("[Tidy]", "[[Tidy]]"), "must return subclasses"),
    (('name = "tidy"', ""), "Tidy has no `name`"),
    (("class Tidy", "INTERFACE = 99\nclass Tidy"), "it needs plugin interface 99"),
    (("class Tidy", "import absent\nclass Tidy"), "No module named 'absent'"),
    (("class Tidy", "raise SystemExit(3)\nclass Tidy"), "SystemExit"),
    (('name = "tidy"', 'name = "tidy"; limit: "Absent"'), "a typed field of Tidy cannot be an option"),
    (("class Tidy", "clas Tidy"), "SyntaxError"),
    (('name = "tidy"', 'name = "tidy"\nclass Outdented:'), "Tidy would do nothing; give the class one of check_haul"),
    (("def check_standing", "@__import__('functools').cache\n    def check_standng"), "did you mean `check_standing`?"),
    (("self, track, wagons", "self, wagons, track"), "Tidy.check_standing must take (self, track, wagons)"),
    (("import Rule", "import BaseRule as Rule"), "a yard would never ask Tidy, which is not a subclass of Rule"),
    (('name = "tidy"', 'name = "tidy"; teir = 40'), "Tidy.teir would never be read; did you mean `tier`?"),
    (('name = "tidy"', 'name = "tidy"; tier = "40"'), "Tidy.tier must be a number"),
    (('name = "tidy"', 'name = "tidy"; cost: float = 5'), "Tidy has a field `cost`"),
    (('name = "tidy"', 'name = "tidy"; kind: str = "delivery"'), "Tidy has a field `kind`"),
    (('name = "tidy"', 'name = "tidy"; use: str = "a"'), "Tidy has a field `use`"),
    (("class Tidy", "Path('absent').read_text()\nclass Tidy"), "'absent' (site.py, line 5)"),
]


@pytest.fixture
def install(site_packages):
    def install(name, source):
        module = name.replace("-", "_")
        (site_packages.folder / f"{module}.py").write_text(source)
        site_packages.register(name, "1.2.0", module)

    return install


def test_no_built_in_plugin_is_broken():
    assert {plugin.name: plugin.broken for plugin in installed().plugins if plugin.broken} == {}


@pytest.mark.parametrize(("change", "cause"), BREAKS)
def test_a_rulesets_broken_plugin_stops_the_run(tmp_path, change, cause):
    with pytest.raises(InputError) as error:
        resolve(tmp_path, "plugins: [site.py]\nrules: {tidy: {}}", site_py=GOOD.replace(*change))
    [fault] = error.value.faults
    assert "plugin `site.py` failed to load" in fault.cause or "never ask" in cause
    assert cause in fault.cause


def test_helpers_are_allowed_and_prints_stay_out_of_the_result(tmp_path, capsys):
    ruleset = resolve(tmp_path, "plugins: [site.py]\nrules: {tidy: {}}", site_py=GOOD + "print('hello')")
    assert [rule.name for rule in ruleset.rules] == ["tidy"]
    assert capsys.readouterr() == ("", "hello\n")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (('name = "tidy"', 'name = "tidy"; limit = 6'), "an option only if it has a type, as in `limit: int`"),
        (("def count_tanks(self, wagons)", "def __init__(self, limit)"), "leaves its options unchecked"),
        (
            ("class Tidy(Rule):", "@__import__('dataclasses').dataclass\nclass Tidy(Rule):\n    limit: int"),
            "@dataclass",
        ),
    ],
)
def test_an_option_that_would_go_unchecked_is_a_fault(tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        resolve(tmp_path, "plugins: [site.py]\nrules: {tidy: {limit: 4}}", site_py=GOOD.replace(*change))


def test_a_clock_time_in_an_option_counts_from_the_stations_start(tmp_path):
    fields = 'name = "tidy"; until: Time; grade: Literal[1, 2]'
    source = "from typing import Literal\nfrom yardwright import Time" + GOOD.replace('name = "tidy"', fields)
    ruleset = resolve(tmp_path, "plugins: [site.py]\nrules: {tidy: {until: 01:30, grade: 2}}", site_py=source)
    bound = bind(ruleset.rules[0], ruled(ruleset, start=22 * 60))
    assert (bound.until, bound.grade) == (210, 2)
    assert ruleset.record()["rules"]["tidy"]["until"] == "01:30"


def test_a_file_whose_rules_are_all_off_draws_a_warning(run):
    write(".", site_py=GOOD, idle_yaml="plugins: [site.py]", off_yaml="plugins: [site.py]\nrules: {tidy: false}")
    assert "add `tidy: {}` under `rules`" in run("plan riverside --search greedy --ruleset idle.yaml")
    assert "switched on" not in run("plan riverside --search greedy --ruleset off.yaml")


def test_a_rule_that_raises_is_named_with_its_line(run):
    source = GOOD.replace("self.check_paint(wagons)", "self.check_paint(wagons[0].extra['paint'])")
    write(".", site_py=source, site_yaml="plugins: [site.py]\nrules: {tidy: {}}")
    assert "KeyError: 'paint' (site.py, line 10)" in run("plan riverside --ruleset site.yaml", status=2)


def test_a_rules_prints_stay_out_of_the_plan(tmp_path):
    source = GOOD.replace("_check_rust(self): ...", "_check_rust(self): print('rust')")
    write(tmp_path, site_py=source, site_yaml="plugins: [site.py]\nrules: {tidy: {}}")
    line = ["plan", "riverside", "--search", "greedy", "--format", "json", "--ruleset", str(tmp_path / "site.yaml")]
    result = CliRunner().invoke(cli, line)
    assert json.loads(result.stdout)["steps"]
    assert "rust" in result.stderr


def test_a_plugin_file_may_not_take_a_name(tmp_path):
    with pytest.raises(InputError, match=r"2 rules are named `load-limits`: .*site.py"):
        resolve(tmp_path, "plugins: [site.py]", site_py=GOOD.replace('"tidy"', '"load-limits"'))


def test_a_pack_ships_rules_and_rulesets(tmp_path, install, site_packages):
    (site_packages.folder / "neat.yaml").write_text("rules: {tidy: {}}")
    install("acme-rules", GOOD + "@hookimpl\ndef rulesets():\n    return [Path(__file__).with_name('neat.yaml')]")
    ruleset = resolve(tmp_path, "extends: [neat]\nrequires: {Acme_Rules: '>=1.2,<2'}")
    assert ruleset.record()["rules"] == {"tidy": {"use": "tidy"}}
    assert ruleset.record()["packs"]["acme-rules"] == "1.2.0"
    assert "acme-rules" not in resolve(tmp_path, "rules: {}").record()["packs"]
    with pytest.raises(InputError, match=r"needs the pack `acme-rules` >=2, and 1.2.0 is installed"):
        resolve(tmp_path, "requires: {acme-rules: '>=2'}")


def test_a_broken_pack_stops_only_the_rulesets_that_need_it(tmp_path, install):
    install("acme-rules", GOOD.replace("check_standing", "check_standng"))
    assert len(resolve(tmp_path, "rules: {load-limits: {}}").rules) == 1
    for text in ("requires: {acme-rules: }", "rules: {tidy: {}}", "extends: [neat]"):
        with pytest.raises(InputError, match=r"pack `acme-rules` .* failed to load: Tidy.check_standng"):
            resolve(tmp_path, text)


def test_two_packs_with_one_name_stop_only_its_use(tmp_path, install):
    install("acme-rules", GOOD)
    install("other-rules", GOOD)
    assert len(resolve(tmp_path, "rules: {load-limits: {}, tidy: false}").rules) == 1
    with pytest.raises(InputError, match=r"2 rules are named `tidy`: (?=.*acme-rules)(?=.*other-rules)"):
        resolve(tmp_path, "rules: {tidy: {}}")


def test_a_broken_pack_leaves_the_commands_working(install, run):
    install("acme-rules", "raise RuntimeError('no licence')")
    run("--help")
    run("plan riverside --search greedy")
    assert "RuntimeError: no licence (acme_rules.py, line 1)" in run("plugins")
    assert "load-limits" in run("rules")
    assert "no licence" in run("rules tidy", status=2)


def test_formats_that_clash_stop_only_their_own_use(install, run):
    source = "from yardwright import *\nclass Pdf(Writer):\n name = 'pdf'\n write = print\n"
    for pack in ("acme-pdf", "other-pdf"):
        install(pack, source + "@hookimpl\ndef writers(): return [Pdf]")
    run("plan riverside --search greedy --out plan.json")
    assert "2 writers are named `pdf`" in run("plan riverside --format pdf", status=2)
