"""What holds for every page of the manual: its links lead somewhere, and its examples are sound."""

import re
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import yardwright
from manual import reference
from yardwright.cli.main import cli

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("plugins/*/README.md")]
FENCED = re.compile(r"(?:`([^`\n]+)`:\n\n)?```(\w*)\n(.*?)```", re.DOTALL)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    """Each link within the project, as a path and an anchor."""
    targets = (target.partition("#") for target in re.findall(r"\]\(([^)\s:]+)\)", prose(page)))
    return [((page.parent / file).resolve() if file else page, anchor) for file, _, anchor in targets]


def anchors(page):
    return [re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in re.findall("(?m)^#+ (.*)", prose(page))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    assert [
        (to, anchor) for to, anchor in links(page) if not to.exists() or (anchor and anchor not in anchors(to))
    ] == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) - {to for to, _ in links(PAGES[0])} == set()


def test_the_commands_that_are_shown_have_those_options():
    shown = [
        line for page in PAGES for line in re.findall(r"(?m)(?:^|`)yardwright ([a-z][^`\n]*)", page.read_text("utf-8"))
    ]
    assert len(shown) > 50
    for name, *words in (shlex.split(line, comments=True) for line in shown):
        command = cli.get_command(click.Context(cli), name)
        if isinstance(command, click.Group) and words:
            command = command.commands.get(words[0], command)
        known = {option for parameter in command.params for option in (*parameter.opts, *parameter.secondary_opts)}
        assert {word for word in words if word.startswith("--")} <= known, name


def test_the_source_files_that_are_named_exist():
    folders = [ROOT, ROOT / "core/yardwright", ROOT / "plugins/yardwright_plugins"]
    text = prose(ROOT / "docs/architecture.md") + prose(ROOT / "docs/development.md")
    named = re.findall(r"`([\w./-]+/(?:\w+\.py)?)`", text)
    assert named
    assert [name for name in named if not any((folder / name).exists() for folder in folders)] == []


def test_the_python_reference_is_complete_and_current():
    assert sorted(reference.names()) == sorted(yardwright.__all__), "list each public name in tests/manual/reference.py"
    assert reference.PAGE.read_text("utf-8") == reference.page(), "run: python tests/manual/reference.py"


@pytest.fixture
def examples(tmp_path, monkeypatch):
    """Each Python example as a module, in a package for its page. The tutorial's go into a new pack, as it says."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    assert CliRunner().invoke(cli, ["new-pack", "acid-rules"]).exit_code == 0
    Path("acid-rules/src/yardwright_acid_rules").rename("page_tutorial")
    files = []
    for page in PAGES:
        package = tmp_path / f"page_{page.stem.replace('-', '_')}"
        package.mkdir(exist_ok=True)
        (package / "__init__.py").touch()
        for number, (name, syntax, text) in enumerate(FENCED.findall(page.read_text("utf-8"))):
            if syntax == "python":
                files.append(package / (Path(name).name if name.endswith(".py") else f"block_{number}.py"))
                files[-1].write_text(text, "utf-8")
    assert len(files) > 15
    yield files
    for module in [module for module in sys.modules if module.startswith("page_")]:
        del sys.modules[module]


def test_the_examples_run(examples):
    # The tests of each topic check what its examples do. This catches one that they have not taken up.
    for file in examples:
        defined = vars(import_module(f"{file.parent.name}.{file.stem}".removesuffix(".__init__")))
        for hook in (one for one in defined.values() if hasattr(one, "yardwright_impl")):
            assert hook(), f"{hook.__name__} in {file.parent.name} offers nothing"


def test_the_examples_pass_mypy(examples):
    # From the root, it shares its settings and its cache with the check of the source.
    command = [sys.executable, "-m", "mypy", "--strict", *examples]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr
