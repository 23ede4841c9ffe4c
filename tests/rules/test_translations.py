"""The built-in rules, the policies and the dangerous-goods pack give their reasons in Chinese too."""

import ast
from pathlib import Path

import pytest

from yardwright import bind, language, load
from yardwright.base.language import phrases

PLUGINS = Path(__file__).parents[2] / "plugins"


def texts(node):
    return [part.value for part in ast.walk(node) if isinstance(part, ast.Constant) and isinstance(part.value, str)]


@pytest.mark.parametrize("folder", ["yardwright_plugins/rules", "yardwright_plugins/policies", "dangerous-goods/src"])
def test_every_phrase_has_its_chinese(folder, site_packages):
    site_packages.install(PLUGINS / "dangerous-goods")
    load("riverside")
    nodes = [node for file in (PLUGINS / folder).rglob("*.py") for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    said = [node.args[0] for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "say"]
    said += [node.value for node in nodes if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "phrase"]
    english = {node.value for node in said if isinstance(node, ast.Constant)}
    assert english
    assert english - phrases("zh", "").keys() == set()


def test_no_built_in_rule_returns_bare_english():
    for file in (PLUGINS / "yardwright_plugins" / "rules").glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Return) and node.value and "say(" not in ast.unparse(node):
                assert [text for text in texts(node.value) if " " in text] == [], file.name


def test_a_reason_follows_the_language_of_the_run(tmp_path):
    (tmp_path / "site.yaml").write_text("rules: {barrier: {wagons: {loaded: true}}}")
    case = load("riverside", ruleset=tmp_path / "site.yaml")
    with language("zh"):
        assert "隔离车" in bind(case.ruleset.rules[0], case).check_haul(case.wagons[1:2])
