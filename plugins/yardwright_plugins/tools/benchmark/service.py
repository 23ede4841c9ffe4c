"""The service under load, killed in mid-stream, and after long use. Each trial starts its own, on loopback."""

import json
import os
import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from itertools import count
from pathlib import Path
from secrets import token_urlsafe
from statistics import quantiles
from tempfile import TemporaryDirectory
from threading import Thread
from time import perf_counter, sleep
from typing import Any

import psutil

from yardwright import Cell, Report

PAGES, DESKS, REPORTS_A_SECOND, LOAD_SECONDS = 50, 10, 20, 20
KILLS, REPLANS, REPORTS = 20, 200, 20_000
Facts = list[tuple[str, Cell]]


class Served:
    """`yardwright serve` in a process of its own, with a key."""

    def __init__(self, case: str, log: Path, budget: Mapping[str, Any]) -> None:
        options = [f"--{name}={value}" for name, value in budget.items()]
        self._words = [sys.executable, "-m", "yardwright", "serve", case, f"--log={log}", "--clock=reports", *options]
        self.key, self.port = token_urlsafe(), 0
        self.start()
        self._wagons = [number for rake in self.ask("/api/shift")["yard"]["tracks"].values() for number in rake]

    def start(self) -> None:
        words, keyed = [*self._words, f"--port={self.port}"], os.environ | {"YARDWRIGHT_KEY": self.key}
        self.process = subprocess.Popen(words, env=keyed, stdout=subprocess.PIPE, encoding="utf-8")
        said = (re.search(r"127\.0\.0\.1:(\d+)/", line) for line in self.process.stdout or ())
        if not (found := next(filter(None, said), None)):
            raise RuntimeError("the service did not start")
        self.port = int(found[1])

    def close(self) -> None:
        self.process.kill()
        self.process.communicate()

    def family(self) -> list[psutil.Process]:
        own = psutil.Process(self.process.pid)
        return [own, *own.children(recursive=True)]

    @contextmanager
    def opened(self, route: str, body: object = None, method: str = "") -> Iterator[Any]:
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=300)) as line:
            text, signed = None if body is None else json.dumps(body), {"Authorization": f"Bearer {self.key}"}
            line.request(method or ("POST" if text else "GET"), route, text, signed)
            yield line.getresponse()

    def ask(self, route: str, body: object = None, method: str = "") -> Any:
        with self.opened(route, body, method) as answer:
            if answer.status >= 300:
                raise RuntimeError(f"{route} answers {answer.status}: {answer.read()}")
            return json.loads(answer.read() or "null")

    def report(self, number: int) -> int:
        """A wagon changes, so that the rules have to be bound anew. It gives the report's `seq`."""
        change = {"number": self._wagons[number % len(self._wagons)], "set": {"remark": f"seen {number % 7}"}}
        return int(self.ask("/api/reports", {"type": "wagon", "id": f"r{number}", **change})["seq"])

    def in_background(self, route: str, body: object = None, seen: list[tuple[int, float]] | None = None) -> Thread:
        """Reads an answer or a stream until it ends, and notes in `seen` when each view came."""

        def read() -> None:
            with suppress(OSError, HTTPException), self.opened(route, body) as answer:
                for line in answer:
                    if seen is not None and (found := re.search(rb'"seq":(\d+)', line)):
                        seen.append((int(found[1]), perf_counter()))

        (thread := Thread(target=read, daemon=True)).start()
        return thread


def _spread(seconds: list[float]) -> str:
    cuts = quantiles(seconds, n=20)
    return f"median {1000 * cuts[9]:.0f} ms, 95% within {1000 * cuts[18]:.0f} ms, most {1000 * max(seconds):.0f} ms"


