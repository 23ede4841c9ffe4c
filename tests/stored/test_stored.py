"""The files here are invented, and were written in a released format. Never rewrite them."""

import json
from pathlib import Path

import pytest

import yardwright

PLANS = sorted(Path(__file__).parent.glob("format-*/*/plan.json"))


def holds(now, stored):
    """Whether everything that was stored is still there. Formats may gain keys."""
    if isinstance(stored, dict):
        return all(key in now and holds(now[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(now) == len(stored) and all(map(holds, now, stored))
    return now == stored


@pytest.mark.parametrize("path", PLANS, ids=lambda path: f"{path.parents[1].name}/{path.parent.name}")
def test_a_stored_case_and_its_plan_open_whole(path):
    stored = json.loads(path.read_text(encoding="utf-8"))
    case = yardwright.load(path.parent)
    replayed = json.loads(json.dumps(yardwright.check(case, path).body()))
    assert not case.warnings
    assert all(holds(replayed[key], stored[key]) for key in replayed if key in stored)
    assert set(stored) - set(replayed) == {"format", "kind", "station", "status", "search", "made_with"}
