"""A case folder: its station and its tables, read with all their faults gathered."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from math import inf
from pathlib import Path
from string import digits
from typing import TYPE_CHECKING, Any, TypeVar

from yardwright.base.errors import Fault, Faults, InputError, suggest, system_cause
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.advice import Advice
from yardwright.files.document import Document
from yardwright.files.head import StationHead, any_case, period_of, sound_head, words_in
from yardwright.files.header import EXTRA, Meanings, columns_of
from yardwright.files.repeats import gathered
from yardwright.files.row import Row
from yardwright.files.source import is_workbook
from yardwright.files.table import R, Sift, read_table
from yardwright.files.text import split_sheet
from yardwright.files.understood import ColumnRead, TableRead, gathering_tables, tell
from yardwright.files.unread import (
    Default,
    doubts_of_dates,
    doubts_of_defaults,
    doubts_of_errors,
    names_in,
    usual_defaults,
)
from yardwright.files.words import Spellings, fold, listed, quoted, tidy

if TYPE_CHECKING:
    from yardwright.ruleset import Ruleset

SUFFIXES = (".csv", ".tsv", ".xlsx")
_OTHER_SUFFIXES = (".xls", ".ods")
"""Such a file often lies beside its own conversion, so it is read only if there is none."""


S = TypeVar("S", bound=StationHead)


def _gist(fault: Fault) -> str:
    """A fault's cause, without its count of rows."""
    return re.split(r" \(|（", fault.cause)[0]


