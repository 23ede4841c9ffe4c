import json
from types import SimpleNamespace

import pytest

from packs.kit import resolve, ruled
from yardwright import InputError, PluginError
from yardwright.ruleset.resolved import options_of

SITE = '''
from yardwright import BaseRule, Rule, Strategy, hookimpl

class Cap(Rule):
    """Cap something."""
    name = "cap"
    limit: int
    goods: frozenset[str] = frozenset()

    def prepare(self, case):
        if self.limit == 13:
            raise ValueError("13 is unlucky")
        1 / self.limit

class Wide(Strategy):
    name = "wide"
    width: int = 1

class Elsewhere(BaseRule):
    name = "elsewhere"
    kind = "ferry"

@hookimpl
def rules():
    return [Cap, Elsewhere]

@hookimpl
def strategies():
    return [Wide]
'''
BASE = "rules:\n  load-limits: {max_wagons: 30, min_wagons: 3}\n  temporary-parking:\n"


def options(ruleset):
    return {rule.label: options_of(rule) for rule in ruleset.rules}


def test_later_files_override_option_by_option(tmp_path):
    ruleset = resolve(
        tmp_path,
        "extends: [base.yaml, night.yaml]\nrules: {load-limits: {max_tonnes: 900}, temporary-parking: false}",
        base_yaml=BASE,
        night_yaml="rules: {load-limits: {max_wagons: 12}}",
    )
    assert options(ruleset) == {"load-limits": {"max_wagons": 12, "max_tonnes": 900, "min_wagons": 3, "min_tonnes": 0}}
    setters = {
        option: setting.document.path.name for option, setting in ruleset.uses["rules", "load-limits"].options.items()
    }
    assert setters == {"min_wagons": "base.yaml", "max_wagons": "night.yaml", "max_tonnes": "ruleset.yaml"}


def test_a_second_use_has_its_own_options_and_can_be_overridden(tmp_path):
    base = BASE + "  night: {use: load-limits, max_wagons: 12}"
    ruleset = resolve(tmp_path, "extends: base.yaml\nrules: {night: {max_tonnes: 5}}", base_yaml=base)
    assert options(ruleset)["night"] == {"max_wagons": 12, "max_tonnes": 5, "min_wagons": 0, "min_tonnes": 0}
    assert [rule.label for rule in ruleset.without("night").rules] == ["load-limits", "temporary-parking"]


def test_a_rule_that_is_switched_on_again_keeps_its_options(tmp_path):
    files = {"base_yaml": BASE, "off_yaml": "extends: [base.yaml]\nrules: {load-limits: false}"}
    ruleset = resolve(tmp_path, "extends: [off.yaml]\nrules: {load-limits: {max_wagons: null}}", **files)
    assert options(ruleset)["load-limits"] == {"max_wagons": None, "max_tonnes": None, "min_wagons": 3, "min_tonnes": 0}


def test_paths_are_relative_to_the_file_that_gives_them(tmp_path):
    (tmp_path / "group").mkdir()
    (tmp_path / "group/site.py").write_text(SITE)
    (tmp_path / "group/base.yaml").write_text("plugins: [./site.py]\nrules: {cap: {limit: 2}}")
    ruleset = resolve(tmp_path, "extends: [group/base.yaml]\nplugins: [group/site.py]")
    assert options(ruleset) == {"cap": {"limit": 2, "goods": []}}


def test_strategies_take_options_and_default_to_the_planners(tmp_path):
    planner = SimpleNamespace(component_bases={}, kind="yard", default_ruleset="usual.yaml", ruleset_settings=None)
    files = {"site_py": SITE, "usual_yaml": "strategies: [wide: {width: 7}]\nrules: {load-limits: {}}"}
    ruleset = resolve(tmp_path, "plugins: [site.py]", planner, **files)
    assert ([one.width for one in ruleset.strategies], ruleset.rules) == ([7], ())
    assert resolve(tmp_path, "strategies: []", planner).strategies == ()


