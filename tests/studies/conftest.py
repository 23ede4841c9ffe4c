import shlex

import pytest
from click.testing import CliRunner

from yardwright.cli.main import cli


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in an empty folder, and gives its result."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "300")

    def run(line, status=0):
        result = CliRunner().invoke(cli, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
