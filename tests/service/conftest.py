import shutil

import pytest

from log.kit import write_case
from service.kit import Service
from yardwright_plugins.log import Log


@pytest.fixture(scope="session")
def works(tmp_path_factory):
    """Makes a folder with a new log of the works, as `yard.log`."""
    first = tmp_path_factory.mktemp("works")
    Log.open(write_case(first / "case"), first / "yard.log", clock="reports", effort=0.02, cores=1).close()
    return lambda: shutil.copytree(first, tmp_path_factory.mktemp("served"), dirs_exist_ok=True)


@pytest.fixture(scope="module")
def running(works):
    with Service(works(), "--log", "yard.log") as service:
        yield service


@pytest.fixture
def service(running):
    with running.restored():
        yield running
