"""The lines to add to station.yaml when a first try at a site's own files has failed."""

from dataclasses import replace
from itertools import islice

from yardwright.base.errors import Fault, InputError
from yardwright.base.language import say
from yardwright.files.document import Document
from yardwright.files.fields import Context
from yardwright.files.source import SeveralSheets, telling_part
from yardwright.files.words import quoted, station_line

_MOST_NICKNAMES = 30


class Advice:
    def __init__(self, document: Document, context: Context) -> None:
        self._document, self._context = document, context
        self._undecided: dict[str, SeveralSheets] = {}
        self.seconds: dict[str, str] = {}
        """For a table, the second one of its kind, which the same workbook may hold."""

    def note_sheets(self, table: str, error: InputError) -> None:
        if isinstance(error, SeveralSheets) and table not in self.seconds.values():
            self._undecided[table] = error

    def added_to(self, faults: list[Fault]) -> list[Fault]:
        """The faults, with each piece of advice after the fault that it answers."""
        for table, error in self._undecided.items():
            tables = [table, self.seconds[table]] if table in self.seconds and len(error.names) == 2 else [table]
            line = station_line(
                "sheets", {t: telling_part(n, error.names) for t, n in zip(tables, error.names, strict=False)}
            )
            cause = say(
                "{}. To choose for every day, add a line like this to station.yaml: {}", error.faults[0].cause, line
            )
            faults = [replace(fault, cause=cause) if fault in error.faults else fault for fault in faults]
        return self._with_nicknames(faults)

    def _with_nicknames(self, faults: list[Fault]) -> list[Fault]:
        strangers = [name for name in islice(self._context.strangers, _MOST_NICKNAMES) if len(name) <= 60]
        about = [
            fault
            for fault in faults
            if fault.place.startswith("row")
            and any(say("no track {}", quoted(name)) in fault.cause for name in strangers)
        ]
        if not about or not self._context.tracks:
            return faults
        # A guess at the track would be pasted along with the rest, and near names are often neighbours' names.
        blanks = dict.fromkeys(strangers, say("TRACK"))
        advice = say(
            "If such a name stands for one of the station's tracks, add a line like this to station.yaml: {}",
            station_line("nicknames", blanks),
        )
        if len(about) > 1:
            return [*faults, Fault(str(self._document.path), "", advice)]
        return [
            replace(fault, cause=say("{}. {}", fault.cause, advice).replace("?. ", "? ").replace("？。", "？"))
            if fault in about
            else fault
            for fault in faults
        ]
