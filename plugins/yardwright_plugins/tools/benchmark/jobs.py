"""From the folders that the user names to the runs that are to be made."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from yardwright import Fault, Faults, InputError, YardCase, suggest
from yardwright.provisional.host import installed, load_case, planner_of
from yardwright_plugins.tools.benchmark.run import Job


def list_jobs(folders: Sequence[str], searches: Sequence[str], template: Job) -> list[Job]:
    """Each case with each search that it has. All are loaded first, so that bad input does not end a long run."""
    faults, jobs, known = Faults(), [], set[str]()
    for name in dict.fromkeys(case for folder in folders for case in _cases(folder, faults)):
        try:
            case = load_case(name, template.ruleset)
        except InputError as error:
            faults.errors += error.faults
            continue
        offered = planner_of(case).searches
        known.update(offered)
        for search in (search for search in dict.fromkeys(searches or offered) if search in offered):
            job = replace(template, case=name, kind=case.kind, search=search)
            jobs.append(replace(job, idle_rules=0, python=""))
            if job.idle_rules and isinstance(case, YardCase):
                jobs.append(replace(job, python=""))
            if job.python:
                jobs.append(replace(job, idle_rules=0))
    faults.stop_if_any()
    for search in (search for search in searches if search not in known):
        hint = suggest(search, known) or f"; they have {', '.join(sorted(known))}"
        faults.add(Fault("", "--search", f"these cases have no search `{search}`{hint}"))
    faults.stop_if_any()
    return jobs


def _cases(name: str, faults: Faults) -> list[str]:
    if not Path(name).is_dir():
        return [name]
    found = [str(path) for path in _within(Path(name), faults)]
    if not found:
        faults.add(Fault(name, "", "no case here or below; `yardwright generate` makes some"))
    return found


def _within(folder: Path, faults: Faults) -> Iterator[Path]:
    members = sorted((path for path in folder.iterdir() if not path.name.startswith(".")), key=_naturally)
    if any(path.name.lower() in ("station.yaml", "station.yml") for path in members):
        yield folder
        return
    for path in members:
        if path.is_file() and _is_case(path, faults):
            yield path
        elif path.is_dir() and not folder.resolve().is_relative_to(path.resolve()):
            yield from _within(path, faults)


def _is_case(file: Path, faults: Faults) -> bool:
    try:
        return any(reader.read_case(file, None) for reader in installed().readers.values())
    except InputError as error:
        faults.errors += error.faults
        return False


def _naturally(path: Path) -> list[str | int]:
    """Case 2 comes before case 10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", path.name))]
