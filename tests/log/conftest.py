import shlex
import shutil

import pytest
from click.testing import CliRunner

from log.kit import QUICK, write_case
from yardwright.cli.main import cli
from yardwright_plugins.log import Log


@pytest.fixture(scope="session")
def opened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("opened")
    Log.open(write_case(folder / "works"), folder / "yard.log", clock="reports", effort=0.02, cores=1).close()
    return folder


@pytest.fixture
def log(opened, tmp_path, monkeypatch):
    """A log of the works with list 1, as `yard.log` in the working folder, beside its case."""
    shutil.copytree(opened, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    with Log("yard.log") as log:
        yield log


@pytest.fixture
def log_of(tmp_path, monkeypatch):
    """Opens a log of the works with some files changed, such as `rules_yaml`."""
    monkeypatch.chdir(tmp_path)
    logs = []

    def log_of(clock="reports", today=None, **changed):
        more = {"today": today} if today else {}
        logs.append(Log.open(write_case("other", **changed), f"other-{len(logs)}.log", clock=clock, **more, **QUICK))
        return logs[-1]

    yield log_of
    for log in logs:
        log.close()


@pytest.fixture
def shift(log, monkeypatch):
    """Runs `yardwright shift COMMAND yard.log ...`. Spacing is evened out."""
    monkeypatch.setenv("COLUMNS", "300")

    def shift(line, status=0, text=None):
        command, *rest = shlex.split(line)
        rest += ["--effort", "0.004", "--cores", "1"] * (command == "replan")
        result = CliRunner().invoke(cli, ["shift", command, "yard.log", *rest], input=text, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    return shift
