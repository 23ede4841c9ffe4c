"""A yard's wagons from the rows of its list, with the checks that need the station."""

from collections.abc import Iterable, Mapping

from yardwright import Faults, Spellings, Station, Track, Wagon, Wagons, say
from yardwright.provisional.files import Extra, choices, doubts_of_day, fold, listed, quoted
from yardwright_plugins.yard.reading.station_file import WagonType
from yardwright_plugins.yard.reading.wagon_table import LOADED, WagonRow, by_track

_LONG_AGO = -360


def wagons_from(
    rows: list[WagonRow],
    station: Station,
    trains: Iterable[str],
    types: Mapping[str, WagonType],
    words: Spellings,
    faults: Faults,
) -> Wagons:
    """The wagons, track by track and from the head, so that the order of the rows cannot change a plan."""
    _check_blocks(rows, faults)
    _drop_stray_stops(rows, words, faults)
    wagons: list[Wagon] = []
    listing, known, untyped = by_track(rows), Spellings(types), WagonType()
    for name in (*station.track_named, *trains):
        standing = sorted(listing.pop(name, []), key=lambda row: row.position or 0)
        for place, row in enumerate(standing, 1):
            wagons.append(_wagon(row, place, station, types.get(known.find(row.type) or "", untyped), words))
    for row in rows:
        if row.state == "arriving" and (row.ready or 0) < _LONG_AGO:
            faults.warn(
                row.fault("ready", say("this wagon was to arrive long before `start`; is the list an old one?"))
            )
        elif row.state != "standing":
            faults.warnings += doubts_of_day(row, "ready")
    return tuple(wagons)


def _wagon(row: WagonRow, place: int, station: Station, kind: WagonType, words: Spellings) -> Wagon:
    named = row.load_name if row.said_loaded and fold(row.load_name) not in LOADED else ""
    handling = station.minutes.handling if row.state == "handling" else 0
    payload, extra = row.payload or kind.payload, Extra(row.extra)
    if heading := row.heading("bound_for"):
        extra[heading] = row.bound_for
    for key, text in (kind.model_extra or {}).items():
        if not extra.get(key):
            extra[next((typed for typed in extra if fold(typed) == fold(key)), key)] = text
    return Wagon(
        number=row.number,
        track=row.track,
        position=place if row.position is None else row.position,
        type=words.adopt(row.type),
        owner=words.adopt(row.owner or kind.owner),
        block=row.block,
        commodity=words.adopt(row.commodity or named),
        load=row.load or (payload if row.said_loaded else 0),
        payload=payload,
        tare=row.tare or kind.tare,
        length=row.length or kind.length,
        reserved=row.reserved,
        state=row.state,
        ready=handling if row.ready is None else row.ready,
        charge=row.charge if "charge" in row.model_fields_set else kind.charge,
        to=row.to,
        spot=row.spot,
        services=getattr(row, "services", ()),
        extra=extra,
    )


def split_destinations(rows: list[WagonRow], tracks: Spellings, faults: Faults) -> None:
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
        faults.warn(
            far[0].fault("bound_for", say("no track {}, so these wagons are not moved there as others are", names))
        )


def _drop_stray_stops(rows: list[WagonRow], words: Spellings, faults: Faults) -> None:
    """No rule about `benzene` would hold for `benzene.`."""
    for column in ("commodity", "type"):
        present = Spellings(getattr(row, column) for row in rows)
        for row in rows:
            bare = (typed := getattr(row, column)).strip(".,;。，；、 ")
            if bare and bare != typed and not words.find(typed) and (meant := words.find(bare) or present.find(bare)):
                faults.warn(row.fault(column, say("{} is read as {}", quoted(typed), quoted(meant))))
                setattr(row, column, meant)


def _check_blocks(rows: list[WagonRow], faults: Faults) -> None:
    spelt: dict[str, str] = {}
    for row in {row.block: row for row in rows}.values():
        if (other := spelt.setdefault(fold(row.block), row.block)) != row.block:
            faults.warn(row.fault("block", say("{} are read as two blocks", listed([other, row.block], "and"))))


def check_room(wagons: Wagons, rows: Mapping[str, WagonRow], station: Station, faults: Faults) -> None:
    """Warn of each track that starts overfull, and of each `spot` that cannot be meant."""
    standing: dict[str, list[Wagon]] = {}
    for wagon in wagons:
        standing.setdefault(wagon.track, []).append(wagon)
        _check_spot(rows[wagon.number], station, faults)
    for name, rake in standing.items():
        if name in station.track_named and (cause := _overfull(station.track_named[name], rake)):
            faults.warn(rows[rake[-1].number].fault("", cause))


def _overfull(track: Track, rake: list[Wagon]) -> str:
    name, metres = quoted(track.name), sum(wagon.length for wagon in rake)
    if track.capacity is not None and len(rake) > track.capacity:
        return say("{} starts overfull: {} wagons, capacity {}", name, len(rake), track.capacity)
    if track.length_m is not None and metres > track.length_m + 1e-6:
        return say("{} starts overfull: {} m of wagons on {} m", name, f"{metres:g}", f"{track.length_m:g}")
    return ""


def _check_spot(row: WagonRow, station: Station, faults: Faults) -> None:
    if not row.spot:
        return
    spots = [track.spots or 0 for name in row.to if (track := station.track_named.get(name))]
    if not row.to:
        faults.warn(row.fault("spot", say("a `spot` counts only with a `to`, and this wagon has none")))
    elif not any(spots):
        faults.warn(row.fault("spot", say("no `spots` are given for {}, so any place there will do", listed(row.to))))
    elif row.spot[-1] > max(spots):
        faults.warn(
            row.fault("spot", say("no spot {} on {}; the last is {}", row.spot[-1], listed(row.to), max(spots)))
        )
