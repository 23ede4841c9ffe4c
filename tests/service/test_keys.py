"""Who may do what."""

import re
import shutil
import ssl
import subprocess
import time

import httpx
import pytest
from click.testing import CliRunner

from service.kit import KEY, Service, refusal
from yardwright.cli.main import cli
from yardwright_plugins.desk import api, pages

ROUTES = sorted(
    (method, re.sub(r"\{\w+\}", "desk.js" if "{name}" in route.path else "1", route.path))
    for route in (*api.routes.routes, *pages.routes.routes)
    for method in route.methods
)
FOR_ALL = {("GET", "/healthz"): 200, ("GET", "/sign-in"): 200, ("POST", "/sign-in"): 422}
FOR_A_CREW = {("POST", "/api/reports"): 422, ("POST", "/sign-out"): 303}
FOR_A_CREW |= {("GET", path): 303 for path in ("/", "/crew", "/rack")}
FOR_A_CREW |= {("GET", path): 200 for path in ("/api/shift", "/api/events", "/api/openapi.json")}
FOR_A_CREW |= {("GET", path): 200 for path in ("/static/desk.js", "/offline.js")}


def statuses(client):
    found = {}
    for method, path in [*ROUTES, ("GET", "/api/openapi.json"), ("GET", "/nowhere")]:
        with client.stream(method, path) as answer:
            found[method, path] = answer.status_code
            assert "unsafe" not in answer.headers["content-security-policy"]
    return found


def test_every_route_with_no_key_a_crew_s_key_and_a_withdrawn_key(service):
    key = service.key_for("crew", "north")
    found = statuses(service.client())
    assert len(found) > 25
    assert found == dict.fromkeys(found, 401) | FOR_ALL
    assert statuses(service.client(key["key"])) == dict.fromkeys(found, 403) | FOR_ALL | FOR_A_CREW
    with service.client(key["key"]).stream("GET", "/api/events") as stream:
        service.desk.delete(f"/api/keys/{key['id']}").raise_for_status()
        assert stream.read().startswith(b"data: ")  # It returns only because the service has ended the stream.
    assert statuses(service.client(key["key"])) == found


def test_a_crew_and_a_rack_report_only_their_own_facts(service):
    own = service.step(do="pick")
    other = "south" if own["engine"] == "north" else "north"
    crew, others, rack = (
        service.client(service.key_for(*post)["key"])
        for post in [("crew", own["engine"]), ("crew", other), ("rack", "L1")]
    )
    load, desks = service.step(do="service"), service.report(type="out-of-use", of="P3")
    repair = {"to": "S1", "services": "repair"}
    tried = [
        (others, {"type": "done", "step": own["id"]}, 403),
        (rack, {"type": "done", "step": own["id"]}, 403),
        (crew, {"type": "done", "step": own["id"], "id": "own", "by": "the desk"}, 201),
        (crew, {"type": "done", "step": own["id"], "id": "own"}, 200),
        (others, {"type": "undo", "report": "own"}, 403),
        (crew, {"type": "undo", "report": "own"}, 201),
        (crew, {"type": "undo", "report": f"#{desks['seq']}"}, 403),
        (crew, {"type": "overrun", "step": load["id"], "until": 90}, 403),
        (crew, {"type": "hook", "engine": other, "do": "pick", "track": "P1", "count": 1}, 403),
        (crew, {"type": "acknowledge", "engine": other}, 403),
        (crew, {"type": "cancel", "order": "D1"}, 403),
        (crew, {"type": "in-use", "of": "P3"}, 403),
        (crew, {"type": "hand-over"}, 403),
        (crew, {"type": "wagon", "number": "06", "set": {"to": "M1"}, "defect": "flat"}, 403),
        (crew, {"type": "wagon", "number": "06", "set": repair, "defect": "flat"}, 201),
        (crew, {"type": "wagon", "number": "06", "defect": ""}, 403),
        (rack, {"type": "wagon", "number": "03", "set": {"load": 5}}, 403),
        (rack, {"type": "track", "track": "P3", "wagons": []}, 403),
        (rack, {"type": "track", "track": "L1", "wagons": ["03"]}, 201),
        (rack, {"type": "wagon", "number": "03", "set": {"load": 5}}, 201),
        (rack, {"type": "out-of-use", "of": "L1"}, 201),
        (crew, {"type": "acknowledge"}, 201),
    ]
    assert [(report, who.post("/api/reports", json=report).status_code) for who, report, _ in tried] == [
        (report, status) for _, report, status in tried
    ]
    assert next(one["by"] for one in service.reports() if one.get("id") == "own") == f"crew {own['engine']}"
    assert crew.get("/api/events", params={"page": "desk"}).status_code == 403