def test_the_record_is_the_same_in_any_folder(tmp_path):
    records = []
    for folder in (tmp_path / "one", tmp_path / "two"):
        folder.mkdir()
        text = f"plugins: [{folder}/site.py]\nrules: {{cap: {{limit: 4, goods: [c, a, b]}}}}"
        records.append(json.dumps(resolve(folder, text, site_py=SITE).record()))
    assert records[0] == records[1]
    record = json.loads(records[0])
    assert record["rules"] == {"cap": {"use": "cap", "limit": 4, "goods": ["a", "b", "c"]}}
    assert (list(record["packs"]), record["plugins"][0]["file"]) == (["yardwright"], "site.py")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("format: 2", "reads format 1, not `2`"),
        ("rule: {}", "no key `rule`; did you mean `rules`?"),
        ("rules: [load-limits]", "`rules` must be a mapping"),
        ("rules: {load-limit: {}}", "no rule `load-limit`; did you mean `load-limits`?"),
        ("rules: {temporary-parkng: false}", "did you mean `temporary-parking`?"),
        ("rules: {night: {use: load-limit}}", "did you mean `load-limits`?"),
        ("rules: {night: {use: [a]}}", "`use` takes the name of a rule"),
        ("rules: {load-limits: 30}", "takes its options"),
        ("rules: {load-limits: {max_wagon: 3}}", "no option `max_wagon`; did you mean `max_wagons`?"),
        ("rules: {load-limits: {self: 3}}", "no option `self`"),
        ("rules: {load-limits: {max_wagons: many}}", "expected a whole number, not `many`"),
        ("rules: {cap: {}}", "`cap`: needs the option `limit`"),
        ("rules: {elsewhere: {}}", "the rule `elsewhere` is for a ferry, and this station is a yard"),
        ("strategies: [wid]", "no strategy `wid`; did you mean `wide`?"),
        ("strategies: [[wide]]", "is a name, or"),
        ("strategies: [wide: {widt: 1}]", "did you mean `width`?"),
        ("extends: [standrd]", "no ruleset `standrd`; did you mean `standard`?"),
        ("extends: [rulset.yaml]", "no ruleset file `rulset.yaml`; did you mean `ruleset.yaml`?"),
        ("extends: [ruleset.yaml]", "in a circle: ruleset.yaml, ruleset.yaml"),
        ("extends: [{a: b}]", "must list names"),
        ("requires: {absent: '>=1'}", "the pack `absent` is not installed"),
        ("requires: {Yardwright: '>=99'}", "needs the pack `Yardwright` >=99, and "),
        ("requires: {yardwright: new}", "not a range of versions"),
    ],
)
def test_a_fault_names_the_line_and_the_cause(tmp_path, line, cause):
    with pytest.raises(InputError) as error:
        resolve(tmp_path, f"plugins: [site.py]\n{line}", site_py=SITE)
    [fault] = error.value.faults
    assert cause in fault.cause
    assert fault.place.startswith("line 2")


def test_faults_in_every_file_come_at_once(tmp_path):
    with pytest.raises(InputError) as error:
        resolve(
            tmp_path,
            "extends: [base.yaml]\nrules:\n  load-limits: {min_wagons: -1}\n  nothing: {}",
            base_yaml="rules:\n  load-limits:\n    max_wagons: x",
        )
    places = {(fault.file.rpartition("/")[2], fault.place.split(",")[0]) for fault in error.value.faults}
    assert places == {("base.yaml", "line 3"), ("ruleset.yaml", "line 3"), ("ruleset.yaml", "line 4")}


def test_an_empty_file_is_not_taken_for_no_rules(tmp_path):
    with pytest.raises(InputError, match="the file is empty"):
        resolve(tmp_path, "# nothing")


def test_extending_has_a_limit(tmp_path):
    files = {f"r{i}_yaml": f"extends: [r{i + 1}.yaml, r{i + 1}.yaml]" for i in range(40)}
    with pytest.raises(InputError, match="more than 100 files"):
        resolve(tmp_path, "extends: [r0.yaml]", r40_yaml=BASE, **files)


def test_an_option_that_does_not_fit_the_case_is_a_fault_at_its_line(tmp_path):
    ruleset = resolve(tmp_path, "plugins: [site.py]\nrules:\n  cap: {limit: 13}", site_py=SITE)
    with pytest.raises(InputError, match=r"ruleset.yaml: line 3.*13 is unlucky"):
        ruled(ruleset)
    with pytest.raises(PluginError, match=r"rule `cap` failed in prepare: .*ZeroDivisionError.*site.py, line 13"):
        ruled(resolve(tmp_path, "plugins: [site.py]\nrules: {cap: {limit: 0}}"))
