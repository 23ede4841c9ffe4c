import ast
import re
from pathlib import Path

import yardwright

ROOT = Path(__file__).parents[2]


def imports(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield path, node.module or ""
            elif isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)


def test_the_core_imports_nothing_from_the_plugins():
    found = list(imports(ROOT / "core"))
    assert found
    assert [(path, name) for path, name in found if name.startswith("yardwright_plugins")] == []


def test_plugins_use_only_the_public_names():
    """All but the built-in estimate, which is compiled with the search and reads its tables."""
    found = imports(ROOT / "plugins")
    assert [
        (path, name) for path, name in found if name.startswith("yardwright.") and path.parent.name != "estimates"
    ] == []


def test_the_moves_and_searches_name_no_rule_or_strategy():
    from yardwright_plugins import rules, strategies

    names = "|".join(one.name for one in (*rules.rules(), *strategies.strategies()))
    sources = [*(ROOT / "core/yardwright/search").rglob("*.py"), *(ROOT / "core/yardwright/yard").rglob("*.py")]
    assert [path for path in sources if re.search(names, path.read_text(encoding="utf-8"))] == []


def test_every_public_name_is_in_the_manual():
    manual = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md"))
    assert [name for name in yardwright.__all__ if not re.search(rf"`(yardwright\.)?{name}\b", manual)] == []