def test_no_key_is_stored_logged_or_readable_by_a_script(service):
    key, browser = service.key_for("rack", "L1")["key"], service.client()
    cookie = browser.post("/sign-in", json={"key": KEY}).headers["set-cookie"]
    assert ("HttpOnly" in cookie, "SameSite=strict" in cookie, KEY in cookie) == (True, True, False)
    assert browser.get("/api/keys").status_code == 200
    assert browser.post("/api/replan", headers={"Origin": "https://other.example"}).status_code == 403
    kept = b"".join(file.read_bytes() for file in service.folder.glob("*.*"))
    assert (b"CREATE TABLE keys" in kept, key.encode() in kept, KEY.encode() in kept) == (True, False, False)


def test_the_command_line_makes_and_withdraws_keys(service):
    def shift(command, *words):
        return CliRunner().invoke(cli, ["shift", command, str(service.folder / "yard.log"), *words])

    crew = service.client(shift("key", "crew", "South").stdout.strip())
    assert crew.get("/").headers["location"] == "/crew?name=south"
    assert "south" in shift("keys", "--withdraw", str(service.desk.get("/api/keys").json()[-1]["id"])).stdout
    assert refusal(crew.get("/api/shift")) == (401, "this key has been withdrawn; ask the desk for a new one")
    assert "no rack `P1`" in shift("key", "rack", "P1").stderr


def test_wrong_keys_are_slowed_down_and_the_dispatcher_s_is_not(service):
    guesser, began = service.client("wrong"), time.monotonic()
    tries = next(n for n in range(1, 40) if guesser.get("/api/shift").status_code == 429)
    assert time.monotonic() - began > 0.3 * tries > 3
    assert service.desk.get("/api/shift").status_code == 200


def test_with_no_key_a_bundled_station_is_rehearsed_for_this_machine_alone(tmp_path):
    with Service(tmp_path, "riverside", key="") as service:
        assert (service.shift()["now"], (tmp_path / "riverside.log").exists()) == (0, True)
        assert "rehearsal" in service.said()
        own = {"Host": f"localhost:{service.port}", "Origin": f"http://localhost:{service.port}"}
        assert service.desk.get("/", headers=own).status_code == 200
        foreign = [{"Host": host} for host in ("other.example", "127.0.0.1.other.example", "localhost@other.example")]
        foreign += [{"Origin": origin} for origin in ("null", "http://other.example", "http://127.0.0.1:1")]
        assert {service.desk.get("/api/shift", headers=headers).status_code for headers in foreign} == {403}
        taken = CliRunner().invoke(cli, ["serve", "riverside", "--port", str(service.port)])
        assert (taken.exit_code, "give another --port" in taken.stderr) == (2, True)


@pytest.mark.parametrize("option", [("--host", "0.0.0.0"), ("--url", "https://yard.example")])
def test_with_no_key_it_does_not_start_for_other_machines(option):
    result = CliRunner().invoke(cli, ["serve", "--log", "none.log", *option], env={"YARDWRIGHT_KEY": ""})
    assert (result.exit_code, "set YARDWRIGHT_KEY" in result.stderr) == (2, True)


@pytest.mark.skipif(not shutil.which("openssl"), reason="making a certificate needs openssl")
def test_with_tls_the_cookie_is_secure(works):
    folder = works()
    words = "openssl req -x509 -newkey rsa:2048 -nodes -keyout k.pem -out c.pem -subj /CN=yard -addext"
    subprocess.run([*words.split(), "subjectAltName=IP:127.0.0.1"], cwd=folder, check=True, capture_output=True)
    with Service(folder, "--log", "yard.log", "--certificate", "c.pem", "--private-key", "k.pem") as service:
        browser = httpx.Client(verify=ssl.create_default_context(cafile=folder / "c.pem"), trust_env=False)
        assert "Secure" in browser.post(f"{service.address}/sign-in", json={"key": KEY}).headers["set-cookie"]
