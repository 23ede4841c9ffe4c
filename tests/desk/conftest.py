import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from desk.kit import WORKS
from yardwright.cli.main import cli

SEARCHING = ("plan", "replan", "explain", "compare", "check")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command, with a short search, in a folder that holds the case `works`. Spacing is evened out."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "400")
    Path("works").mkdir()
    for name, text in WORKS.items():
        Path("works", name).write_text(text, "utf-8")

    def run(line, status=0):
        command, *rest = shlex.split(line)
        quick = ["--effort", "0.002", "--cores", "1"] * (command in SEARCHING)
        if command == "shift" and rest[0] in ("open", "replan"):
            rest += ["--effort", "0.02", "--cores", "1"]
        result = CliRunner().invoke(cli, [command, *quick, *rest], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    return run
