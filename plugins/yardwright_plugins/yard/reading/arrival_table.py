"""arrivals.csv: the trains that come in during the shift."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from yardwright import Arrival, CaseFiles, Fault, Faults, Name, Row, Station, Time, Track, TrackNames, Wagon, say
from yardwright.provisional.files import doubts_of_day, fold, quoted
from yardwright.provisional.moves import EPSILON
from yardwright_plugins.yard.reading.wagon_table import WagonRow


class ArrivalRow(Row):
    headings = {
        "train": ("车次", "Train no", "Train number"),
        "time": ("到达时间", "到达时刻", "时间", "Arrival", "Arrives", "Arrival time", "ETA"),
        "track": ("股道", "接车股道", "接车线", "Tracks"),
    }

    train: Name
    time: Time
    track: Annotated[TrackNames, Field(min_length=1)]


class _TrainRow(Row):
    """Any row that names a train, so that a fault in its other cells is not laid on its wagons as well."""

    headings = ArrivalRow.headings

    train: Name
    time: str = ""
    track: str = ""


class Trains:
    """A folder may hold an arrivals.csv for some purpose of its own. It is read only if the case needs it."""

    def __init__(self, files: CaseFiles, expected: bool) -> None:
        """Trains are `expected` at a station that has services or several engines."""
        self._files = files
        rows = files.glance("arrivals", _TrainRow)
        self._present, self._expected = rows is not None, expected
        self.names = [row.train for row in rows or ()]

    def rows(self, wagons: Sequence[WagonRow]) -> list[ArrivalRow]:
        files = self._files
        strangers = (
            any(fault.cause.startswith(say("no track {}", "").strip()) for fault in files.faults.errors)
            and "wagons" in files.incomplete
        )
        if strangers and self._expected:
            cause = say("if such a name is that of a train, give it a row in the table of arrivals")
            files.faults.add(Fault(str(files.sources.get("arrivals", files.folder)), "", cause))
        awaited = any(not files.tracks.find(wagon.track) for wagon in wagons)
        if files.names("arrivals") or (self._present and (self._expected or awaited or strangers)):
            return files.table("arrivals", ArrivalRow, required=False)
        if self.names:
            cause = say("the table of arrivals is not read, since no wagon has one of its trains as its `track`")
            files.faults.warn(Fault(str(files.folder), "", cause))
        return []


def arrivals_from(rows: Sequence[ArrivalRow], files: CaseFiles) -> dict[Arrival, ArrivalRow]:
    """Each train with its row, in the order of their times."""
    first: dict[str, ArrivalRow] = {}
    for row in rows:
        files.faults.warnings += doubts_of_day(row, "time")
        if files.tracks.find(row.train):
            cause = say(
                "{} also names a track; give the train another name, here and in the wagon list", quoted(row.train)
            )
            files.faults.add(row.fault("train", cause))
        elif (other := first.setdefault(fold(row.train), row)) is not row:
            files.faults.add(row.fault("train", say("train {} is also in row {}", quoted(row.train), other.row)))
    in_turn = sorted(first.values(), key=lambda row: row.time)
    return {Arrival(train=row.train, time=row.time, tracks=row.track, extra=row.extra): row for row in in_turn}


def check_trains(
    arrivals: dict[Arrival, ArrivalRow], wagons: Sequence[Wagon], station: Station, faults: Faults
) -> None:
    for arrival, row in arrivals.items():
        train, name = [wagon for wagon in wagons if wagon.track == arrival.train], quoted(arrival.train)
        misfits = [_misfit(station.track_named[track], train) for track in arrival.tracks]
        if not train:
            faults.warn(row.fault("train", say("no wagon has train {} as its `track`", name)))
        elif all(misfits):
            faults.add(row.fault("track", say("train {} fits none of its tracks: {}", name, "; ".join(misfits))))


def _misfit(track: Track, train: Sequence[Wagon]) -> str:
    metres = sum(wagon.length for wagon in train)
    if track.capacity is not None and len(train) > track.capacity:
        return say("it has {} wagons, and {} has room for {}", len(train), track.name, track.capacity)
    if track.length_m is not None and metres > track.length_m + EPSILON:
        return say("it is {} m long, and {} only {} m", metres, track.name, track.length_m)
    return ""
