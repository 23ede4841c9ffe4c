"""A rule test must fail when it should, and say why."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

HEAD = """\
format: 1
rules: {load-limits: {max_wagons: 2}, fewest-hooks: {}}
wagons: [{to: B, repeat: 3}]
tests:
  it:
"""


def write(body, name="a.ruletest.yaml"):
    Path(name).write_text(HEAD + "".join(f"    {line}\n" for line in body.split("; ")), "utf-8")


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("steps: [A+3, B-3]", "load-limits: 3 wagons"),
        ("steps: [A+2]", "the engine still holds"),
        ("steps: [A+2, B-2]; refused: {}", "no rule refused step 2"),
        ("steps: [A+2, B-2]; refused: true", "no rule refused step 2"),
        ("steps: [A+3]; refused: false", "refused at step 1"),
        ("steps: [A+4]; refused: {}", "no rule refused step 1"),
        ("steps: [A+3, B-3]; refused: {}", "one came sooner"),
        ("steps: [A+3]; refused: {step: 2}", "there are only 1"),
        ("steps: [A+3]; refused: {by: fewest-hooks}", "expected a refusal by fewest-hooks"),
        ("steps: [A+3]; refused: too heavy", "expected the reason to contain `too heavy`"),
        ("steps: [A+2, B-2]; plan: {}", "unplaced: expected [], found [3]"),
        ("plan: {hooks: 0}", "hooks: expected 0, found 4"),
        ("plan: {minutes: 1.5}", "minutes: expected 1.5, found 7"),
        ("plan: {steps: []}", "steps: expected [], found [A+"),
        ("plan: {standing: {A: [1]}}", "on A: expected [1], found []"),
        ("plan: {standing: {Z: []}}", "no such track"),
        ("plan: {orders: {D: {track: B}}}", "D's track: expected B, found nothing"),
        ("plan: {orders: {D: {}}}", "D: expected filled, found nothing"),
        ("plan: {}; without: {load-limits: {hooks: 4}}", "without load-limits: hooks: expected 4, found 2"),
        ("wagons: [{to: B}]; plan: {}; without: {load-limits: {}}", "without load-limits: the plan is the same"),
    ],
)
def test_a_false_expectation_fails(run, body, said):
    write(body)
    output = run("test a.ruletest.yaml", status=1)
    assert said in output
    assert "FAIL it (line 5)" in output
    assert output.endswith("0 passed, 1 failed")


@pytest.mark.parametrize(
    ("body", "line", "said"),
    [
        ("orders: []", 5, "needs `steps`"),
        ("steps: [A+1]; refuse: x", 7, "did you mean `refused`?"),
        ("steps: [take three]", 6, "not `take three`"),
        ("plan: {}; refused: x", 5, "`refused` goes with `steps`"),
        ("plan: {hoks: 1}", 6, "did you mean `hooks`?"),
        ("plan: {}; without: {load-limit: {}}", 7, "did you mean `load-limits`?"),
        ("plan: {}; rules: {load-limits: {max_wagon: 1}}", 7, "did you mean `max_wagons`?"),
        ("plan: {}; wagons:; - {repeat: 5}; - {load: heavy}", 9, "`heavy`"),
        ("plan: {}; wagons:; - {track: Z}", 8, "no track `Z`"),
        ("plan: {}; wagons: [{repeat: 0}]", 7, "expected 1 to 1000"),
        ("plan: {}; orders: [{order: D, kind: dlivery}]", 7, "`dlivery`"),
        ("plan: {}; tracks: [A, {name: B, capacity: many}]", 7, "`many`"),
        ("plan: {}; station: {minutes: {couple: slow}}", 7, "`slow`"),
    ],
)
def test_a_fault_names_its_line(run, body, line, said):
    write(body)
    output = run("test .", status=2)
    assert f"a.ruletest.yaml: line {line}" in output
    assert said in output


@pytest.mark.parametrize(
    "text", ["", "[1]", "rules: {}", "tests: [1]", "tests: {it: 1}", "tests: {it: {plan: 1}}", "{"]
)
def test_a_file_with_no_sound_test_never_passes(run, text):
    Path("a.ruletest.yaml").write_text(text)
    assert run("test .", status=2).startswith("error: a.ruletest.yaml")


def test_finding_no_tests_is_an_error(run):
    assert "*.ruletest.yaml" in run("test .", status=2)
    assert "nowhere.yaml" in run("test nowhere.yaml", status=2)


@pytest.mark.parametrize(
    ("answer", "said"), [("1 / 0", "ZeroDivisionError"), ("next(ANSWERS)", "does not depend on its arguments alone")]
)
def test_a_rule_that_misbehaves_fails_its_test(run, answer, said):
    Path("odd.py").write_text(f"""
from itertools import cycle
from yardwright import Rule, hookimpl
ANSWERS = cycle([None, "no"])
class Odd(Rule):
    name = "odd"
    def check_haul(self, wagons):
        return {answer}
@hookimpl
def rules():
    return [Odd]
""")
    write("plugins: [odd.py]; rules: {odd: {}}; plan: {}")
    output = run("test .", status=1)
    assert "`odd`" in output
    assert said in output


def test_the_manuals_example_passes(run):
    manual = (Path(__file__).parents[2] / "docs" / "rule-tests.md").read_text("utf-8")
    Path("limits.ruletest.yaml").write_text(re.search(r"```yaml\n(.*?)```", manual, re.DOTALL)[1])
    assert run("test limits.ruletest.yaml").endswith("3 passed, 0 failed")


def test_pytest_collects_rule_tests_and_no_other_yaml(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("steps: [A+3]; refused: true", "good.ruletest.yaml")
    write("plan: {hooks: 1}", "bad.ruletest.yaml")
    write("plan: {hooks: 1}", "test_data.yaml")
    done = subprocess.run([sys.executable, "-m", "pytest", "-q"], capture_output=True, text=True, check=False)
    assert "1 failed, 1 passed" in done.stdout
    assert "hooks: expected 1, found 4" in done.stdout
