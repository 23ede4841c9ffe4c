"""Plugins that hang or crash, a service that is killed, and requests that no page would send."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from log.kit import WORKS, write_case
from service.kit import KEY, Service, have_ended, refusal, until
from yardwright_plugins.tools.benchmark.service import Served, killed

PLUGIN = """
import os, pathlib
from yardwright import Rule, answer, hookimpl

INTERFACE = 3


class Moody(Rule):
    '''It misbehaves while a file says how.'''

    name = "moody"

    @answer
    def check_step(self, step, yard):
        if pathlib.Path("hang").exists():
            pathlib.Path("hanging").touch()
            while True:
                pass
        if pathlib.Path("crash").exists():
            os._exit(3)
        if pathlib.Path("raise").exists():
            print("noise on standard output")
            raise KeyError("oops")


@hookimpl
def rules():
    return [Moody]
"""


def test_a_plugin_fails_its_job_or_its_forecast_and_never_the_service(tmp_path):
    rules = "plugins: [moody.py]\n" + WORKS["rules.yaml"].replace("rules: {", "rules: {moody: {}, ")
    write_case(tmp_path / "works", rules_yaml=rules, moody_py=PLUGIN)
    with Service(tmp_path, "works", "--clock", "reports", "--patience", "2") as service, ThreadPoolExecutor() as aside:
        service.shift()
        for how, cause in [("raise", "moody"), ("hang", "may hang"), ("crash", "may crash")]:
            (tmp_path / how).touch()
            service.report(type="acknowledge")
            status, error = refusal(service.desk.get("/api/shift"))
            assert (status, cause in error) == (502, True), error
            assert how != "crash" or refusal(service.desk.post("/api/replan")) == (status, error)
            (tmp_path / how).unlink()
        service.report(type="acknowledge")
        assert service.shift()["steps"]

        (tmp_path / "hanging").unlink()
        (tmp_path / "hang").touch()
        aside.submit(service.desk.post, "/api/replan")
        until((tmp_path / "hanging").exists)
        assert service.desk.get("/healthz").status_code == 200
        family = service.family()
        service.kill()
        assert until(lambda: have_ended(family), 20)


def test_no_acknowledged_report_is_lost_or_doubled_when_the_service_is_killed(works):
    folder = works()
    with closing(Served("unread", folder / "yard.log", {"cores": 2})) as service:
        found = dict(killed(service, kills=2))
    assert found.pop("Reports acknowledged") >= 2
    assert found == {"Kills": 2, "Lost": 0, "Doubled": 0, "Processes left running": 0}


def test_schemathesis_finds_no_server_error_and_no_answer_that_is_not_described(running):
    """A stream has no end, and a search takes as many seconds as it is given, so other tests have those routes."""
    words = ["run", f"{running.address}/api/openapi.json", "--header", f"Authorization: Bearer {KEY}", "--seed", "1"]
    words += ["--checks", "not_a_server_error,response_schema_conformance,status_code_conformance"]
    words += ["--exclude-path-regex", "^/api/(events|replan|plans)$", "--phases", "fuzzing", "--max-examples", "8"]
    words += ["--suppress-health-check", "all", "--request-timeout", "120", "--generation-database", "none"]
    script = "from schemathesis.cli import schemathesis; schemathesis()"
    ran = subprocess.run([sys.executable, "-c", script, *words], cwd=running.folder, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout[-4000:] + ran.stderr + running.said()
    assert "Traceback" not in running.said()
