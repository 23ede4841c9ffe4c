import pytest

import yardwright
from depot.invented import write


@pytest.fixture
def depot(tmp_path):
    """Load a case from a station, its rows and perhaps a ruleset."""
    return lambda *parts, **ruleset: yardwright.load(write(tmp_path, *parts, ruleset))
