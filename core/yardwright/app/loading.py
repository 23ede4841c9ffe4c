"""From what the user names to a case, and from a plan's file to its JSON."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from importlib import resources
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from yardwright.base.errors import Fault, Faults, InputError, suggest, system_cause
from yardwright.base.language import say
from yardwright.base.planner import Case, Planner
from yardwright.files import CaseFiles, read_document, read_json
from yardwright.files.head import language_in, sound_head
from yardwright.files.text import read_bytes, refusal
from yardwright.files.words import listed, quoted
from yardwright.host.calls import call_plugin
from yardwright.host.registry import NotOffered, Registry, installed
from yardwright.ruleset import load_ruleset

File = str | PathLike[str]


def load_case(case: File, ruleset: File | None = None, tables: Mapping[str, Path] | None = None) -> Case:
    """The case, with its ruleset's policies applied. `ruleset` and `tables` replace the case's own."""
    found = read_case(case, ruleset, tables)
    return found.ruleset.apply(found)


def read_case(case: File, ruleset: File | None = None, tables: Mapping[str, Path] | None = None) -> Case:
    """The case just as its files have it. Its ruleset must be applied to it before it is planned."""
    path = locate(case)
    if path.suffix.lower() in (".yaml", ".yml"):
        return _read_station(path, ruleset, tables or {})
    return _read_foreign(path, ruleset, tables or {})


def station_language(case: File) -> str | None:
    """The language that a case's station asks for. A fault on the way is left for `load_case` to tell."""
    try:
        path = locate(case)
        return language_in(path) if path.suffix.lower() in (".yaml", ".yml") else None
    except InputError:
        return None


def planner_of(case: Case) -> Planner:
    return installed().planner(case.kind)


def read_plan(path: Path, case: Case) -> dict[str, Any]:
    """A plan's JSON, from a file in any format that a reader knows."""
    read_bytes(path)
    plan = _ask_readers(case.ruleset.registry, "read_plan", path, case)
    if plan is None:
        plan = read_json(path)
    if not isinstance(plan, dict):
        raise refusal(path, say("a plan is a JSON object, not {}", quoted(plan)))
    if plan.keys() >= {"facts", "tables"}:
        raise refusal(path, say("this holds a report's tables, not a plan; save the plan without --table"))
    return plan


def bundled_stations() -> dict[str, Path]:
    """The folder of each station that comes with Yardwright."""
    home = Path(str(resources.files("yardwright.stations")))
    return {path.parent.name: path.parent for path in sorted(home.glob("*/station.yaml"))}


def locate(case: File) -> Path:
    """The station file of a folder or a bundled name, or else the file named. One's own files come first."""
    path, bundled = Path(case), bundled_stations()
    try:
        for folder in (path, bundled.get(fspath(case))):
            names = list(folder.iterdir()) if folder and folder.is_dir() else []
            if found := [file for file in names if file.name.lower() in ("station.yaml", "station.yml")]:
                return min(found)
        if path.is_dir():
            raise refusal(path, say("this folder has no station.yaml"))
        if path.exists():
            return path
    except OSError as error:
        raise refusal(path, say("cannot be read: {}", system_cause(error))) from None
    hint = suggest(fspath(case), bundled) or say("; the bundled ones are {}", listed(bundled, "and"))
    raise refusal(path, say("no such folder, file or bundled station") + hint)


def _read_station(path: Path, ruleset: File | None, tables: Mapping[str, Path]) -> Case:
    document, faults = read_document(path), Faults()
    if not isinstance(document.data, dict):
        found = say("an empty file") if document.data is None else quoted(document.data)
        raise refusal(path, say("expected a station's keys, such as `format`, `kind` and `name`, not {}", found))
    head = sound_head(document)
    try:
        planner = installed().planner(head.kind.lower())
    except NotOffered as error:
        raise InputError(document.fault(("kind",), str(error))) from None
    if ruleset is None:
        rules = load_ruleset(head.ruleset, planner, path.parent, faults, partial(document.fault, ("ruleset",)))
    else:
        rules = load_ruleset(ruleset, planner, Path(), faults)
    return planner.read(CaseFiles(document, rules, faults, tables))


def _read_foreign(path: Path, ruleset: File | None, tables: Mapping[str, Path]) -> Case:
    if tables:
        raise InputError(
            *(Fault(str(file), "", say("only a station's tables can be replaced")) for file in tables.values())
        )
    read_bytes(path)
    case: Case | None = _ask_readers(installed(), "read_case", path, None)
    if case and ruleset is not None:
        # Only now is the kind known, which says what the ruleset may hold.
        faults = Faults()
        rules = load_ruleset(ruleset, planner_of(case), Path(), faults)
        faults.stop_if_any()
        case = _ask_readers(installed(), "read_case", path, rules)
        case = case and replace(case, warnings=(*map(str, faults.warnings), *case.warnings))
    if case is None:
        if path.suffix.lower() == ".json":
            read_json(path)  # Broken JSON is the likelier cause, and this names the line.
        raise refusal(path, say("no installed reader knows this file; name a case folder or its station.yaml"))
    return case


def _ask_readers(registry: Registry, question: str, *arguments: object) -> Any:
    for reader in registry.readers.values():
        answer = call_plugin(f"reader `{reader.name}`", getattr(reader, question), *arguments)
        if answer is not None:
            return answer
    return None