def under_load(service: Served) -> Facts:
    """Reports go out on the dot, whether or not the last was answered, and each is timed from when it was due."""
    crews, pages = list(service.ask("/api/shift")["yard"]["engines"]), [list[tuple[int, float]]() for _ in range(PAGES)]
    for number, seen in enumerate(pages):
        page = "desk" if number < DESKS else f"crew&name={crews[number % len(crews)]}"
        service.in_background(f"/api/events?page={page}", seen=seen)
    service.report(0)
    replan = service.in_background("/api/replan", {"afresh": True, "seconds": 10 * LOAD_SECONDS})
    while not (all(pages) and (service.ask("/api/job") or {}).get("done")) and replan.is_alive():
        sleep(0.2)
    began = perf_counter()

    def timed(number: int) -> tuple[int, float, float]:
        sleep(max((due := began + number / REPORTS_A_SECOND) - perf_counter(), 0))
        return service.report(number), due, perf_counter() - due

    with ThreadPoolExecutor(REPORTS_A_SECOND) as senders:
        sent = list(senders.map(timed, range(1, REPORTS_A_SECOND * LOAD_SECONDS + 1)))
    ran_on = replan.is_alive()
    while any(seen[-1][0] < max(sent)[0] for seen in pages) and perf_counter() < began + 10 * LOAD_SECONDS:
        sleep(0.2)
    delays = [next(at for shown, at in seen if shown >= seq) - due for seq, due, _ in sent for seen in pages]
    return [
        ("Pages", f"{DESKS} desks and {PAGES - DESKS} crews"),
        ("Reports", f"{len(sent)} in {LOAD_SECONDS} s"),
        ("A replan ran throughout", "yes" if ran_on else "no"),
        ("Answers", _spread([took for _, _, took in sent])),
        ("From a report to each page", _spread(delays)),
    ]


def _is_running(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


def killed(service: Served, kills: int = KILLS) -> Facts:
    """Each time a search is running, and reports are coming. The one that got no answer is sent again."""
    chance, acknowledged, left = random.Random(1), list[int](), 0

    def stream() -> None:
        with suppress(OSError, HTTPException):
            for number in count(len(acknowledged)):
                service.report(number)
                acknowledged.append(number)

    for _ in range(kills):
        replan = service.in_background("/api/replan", {"afresh": True, "seconds": 60})
        before = len(acknowledged)
        (sender := Thread(target=stream)).start()
        while replan.is_alive() and not (len(acknowledged) > before and (service.ask("/api/job") or {}).get("done")):
            sleep(0.05)
        sleep(chance.uniform(0, 0.3))
        family = service.family()
        service.close()
        sender.join()
        ended = perf_counter()
        while any(map(_is_running, family)) and perf_counter() < ended + 10:
            sleep(0.05)
        left += sum(map(_is_running, family))
        service.start()
    kept = Counter[str]()
    while page := service.ask(f"/api/reports?after={kept.total()}"):
        kept.update(report["id"] for report in page)
    return [
        ("Kills", kills),
        ("Reports acknowledged", len(acknowledged)),
        ("Lost", sum(f"r{number}" not in kept for number in acknowledged)),
        ("Doubled", kept.total() - len(kept)),
        ("Processes left running", left),
    ]


def after_long_use(service: Served) -> Facts:
    """With a desk open. It weighs the service and its children together, between two replans."""
    weights, each = [], REPORTS // REPLANS
    service.in_background("/api/events?page=desk")
    with ThreadPoolExecutor(1) as sender:
        for turn in range(REPLANS):
            reports = sender.map(service.report, range(turn * each, (turn + 1) * each))
            service.ask("/api/replan", {"issue": True})
            list(reports)
            if turn + 1 in (REPLANS // 10, REPLANS):
                weights.append(sum(process.memory_info().rss for process in service.family()) / 1e6)
    return [
        ("Replans", REPLANS),
        ("Reports", REPORTS),
        ("MB after a tenth", round(weights[0], 1)),
        ("MB at the end", round(weights[1], 1)),
        ("Growth", f"{weights[1] / weights[0] - 1:.1%}"),
    ]


def try_the_service(trial: str, case: str, budget: Mapping[str, Any]) -> Report:
    with TemporaryDirectory() as folder, closing(Served(case, Path(folder, "yard.log"), budget)) as service:
        facts = under_load(service) if trial == "load" else killed(service) if trial == "kills" else None
        return Report(f"The service, on {case}", facts or after_long_use(service))
