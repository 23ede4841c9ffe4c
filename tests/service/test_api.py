"""The routes, as the works' own systems use them."""

import io
import json
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest

from log.kit import WORKS
from service.kit import KEY, refusal, until
from yardwright_plugins.log import Log


def test_a_report_counts_once_and_is_read_back_with_its_seq(service):
    report = {"type": "cancel", "order": "D2", "id": "once", "at": "08:10"}
    first, again = (service.desk.post("/api/reports", json=report) for _ in range(2))
    assert (first.status_code, again.status_code, first.json()) == (201, 200, again.json())
    assert first.json().items() >= {"at": 10, "told": "D2 is cancelled", "applied": True}.items()
    assert service.desk.get("/api/reports", params={"after": first.json()["seq"] - 1}).json() == [first.json()]
    assert "D2 is cancelled" in service.shift()["stale"]


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ('{"type": "track", "track": "Q9", "wagons": []}', 422, "track: no track `Q9`"),
        ('{"type": "hook", "engine": "north", "do": "pick", "track": "P1", "count": 9}', 409, "count"),
        ('{"type": "cancel", "order": "D1", "at": NaN}', 422, "no JSON"),
        ('{"type": "cancel", "order": "\\ud800"}', 422, "no JSON"),
        ("[" * 5000, 422, "no JSON"),
        ("", 422, "a JSON object"),
        (" " * 10_000_001, 413, "10,000,000 bytes"),
    ],
    ids=range(7),
)
def test_a_refusal_names_its_cause_and_changes_nothing(service, body, status, cause):
    before, (given, error) = service.reports(), refusal(service.desk.post("/api/reports", content=body))
    assert (given, service.reports()) == (status, before)
    assert cause in error


def test_a_batch_is_recorded_whole_or_not_at_all(service):
    before, batch = service.reports(), [{"type": "cancel", "order": name} for name in ("D1", "D9")]
    assert refusal(service.desk.post("/api/batches", json=batch))[1].startswith("report 2: order: no order `D9`")
    assert service.reports() == before


def test_errors_come_in_the_language_that_is_asked_for(service):
    assert refusal(service.desk.delete("/api/job", headers={"Accept-Language": "zh-CN"})) == (
        409,
        "当前没有进行中的搜索",
    )
    assert refusal(service.desk.post("/api/replan", json={"seconds": -1}))[1].startswith("seconds: ")


def test_an_event_tells_of_a_report_that_another_process_records(service):
    with service.desk.stream("GET", "/api/events") as stream, Log(service.folder / "yard.log") as log:
        events = (json.loads(line[6:]) for line in stream.iter_lines() if line.startswith("data: "))
        next(events)
        seq = log.report({"type": "out-of-use", "of": "P3"}).entry.seq
        assert next(event for event in events if event["seq"] >= seq)["seq"] == seq
        assert service.shift() == json.loads(json.dumps(log.shift()))


def test_uploaded_tables_are_planned_without_touching_the_log(service):
    before, files = service.shift(), {"orders": ("../../rules.csv", "order,kind,commodity,wagons\nX,delivery,coal,1\n")}
    plan = service.desk.post("/api/plans", files=files).raise_for_status().json()
    assert [step["wagons"] for step in plan["steps"] if step["do"] == "complete"] == [["06"]]
    assert service.shift() == before


@pytest.mark.parametrize(
    ("files", "fields", "cause"),
    [
        ({"ruleset": ("rules.yaml", "plugins: [x.py]")}, {}, "ruleset"),
        ({"wagons": ("x.py", "print(1)")}, {}, "x.py: wagons: only a table"),
        ({"wagons": ("a.xlsx", "")}, {"wagons_sheet": "/../../case/wagons.csv"}, "cannot be a sheet's name"),
        ({"wagons": ("<b>today.csv", "number,track\n01,Q9\n")}, {}, "<b>today.csv: row 2, column track"),
        ({"x": ("", "")}, {"wagons": "case/wagons.csv"}, "wagons"),
    ],
)
def test_no_upload_names_a_file_on_the_server_or_brings_code(service, files, fields, cause):
    status, error = refusal(service.desk.post("/api/checks", files=files, data=fields))
    assert (status, cause in error, "yardwright-" in error) == (422, True, False), error


