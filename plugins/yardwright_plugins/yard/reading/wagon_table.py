"""wagons.csv: its columns, the names that they go by, and the checks across its rows."""

import re
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BeforeValidator, TypeAdapter, ValidationError

from yardwright import (
    Count,
    Faults,
    Flag,
    Number,
    Row,
    Time,
    TrackNames,
    one_of,
    say,
)
from yardwright.provisional.files import Whereabouts, as_text, choices, fold, limits, narrow, quoted, station_line
from yardwright_plugins.yard.cargo import is_for_the_crew
from yardwright_plugins.yard.reading import jmri
from yardwright_plugins.yard.reading.service_reading import SERVICES_HEADINGS, ServiceList
from yardwright_plugins.yard.reading.wagon_numbers import settle_numbers, wagon_number

STATES = {
    "standing": ("1", "1.0", "停留", "待命"),
    "handling": ("2", "2.0", "作业", "作业中", "装卸", "装卸中"),
    "arriving": ("3", "3.0", "在途", "预到", "将到"),
}
LOADED = ("l", "ld", "load", "loaded", "laden", "full", "重", "重车", "beladen")
EMPTY = ("e", "mt", "mty", "empty", "空", "空车", "leer")
_FLAG: TypeAdapter[bool] = TypeAdapter(Flag)
SHARED_HEADINGS = {
    "number": ("车号", "Car", "Wagon", "Car number", "Wagon number", "Car no", "Wagon no"),
    "track": ("股道", "股道号", "线别"),
    "type": ("车种", "车型"),
    "owner": ("车属", "车主", "产权"),
    "block": ("方向", "组号"),
    "commodity": ("品名", "货物名称", "Contents"),
}


def _loaded(value: Any) -> bool:
    word = fold(as_text(value))
    with suppress(ValidationError):
        return word in LOADED if word in LOADED + EMPTY else _FLAG.validate_python(value)
    raise ValueError(say("expected `L`, `E`, `yes` or `no`, not {}", quoted(value)))


def _empty(value: Any) -> bool:
    """In a column headed `empty`, yes means empty, and so does `E`."""
    return _loaded(value) != (fold(as_text(value)) in LOADED + EMPTY)


def _not_a_flag(value: Any) -> Any:
    if fold(as_text(value)) in LOADED + EMPTY:
        line = station_line("columns", {"wagons": {say("THIS HEADING"): "loaded"}})
        raise ValueError(say("this column says loaded or empty; head it `loaded`, or add to station.yaml: {}", line))
    return value


def spots(value: Any) -> tuple[int, ...]:
    allowed: set[int] = set()
    for part in choices(value):
        found = re.fullmatch(r"(\d{1,9})(?:\.0)?(?: ?[-–—~] ?(\d{1,9}))?", narrow(part))
        if not found:
            dated = re.search(r"\d[-/.]\d+[-/.]\d|\d-[A-Za-z]{3}|[A-Za-z]{3}-\d|月", part)
            hint = say("; a spreadsheet has made a date of it, so format the column as text") if dated else ""
            raise ValueError(say("expected spots such as `4|5` or `6-9`, not {}", quoted(part)) + hint)
        first, last = int(found[1]), int(found[2] or found[1])
        if not 1 <= first <= last <= limits.SPOTS:
            raise ValueError(say("expected spots that rise from 1 to at most {}, not {}", limits.SPOTS, quoted(part)))
        allowed.update(range(first, last + 1))
    return tuple(sorted(allowed))


class WagonRow(Row):
    headings = SHARED_HEADINGS | {
        "position": ("顺", "顺位", "序号", "Seq", "Pos"),
        "load": ("载重",),
        "loaded": (
            "L/E",
            "E/L",
            "LE",
            "Loaded/Empty",
            "Load/Empty",
            "Load status",
            "空重",
            "重空",
            "空/重",
            "重/空",
            "空重别",
        ),
        "empty": ("空车",),
        "payload": ("标记载重", "标重"),
        "tare": ("自重",),
        "length": ("换长", "length_m"),
        "reserved": ("预留",),
        "state": ("状态",),
        "ready": ("可动时间",),
        "charge": ("费用",),
        "to": ("目标股道",),
        "spot": ("台位", "货位"),
        "bound_for": ("到站", "Destination"),
    }
    units = {"换长": 11}
    slots = ("track", "position")
    dialects = jmri.dialects(jmri.HEADINGS)
    leftover_columns = ("type",)
    added_columns = ("loaded", "empty", "payload")

    number: Annotated[str, BeforeValidator(wagon_number)]
    track: Whereabouts
    position: Count | None = None
    type: str = ""
    owner: str = ""
    block: str = ""
    commodity: str = ""
    load: Annotated[Number, BeforeValidator(_not_a_flag)] = 0
    loaded: Annotated[bool, BeforeValidator(_loaded)] | None = None
    empty: Annotated[bool, BeforeValidator(_empty)] | None = None
    payload: Number = 0
    tare: Number = 0
    length: Number = 0
    reserved: Flag = False
    state: Annotated[str, one_of(STATES), BeforeValidator(_not_a_flag)] = "standing"
    ready: Time | None = None
    charge: Number = 0
    to: TrackNames = ()
    spot: Annotated[tuple[int, ...], BeforeValidator(spots)] = ()
    bound_for: str = ""
    """Others' lists have one column for both: it is `to` if it names tracks, and otherwise `block`."""
    reporting_mark: str = ""
    """The letters before a North American wagon's number."""
    load_name: str = ""
    """`E` for empty, and `L` or the commodity for loaded."""

    @classmethod
    def reads_extra(cls, heading: str, headings: Collection[str]) -> bool:
        return is_for_the_crew(heading) or (heading in jmri.NOTES and "Location" in headings)

    @property
    def said_loaded(self) -> bool | None:
        """What the row says in words, whatever its `load` is."""
        if self.load_name:
            return fold(self.load_name) not in EMPTY
        return self.loaded if self.empty is None or self.loaded is not None else not self.empty


