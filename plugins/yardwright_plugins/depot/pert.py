"""The PERT network of a legal list of actions: what must wait for what, and so the exact times and critical paths."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import inf

import networkx as nx

from yardwright_plugins.depot.layout import locks
from yardwright_plugins.depot.model import Action, DepotCase, Wait, end_of, track_of
from yardwright_plugins.depot.rule import Rulebook

START = -1
CLOSE = 1e-6
PRECEDENCE = {"timetable": 2, "hours": 2, "unit": 1, "reverse": 1, "start": -1}
"""Which of two equal waits a critical path names: first a fixed time, and then the unit's own actions."""


class Network:
    """A node for each action. An arc's `lag` is the least time from the start of one to the start of the next."""

    def __init__(self, case: DepotCase, actions: Sequence[Action], rules: Rulebook | None = None) -> None:
        self.actions = actions
        self.graph = _Builder(case, rules or Rulebook(case), actions).graph

    def timed(self) -> list[Action]:
        """The actions as early as their order allows, except that no train goes to its departure track to wait."""
        starts = self._earliest()
        leaving: dict[str, bool] = {}
        for node in reversed(range(len(self.actions))):
            action = self.actions[node]
            if action.do == "move" and leaving.get(action.units[0]):
                starts[node] = max(starts[node], min(starts[n] - arc["lag"] for n, arc in self.graph[node].items()))
            if action.do != "combine":
                leaving |= dict.fromkeys(action.units, action.do == "depart")
        order = sorted(range(len(self.actions)), key=lambda node: round(starts[node], 6))
        return [_moved(self.actions[node], starts[node]) for node in order]

    def critical_path(self, action: Action) -> list[Wait]:
        """The chain of waits that ends in this action, from the first."""
        node, path, seen = self.actions.index(action), [], set()
        while node != START:
            seen.add(node)
            here = self.actions[node]
            arcs = [(n, arc) for n, arc in self.graph.pred[node].items() if n not in seen]
            _, _, node, arc = max(
                (round(self._start(n) + arc["lag"], 4), PRECEDENCE.get(arc["cause"], 0), n, arc) for n, arc in arcs
            )
            after = None if node == START else self.actions[node]
            path.append(Wait(here, after, self._start(node) + arc["lag"], arc["cause"], arc["what"]))
        return path[::-1]

    def _start(self, node: int) -> float:
        return 0 if node == START else self.actions[node].start

    def _earliest(self) -> dict[int, float]:
        """Longest paths. Only limits on standing lead backward, and each may call for one more pass."""
        starts = dict.fromkeys(self.graph, 0.0)
        arcs = sorted((before, after, arc["lag"]) for before, after, arc in self.graph.edges(data=True))
        for _ in self.graph:
            settled = True
            for before, after, lag in arcs:
                if starts[before] + lag > starts[after] + CLOSE / 1000:
                    starts[after] = starts[before] + lag
                    settled = settled and before < after
            if settled:
                break
        return starts


def _moved(action: Action, start: float) -> Action:
    return replace(action, start=round(start, 6), finish=round(start + action.finish - action.start, 6))


