"""More traffic for a shift, drawn from its own."""

from dataclasses import replace
from itertools import count
from random import Random

from yardwright import Order, Wagon, YardCase
from yardwright.provisional.moves import NEEDS_LOADED
from yardwright_plugins.yard.replan.situation import Situation

TRAIN_GAP = 30
"""A train's copy comes so many minutes after it."""


class Traffic:
    """A copy of an order brings copies of the wagons that would fill it, so that the added work can be done.

    A wagon's copy stands behind it, or on another track of that function which has room; a train's comes in a train
    of its own. A shift that has no orders gets copies of the wagons that have somewhere to go.
    """

    def __init__(self, case: YardCase, yard: Situation, seed: str) -> None:
        self.case, self.yard, self.random = case, yard.fork(), Random(seed)
        places = yard.whereabouts()
        self.homes = {number: name for number, (how, name) in places.items() if how in ("track", "train")}
        self.wagons = [yard.wagons[number] for number in self.homes]
        self.names = (f"+{number}" for number in count(1))

    def added(self, share: float) -> Situation:
        jobs: list[Order | Wagon] = [*self.yard.open_orders] or [wagon for wagon in self.wagons if wagon.to]
        drawn = [job for _ in range(int(share) + 1) for job in self.random.sample(jobs, len(jobs))]
        for job in drawn[: max(round(share * len(jobs)), 1)]:
            mark = next(self.names)
            if isinstance(job, Wagon):
                self._copy(job, mark)
            else:
                first, *later = (self._row(row, mark) for row in job.blocks)
                self.yard.orders[first.name] = replace(first, later=tuple(later))
        return self.yard

    def _row(self, row: Order, mark: str) -> Order:
        suited = [wagon for wagon in self.wagons if self._suits(row, wagon)]
        wanted, copies = row.tonnes or row.wagons or len(suited), []
        for wagon in suited:
            if wanted > 0 and (copy := self._copy(wagon, mark)):
                copies.append(copy)
                wanted -= (wagon.load or wagon.payload) if row.tonnes else 1
        # A row that takes all, or named wagons, must now tell its own from the copy's.
        named = "|".join(copies) if row.number or not (row.wagons or row.tonnes) else ""
        return replace(row, name=row.name + mark, number=named, later=())

    def _suits(self, row: Order, wagon: Wagon) -> bool:
        if not row.services:
            return row.mismatch(wagon) is None
        effects = [self.yard.ground.effects[name.removesuffix("?")] for name in row.services]
        first = next(filter(None, effects), "")
        loaded = first == "unload" if first else NEEDS_LOADED.get(row.kind, wagon.loaded)
        return row.unselected(wagon, "load" in effects) is None and wagon.loaded == loaded and not wagon.to

    def _copy(self, wagon: Wagon, mark: str) -> str | None:
        yard, home = self.yard, self.homes[wagon.number]
        if train := yard.trains.get(home):
            home += mark
            yard.trains.setdefault(home, replace(train, train=home, time=train.time + TRAIN_GAP))
        elif not (home := self._with_room(wagon, home)):
            return None
        copy = replace(yard.unassigned(wagon), number=wagon.number + mark, track=home, spot=())
        if copy.number in yard.wagons:
            return None
        yard.wagons[copy.number], yard.rakes[home] = copy, (*yard.rakes.get(home, ()), copy.number)
        return copy.number

    def _with_room(self, wagon: Wagon, home: str) -> str:
        own = self.case.station.track_named[home]
        alike = [track for track in self.case.station.tracks if track.function in (own.function, "parking")]
        for track in (own, *sorted(alike, key=lambda track: track.function != own.function)):
            there = [wagon, *(self.yard.wagons[number] for number in self.yard.rakes[track.name])]
            fits = track.length_m is None or sum(one.length for one in there) <= track.length_m
            if fits and len(there) <= min(track.capacity or len(there), track.spots or len(there)):
                return track.name
        return ""
