"""A log of many invented shifts, and how long its two commonest commands take."""

import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from yardwright import Cell, Report, Table
from yardwright_plugins.log import Log

REPORTS_A_SHIFT, SHIFT_MINUTES, TRIES = 183, 480, 5


def time_a_log(count: int, budget: Mapping[str, Any]) -> Report:
    """Each command is timed whole, in a new process, and the quickest of a few tries counts."""
    with TemporaryDirectory() as folder:
        new, old = Path(folder, "new.log"), Path(folder, "old.log")
        with Log.open("petrochemical", old, clock="reports", **budget) as log:
            log.back_up(new)
            wagon = next(iter(log.yard().wagons))
            pick = next(step for step in log.shift()["steps"] if step["do"] == "pick")
            began = perf_counter()
            for shift in range(-(-count // REPORTS_A_SHIFT)):
                log.report_all(_reports(shift, pick))
            seconds = perf_counter() - began
            made = log.version()[0]
        commands = {"shift wagon": [wagon, "owner=ours"], "shift show": []}
        rows: list[list[Cell]] = [
            [name, *(_seconds([*name.split(), str(path), *more]) for path in (new, old))]
            for name, more in commands.items()
        ]
        facts: list[tuple[str, Cell]] = [("MB", old.stat().st_size / 1e6), ("Seconds to record them all", seconds)]
    table = Table("commands", "Seconds", ["Command", "New log", "Long log"], rows)
    return Report(f"A log of {made} invented reports", facts, [table])


def _reports(shift: int, pick: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """A wagon is picked up and put back all through the shift, which is then handed over."""
    hook = {"type": "hook", "track": pick["track"], "end": pick["end"], "count": 1}
    for number in range(REPORTS_A_SHIFT - 1):
        yield hook | {"do": "drop" if number % 2 else "pick", "at": (number + 1) * SHIFT_MINUTES / REPORTS_A_SHIFT}
    yield {"type": "hand-over", "at": SHIFT_MINUTES, "note": f"shift {shift + 1}"}


def _seconds(words: list[str]) -> float:
    times = []
    for _ in range(TRIES):
        began = perf_counter()
        subprocess.run([sys.executable, "-m", "yardwright", *words], check=True, capture_output=True)
        times.append(perf_counter() - began)
    return min(times)
