"""wagons.csv: its columns, the names that they go by, and the checks across its rows."""

import re
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BeforeValidator

from yardwright import (
    Count,
    Faults,
    Flag,
    Number,
    Row,
    Spellings,
    Station,
    Time,
    Track,
    TrackName,
    TrackNames,
    Wagon,
    Wagons,
    one_of,
)
from yardwright.provisional.files import Extra, as_text, choices, fold, limits, listed, narrow, quoted

FOOT = 0.3048
CHINESE_DIGITS = 7
STATES = {
    "standing": ("1", "1.0", "停留", "待命"),
    "handling": ("2", "2.0", "作业", "作业中", "装卸", "装卸中"),
    "arriving": ("3", "3.0", "在途", "预到", "将到"),
}
SHARED_HEADINGS = {
    "number": ("车号", "Car", "Wagon", "Car number", "Wagon number", "Car no", "Wagon no"),
    "track": ("股道", "股道号", "线别"),
    "type": ("车种", "车型"),
    "owner": ("车属", "车主", "产权"),
    "block": ("方向", "组号"),
    "commodity": ("品名", "货物名称", "Contents"),
}


def wagon_number(value: Any) -> str:
    number = as_text(value)
    if re.fullmatch(r"\d[.,]\d+E\+?\d+", number, re.IGNORECASE):
        raise ValueError(f"a spreadsheet has rounded this number to {quoted(number)}; format the column as text")
    return found[1] if (found := re.fullmatch(r"(\d+)[.,]00?", number)) else number


def _spots(value: Any) -> tuple[int, ...]:
    spots: set[int] = set()
    for part in choices(value):
        found = re.fullmatch(r"(\d{1,9})(?:\.0)?(?: ?[-–—~] ?(\d{1,9}))?", narrow(part))
        if not found:
            dated = re.search(r"\d[-/.]\d+[-/.]\d|\d-[A-Za-z]{3}|[A-Za-z]{3}-\d|月", part)
            hint = "; a spreadsheet has made a date of it, so format the column as text" if dated else ""
            raise ValueError(f"expected spots such as `4|5` or `6-9`, not {quoted(part)}{hint}")
        first, last = int(found[1]), int(found[2] or found[1])
        if not 1 <= first <= last <= limits.SPOTS:
            raise ValueError(f"expected spots that rise from 1 to at most {limits.SPOTS}, not {quoted(part)}")
        spots.update(range(first, last + 1))
    return tuple(sorted(spots))


