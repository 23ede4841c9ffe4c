"""From a stage's files to its case, with every fault that lies between rows."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from yardwright import CaseFiles, Fault, Faults, Spellings, suggest
from yardwright_plugins.stage.files import ArrivalRow, DepartureRow, StageFile
from yardwright_plugins.stage.model import Arrival, Closure, Departure, Group, StageCase, tidy

_DAY = 1440
_OF_THE_TRAIN = {"time": "times", "inspection": "inspections", "break_up": "break-up times", "sequence": "turns"}


def read_case(files: CaseFiles) -> StageCase:
    inbound, outbound = files.table("arrivals", ArrivalRow), files.table("departures", DepartureRow)
    faults = files.faults
    _respell_trains(inbound)
    _respell_trains(outbound)
    trains = _gather_trains(inbound, faults)
    faults.errors += _departure_faults(outbound)
    station = files.station(StageFile)
    _respell_blocks(inbound, outbound, station.blocks, faults)
    faults.errors += _mixed_blocks(inbound)
    if station.blocks:
        faults.errors += _unlisted_blocks(inbound, outbound, station.blocks)
    elif not files.incomplete:
        _match_blocks(inbound, outbound, faults)
    end = _not_before(station.end, 0)
    faults.warnings += _late_trains([*inbound, *outbound], end)
    common = files.common()

    arrivals = {name: _arrival(name, facts, station) for name, facts in trains.items()}
    return StageCase(
        **common,
        end=end,
        engines={"break_up": station.engines.break_up, "make_up": station.engines.make_up},
        closures=tuple(Closure(c.work, c.begin, _not_before(c.until, c.begin)) for c in station.closures),
        arrivals=tuple(sorted(arrivals.values(), key=lambda train: train.time)),
        departures=tuple(sorted((_departure(row, station) for row in outbound), key=lambda train: train.time)),
        groups=tuple(
            Group(arrival=arrivals.get(row.train), block=row.block, wagons=row.wagons, empty=row.empty, extra=row.extra)
            for row in inbound
        ),
    )


def _respell_trains(rows: Sequence[ArrivalRow | DepartureRow]) -> None:
    names = Spellings()
    for row in rows:
        row.train = row.train and names.adopt(row.train)


def _respell_blocks(
    inbound: Sequence[ArrivalRow], outbound: Sequence[DepartureRow], listed: Sequence[str], faults: Faults
) -> None:
    """Give each block one spelling. A station that sorts both `a` and `A` lists both, or has both in each table."""
    taken = {block for row in outbound for block in row.blocks}
    names = Spellings(listed)
    for group in () if listed else inbound:
        if group.block in taken:
            if (twin := names.find(group.block)) not in (None, group.block):
                cause = f"`{group.block}` and `{twin}` are both in both tables, so they count as two blocks"
                faults.warn(group.fault("block", f"{cause}; list the station's `blocks` in station.yaml to settle it"))
            names.add(group.block)
    for group in inbound:
        group.block = names.adopt(group.block)
    for row in outbound:
        row.blocks = tuple(dict.fromkeys(map(names.adopt, row.blocks)))


def _not_before(end: float, begin: float) -> float:
    return tidy(end + _DAY) if end < begin else end


def _arrival(name: str, facts: dict[str, Any], station: StageFile) -> Arrival:
    return Arrival(
        name=name,
        time=facts["time"],
        inspection=facts.get("inspection", station.minutes.arrival_inspection),
        minutes=facts.get("break_up", station.minutes.break_up),
        sequence=facts.get("sequence"),
        extra=facts["extra"],
    )


def _departure(row: DepartureRow, station: StageFile) -> Departure:
    return Departure(
        name=row.train,
        time=row.time,
        inspection=station.minutes.departure_inspection if row.inspection is None else row.inspection,
        minutes=row.make_up or station.minutes.make_up,
        sequence=row.sequence,
        blocks=row.blocks,
        min_wagons=row.min_wagons,
        max_wagons=row.max_wagons,
        extra=row.extra,
    )


def _gather_trains(rows: Sequence[ArrivalRow], faults: Faults) -> dict[str, dict[str, Any]]:
    """What the rows say of each arrival. One row is enough to say it, but no two may disagree."""
    trains: dict[str, list[ArrivalRow]] = {}
    last_named = max((row.row for row in rows if row.train), default=0)
    for row in rows:
        if row.train:
            trains.setdefault(row.train, []).append(row)
        elif row.time is not None:
            faults.warn(row.fault("train", "no train is named, so these wagons count as sorted and `time` is unused"))
        elif trains and row.row < last_named:  # So a merged cell looks once it is saved as CSV.
            faults.warn(row.fault("train", "blank means already sorted, not the train above; name it in every row"))
    return {name: _agreed(own, faults) for name, own in trains.items()}


def _agreed(rows: Sequence[ArrivalRow], faults: Faults) -> dict[str, Any]:
    facts: dict[str, Any] = {"extra": rows[0].extra}
    for column, plural in _OF_THE_TRAIN.items():
        given = [row for row in rows if getattr(row, column) is not None]
        for row in given:
            if facts.setdefault(column, getattr(row, column)) != getattr(row, column):
                faults.add(row.fault(column, f"train `{row.train}` has two {plural}: row {given[0].row} gives another"))
    if "time" not in facts:
        faults.add(rows[0].fault("time", f"train `{rows[0].train}` needs a time"))
    return facts


def _mixed_blocks(rows: Sequence[ArrivalRow]) -> Iterator[Fault]:
    firsts: dict[str, ArrivalRow] = {}
    for row in rows:
        first = firsts.setdefault(row.block, row)
        if first.empty != row.empty:
            here, there = ("empty", "loaded") if row.empty else ("loaded", "empty")
            cause = f"block `{row.block}` is {here} here and {there} in row {first.row}; give empties their own block"
            yield row.fault("empty", cause)


def _departure_faults(rows: Sequence[DepartureRow]) -> Iterator[Fault]:
    firsts: dict[str, DepartureRow] = {}
    for row in rows:
        first = firsts.setdefault(row.train, row)
        if first.time != row.time:
            yield row.fault("time", f"train `{row.train}` has two times: row {first.row} gives another")
        elif first is not row:
            cause = f"train `{row.train}` is already in row {first.row}; write its blocks in one cell, as `a|b`"
            yield row.fault("train", cause)
        if row.min_wagons > row.max_wagons:
            cause = f"the minimum of train `{row.train}`, {row.min_wagons}, is above its maximum, {row.max_wagons}"
            yield row.fault("min_wagons", cause)


def _late_trains(rows: Sequence[ArrivalRow | DepartureRow], end: float) -> Iterator[Fault]:
    late = {row.train: row for row in reversed(rows) if row.train and row.time is not None and row.time > end}
    for row in reversed(late.values()):
        yield row.fault("time", f"train `{row.train}` is timed after the stage's `end`; it is planned all the same")


def _unlisted_blocks(
    inbound: Sequence[ArrivalRow], outbound: Sequence[DepartureRow], listed: Sequence[str]
) -> list[Fault]:
    named = [(row.fault, "block", row.block) for row in inbound]
    named += [(row.fault, "blocks", block) for row in outbound for block in row.blocks]
    return [
        fault(column, f"block `{block}` is not among the station's `blocks`{suggest(block, listed)}")
        for fault, column, block in named
        if block not in listed
    ]


def _match_blocks(inbound: Sequence[ArrivalRow], outbound: Sequence[DepartureRow], faults: Faults) -> None:
    """A block that only one table names may be a slip, or may just have no traffic in this stage."""
    brought = dict.fromkeys(row.block for row in inbound)
    taken = dict.fromkeys(block for row in outbound for block in row.blocks)
    remedy = " If it is right, list the station's `blocks` in station.yaml"
    for row in outbound:
        for block in (block for block in row.blocks if block not in brought):
            cause, hint = f"no wagon is of block `{block}`", suggest(block, brought)
            (faults.add if hint else faults.warn)(row.fault("blocks", cause + (hint and hint + remedy)))
    for group in inbound:
        if group.block not in taken:
            cause, hint = f"no departure takes block `{group.block}`", suggest(group.block, taken)
            if _is_slip(group.block, list(taken)):
                faults.add(group.fault("block", cause + hint + remedy))
            else:
                faults.warn(group.fault("block", f"{cause}, so its wagons stay{hint}"))


def _is_slip(block: str, known: Sequence[str]) -> bool:
    """Blocks with no departure are common, so only a near spelling of a word counts; `12` is no slip for `1`."""
    word, words = block.casefold().replace(" ", ""), [name.casefold() for name in known]
    return word in words or (word.isalpha() and bool(get_close_matches(word, words, cutoff=0.8)))
