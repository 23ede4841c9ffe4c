"""Every phrase in the source has its Chinese, and every entry of a catalogue has its phrase."""

import ast
import re
from functools import cache
from pathlib import Path
from string import Formatter

import polib
import pytest

from output.sample import run

ROOT = Path(__file__).parents[2]
CORE = ROOT / "core" / "yardwright"
# Each ships by itself, so it may count only on its own catalogues and the core's.
PACKAGES = [CORE, ROOT / "plugins" / "yardwright_plugins", ROOT / "plugins" / "dangerous-goods" / "src"]
each_package = pytest.mark.parametrize("package", PACKAGES, ids=["core", "plugins", "dangerous-goods"])


@cache
def nodes(package):
    trees = {file: ast.parse(file.read_text("utf-8")) for file in sorted(package.rglob("*.py"))}
    return [(file, node) for file, tree in trees.items() for node in ast.walk(tree)]


@cache
def entries(package):
    return [(file, entry) for file in sorted(package.rglob("zh/*.po")) for entry in polib.pofile(str(file))]


def phrase_of(node):
    """What this node gives to `say` or a speaker, or keeps for one under the name `phrase`."""
    if isinstance(node, ast.Call) and node.args and re.search(r"(\bsay|^speaker\(.*\))$", ast.unparse(node.func)):
        return node.args[0]
    if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "phrase":
        return node.value
    return None


def choices(node):
    if isinstance(node, ast.IfExp):
        return [*choices(node.body), *choices(node.orelse)]
    return [choice for value in node.values for choice in choices(value)] if isinstance(node, ast.BoolOp) else [node]


@cache
def said(package):
    given = [(file, phrase) for file, node in nodes(package) if (phrase := phrase_of(node))]
    return [(f"{file.relative_to(ROOT)}:{one.lineno}", one) for file, phrase in given for one in choices(phrase)]


def places(phrase):
    """The numbers of the values that a phrase shows. One that cannot be filled in shows none."""
    try:
        fields = [field for _, field, _, _ in Formatter().parse(phrase) if field is not None]
    except ValueError:
        return set()
    if any(fields) and not all(fields):
        return {"numbered and unnumbered"}
    return {field or str(number) for number, field in enumerate(fields)}


@each_package
def test_every_phrase_has_its_chinese(package):
    known = {entry.msgid for _, entry in entries(CORE) + entries(package) if entry.translated()}
    phrases = [(where, node.value) for where, node in said(package) if isinstance(node, ast.Constant)]
    assert phrases
    assert [(where, phrase) for where, phrase in phrases if phrase not in known] == []


@each_package
def test_no_phrase_is_filled_in_before_it_is_looked_up(package):
    assert [where for where, node in said(package) if isinstance(node, ast.JoinedStr)] == []


@each_package
def test_a_translation_shows_the_values_of_its_english(package):
    assert [entry.msgid for _, entry in entries(package) if places(entry.msgid) != places(entry.msgstr)] == []


@each_package
def test_no_fault_or_refusal_is_worded_outside_say(package):
    def is_sentence(node):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        return any(isinstance(p, ast.Constant) and re.match("(?!--).*[a-z] [a-z]", str(p.value)) for p in parts)

    bare = [
        f"{file.relative_to(ROOT)}:{node.lineno}"
        for file, node in nodes(package)
        if isinstance(node, ast.Call) and re.search("([Ff]ault|[Rr]efusal|IllegalPlan)$", ast.unparse(node.func))
        if not {"benchmark", "generate.py", "rule_pages.py"} & set(file.parts)  # These commands are English.
        if any(is_sentence(choice) for argument in node.args for choice in choices(argument))
    ]
    assert bare == []


def test_no_entry_is_stale():
    """A phrase that is put together as the program runs, or is a library's, has a `#.` comment that says so."""
    written = {node.value for package in PACKAGES for _, node in nodes(package) if isinstance(node, ast.Constant)}
    pages = "".join(file.read_text("utf-8") for end in ("jinja", "js") for file in (ROOT / "plugins").rglob(f"*.{end}"))
    stale = [
        (file.name, entry.msgid)
        for package in PACKAGES
        for file, entry in entries(package)
        if file.stem != "libraries" and not entry.comment and " " in entry.msgid
        if entry.msgid not in written and entry.msgid not in pages
    ]
    assert stale == []


def test_folders_of_translations_may_share_a_name():
    assert "are named" not in run("plugins").stdout
