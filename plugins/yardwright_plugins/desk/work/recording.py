"""Recording reports, and reading them back."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from yardwright import say
from yardwright_plugins.desk.keys import Key
from yardwright_plugins.desk.refusals import Refused
from yardwright_plugins.desk.work.permits import is_own
from yardwright_plugins.log.journal import Entry
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.reports import parsed
from yardwright_plugins.log.wording import told

PAGE = 1000


def load(log: Log) -> None:
    """So that the first report waits for no loading."""
    log.outlook()


def as_json(log: Log, entry: Entry) -> dict[str, Any]:
    at = round(entry.at - entry.zero, 2)
    made = {"seq": entry.seq, "shift": entry.shift, "at": at, "applied": entry.applied, "flags": entry.said()}
    return entry.sent | made | {"told": told(entry, log.when)}


def record(log: Log, report: Any, key: Key | None, age: float) -> tuple[dict[str, Any], bool]:
    """The report as it is recorded, and whether it is new. A device's clock may be wrong, but it can count seconds."""
    if isinstance(report, Mapping):
        if age and report.get("at") is None and log.sites.clock.wall:
            report = {**report, "at": round(log.now() - log.yard().zero - age / 60, 2)}
        if key:
            report = _signed(log, report, key)
    entry, is_new = log.report(report)
    return as_json(log, entry), is_new


def _signed(log: Log, report: Mapping[str, Any], key: Key) -> dict[str, Any]:
    signed = {**report, "by": key.holder}
    if key.role == "crew" and report.get("type") in ("hook", "acknowledge") and not report.get("engine"):
        signed["engine"] = key.name
    if report.get("type") == "out-of-use" and not report.get("kind"):
        signed["kind"] = "engine" if key.role == "crew" else "track"
    read = parsed(signed)
    # One that is sent again was allowed when it first came, though the yard may since have changed.
    earlier = log.journal.named(read.id) if read.id else None
    is_again = earlier and earlier.id == read.id and earlier.sent.get("by") == key.holder
    if not is_again and not is_own(log, read, key):
        raise Refused(403, say("this key may report only its own crew's or rack's facts"))
    return signed


def record_all(log: Log, reports: Sequence[Any]) -> list[dict[str, Any]]:
    return [as_json(log, entry) for entry, _ in log.report_all(reports, [""] * (len(reports) == 1))]


def page_after(log: Log, seq: int) -> bytes:
    return json.dumps([as_json(log, entry) for entry in log.entries(seq, PAGE)]).encode()
