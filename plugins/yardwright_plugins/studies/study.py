"""Running a study: each plan is written as soon as it is made, so a study that is stopped goes on where it was."""

import json
from collections.abc import Callable
from contextlib import closing, suppress
from math import ceil
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from yardwright import Fault, InputError, Progress, say
from yardwright.provisional.commands import write_whole
from yardwright.provisional.files import system_cause
from yardwright_plugins.studies.shifts import Shifts
from yardwright_plugins.studies.tasks import Task
from yardwright_plugins.studies.variants import BASE, read_study
from yardwright_plugins.studies.workers import on_a_cluster, on_this_machine
from yardwright_plugins.writers.formats import as_json

FEWEST_REPEATS = 4
"""Each shift is also planned with another seed, or with several if the shifts are few: the search's own noise."""
Result = dict[str, Any]


class Results(NamedTuple):
    """`made` counts the plans that this run made, and `seconds` is the processor time that they took."""

    results: list[Result]
    again: list[Result]
    made: int
    seconds: float


def run_study(
    path: Path,
    out: Path,
    cores: int,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Results:
    began = monotonic()
    study, document = read_study(path)
    shifts = Shifts(study, document)
    bases = [task for task in shifts.tasks if task.variant == BASE and study.variants]
    again = [task._replace(repeat=repeat + 1) for task in bases for repeat in range(ceil(FEWEST_REPEATS / len(bases)))]
    tasks = [*shifts.tasks, *again]
    _make_folder(out)
    found = {_key(task): result for task in tasks if (result := _stored(task, out))}
    left, made, seconds = [task for task in tasks if _key(task) not in found], 0, 0.0
    with closing(on_a_cluster(left, scheduler) if scheduler and left else on_this_machine(left, cores)) as outcomes:
        for task, outcome in outcomes:
            if outcome.plan:
                write_whole(out / _name(task), as_json(outcome.plan))
                made, seconds = made + 1, seconds + outcome.seconds
            failed = _failed(task.shift, task.variant, outcome.error)
            found[_key(task)] = _result(task, outcome.plan) if outcome.plan else failed
            if progress:
                progress(
                    Progress(len(found) / len(tasks), monotonic() - began, {"plans left": len(tasks) - len(found)})
                )
    results = [
        found.get((shift, variant, 0)) or _failed(shift, variant, shifts.failed[shift])
        for shift in shifts.names
        for variant in (BASE, *study.variants)
    ]
    repeats = [found[_key(task)] for task in again]
    write_whole(out / "results.json", as_json({"format": 1, "results": results, "again": repeats}))
    return Results(results, repeats, made, seconds)


def _make_folder(out: Path) -> None:
    try:
        if out.exists() and any(out.iterdir()) and not (out / "plans").is_dir():
            raise InputError(
                Fault(str(out), "", say("this folder holds other files; name a new one, or a study's own"))
            )
        for name in ("plans", "again"):
            (out / name).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Fault(str(out), "", say("cannot be written: {}", system_cause(error)))) from None


def _key(task: Task) -> tuple[str, str, int]:
    return task.shift, task.variant, task.repeat


def _name(task: Task) -> str:
    return f"{'again' if task.repeat else 'plans'}/{task.digest()}.json"


def _stored(task: Task, out: Path) -> Result | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return _result(task, json.loads((out / _name(task)).read_bytes()))
    return None


def _result(task: Task, plan: dict[str, Any]) -> Result:
    figures = {key: plan[key] for key in ("status", "hooks", "minutes", "late_minutes")}
    undone = {"undone": len(plan["unfilled"]) + len(plan["unplaced"])}
    return {"shift": task.shift, "variant": task.variant, **figures, **undone, "plan": _name(task)}


def _failed(shift: str, variant: str, error: str) -> Result:
    return {
        "shift": shift,
        "variant": variant,
        "status": "failed",
        "hooks": None,
        "minutes": None,
        "plan": None,
        "error": error,
    }