class _Builder:
    """Actions that use one end of a track keep their order, and that alone keeps trains from passing each other."""

    def __init__(self, case: DepotCase, rules: Rulebook, actions: Sequence[Action]) -> None:
        self.case, self.rules, self.actions = case, rules, actions
        self.graph: nx.DiGraph[int] = nx.DiGraph()
        self.arrivals = {train.train: train for train in case.arrivals}
        self.departures = {train.train: train for train in case.departures}
        self.train = {u.name: tuple(u.name for u in train.units) for train in case.arrivals for u in train.units}
        self.last: dict[tuple[str, str], int] = {}
        self.came: dict[str, tuple[int, str]] = {}
        self.worked: dict[str, float] = defaultdict(float)
        self.booked: dict[str, list[int]] = defaultdict(list)
        self.gone: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self.held: dict[str, float] = defaultdict(float)
        for train in case.arrivals:
            self.held[train.track] += sum(unit.length for unit in train.units) if train.time is None else 0
        for node, action in enumerate(actions):
            self._add(node, action)

    def _add(self, node: int, action: Action) -> None:
        self._arc(START, node, 0, "start", "")
        whole = self.train[action.units[0]]
        for unit in whole if action.do == "split" else action.units:
            self._follow(node, "unit", unit)
        if action.do == "move":
            self._pass(node, action.route, action.route[0], action.route[-1])
        elif action.do in ("arrive", "depart"):
            train = (self.arrivals if action.do == "arrive" else self.departures)[action.train or ""]
            gate = f"{train.track}.{train.end}"
            self._arc(START, node, train.time or 0, "timetable", train.train)
            self._pass(node, (gate,), *(("", gate) if action.do == "arrive" else (gate, "")))
        elif action.do == "work":
            self._work(node, action, whole)
        else:
            rest = whole[len(action.units) :]
            self.train |= dict.fromkeys(rest, rest) | dict.fromkeys(action.units, action.units)

    def _pass(self, node: int, places: tuple[str, ...], origin: str, target: str) -> None:
        if origin:
            self._leave(node, track_of(origin), end_of(origin))
        if target:
            self._enter(node, track_of(target), end_of(target))
        for lock in locks(self.case, places):
            self._follow(node, "place", lock)

    def _leave(self, node: int, track: str, end: str) -> None:
        for unit in self.actions[node].units:
            entry, came = self.came.get(unit, (START, ""))
            if came == end:
                self._arc(entry, node, self._minutes(entry) + self.case.reverse, "reverse", track)
            limit, _ = self.rules.longest_stand(self.case.tracks[track], self.case.units[unit])
            if limit < inf:
                self._arc(node, entry, -(self._minutes(entry) + limit + self.worked[unit]), "limit", track)
        self.held[track] -= self._metres(node)
        self.gone[track].append((node, end))

    def _enter(self, node: int, track: str, end: str) -> None:
        for unit in self.actions[node].units:
            self.came[unit], self.worked[unit] = (node, end), 0
        self.held[track] += self._metres(node)
        spare, ends = self.case.tracks[track].length_m - self.held[track], set()
        for other, out in reversed(self.gone[track]):
            spare -= self._metres(other)
            if spare < -CLOSE and out not in ends:
                ends.add(out)
                self._arc(other, node, 0, "room", track)

    def _work(self, node: int, action: Action, train: tuple[str, ...]) -> None:
        for unit in train:
            self.worked[unit] += self._minutes(node)
        for crew in self.case.crews_for(action.work or ""):
            if crew.name == action.crew:
                self._arc(START, node, crew.since, "hours", crew.name)
                self._follow(node, "crew", crew.name)
        place = next(place for place in self.case.workplaces if place.name == action.workplace)
        booked = self.booked[place.name]
        if len(booked) == place.capacity:
            soonest = min(booked, key=lambda other: self.actions[other].finish)
            booked.remove(soonest)
            self._arc(soonest, node, self._minutes(soonest), "workplace", place.name)
        booked.append(node)

    def _follow(self, node: int, cause: str, what: str) -> None:
        before = self.last.get((cause, what), node)
        if before != node:
            self._arc(before, node, self._minutes(before), cause, what)
        self.last[cause, what] = node

    def _arc(self, before: int, after: int, lag: float, cause: str, what: str) -> None:
        known = self.graph.get_edge_data(before, after)
        if not known or lag > known["lag"] or (lag == known["lag"] and known["cause"] == "start"):
            self.graph.add_edge(before, after, lag=lag, cause=cause, what=what)

    def _minutes(self, node: int) -> float:
        return 0 if node == START else self.actions[node].finish - self.actions[node].start

    def _metres(self, node: int) -> float:
        return sum(self.case.units[unit].length for unit in self.actions[node].units)
