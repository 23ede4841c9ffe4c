"""Lower bounds on the delay and the moves of a plan that leaves nothing out. A plan that meets both is optimal."""

from collections import defaultdict
from math import ceil, floor
from operator import add
from typing import TYPE_CHECKING

import networkx as nx

from yardwright_plugins.depot.layout import steps, track_graph
from yardwright_plugins.depot.model import DepotCase, Unit
from yardwright_plugins.depot.solver import solve

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import IntervalVar, IntVar

TICKS = 600
"""To a minute. Times are rounded in a plan's favour, so that the bound stays true."""
MOST_UNITS = 40


def least_moves(case: DepotCase) -> int:
    """One move takes at most a full track of units, so count the metres that must leave and reach each track."""
    home = {unit: train.track for train in case.arrivals for unit in train.units}
    offered = {(track, work) for place in case.workplaces for track in place.tracks for work in place.works}
    roaming = {unit for unit, track in home.items() if any((track, work) not in offered for work in unit.works)}
    leaving: dict[str, float] = defaultdict(float)
    coming: dict[str, float] = defaultdict(float)
    for unit, track in home.items():
        leaving[track] += unit.length * (unit in roaming)
    for train in case.departures:
        for need in train.needs:
            lengths = (u.length * (u in roaming or home[u] != train.track) for u in home if need.met_by(u))
            coming[train.track] += min(lengths, default=0)
    out, into = ([ceil(m[name] / t.length_m - 1e-6) for name, t in case.tracks.items()] for m in (leaving, coming))
    # Only on a ring can one move both leave a track and come to it.
    rightward = [(here, step[0]) for here, onward in steps(case, "right").items() for step in onward]
    ring = not nx.is_directed_acyclic_graph(nx.DiGraph(rightward))
    return max(sum(out), sum(into), 0 if ring else max(map(add, out, into)))


def least_delay(case: DepotCase, known: float, seconds: float | None) -> float:
    """The least delay if trains never blocked each other, so that only works, crews and running times counted."""
    if len(case.units) > MOST_UNITS:
        return 0
    solver = solve(_Relaxation(case, known).model, 0.5, seconds)
    return round(solver.best_objective_bound / TICKS, 2) if solver else 0


def _down(minutes: float) -> int:
    return floor(minutes * TICKS + 1e-6)


def _up(minutes: float) -> int:
    return ceil(minutes * TICKS - 1e-6)


class _Relaxation:
    def __init__(self, case: DepotCase, known: float) -> None:
        from ortools.sat.python.cp_model import CpModel

        self.case = case
        self.model: CpModel = CpModel()
        self.minutes = dict(nx.all_pairs_dijkstra_path_length(track_graph(case), weight="minutes"))
        times = [0, *(t.time or 0 for t in case.arrivals), *(t.time for t in case.departures)]
        works = sum(minutes for unit in case.units.values() for minutes in unit.works.values())
        running = max(minutes for row in self.minutes.values() for minutes in row.values())
        self.horizon = _up(max(times + [crew.since for crew in case.crews]) + works + running + known + 1)
        self.at_place: dict[str, list[IntervalVar]] = defaultdict(list)
        self.by_crew: dict[str, list[IntervalVar]] = defaultdict(list)
        # For each unit: times at which it is on one of some tracks, and has yet to get to its departure.
        self.stops: dict[Unit, list[tuple[IntVar | int, list[str]]]] = {}
        for train in case.arrivals:
            for unit in train.units:
                self._add_unit(unit, train.track, max(0, _down(train.time or 0)))
        for place in case.workplaces:
            if place.capacity is not None:
                self.model.add_cumulative(
                    self.at_place[place.name], [1] * len(self.at_place[place.name]), place.capacity
                )
        for intervals in self.by_crew.values():
            self.model.add_no_overlap(intervals)
        self._add_departures()

    def _running(self, origins: list[str], targets: list[str]) -> int:
        return _down(min((self.minutes[a][b] for a in origins for b in targets if b in self.minutes[a]), default=0))

    def _add_unit(self, unit: Unit, track: str, arrives: int) -> None:
        model, own = self.model, []
        self.stops[unit] = [(arrives, [track])]
        for work, minutes in unit.works.items():
            places, size = [place for place in self.case.workplaces if work in place.works], _down(minutes)
            tracks = [name for place in places for name in place.tracks]
            start = model.new_int_var(arrives + self._running([track], tracks), self.horizon, "")
            finish = model.new_int_var(0, 2 * self.horizon, "")
            own.append(model.new_interval_var(start, size, finish, ""))
            self.stops[unit].append((finish, tracks))
            self._one_of([self.at_place[place.name] for place in places], start, size)
            crews = self.case.crews_for(work)
            for crew, on in zip(crews, self._one_of([self.by_crew[c.name] for c in crews], start, size), strict=True):
                model.add(start >= _down(crew.since)).only_enforce_if(on)
                model.add(finish <= _up(min(crew.until, 2 * self.horizon))).only_enforce_if(on)
        model.add_no_overlap(own)

    def _one_of(self, bookings: list[list["IntervalVar"]], start: "IntVar", size: int) -> list["IntVar"]:
        chosen = [self.model.new_bool_var("") for _ in bookings]
        for booked, on in zip(bookings, chosen, strict=True):
            booked.append(self.model.new_optional_fixed_size_interval_var(start, size, on, ""))
        if chosen:
            self.model.add_exactly_one(chosen)
        return chosen

    def _add_departures(self) -> None:
        model, delays = self.model, []
        duties: dict[Unit, list[IntVar]] = defaultdict(list)
        for train in self.case.departures:
            delays.append(model.new_int_var(0, 2 * self.horizon, ""))
            for need in train.needs:
                takes = {unit: model.new_bool_var("") for unit in self.stops if need.met_by(unit)}
                model.add_exactly_one(takes.values())
                for unit, taken in takes.items():
                    duties[unit].append(taken)
                    for time, tracks in self.stops[unit]:
                        ready = time + self._running(tracks, [train.track])
                        model.add(delays[-1] + _up(train.time) >= ready).only_enforce_if(taken)
        for taken_by in duties.values():
            model.add_at_most_one(taken_by)
        model.minimize(sum(delays))
