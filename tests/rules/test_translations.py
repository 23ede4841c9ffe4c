"""The built-in rules give their reasons in Chinese too."""

import ast
from pathlib import Path

from yardwright import bind, language, load

PLUGINS = Path(__file__).parents[2] / "plugins"


def texts(node):
    return [part.value for part in ast.walk(node) if isinstance(part, ast.Constant) and isinstance(part.value, str)]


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
