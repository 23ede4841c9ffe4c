"""A log's own copy of the files that it was opened with: the station, its tables, its ruleset and its plugins."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import takewhile
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import BaseModel

from yardwright import Fault, InputError, YardCase, say
from yardwright.provisional.files import split_sheet
from yardwright.provisional.host import known_rulesets, locate, read_case
from yardwright_plugins.yard.replan.situation import Value

TABLES = ("wagons", "orders", "arrivals", "goal")
LARGEST_BESIDE = 2_000_000
"""The most bytes of a file that is copied only because it lies beside a plugin, which may read it."""
_READ_BY_PLUGINS = (".py", ".po", ".csv", ".tsv", ".txt", ".json", ".toml", ".yaml", ".yml", ".ini", ".xlsx")


class Contents(Value):
    """Paths are relative to the copy's folder. `ruleset` may also be a name."""

    name: str
    station: str
    ruleset: str | None = None
    ruleset_is_file: bool = False
    tables: dict[str, str] = {}


def read_yard(case: str | Path, ruleset: str | Path | None, tables: Mapping[str, Path]) -> YardCase:
    """The case before its policies are applied."""
    found = read_case(case, ruleset, tables)
    if not isinstance(found, YardCase) or locate(case).suffix.lower() not in (".yaml", ".yml"):
        raise InputError(Fault(str(case), "", say("a log follows only a works yard that has a station.yaml")))
    return found


def gathered(case: str | Path, ruleset: str | None, tables: Mapping[str, Path]) -> tuple[Contents, dict[str, bytes]]:
    """The files keep their places relative to each other, so that each still finds those that it names."""
    read, station = read_yard(case, ruleset, tables), _full(locate(case))
    rulesets = _own_rulesets(read)
    beside = [file for file in station.parent.iterdir() if file.stem.lower() in TABLES and file.is_file()]
    given = {name: (_full(split_sheet(path)[0]), split_sheet(path)[1]) for name, path in tables.items()}
    files = {station, *beside, *rulesets, *(file for file, _ in given.values()), *_plugin_files(read)}
    levels = zip(*(file.parent.parts for file in files), strict=False)
    root = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))

    def inside(file: Path) -> str:
        return "/".join(part.strip(":\\/") or "_" for part in file.parts[root:])

    top = read.ruleset.files and _full(read.ruleset.files[0])
    contents = Contents(
        name=read.name,
        station=inside(station),
        ruleset=inside(top) if top and top in rulesets else ruleset,
        ruleset_is_file=top in rulesets,
        tables={name: inside(file) + f"#{sheet}" * bool(sheet) for name, (file, sheet) in given.items()},
    )
    return contents, {inside(file): file.read_bytes() for file in sorted(files)}


def _full(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (a link must keep its own place)


def _own_rulesets(case: YardCase) -> list[Path]:
    installed = set(map(_full, known_rulesets(case.ruleset.registry).values()))
    return [file for file in map(_full, case.ruleset.files) if file not in installed]


def _plugin_files(case: YardCase) -> Iterator[Path]:
    for plugin in case.ruleset.plugins:
        if plugin.file and not plugin.pack:
            yield _full(Path(plugin.file))
            yield from _files_in(_full(Path(plugin.file)).parent)
    for rule in (*case.ruleset.rules, *case.ruleset.strategies):
        yield from (_full(path) for path in _paths_in(vars(rule)) if path.is_file())


def _files_in(folder: Path, depth: int = 2) -> Iterator[Path]:
    """What a plugin in this folder may import or read. A folder with a station of its own is another case."""
    for path in sorted(folder.iterdir()):
        if path.is_dir() and depth and not path.name.startswith((".", "__")):
            if not any((path / mark).exists() for mark in ("station.yaml", "pyvenv.cfg")):
                yield from _files_in(path, depth - 1)
        elif path.suffix.lower() in _READ_BY_PLUGINS and path.is_file() and path.stat().st_size <= LARGEST_BESIDE:
            yield path


def _paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, Mapping | BaseModel):
        yield from _paths_in(list(dict(value).values()))
    elif isinstance(value, list | tuple | set | frozenset):
        for item in value:
            yield from _paths_in(item)


class Copy:
    """The files in a folder of their own, for as long as this lives, and the case that they hold."""

    def __init__(self, log: Path, contents: Contents, files: Mapping[str, bytes]) -> None:
        self._folder = TemporaryDirectory(prefix="yardwright-", ignore_cleanup_errors=True)
        self.folder, self.contents = Path(self._folder.name).resolve(), contents
        for name, content in files.items():
            if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts or {"\\", ":"} & set(name[:3]):
                raise InputError(Fault(str(log), "", say("the log is damaged ({}); go back to a backup", name)))
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(content)
        self.station = self.folder / contents.station
        self.ruleset = str(self.folder / (contents.ruleset or "")) if contents.ruleset_is_file else contents.ruleset
        try:
            tables = {name: self.folder / path for name, path in contents.tables.items()}
            self.case = read_yard(self.station, self.ruleset, tables)
        except InputError as error:
            shown = f"{log}{os.sep}"
            faults = (
                replace(fault, file=fault.file.replace(f"{self.folder}{os.sep}", shown)) for fault in error.faults
            )
            raise InputError(*faults) from None

    def close(self) -> None:
        self._folder.cleanup()

    def outside(self) -> list[Path]:
        """The files that are named by their full path, and so are still read where they lie."""
        files = [*_own_rulesets(self.case), *(Path(p.file) for p in self.case.ruleset.plugins if p.file and not p.pack)]
        return [file for file in files if not file.resolve().is_relative_to(self.folder)]