def test_a_workbook_is_shown_as_it_was_read_and_can_be_taken(service):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    orders = WORKS["orders.csv"].replace("salt,2", "salt,1") + "D4,delivery,coal,1,,\n"
    for name, text in {"cars": WORKS["wagons.csv"].replace("03,P1", "03,P3"), "jobs": orders}.items():
        sheet = book.create_sheet(name)
        for line in text.replace("=1+1", "").splitlines():
            sheet.append(line.split(","))
    book.save(saved)
    upload = {"files": {"wagons": ("day.xlsx", saved.getvalue())}, "data": {"wagons_sheet": "cars"}}
    upload["data"]["orders_sheet"] = "jobs"
    check = service.desk.post("/api/checks", **upload).raise_for_status().json()
    wagons, orders, read, _ = check["paper"]["tables"]
    assert ["03", "on P1", "on P3"] in wagons["rows"]
    assert orders["rows"] == [["D2", "open", "changed: wagons"], ["D4", "not known", "new"]]
    assert "day.xlsx, cars; 7 rows" in read["title"]
    service.desk.post("/api/batches", json=check["reports"]).raise_for_status()
    assert service.shift()["yard"]["tracks"]["P3"] == ["03"]
    assert service.desk.post("/api/checks", **upload).json()["reports"] == []


def test_a_paper_says_why_an_order_is_unfilled_and_can_be_saved(service):
    service.report(type="done", step=service.step(do="pick")["id"], at=20)
    why = service.desk.get("/api/papers/why", params={"about": "d1"}).raise_for_status().json()
    assert why["tables"][0]["rows"][0][0] == "08:20"
    assert "Wagons for D1" in [table["title"] for table in why["tables"]]
    service.report(type="order", rows=[{"order": "X", "kind": "delivery", "commodity": "coal", "wagons": 3}])
    saved = service.desk.get("/api/papers/why", params={"about": "X", "format": "text"})
    assert saved.headers["content-disposition"] == 'attachment; filename="why.txt"'
    assert "reported after the list was made" in saved.text


def test_two_dispatchers_cannot_issue_over_each_other(service):
    with ThreadPoolExecutor() as desks:
        stopped = desks.submit(service.desk.post, "/api/replan", json={"afresh": True, "seconds": 500})
        until(lambda: stopped.done() or (service.desk.get("/api/job").json() or {}).get("figures"))
        service.desk.delete("/api/job")
        proposals = [stopped.result().raise_for_status().json(), service.desk.post("/api/replan").json()]
        answers = list(
            desks.map(lambda p: service.desk.post("/api/issue", json={"proposal": p["proposal"]}), proposals)
        )
    assert sorted(answer.status_code for answer in answers) == [200, 409]
    assert service.shift()["revision"] == proposals[0]["revision"] == proposals[1]["revision"]


@pytest.mark.skipif(not shutil.which("curl"), reason="the manual's examples need curl")
def test_the_manual_s_curl_examples_run(service):
    page = (Path(__file__).parents[2] / "docs/service.md").read_text("utf-8")
    script = "".join(block for block in re.findall(r"```sh\n(.*?)```", page, re.DOTALL) if block.startswith("curl"))
    assert script.count("curl") > 8
    names = os.environ | {"YARD": service.address, "YARDWRIGHT_KEY": KEY, "no_proxy": "127.0.0.1"}
    folder = service.folder / "case"
    ran = subprocess.run(["sh", "-ec", script], cwd=folder, env=names, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout[-300:] + ran.stderr
    assert openpyxl.load_workbook(folder / "plan.xlsx").sheetnames
    assert service.reports()[-1]["id"] == "sap-4711"