class CaseFiles:
    """What a planner reads its case from. Ask for the tables first: a fault in the station ends the reading.

    It also has the case's `folder`, `ruleset` and `start_date`, and the `faults` that have been found so far.
    `document.fault(keys, cause)` makes a fault at a line of station.yaml.
    """

    def __init__(
        self, document: Document, ruleset: Ruleset, faults: Faults, tables: Mapping[str, Path] | None = None
    ) -> None:
        self.document, self.ruleset, self.faults = document, ruleset, faults
        self.folder = document.path.parent
        self._given = dict(tables or {})
        self.incomplete: set[str] = set()
        """The tables that have faults, and so lack rows."""
        self.sources: dict[str, Path] = {}
        """The file that each table was read from, with any `#SHEET` that was named."""
        self.defaults: dict[str, list[Default]] = {}
        """For each table that has been read, the defaults that an unread column casts doubt on. A planner may change
        them until it calls `common`."""
        self._read: dict[str, Sequence[Row]] = {}
        self._columns: dict[str, Sequence[ColumnRead]] = {}
        self._asked: list[str] = []
        self._head = sound_head(document)
        self._context = replace(period_of(document, faults), tracks=self._tracks())
        self._advice = Advice(document, self._context)
        self.start_date = self._context.start_date
        """The date of the station's `start`, if it has one."""

    def station(self, model: type[S]) -> S:
        """The station. If it has faults, raises `InputError` with all that are known so far."""
        context = replace(self._context, doubts=[])
        station = self.document.validate(model, self.faults, context=context)
        if station is None:
            raise self._refusal()
        for key, doubt in dict.fromkeys(context.doubts):
            self.faults.warn(self.document.fault((key,), doubt))
        return station

    @property
    def tracks(self) -> Spellings:
        """The station's tracks, by their names and nicknames."""
        return self._context.tracks or Spellings()

    def table(
        self,
        name: str,
        model: type[R],
        required: bool = True,
        *,
        like: str = "",
        sift: Sift | None = None,
        elsewhere: Iterable[str] = (),
    ) -> list[R]:
        """The rows of a table that have no fault. The faults of the others are added to `faults`.

        A table that is `like` an earlier one shares its headings, and is read only if an option or `sheets` names it.
        """
        self._asked += [name] * (name not in self._asked)
        rows, before = [], len(self.faults.errors)
        try:
            own = {**(self._own(like, model, lenient=True) if like else {}), **self._own(name, model)}
            if path := self._given.get(name) or self._beside(name) or self._find(name, required, bool(like)):
                self.sources[name] = path
                sheet = self._head.sheets.get(name, "")
                options: dict[str, Any] = {"name": name, "own": own, "sheet": sheet, "mapped_as": like or name}
                context = replace(self._context, elsewhere=Spellings(elsewhere))
                options |= {"encoding": self._head.encodings.get(name, ""), "tell": self._note}
                self._read[name] = rows = read_table(path, model, self.faults, context, sift=sift, **options)
                self.defaults[name] = [] if like else usual_defaults(model, context)
        except InputError as error:
            self.faults.errors += error.faults
            self._advice.note_sheets(name, error)
        if len(self.faults.errors) > before:
            self.incomplete.add(name)
        if like:
            self._advice.seconds[like] = name
            # A cause that both tables have, such as a track that the station lacks, is told once.
            told = {
                _gist(fault)
                for fault in self.faults.errors[:before]
                if fault.cause.startswith(say("no track {}", "").strip())
            }
            self.faults.errors[before:] = [f for f in self.faults.errors[before:] if _gist(f) not in told]
        return rows

    def glance(self, name: str, model: type[R]) -> list[R] | None:
        """A table's sound rows, with no fault told of the others, or `None` if there is no such table.

        It shows whether a file is meant as this table, or only happens to have its name.
        """
        other = copy(self)
        other.faults, other.incomplete, other.sources = Faults(), set(), dict(self.sources)
        other._context = replace(self._context, strangers={})
        other._advice = Advice(self.document, other._context)
        other.defaults, other._read, other._columns = {}, {}, {}
        with gathering_tables():
            rows = other.table(name, model, required=False)
        return rows if name in other.sources or self._files(name) else None

    def names(self, table: str) -> bool:
        """Whether an option or the station's file speaks of this table."""
        return any(table in known for known in (self._given, self._head.sheets, self._head.columns))

    def spellings(self) -> Spellings:
        """The ruleset's words, whose spellings prevail so that a rule about `benzene` holds for `BENZENE`."""
        return Spellings(() if self.faults.errors else words_in(self.ruleset.record()))

    def common(self) -> dict[str, Any]:
        """The keywords that every `Case` takes. Raises `InputError` if any fault was found."""
        for name in [*self._given, *self._head.columns, *self._head.dialects, *self._head.sheets]:
            if name not in self._asked:
                cause = say(
                    "a {} has no table {}; it has {}", self._head.kind, quoted(name), listed(self._asked, "and")
                )
                given = self._given.get(name)
                key = next((key for key in ("columns", "dialects") if name in getattr(self._head, key)), "sheets")
                self.faults.add(Fault(str(given), "", cause) if given else self.document.fault((key, name), cause))
        if self.faults.errors:
            raise self._refusal()
        self.faults.warnings += list(self._doubts_of_unread())
        return {
            "name": self._head.name or self.folder.resolve().name,
            "ruleset": self.ruleset,
            "start": self._head.start,
            "warnings": tuple(map(str, gathered(self._in_order(self.faults.warnings)))),
        } | {key: value for key in ("start_date", "start_zone") if (value := getattr(self._context, key)) is not None}

    def _note(self, table: TableRead) -> None:
        named = names_in(self.ruleset) if any(one.use != "read" for one in table.columns) else set()
        # A rule that names `placard` is taken to know of `placard 2`.
        ruled = {one for one in table.columns if {fold(one.heading), fold(one.heading).rstrip(digits)} & named}
        columns = tuple(
            replace(one, use="rules") if one in ruled and one.use != "read" else one for one in table.columns
        )
        self._columns[table.name] = columns
        tell(replace(table, columns=columns))

    def _doubts_of_unread(self) -> Iterator[Fault]:
        """A column that has drawn a warning already, as a misspelt one has, draws no other."""
        for name, rows in self._read.items():
            said = [fault for fault in self.faults.warnings if rows and fault.file == rows[0].fault("", "").file]
            unread = [
                heading
                for heading in (one.heading for one in self._columns[name] if one.use == "unread")
                if not any(quoted(heading) in fault.cause or fault.place.endswith(f" {heading}") for fault in said)
            ]
            yield from doubts_of_defaults(name, rows, unread, self.defaults[name])
            yield from doubts_of_errors(rows, [one.heading for one in self._columns[name] if one.use == "rules"])
            yield from doubts_of_dates(rows, unread, self._context)

    def _refusal(self) -> InputError:
        return InputError(*self._advice.added_to(gathered(self._in_order(self.faults.errors))))

    def _in_order(self, faults: list[Fault]) -> list[Fault]:
        """Each once, file by file from the station, and from the top of each."""
        files = list(dict.fromkeys([str(self.document.path), *(fault.file for fault in faults)]))

        def position(fault: Fault) -> tuple[int, float]:
            line = re.match(r"(?:line|row) (\d+)", fault.place)
            return files.index(fault.file), int(line[1]) if line else inf

        return sorted(dict.fromkeys(faults), key=position)

    def _tracks(self) -> Spellings | None:
        """The names and nicknames of the station's tracks, if it lists any."""
        tracks = any_case(self.document.data).get("tracks")
        if not isinstance(tracks, list):
            return None
        if len(tracks) > limits.TRACKS:
            cause = say("{} tracks, more than the limit of {}", f"{len(tracks):,}", f"{limits.TRACKS:,}")
            raise InputError(self.document.fault(("tracks",), cause))
        names = [tidy(name) for track in tracks if isinstance(name := any_case(track).get("name"), str)]
        known, official = Spellings(names), Spellings(names)
        for nickname, name in self._head.nicknames.items():
            track = official.find(name)
            if not track:
                cause = say("no track {}{}; write `nickname: track`", quoted(name), suggest(name, names))
                self.faults.add(self.document.fault(("nicknames", nickname), cause))
            elif official.meaning.get(nickname, track) != track:
                self.faults.add(self.document.fault(("nicknames", nickname), say("another track has this name")))
            known.add(nickname, track)
        return known

    def _own(self, table: str, model: type[R], lenient: bool = False) -> Meanings:
        """The station's own headings for a table, each with its column and factor.

        `lenient` is for another table's headings, whose columns this model may not have.
        """
        own: dict[str, str | tuple[str, float] | tuple[str, float, int]] = {}
        if dialect := self._head.dialects.get(table):
            if found := Spellings(model.dialects).find(dialect):
                own |= model.dialects[found]
            elif not lenient:
                cause = say(
                    "no dialect {}; the {} table knows {}", quoted(dialect), table, listed(model.dialects, "and")
                )
                self.faults.add(self.document.fault(("dialects", table), cause))
        columns = [*columns_of(model), EXTRA]
        for heading, meaning in self._head.columns.get(table, {}).items():
            if meaning.column in columns:
                own[heading] = (meaning.column, meaning.times, meaning.digits)
            elif lenient:
                own[heading] = EXTRA
            else:
                hint = suggest(meaning.column, columns) or say("; write `your heading: our column`")
                cause = say("the {} table has no column {}", table, quoted(meaning.column)) + hint
                self.faults.add(self.document.fault(("columns", table, heading), cause))
        return own

    def _beside(self, name: str) -> Path | None:
        """The first table's workbook, if `sheets` puts this table there too."""
        first = next(iter(self.sources), None)
        if name not in self._head.sheets or first is None or (first not in self._given and self._files(name)):
            return None
        workbook = split_sheet(self.sources[first])[0]
        return workbook if is_workbook(workbook) else None

    def _files(self, name: str | None = None) -> list[str]:
        """The folder's files: all, or those that are named after a table."""
        try:
            files = sorted(path.name for path in self.folder.iterdir())
        except OSError as error:
            raise InputError(Fault(str(self.folder), "", say("cannot be listed: {}", system_cause(error)))) from None
        if not name:
            return files
        usual, others = (
            [f for f in files if f.lower() in [name + s for s in ends]] for ends in (SUFFIXES, _OTHER_SUFFIXES)
        )
        return usual or others

    def _find(self, name: str, required: bool, only_if_named: bool) -> Path | None:
        files, found = self._files(), self._files(name)
        if only_if_named and name not in self._head.sheets:
            if found:
                cause = say("{} is read only if it is named with --{}", quoted(found[0]), name)
                self.faults.warn(Fault(str(self.folder), "", cause))
            return None
        if len(found) > 1:
            cause = say("holds {}; keep one, or choose with --{}", listed(found, "and"), name)
            raise InputError(Fault(str(self.folder), "", cause))
        if found:
            return self.folder / found[0]
        alike = [file for file in files if suggest(file.split(".")[0], [name])]
        if only_if_named:
            cause = say(
                "no {0} is read: `sheets` names its sheet, but no workbook is given; name a file with --{0}", name
            )
            self.faults.warn(Fault(str(self.folder), "", cause))
            return None
        books = [file for file in files if file.lower().endswith((".xlsx", *_OTHER_SUFFIXES))]
        alike = alike or (books if required else [])
        if required or alike or name in self._head.sheets:
            hint = say("; {} is not read unless renamed, or named with --{}", quoted(alike[0]), name) if alike else ""
            fault = Fault(str(self.folder), "", say("no {}.csv, {}.tsv or {}.xlsx", name, name, name) + hint)
            (self.faults.add if required else self.faults.warn)(fault)
        return None
