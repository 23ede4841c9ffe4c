"""The walk through a shift runs as written, and shows what the page says."""

import re
from pathlib import Path

import pytest

from desk.kit import write

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page):
    """Each fenced block as (the file named just before it, its language, its text)."""
    return re.findall(r"(?:`([^`\n]+)`:\n\n)?```(\w+)\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(("page", "commands"), [("shift.md", 17), ("hand-written-lists.md", 1)])
def test_the_commands_run(run, page, commands):
    said = []
    for file, language, text in blocks(page):
        if language == "sh":
            said += [run(line.removeprefix("yardwright ")) for line in text.splitlines()]
        elif language == "text":
            assert [line for line in text.splitlines() if " ".join(line.split()) not in said[-1]] == []
        else:
            write(file, text)
    assert len(said) == commands
    if page == "shift.md":
        assert "CHANGED" in Path("list-2.html").read_text("utf-8")


@pytest.mark.parametrize("page", ["replan.md", "log.md"])
def test_the_python_example(run, capsys, page):
    [code] = (text for _, language, text in blocks(page) if language == "python")
    exec(code, {})
    assert capsys.readouterr().out.strip() == code.rpartition("# ")[2].strip()
