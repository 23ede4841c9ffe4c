"""The files here are invented, and were written for a released format or interface. Never rewrite them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import yardwright

PLANS = sorted(Path(__file__).parent.glob("format-*/*/*.json"))
HERE = Path(__file__).parent


def holds(now, stored):
    """Whether everything that was stored is still there. Formats may gain keys."""
    if isinstance(stored, dict):
        return all(key in now and holds(now[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(now) == len(stored) and all(map(holds, now, stored))
    return now == stored


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.relative_to(HERE).as_posix())
def test_a_stored_case_and_its_plan_open_whole(path):
    stored = json.loads(path.read_text(encoding="utf-8"))
    case = yardwright.load(path.parent)
    replayed = json.loads(json.dumps(yardwright.check(case, path).body()))
    assert not case.warnings
    assert all(holds(replayed[key], stored[key]) for key in replayed if key in stored)
    assert set(stored) - set(replayed) == {"format", "kind", "station", "status", "search", "made_with"}


@pytest.mark.parametrize(("interface", "count"), [(1, 64), (2, 80)])
def test_every_released_name_is_still_public(interface, count):
    released = (HERE / f"interface-{interface}" / "names.txt").read_text().split()
    assert len(released) == count
    assert [name for name in released if name not in yardwright.__all__ or not hasattr(yardwright, name)] == []


@pytest.mark.parametrize(("interface", "pack"), [(1, "works"), (2, "site")])
def test_a_released_program_and_its_pack_run_unchanged(tmp_path, interface, pack):
    released = HERE / f"interface-{interface}"
    (info := tmp_path / "site" / f"{pack}_pack-1.0.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {pack}-pack\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(f"[yardwright]\n{pack} = {pack}_pack\n")
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(info.parent), str(released)])}
    ran = subprocess.run(
        [sys.executable, released / "program.py"], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    assert ran.stdout == (released / "printed.txt").read_text()
