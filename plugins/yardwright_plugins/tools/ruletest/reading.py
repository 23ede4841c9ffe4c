"""From a file of rule tests to their cases, read by the same code as a case folder."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from yardwright import Case, CaseFiles, Fault, Faults, InputError, Ruleset, say, suggest
from yardwright.provisional.files import Document, Loc, read_document
from yardwright.provisional.host import KEYS, Setting, inline_ruleset, installed
from yardwright_plugins.tools.ruletest.shape import Rows, Spec

MOST_REPEATS = 1000


@dataclass(frozen=True)
class RuleTest:
    name: str
    line: int
    spec: Spec
    case: Case


def read_tests(path: Path) -> list[RuleTest]:
    """Raises `InputError` with every fault of the file."""
    document, faults = read_document(path), Faults()
    if not isinstance(document.data, dict):
        raise InputError(document.fault((), say("expected keys such as `rules` and `tests`")))
    shared = Setting(document.data, document).items(faults)
    named = shared.pop("tests").items(faults) if "tests" in shared else {}
    if not named:
        faults.add(document.fault(("tests",), say("it has no `tests`")))
    tests = []
    for name, setting in named.items():
        try:
            tests.append(_test(name, setting, shared))
        except InputError as error:
            faults.errors += error.faults
    faults.stop_if_any()
    return tests


def _test(name: str, setting: Setting, shared: Mapping[str, Setting]) -> RuleTest:
    faults, file = Faults(), setting.document
    layers = [dict(shared), setting.items(faults)]
    ruleset = inline_ruleset(
        [_ruleset_keys(layer, faults) for layer in layers], installed().planner("yard"), file.path, faults
    )
    given = {key: part for layer in layers for key, part in layer.items() if key in Spec.model_fields}
    merged = _joined(file, given)
    before = len(faults.errors)
    spec = merged.validate(Spec, faults)
    faults.errors[before:] = [f if f.place else setting.fault(f.cause) for f in faults.errors[before:]]
    if spec is None:
        raise InputError(*faults.errors)
    station = {
        key: part for layer in layers if "station" in layer for key, part in layer["station"].items(faults).items()
    }
    case = _case(spec, merged, _station(spec, file, station, given.get("tracks")), ruleset, faults)
    _check_names(spec, case, merged, faults)
    faults.stop_if_any()
    return RuleTest(name, file.lines.get(setting.at, 1), spec, case)


def _ruleset_keys(layer: Mapping[str, Setting], faults: Faults) -> dict[str, Setting]:
    """Every key that is not a test's own is the ruleset's, unless it looks like a misspelling."""
    known = {*KEYS, *(offer.name for offer in installed().offers("sections"))}
    keys = {}
    for key, setting in layer.items():
        if key in Spec.model_fields:
            continue
        if key not in known and (hint := suggest(key, [*Spec.model_fields, "tests", *known])):
            faults.add(setting.fault(say("a rule test has no key `{}`", key) + hint))
        else:
            keys[key] = setting
    return keys


def _joined(file: Document, parts: Mapping[str, Setting]) -> Document:
    """A document of these parts of the file, whose faults still name the file's lines."""
    lines: dict[Loc, int] = {
        (key, *loc[len(part.at) :]): line
        for key, part in parts.items()
        for loc, line in file.lines.items()
        if loc[: len(part.at)] == part.at
    }
    return Document(file.path, {key: part.value for key, part in parts.items()}, lines)


def _station(spec: Spec, file: Document, keys: Mapping[str, Setting], tracks: Setting | None) -> Document:
    given = _joined(file, {**keys, **({"tracks": tracks} if tracks else {})})
    listed = [{"function": "marshalling"} | track for track in spec.tracks]
    ends = [(track.get("name"), end) for track in listed for end in _listed(track.get("ends") or "left")]
    ladder = {"junctions": ["lead"], "links": [["lead", f"{name}.{end}", "1"] for name, end in ends]}
    defaults = {"format": "1", "name": file.path.name} | ladder
    defaults |= {} if "engines" in keys else {"engine": {"at": "lead"}}
    return replace(given, data=defaults | {"tracks": listed} | given.data | ({"tracks": listed} if tracks else {}))


def _case(spec: Spec, test: Document, station: Document, ruleset: Ruleset, faults: Faults) -> Case:
    wagons = _wagons(spec, test, faults)
    rows = {"wagons": wagons, "orders": list(enumerate(spec.orders))}
    rows |= {"arrivals": list(enumerate(spec.arrivals))} if spec.arrivals else {}
    with TemporaryDirectory() as folder:
        tables = {name: Path(folder, f"{name}.csv") for name in rows}
        _write(tables["wagons"], ["number", "track"], [row for _, row in wagons])
        _write(tables["orders"], ["order", "kind"], spec.orders)
        if spec.arrivals:
            _write(tables["arrivals"], ["train", "time", "track"], spec.arrivals)

        def in_the_test(fault: Fault) -> Fault:
            name = next((name for name, path in tables.items() if str(path) == fault.file), None)
            if name is None:
                return fault
            row = re.match(r"row (\d+)(?:, column (.*))?", fault.place)
            if not row or not 0 <= int(row[1]) - 2 < len(rows[name]):
                return test.fault((name,), fault.cause)
            return test.fault((name, rows[name][int(row[1]) - 2][0], row[2] or ""), fault.cause)

        try:
            case = installed().planner("yard").read(CaseFiles(station, ruleset, faults, tables))
        except InputError as error:
            raise InputError(*map(in_the_test, error.faults)) from None
    return ruleset.apply(case)


def _wagons(spec: Spec, test: Document, faults: Faults) -> list[tuple[int, dict[str, Any]]]:
    """Each wagon's row, with the index of the entry that it comes from."""
    rows: list[tuple[int, dict[str, Any]]] = []
    for index, given in enumerate(spec.wagons):
        cells = dict(given)
        repeat = str(cells.pop("repeat", 1))
        if not re.fullmatch("[0-9]{1,4}", repeat) or not 1 <= int(repeat) <= MOST_REPEATS:
            faults.add(test.fault(("wagons", index, "repeat"), say("expected 1 to {}, not `{}`", MOST_REPEATS, repeat)))
            continue
        for _ in range(int(repeat)):
            rows.append((index, {"number": len(rows) + 1, "track": spec.tracks[0].get("name")} | cells))
    return rows


def _write(path: Path, required: list[str], rows: Rows) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys([*required, *(column for row in rows for column in row)])))
        writer.writeheader()
        writer.writerows({column: "|".join(_listed(cell)) for column, cell in row.items()} for row in rows)


def _listed(value: Any) -> Sequence[str]:
    return [] if value is None else list(map(str, value)) if isinstance(value, list) else [str(value)]


def _check_names(spec: Spec, case: Case, test: Document, faults: Faults) -> None:
    """A misspelt rule would make `without` compare a plan with itself."""
    labels: Iterable[str] = [
        *(rule.label for rule in case.ruleset.rules),
        *(entry.label for entries in case.ruleset.sections.values() for entry in entries),
    ]
    named: dict[Loc, str] = {("without", label): label for label in spec.without}
    if spec.refused and spec.refused.by:
        named["refused", "by"] = spec.refused.by
    for loc, label in named.items():
        if label not in labels:
            faults.add(test.fault(loc, say("this test has no rule `{}`", label) + suggest(label, labels)))