class WagonRow(Row):
    headings = SHARED_HEADINGS | {
        "position": ("顺", "顺位", "序号", "Seq", "Pos"),
        "load": ("载重",),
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
    dialects = {
        "JMRI": {
            "Number": "number",
            "Road": "reporting_mark",
            "Type": "type",
            "Length": ("length", FOOT),
            "Weight": "extra",
            "Color": "extra",
            "Location": "extra",
            "Track": "track",
            "Load": "load_name",
        }
    }

    number: Annotated[str, BeforeValidator(wagon_number)]
    track: TrackName
    position: Count | None = None
    type: str = ""
    owner: str = ""
    block: str = ""
    commodity: str = ""
    load: Number = 0
    tare: Number = 0
    length: Number = 0
    reserved: Flag = False
    state: Annotated[str, one_of(STATES)] = "standing"
    ready: Time | None = None
    charge: Number = 0
    to: TrackNames = ()
    spot: Annotated[tuple[int, ...], BeforeValidator(_spots)] = ()
    bound_for: str = ""
    """Others' lists have one column for both: it is `to` if it names tracks, and otherwise `block`."""
    reporting_mark: str = ""
    """The letters before a North American wagon's number."""
    load_name: str = ""
    """`E` for empty, and `L` or the commodity for loaded."""


def check_wagons(rows: list[WagonRow], faults: Faults) -> None:
    """What can be settled without the station: each wagon's whole number, and its place on its track."""
    _restore_zeros(rows, faults)
    _check_units(rows, faults)
    numbered: dict[str, WagonRow] = {}
    for row in rows:
        row.number = f"{row.reporting_mark} {row.number}".strip()
        if (first := numbered.setdefault(row.number, row)) is not row:
            faults.add(row.fault("number", f"wagon {quoted(row.number)} is also in row {first.row}"))
        if row.state == "arriving" and row.ready is None:
            faults.add(row.fault("ready", f"wagon {quoted(row.number)} is arriving, so it needs a `ready` time"))
    for standing in _by_track(rows).values():
        _check_positions(standing, faults)


def _by_track(rows: list[WagonRow]) -> dict[str, list[WagonRow]]:
    tracks: dict[str, list[WagonRow]] = {}
    for row in rows:
        tracks.setdefault(row.track, []).append(row)
    return tracks


def _restore_zeros(rows: list[WagonRow], faults: Faults) -> None:
    """A spreadsheet drops the 0 that begins a private tank wagon's number. Only `车号` says how long it was."""
    digits = [row for row in rows if row.number.isdigit()]
    short = [row for row in digits if CHINESE_DIGITS - 2 <= len(row.number) < CHINESE_DIGITS]
    if not short or any(row.number.startswith("0") for row in digits):
        return
    number = short[0].number
    if short[0].heading("number") == "车号":
        cause = f"{quoted(number)} is read as `{number.zfill(CHINESE_DIGITS)}`, since a 车号 has 7 digits"
        faults.warn(short[0].fault("number", f"{cause}; so for all {len(short)} that have lost their leading zeros"))
        for row in short:
            row.number = row.number.zfill(CHINESE_DIGITS)
    elif any(len(row.number) == CHINESE_DIGITS for row in digits):
        cause = f"{quoted(number)} is shorter than the others; if it has lost a leading zero, format the column as text"
        faults.warn(short[0].fault("number", f"{cause}, or give its `digits` under the station's `columns`"))


def _check_units(rows: list[WagonRow], faults: Faults) -> None:
    """Warn, once for each column, of figures that no wagon has."""
    doubts: dict[str, tuple[WagonRow, str]] = {}
    for row in rows:
        if row.length > 35:
            doubts.setdefault("length", (row, f"{row.length:g} is read as metres; is it in feet?"))
        if row.length < 3 and row.length % 1:
            doubts.setdefault(
                "length", (row, f"{row.length:g} is read as metres; head the column 换长 for units of 11 m")
            )
        for column, tonnes in (("load", row.load), ("tare", row.tare)):
            if tonnes > 1000:
                doubts.setdefault(column, (row, f"{tonnes:g} is read as tonnes; is it in kilograms or pounds?"))
        if _named_load(row) and not row.load:
            doubts.setdefault("load_name", (row, "this list gives no weights, so each load counts as 1 tonne"))
    for column, (row, cause) in doubts.items():
        faults.warn(row.fault(column, cause))


def _named_load(row: WagonRow) -> bool:
    return fold(row.load_name) not in ("", "e", "empty", "mt")


def _check_positions(rows: list[WagonRow], faults: Faults) -> None:
    track = quoted(rows[0].track)
    if all(row.position is None for row in rows):
        if turn := next((b for a, b in pairwise(rows) if b.row <= a.row), None):
            faults.warn(
                turn.fault("", f"{track} has no positions, so it is read down one table and then down the next")
            )
        return
    placed: dict[int, WagonRow] = {}
    for row in rows:
        if row.position is None:
            faults.add(row.fault("position", f"blank, though other wagons on {track} have a position"))
        elif (first := placed.setdefault(row.position, row)) is not row:
            faults.add(row.fault("position", f"position {row.position} on {track} is also given in row {first.row}"))


def wagons_from(rows: list[WagonRow], station: Station, words: Spellings, faults: Faults) -> Wagons:
    """The wagons, track by track and from the head, so that the order of the rows cannot change a plan."""
    _split_destinations(rows, station, faults)
    _check_blocks(rows, faults)
    wagons: list[Wagon] = []
    listing = _by_track(rows)
    for track in station.tracks:
        standing = sorted(listing.pop(track.name, []), key=lambda row: row.position or 0)
        wagons += [_wagon(row, place, station, words) for place, row in enumerate(standing, 1)]
        _check_room(track, standing, faults)
    for row in rows:
        _check_spot(row, station, faults)
    return tuple(wagons)


def _wagon(row: WagonRow, place: int, station: Station, words: Spellings) -> Wagon:
    named = row.load_name if _named_load(row) and fold(row.load_name) not in ("l", "load", "loaded") else ""
    handling = station.minutes.handling if row.state == "handling" else 0
    return Wagon(
        number=row.number,
        track=row.track,
        position=place if row.position is None else row.position,
        type=words.adopt(row.type),
        owner=words.adopt(row.owner),
        block=row.block,
        commodity=words.adopt(row.commodity or named),
        load=row.load or float(_named_load(row)),
        tare=row.tare,
        length=row.length,
        reserved=row.reserved,
        state=row.state,
        ready=handling if row.ready is None else row.ready,
        charge=row.charge,
        to=row.to,
        spot=row.spot,
        extra=Extra({**row.extra, heading: row.bound_for}) if (heading := row.heading("bound_for")) else row.extra,
    )


def _split_destinations(rows: list[WagonRow], station: Station, faults: Faults) -> None:
    tracks = Spellings(station.track_named)
    for nickname, name in station.nicknames.items():
        tracks.add(nickname, name)
    far: list[WagonRow] = []
    bound = [row for row in rows if row.bound_for]
    for row in bound:
        found = [tracks.find(name) for name in choices(row.bound_for)]
        if all(found) and not row.heading("to"):
            row.to = tuple(filter(None, found))
        else:
            row.block = row.block if row.heading("block") else row.bound_for
            far.append(row)
    if far and len(far) < len(bound):
        names = listed(list(dict.fromkeys(row.bound_for for row in far))[:5])
        faults.warn(far[0].fault("bound_for", f"no track {names}, so these wagons are not moved there as others are"))


def _check_blocks(rows: list[WagonRow], faults: Faults) -> None:
    spelt: dict[str, str] = {}
    for row in {row.block: row for row in rows}.values():
        if (other := spelt.setdefault(fold(row.block), row.block)) != row.block:
            faults.warn(row.fault("block", f"{listed([other, row.block], 'and')} are read as two blocks"))


def _check_room(track: Track, rows: list[WagonRow], faults: Faults) -> None:
    name, metres = quoted(track.name), sum(row.length for row in rows)
    if track.capacity is not None and len(rows) > track.capacity:
        faults.warn(rows[-1].fault("", f"{name} starts overfull: {len(rows)} wagons, capacity {track.capacity}"))
    elif track.length_m is not None and metres > track.length_m + 1e-6:
        faults.warn(rows[-1].fault("", f"{name} starts overfull: {metres:g} m of wagons on {track.length_m:g} m"))
    if track.length_m is not None and (short := [row for row in rows if not row.length]):
        cause = f"no length for {len(short)} of the wagons on {name}, so they take up none of a track's `length_m`"
        faults.warn(short[0].fault("length", cause))


def _check_spot(row: WagonRow, station: Station, faults: Faults) -> None:
    if not row.spot:
        return
    spots = [track.spots or 0 for name in row.to if (track := station.track_named.get(name))]
    if not row.to:
        faults.warn(row.fault("spot", "a `spot` counts only with a `to`, and this wagon has none"))
    elif not any(spots):
        faults.warn(row.fault("spot", f"no `spots` are given for {listed(row.to)}, so any place there will do"))
    elif row.spot[-1] > max(spots):
        faults.warn(row.fault("spot", f"no spot {row.spot[-1]} on {listed(row.to)}; the last is {max(spots)}"))
