"""A real service in a process of its own, on a free port of loopback."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import psutil

KEY = "an-invented-key-for-the-tests"
QUICK = ("--effort", "0.004", "--cores", "1")


class Service:
    def __init__(self, folder, *words, key=KEY):
        self.folder, self.words, self.key, self.port = Path(folder), words, key, 0
        self.start()
        self.desk = self.client(key)

    def start(self):
        words = [sys.executable, "-m", "yardwright", "serve", *self.words, *QUICK, "--port", str(self.port)]
        with (self.folder / "said.txt").open("w") as said:
            keyed = os.environ | {"YARDWRIGHT_KEY": self.key}
            self.process = subprocess.Popen(words, cwd=self.folder, env=keyed, stdout=said, stderr=said)
        until(lambda: "The desk is at" in self.said() or self.process.poll() is not None)
        found = re.search(r"(https?://127\.0\.0\.1:(\d+))/", self.said())
        assert found, self.said()
        self.address, self.port = found[1], int(found[2])

    def said(self):
        return (self.folder / "said.txt").read_text("utf-8")

    def client(self, key=""):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        return httpx.Client(base_url=self.address, headers=headers, timeout=120, trust_env=False)

    def family(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def shift(self):
        return self.desk.get("/api/shift").raise_for_status().json()

    def step(self, **keys):
        return next(step for step in self.shift()["steps"] if keys.items() <= step.items())

    def report(self, **report):
        return self.desk.post("/api/reports", json=report).raise_for_status().json()

    def reports(self):
        return self.desk.get("/api/reports").json()

    def key_for(self, role, name):
        return self.desk.post("/api/keys", json={"role": role, "name": name}).raise_for_status().json()

    @contextmanager
    def restored(self):
        """Undoes what the block reports, so that tests can share a service."""
        before = len(self.reports())
        yield self
        made = self.reports()[before:]
        undone = {one["report"] for one in made if one["type"] == "undo"}
        for one in reversed(made):
            if one["type"] != "undo" and not {one.get("id"), f"#{one['seq']}"} & undone:
                self.report(type="undo", report=f"#{one['seq']}")


def until(holds, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := holds()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def have_ended(processes):
    def is_running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(is_running, processes))


def refusal(answer):
    return answer.status_code, answer.json()["error"]