class ServedWagonRow(WagonRow):
    """At a station with `services`. Elsewhere a column of that name is the site's own."""

    headings = {**WagonRow.headings, "services": SERVICES_HEADINGS}

    services: ServiceList = ()


def check_wagons(rows: list[WagonRow], faults: Faults) -> None:
    """What can be settled without the station: each wagon's whole number, and its place on its track."""
    settle_numbers(rows, faults)
    _check_units(rows, faults)
    _check_unread_flags(rows, faults)
    for row in rows:
        if row.load and row.said_loaded is False and not row.load_name:
            cause = say("wagon {} is marked as empty but has a load, so it is taken as loaded", quoted(row.number))
            faults.warn(row.fault("load", cause))
        if row.state == "arriving" and row.ready is None:
            faults.add(row.fault("ready", say("wagon {} is arriving, so it needs a `ready` time", quoted(row.number))))
    for standing in by_track(rows).values():
        _check_positions(standing, faults)


def by_track(rows: list[WagonRow]) -> dict[str, list[WagonRow]]:
    tracks: dict[str, list[WagonRow]] = {}
    for row in rows:
        tracks.setdefault(row.track, []).append(row)
    return tracks


def _check_units(rows: list[WagonRow], faults: Faults) -> None:
    """Warn, once for each column, of figures that no wagon has."""
    doubts: dict[str, tuple[WagonRow, str]] = {}
    for row in rows:
        if row.length > 35:
            doubts.setdefault("length", (row, say("{} is read as metres; is it in feet?", f"{row.length:g}")))
        if row.length < 3 and row.length % 1:
            doubts.setdefault(
                "length", (row, f"{row.length:g} is read as metres; head the column 换长 for units of 11 m")
            )
        for column, tonnes in (("load", row.load), ("tare", row.tare)):
            if tonnes > 1000:
                doubts.setdefault(
                    column, (row, say("{} is read as tonnes; is it in kilograms or pounds?", f"{tonnes:g}"))
                )
    for column, (row, cause) in doubts.items():
        faults.warn(row.fault(column, cause))


def _check_unread_flags(rows: list[WagonRow], faults: Faults) -> None:
    """A column of the site's own may be all that tells a loaded wagon from an empty one."""
    unsure = [row for row in rows if not row.load and row.said_loaded is None]
    for heading in dict.fromkeys(heading for row in unsure for heading in row.extra):
        words = {fold(row.extra.get(heading, "")) for row in rows} - {"", "-"}
        marked = [row for row in unsure if fold(row.extra.get(heading, "")) in LOADED]
        if marked and words <= {*LOADED, *EMPTY}:
            line = station_line("columns", {"wagons": {heading: "loaded"}})
            cause = say(
                "this wagon counts as empty; if the column says which are loaded, add to station.yaml: {}", line
            )
            faults.warn(marked[0].fault(heading, cause))


def _check_positions(rows: list[WagonRow], faults: Faults) -> None:
    track = quoted(rows[0].track)
    if all(row.position is None for row in rows):
        if turn := next((b for a, b in pairwise(rows) if b.row <= a.row), None):
            faults.warn(
                turn.fault("", say("{} has no positions, so it is read down one table and then down the next", track))
            )
        return
    placed: dict[int, WagonRow] = {}
    for row in rows:
        if row.position is None:
            faults.add(row.fault("position", say("blank, though other wagons on {} have a position", track)))
        elif (first := placed.setdefault(row.position, row)) is not row:
            faults.add(
                row.fault("position", say("position {} on {} is also given in row {}", row.position, track, first.row))
            )
