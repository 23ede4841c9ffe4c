import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def imports(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield path, node.module or ""
            elif isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)


def test_built_in_plugins_use_only_what_any_plugin_may():
    found = [(path, name) for path, name in imports(ROOT / "plugins") if name.startswith("yardwright.")]
    assert found
    assert [(path, name) for path, name in found if not name.startswith("yardwright.provisional.")] == []


def test_the_moves_and_searches_name_no_rule_or_strategy():
    from yardwright_plugins import rules, strategies

    names = "|".join(one.name for one in (*rules.rules(), *strategies.strategies()))
    sources = [*(ROOT / "core/yardwright/search").rglob("*.py"), *(ROOT / "core/yardwright/yard").rglob("*.py")]
    assert [path for path in sources if re.search(names, path.read_text(encoding="utf-8"))] == []
