"""One search on one case, measured in a process of its own so that no cache or memory carries over."""

import json
import multiprocessing
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection
from time import perf_counter
from typing import Any

import psutil

import yardwright
from yardwright import InputError, PluginError
from yardwright_plugins.tools.benchmark.idle import with_idle_rules

SAMPLE_SECONDS = 0.05
# What another installation runs. It uses only what every release has made public.
ELSEWHERE = """
import json, sys, time, yardwright
name, ruleset, search, budget = json.loads(sys.argv[1])
case = yardwright.load(name, ruleset=ruleset)
began = time.perf_counter()
plan = yardwright.plan(case, search=search, **budget)
print(json.dumps([plan.status, plan.figures(), plan.search, time.perf_counter() - began]))
"""


@dataclass(frozen=True)
class Job:
    """`budget` holds keywords of `yardwright.plan`."""

    case: str
    kind: str
    search: str
    ruleset: str | None = None
    budget: Mapping[str, Any] = field(default_factory=dict)
    idle_rules: int = 0
    idle_steps: bool = False
    python: str = ""
    """That of another installation, if the run is to be made there."""

    @property
    def label(self) -> str:
        if self.python:
            return f"{self.search} (beside)"
        return f"{self.search}+{self.idle_rules}" if self.idle_rules else self.search


@dataclass(frozen=True)
class Result:
    """`counted` is the plan's `search`. A run that gave no plan has only its `failure`."""

    job: Job
    status: str = "failed"
    figures: Mapping[str, float] = field(default_factory=dict)
    counted: Mapping[str, Any] = field(default_factory=dict)
    seconds: float = 0
    megabytes: float = 0
    failure: str = ""


def measure(job: Job) -> Result:
    if job.python:
        return _measure_elsewhere(job)
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(job, sender))
    process.start()
    sender.close()
    watched, peak = psutil.Process(process.pid), 0
    try:
        while not receiver.poll(SAMPLE_SECONDS) and process.is_alive():
            peak = max(peak, memory_of(watched))
        result: Result | None = None
        with suppress(EOFError):
            result = receiver.recv() if receiver.poll() else None
    except BaseException:
        for member in _family(watched):
            with suppress(psutil.Error):
                member.kill()
        raise
    finally:
        process.join()
        receiver.close()
    if result is None:
        return Result(job, failure=f"its process ended with status {process.exitcode}")
    return replace(result, megabytes=max(result.megabytes, peak / 1e6))


def _measure_elsewhere(job: Job) -> Result:
    command = [job.python, "-I", "-c", ELSEWHERE, json.dumps([job.case, job.ruleset, job.search, dict(job.budget)])]
    try:
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, errors="replace")
    except OSError as error:
        return Result(job, failure=f"{job.python}: {error.strerror}")
    with process:
        watched, peak, output = psutil.Process(process.pid), 0, None
        while output is None:
            peak = max(peak, memory_of(watched))
            with suppress(subprocess.TimeoutExpired):
                output = process.communicate(timeout=SAMPLE_SECONDS)
    try:
        status, figures, counted, seconds = json.loads(output[0].splitlines()[-1])
    except (IndexError, TypeError, ValueError):
        return Result(job, failure=[f"{job.python} gave no plan", *output[1].splitlines()][-1])
    return Result(job, status, figures, counted, seconds, peak / 1e6)


def _work(job: Job, sender: Connection) -> None:
    try:
        case = with_idle_rules(yardwright.load(job.case, ruleset=job.ruleset), job.idle_rules, job.idle_steps)
        began = perf_counter()
        plan = yardwright.plan(case, search=job.search, **job.budget)
        seconds = perf_counter() - began
        sender.send(Result(job, plan.status, plan.figures(), plan.search, seconds, memory_of(psutil.Process()) / 1e6))
    except (InputError, PluginError) as error:
        sender.send(Result(job, failure=str(error)))
    except Exception as error:
        sender.send(Result(job, failure=f"{type(error).__name__}: {error}"))
    except KeyboardInterrupt:
        pass


def _family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def memory_of(process: psutil.Process) -> int:
    """Resident bytes of a process and its workers. Pages that they share count in each, so this errs high."""
    total = 0
    for member in _family(process):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total
