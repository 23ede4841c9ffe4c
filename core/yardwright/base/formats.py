"""Plugins that read and write files."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from yardwright.base.budget import Progress
    from yardwright.base.planner import Case, Plan, Planner
    from yardwright.base.report import Report, Table
    from yardwright.ruleset import Ruleset


class Reader:
    """Reads another format. Each method returns `None` for a file that is not of this format."""

    name: ClassVar[str]

    def read_case(self, path: Path, ruleset: Ruleset | None) -> Case | None:
        """The case in one file. `ruleset` is the one that the user asked for, if any."""
        return None

    def read_plan(self, path: Path, case: Case) -> dict[str, Any] | None:
        """The plan in a file, as a plan's JSON."""
        return None


class Writer(ABC):
    """Writes a plan for `--format NAME`."""

    name: ClassVar[str]
    suffixes: ClassVar[tuple[str, ...]] = ()
    """The endings of `--out` that choose this format."""
    binary: ClassVar[bool] = False
    """It is not text, so it is never sent to a terminal."""
    for_people: ClassVar[bool] = False
    """It follows the locale. Any other format is English unless `--lang` or the station names a language."""

    @abstractmethod
    def write(self, plan: Plan, planner: Planner, lang: str) -> bytes:
        """The whole file."""

    def write_report(self, report: Report, lang: str) -> bytes | None:
        """A file of these tables alone, as `--table` asks for, or `None` if the format does not hold tables."""
        return None


@dataclass(frozen=True)
class Imported:
    """A case folder's files by name, and a line for each thing that was not carried over."""

    files: dict[str, str]
    left_out: Sequence[str]


class Importer(ABC):
    """Turns another program's files into a case folder."""

    name: ClassVar[str]

    @abstractmethod
    def convert(self, paths: Sequence[Path]) -> Imported | None:
        """The case in these files, or `None` if they are not of this format."""


@dataclass(frozen=True)
class MapRequest:
    """Which part of a map to import. Longitudes come before latitudes."""

    bbox: tuple[float, float, float, float] | None = None
    around: tuple[float, float] | None = None
    earlier: Path | None = None
    """The folder to be written, if it has files already. The importer keeps the user's work in it, or refuses."""
    progress: Callable[[Progress], None] | None = None


@dataclass(frozen=True)
class ImportedMap(Imported):
    """With facts and tables for the command's report."""

    facts: Sequence[tuple[str, str]] = ()
    tables: Sequence[Table] = ()


class MapImporter(Importer):
    """An importer that can take a part of its files, and can import again into a folder that it wrote."""

    @abstractmethod
    def convert_map(self, paths: Sequence[Path], request: MapRequest) -> ImportedMap | None:
        """The files to write or replace, or `None` if these are not of this format."""

    def convert(self, paths: Sequence[Path]) -> Imported | None:
        return self.convert_map(paths, MapRequest())

    def pictures(self, case: Case) -> dict[str, str]:
        """Further files by name, drawn from the case once it has loaded."""
        return {}
