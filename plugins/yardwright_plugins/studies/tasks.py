"""One plan of a study, as a task that carries all that it needs."""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple

import yardwright
import yardwright_plugins
from yardwright import Fault, InputError, PluginError, YardCase, YardPlan, language
from yardwright_plugins.log.copies import Contents, Copy
from yardwright_plugins.log.reading import new_station
from yardwright_plugins.log.sites import Clock
from yardwright_plugins.studies.traffic import Traffic
from yardwright_plugins.yard.replan.situation import Situation
from yardwright_plugins.yard.replan.standing import case_of, with_running_ended
from yardwright_plugins.yard.replan.working import Untrue


class Task(NamedTuple):
    """Plain values, so that a worker with another release can still read `needs`, and refuse."""

    shift: str
    variant: str
    contents: str
    files: dict[str, bytes]
    yard: str = ""
    clock: str = ""
    """For a log's shift: the yard as it began, and the log's clock, as JSON."""
    traffic: float = 0
    effort: float = 1
    seed: int = 0
    repeat: int = 0
    """It is added to the seed."""
    needs: tuple[tuple[str, str], ...] = ()
    """The packs that it is planned with, and their versions."""

    def digest(self) -> str:
        """It changes whenever the plan might."""
        files = sorted((name, sha256(content).hexdigest()) for name, content in self.files.items())
        return sha256(json.dumps([*self._replace(files={}), files]).encode()).hexdigest()[:20]


class Outcome(NamedTuple):
    """The plan's JSON, or why there is none. `refused` says that the worker is to blame, and not the shift."""

    plan: dict[str, Any] | None = None
    error: str = ""
    refused: bool = False
    seconds: float = 0


@cache
def installed(pack: str) -> str:
    """Two builds of Yardwright may have one version and plan differently, so its source counts too."""
    with suppress(PackageNotFoundError):
        if pack != "yardwright":
            return version(pack)
        folders = [Path(package.__file__ or "").parent for package in (yardwright, yardwright_plugins)]
        files = [file for folder in folders for file in sorted(folder.rglob("*.py"), key=Path.as_posix)]
        source = sha256(b"".join(file.read_bytes().replace(b"\r", b"") for file in files))
        return f"{version(pack)} ({source.hexdigest()[:8]})"
    return "none"


def mismatches(needs: tuple[tuple[str, str], ...]) -> list[tuple[str, str, str]]:
    """Each pack that is not as needed here, with its version here and the one that is needed."""
    return [(pack, installed(pack), needed) for pack, needed in needs if installed(pack) != needed]


@contextmanager
def case_for(task: Task) -> Iterator[YardCase]:
    """The case, for as long as its files are on disk. Raises `InputError`."""
    with closing(Copy(Path(task.shift), Contents.model_validate_json(task.contents), task.files)) as copy:
        yield _case(task, copy.case) if task.yard or task.traffic else copy.case.ruleset.apply(copy.case)


def _case(task: Task, base: YardCase) -> YardCase:
    yard = Situation.model_validate_json(task.yard) if task.yard else Situation.of(base)
    base = Clock.model_validate_json(task.clock).set_in(base) if task.clock else base
    station = new_station(1, base)
    if "" in yard.engines and "" not in station.engines:
        yard.engines[next(iter(station.engines))] = yard.engines.pop("")
    try:
        station.apply(yard, yard.zero)
    except Untrue as untrue:
        raise InputError(Fault("", "", untrue.cause)) from None
    yard = Traffic(base, yard, task.shift).added(task.traffic) if task.traffic else yard
    return case_of(base, with_running_ended(yard, yard.zero), yard.zero)


def planned(task: Task) -> Outcome:
    """It gives the same on any machine, so nothing that tells of this one's speed or language stays in the plan."""
    began = process_time()
    if wrong := mismatches(task.needs):
        return Outcome(error="; ".join(f"{pack} {here}, not {needed}" for pack, here, needed in wrong), refused=True)
    try:
        with language("en"), case_for(task) as case:
            plan = yardwright.plan(case, effort=task.effort, seed=task.seed + task.repeat, cores=1)
            assert isinstance(plan, YardPlan)
            late = [step.finish - step.order.due for step in plan.steps if step.order and step.order.due is not None]
            document: dict[str, Any] = plan.as_json() | {
                "late_minutes": round(sum(max(minutes, 0) for minutes in late), 2)
            }
    except (InputError, PluginError) as error:
        return Outcome(error=str(error))
    except Exception as error:  # One shift must not end a study of thousands.
        return Outcome(error=f"{type(error).__name__}: {error}")
    document["search"] = {key: value for key, value in document["search"].items() if "seconds" not in key}
    return Outcome(document, seconds=process_time() - began)
