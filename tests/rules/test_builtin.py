"""What the rule tests in builtin/ cannot say."""

from pathlib import Path

import pytest

from yardwright import InputError, load
from yardwright_plugins.rules import rules
from yardwright_plugins.tools.ruletest.reading import read_tests


@pytest.mark.parametrize("rule", rules(), ids=lambda rule: rule.name)
def test_each_rule_has_a_plan_that_changes_without_it(rule):
    tests = read_tests(Path(__file__).parent / "builtin" / f"{rule.name}.ruletest.yaml")
    assert any(rule.name in test.spec.without for test in tests)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("route-limits: {limits: [{via: [leed], room_m: 9}]}", "no place `leed`; did you mean `lead`?"),
        ("route-limits: {limits: [{via: [M1.right], room_m: 9}]}", "no place `M1.right`"),
        ("route-limits: {limits: [{via: [lead], room_m: 9, while_occupied: lead}]}", "no track `lead`"),
        ("route-limits: {limits: [{via: [lead], room_m: 9, less_standing: true}]}", "needs the track"),
        ("route-limits: {limits: [{via: [], room_m: 9}]}", "via"),
        ("segregation: {apart: [[a, b, c]]}", "apart"),
        ("load-limits: {max_wagons: -1}", "max_wagons"),
        ("target-tracks: {retrun: [parking]}", "did you mean `return`?"),
        ("stage-cycle: {}", "minutes"),
        ("zone-limits: {zones: {east: {tracks: [P1, P22], max_wagons: 1}}}", "no track `P22`; did you mean `P2`?"),
        ("slow-moves: {tracks: L11, minutes: 1}", "no track `L11`"),
        ("slow-moves: {tracks: L1}", "it needs `travel_factor`"),
        ("train-order: {}", "it needs `first`, `last` or `by`"),
    ],
)
def test_an_option_that_does_not_fit_stops_the_run(tmp_path, rule, cause):
    (ruleset := tmp_path / "site.yaml").write_text(f"format: 1\nrules:\n  {rule}\n")
    with pytest.raises(InputError) as raised:
        load("riverside", ruleset=ruleset)
    assert cause in str(raised.value)
    assert "site.yaml: line 3" in str(raised.value)
