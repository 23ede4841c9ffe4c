"""The file: what it survives, and what it refuses."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from log.kit import QUICK, WORKS, facts_of, replan, write_case
from yardwright import InputError
from yardwright_plugins.log import CannotBeTrue, Log, store

SENDER = """\
import sys
from yardwright_plugins.log import Log
log, name = Log("yard.log"), sys.argv[1]
for number in range(int(sys.argv[2])):
    log.report({"id": f"{name}{number}", "type": "train", "train": "T1", "time": number})
    print(f"{name}{number}", flush=True)
"""


def sender(name, count):
    return subprocess.Popen([sys.executable, "-c", SENDER, name, str(count)], stdout=subprocess.PIPE, text=True)


def ids(path):
    with Log(path) as log:
        return [entry.id for entry in log.entries()]


def test_a_killed_process_loses_no_report_that_it_acknowledged(log):
    acknowledged = []
    for name, after in (("a", 3), ("b", 40), ("c", 190)):
        with sender(name, 10**5) as process:
            acknowledged += [process.stdout.readline().strip() for _ in range(after)]
            process.kill()
            acknowledged += [line.strip() for line in process.stdout if line.endswith("\n")]
        assert set(acknowledged) <= set(ids("yard.log"))
    assert log.store.value("PRAGMA integrity_check") == "ok"


def test_two_processes_report_at_once_while_a_backup_is_made(log):
    with sender("a", 60) as one, sender("b", 60) as other:
        one.stdout.readline()
        log.back_up("copy.log")
        assert (one.wait(), other.wait()) == (0, 0)
    assert len(ids("yard.log")) == 120 and "a0" in ids("copy.log")
    assert ids("copy.log") == ids("yard.log")[: len(ids("copy.log"))]
    with pytest.raises(InputError, match="never overwritten"):
        log.back_up("copy.log")


def test_a_full_disk_is_told_plainly_and_loses_nothing(log):
    log.store.rows(f"PRAGMA max_page_count = {log.store.value('PRAGMA page_count')}")
    before = facts_of(log)
    with pytest.raises(InputError, match=r"yard\.log: the disk is full, so nothing was recorded"):
        log.report_all({"type": "cancel", "order": "D1", "note": "x" * 2000} for _ in range(50))
    assert facts_of(log) == before
    log.store.rows("PRAGMA max_page_count = 100000")
    assert log.report({"type": "cancel", "order": "D1"}).entry.seq == 1


def test_a_file_that_is_no_log_or_a_newer_one_is_refused_and_left_untouched(log):
    log.back_up("newer.log")
    for name, statement in (("newer.log", "PRAGMA user_version = 99"), ("other.db", "CREATE TABLE t (x)")):
        with closing(sqlite3.connect(name)) as db:
            db.execute(statement)
    Path("empty").touch()
    causes = {"newer.log": "of version 99", "other.db": "no Yardwright log", "empty": "no Yardwright log"}
    for name, cause in (causes | {"works/wagons.csv": "no Yardwright log"}).items():
        before = Path(name).read_bytes(), sorted(Path().iterdir())
        with pytest.raises(InputError, match=cause):
            Log(name)
        assert (Path(name).read_bytes(), sorted(Path().iterdir())) == before
    with pytest.raises(InputError, match="no such log"):
        Log("missing.log")
    assert not Path("missing.log").exists()


def test_a_log_is_never_overwritten_and_a_failed_opening_leaves_no_file(log):
    with pytest.raises(InputError, match="never overwritten"):
        Log.open("works", "yard.log", **QUICK)
    before = sorted(Path().iterdir())
    with pytest.raises(InputError, match="only a works yard"):
        Log.open("junction", "new.log", **QUICK)
    assert sorted(Path().iterdir()) == before
    log.report({"type": "cancel", "order": "D1"})
    with pytest.raises(sqlite3.IntegrityError):
        log.store.rows("DELETE FROM reports")


def test_a_later_migration_brings_an_older_log_up_to_date(log, monkeypatch):
    monkeypatch.setattr(store, "MIGRATIONS", (*store.MIGRATIONS, ("CREATE TABLE later (x)",)))
    with Log("yard.log") as again:
        assert (again.store.rows("SELECT * FROM later"), again.shift()) == ([], log.shift())


def test_the_log_keeps_its_own_copy_of_rules_that_lie_outside_the_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rule = """\
from pathlib import Path
from yardwright import Rule, hookimpl
import helpers
class Shut(Rule):
    name = "shut"
    def check_target(self, order, track):
        return helpers.WHY if track.name == Path(__file__).with_name("shut.txt").read_text() else None
@hookimpl
def rules():
    return [Shut]
"""
    site = {
        "site.yaml": "plugins: [shut.py]\nrules: {shut: {}}\n",
        "shut.py": rule,
        "helpers.py": "WHY = 'no'",
        "shut.txt": "M1",
    }
    write_case("site", site)
    Log.open(write_case("works", rules_yaml="extends: [standard, ../site/site.yaml]\n"), "a.log", **QUICK).close()
    shutil.rmtree("site")
    shutil.rmtree("works")
    with Log("a.log") as log:
        assert {step["track"] for step in replan(log, afresh=True)["steps"] if "order" in step} == {"M2"}


def test_a_changed_station_is_a_fact_that_can_be_undone(log):
    station = WORKS["station.yaml"].replace("M1", "M9")
    assert log.take_station(write_case("new", station_yaml=station)).sent["type"] == "station"
    assert "M1" in log.shift()["stale"]
    assert "M9" in json.dumps(replan(log)["steps"])
    with pytest.raises(CannotBeTrue, match="no track P2, which a wagon"):
        wagons = WORKS["wagons.csv"].replace("P2", "P3")
        log.take_station(write_case("worse", station_yaml=station.replace("P2", "P8"), wagons_csv=wagons))
    log.report({"type": "undo", "report": "#1"})
    assert "M1" in log.shift()["yard"]["tracks"]
