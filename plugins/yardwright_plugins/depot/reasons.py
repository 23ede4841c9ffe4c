"""Why a train cannot leave or a work cannot be done. Only what is certain is called impossible."""

import networkx as nx

from yardwright import Fault, InputError
from yardwright_plugins.depot.layout import track_graph
from yardwright_plugins.depot.model import Crew, Departure, DepotCase, Unit, metres
from yardwright_plugins.depot.rule import Rulebook


class Reasons:
    def __init__(self, case: DepotCase) -> None:
        self.case, self.rules = case, Rulebook(case)
        graph = track_graph(case)
        self.arrival = {unit: train for train in case.arrivals for unit in train.units}
        self.reach = {
            unit.name: {train.track, *nx.descendants(graph, train.track)}
            for train in self.case.arrivals
            for unit in train.units
        }
        causes = {(unit.name, work): self._obstacle(unit, work) for unit in case.units.values() for work in unit.works}
        self.hopeless = {key: cause for key, cause in causes.items() if cause}
        """The reason for each unit and work that no plan can do."""

    def refuse_the_impossible(self) -> None:
        """Raise `InputError` if some train surely cannot arrive."""
        case, causes = self.case, []
        for train in case.arrivals:
            for unit in train.units if train.time is not None else ():
                if refusal := self.rules.refusal("check_standing", case.tracks[train.track], unit):
                    causes.append(f"train {train.train} cannot arrive on {train.track}: {': '.join(refusal)}")
        lengths = sorted(unit.length for unit in case.units.values())
        staying = sum(lengths[: max(0, len(lengths) - sum(len(train.needs) for train in case.departures))])
        if staying > (room := sum(track.length_m for track in case.tracks.values())) + 1e-6:
            causes.append(f"at least {staying:g} m of units must stay, and all the tracks together hold {room:g} m")
        if causes:
            raise InputError(*(Fault(case.name, "", cause) for cause in causes))

    def undone(self, unit: str, work: str) -> str:
        return self.hopeless.get((unit, work), "the plan has no time and place for it, though one may exist")

    def cancelled(self, train: Departure) -> str:
        shortest = []
        for need in train.needs:
            what = f"unit {need.unit}" if need.unit else f"unit of type {need.type}"
            units = [unit for unit in self.case.units.values() if need.met_by(unit)]
            if not units:
                return f"no {what} is in the depot or arrives"
            obstacles = [self.kept_from(unit, train) for unit in units]
            if all(obstacles):
                return obstacles[0] if len(units) == 1 else f"no {what} can leave; for one, {obstacles[0]}"
            shortest.append(min(units, key=lambda unit: unit.length))
        room = self.case.tracks[train.track].length_m
        if (length := metres(tuple(shortest))) > room + 1e-6:
            return f"it is at least {length:g} m long, and track {train.track} holds {room:g} m"
        return self._shortage(train) or "the search found no way to bring its units to the gate, though one may exist"

    def _shortage(self, train: Departure) -> str:
        needs = [need for other in self.case.departures for need in other.needs]
        stuck = {unit for unit, _ in self.hopeless}
        for need in train.needs:
            asked = sum(other.type == need.type for other in needs)
            fit = sum(unit.type == need.type and name not in stuck for name, unit in self.case.units.items())
            if need.unit and needs.count(need) > 1:
                return f"unit {need.unit} is asked for {needs.count(need)} times"
            if asked > fit:
                return f"departures ask for {asked} of type {need.type}, and only {fit} can leave"
        return ""

    def kept_from(self, unit: Unit, train: Departure) -> str:
        """Why a unit cannot leave in a train that asks for its like, if that is certain."""
        for work in unit.works:
            if (unit.name, work) in self.hopeless:
                return f"unit {unit.name} needs {work}, and {self.hopeless[unit.name, work]}"
        if train.track not in self.reach[unit.name]:
            return f"no links lead unit {unit.name} to track {train.track}"
        return self._barred(unit, train.track)

    def _barred(self, unit: Unit, track: str) -> str:
        """Why a rule keeps a unit from a track, unless it begins there."""
        if self.arrival[unit].track == track:
            return ""
        return ": ".join(self.rules.refusal("check_standing", self.case.tracks[track], unit) or ())

    def _obstacle(self, unit: Unit, work: str) -> str:
        case = self.case
        places = [place for place in case.workplaces if work in place.works and place.capacity != 0]
        if not places:
            return f"no workplace offers {work}"
        arrives = max(0, self.arrival[unit].time or 0)
        crews = [c for c in case.crews_for(work) if max(c.since, arrives) + unit.works[work] <= c.until + 1e-6]
        if case.crews_for(work) and not crews:
            return f"no crew for {work} is on duty for {unit.works[work]:g} minutes once it has arrived"
        hands: list[Crew | None] = [*crews] or [None]
        refusals = {p: [self.rules.refusal("check_work", unit, work, p, crew) for crew in hands] for p in places}
        allowed = [place for place in places if not all(refusals[place])]
        if not allowed:
            return ": ".join(refusals[places[0]][0] or ())
        tracks = [name for place in allowed for name in place.tracks if name in self.reach[unit.name]]
        if not tracks:
            return f"no links lead it to a track for {work}"
        tracks = [name for name in tracks if unit.length <= case.tracks[name].length_m + 1e-6]
        if not tracks:
            return f"it is longer than every track for {work}"
        barred = [self._barred(unit, name) for name in tracks]
        return barred[0] if all(barred) else ""
