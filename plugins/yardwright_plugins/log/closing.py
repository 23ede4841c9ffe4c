"""Closing a shift: its sheet, and the next shift's case."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from yardwright import Fault, InputError, Report, YardCase, say
from yardwright_plugins.log.copies import TABLES, Copy
from yardwright_plugins.log.journal import Entry
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.log.papers.glance import hand_over
from yardwright_plugins.log.wording import told
from yardwright_plugins.yard.replan.handover import next_shift
from yardwright_plugins.yard.replan.situation import as_data
from yardwright_plugins.yard.replan.working import begin_service

RULES = "rules"
"""The folder in a new case that gets the log's copy of the ruleset and its plugins."""


def next_case(log: Log, zero: float) -> YardCase:
    """The yard as it stands, as the case of a shift that starts at this minute of the log."""
    base, yard = log.site().base, log.outlook().yard
    case = replace(base, wagons=tuple(yard.wagons.values()), orders=tuple(yard.orders.values()))
    opened = {order.name: as_data(order) for order in base.orders}
    changed = [name for name, order in yard.orders.items() if opened.get(name) != as_data(order)]
    # A row of the opening tables keeps its site's headings, unless a report has changed more than services would.
    same = {w.number for w in base.wagons if (now := yard.wagons.get(w.number)) and _lasting(now) == _lasting(w)}
    rows = {**base.rows_read, "wagons": [row for row in base.rows_read["wagons"] if vars(row)["number"] in same]}
    return next_shift(replace(case, changed=tuple(changed), rows_read=rows), yard, zero)


def _lasting(wagon: object) -> Mapping[str, object]:
    passing = ("track", "position", "state", "ready", "assigned_to")
    return {field: value for field, value in vars(wagon).items() if field not in passing}


def rules_for(copy: Copy, folder: Path) -> tuple[str | None, dict[Path, bytes]]:
    """The log's ruleset lies on disk only while a command runs, so a new case gets its files. First comes its name."""
    if not copy.contents.ruleset_is_file:
        return copy.contents.ruleset, {}
    copied = [p for p in copy.folder.rglob("*") if p.is_file() and p != copy.station and p.stem.lower() not in TABLES]
    files = {
        folder / RULES / path.relative_to(copy.folder): path.read_bytes() for path in copied if path.suffix != ".pyc"
    }
    return f"{RULES}/{copy.contents.ruleset}", files


def sheet(log: Log, shift: int) -> Report:
    """The hand-over sheet, from the yard and the list as they were when that shift was closed."""
    with log.store.reading():
        query = "SELECT seq FROM reports WHERE shift = ? AND type = 'hand-over' ORDER BY seq DESC"
        undone = log.journal.undone()
        seq = next((seq for (seq,) in log.store.rows(query, shift) if seq not in undone), None)
        if seq is None:
            raise InputError(Fault(str(log.store.path), "", say("shift {} has not been closed", max(shift, 1))))
        entry, yard = next(log.journal.replayed(seq - 1))
        assert entry is not None
        first = log.journal.first_of_shift(shift)
        flagged = [_flagged(one, log) for one in log.entries(first, seq - first) if one.flags and one.seq not in undone]
        listing = log.listing(log.store.value("SELECT max(revision) FROM lists WHERE seq < ?", seq))
    for step in entry.began:
        begin_service(yard, step)
    outlook = Outlook(log.sites.of(yard).base, yard, listing, max(entry.at, yard.now), {})
    return hand_over(outlook, flagged, entry.sent.get("by"), entry.sent.get("note"))


def _flagged(entry: Entry, log: Log) -> str:
    return say("; ").join([f"#{entry.seq} {log.when(entry.at)} {told(entry, log.when)}", *entry.said()])
