"""Why a train cannot leave or a work cannot be done. Only what is certain is called impossible."""

from yardwright import Fault, InputError
from yardwright_plugins.depot.layout import routes
from yardwright_plugins.depot.model import ENDS, Crew, Departure, DepotCase, Unit, end_of, metres, track_of
from yardwright_plugins.depot.rule import Rulebook


class Reasons:
    def __init__(self, case: DepotCase, rules: Rulebook | None = None) -> None:
        self.case, self.rules = case, rules or Rulebook(case)
        self.arrival = {unit: train for train in case.arrivals for unit in train.units}
        self.onward: dict[str, list[tuple[str, ...]]] = {}
        for route in routes(case):
            self.onward.setdefault(route.places[0], []).append(route.places)
        self.entered = {
            unit: self._entered(unit, [f"{train.track}.{end}" for end in ([train.end] if train.end else ENDS)])
            for unit, train in self.arrival.items()
        }
        self.reach = {unit.name: set(map(track_of, ends)) for unit, ends in self.entered.items()}
        self.reach_after = {(unit.name, work): self._after(unit, work) for unit in self.arrival for work in unit.works}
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
        able = [unit for unit in self.arrival if any(self._could_take(unit, other) for other in self.case.departures)]
        for need in train.needs:
            asked = sum(other.type == need.type for other in needs)
            fit = sum(unit.type == need.type for unit in able)
            if need.unit and needs.count(need) > 1:
                return f"unit {need.unit} is asked for {needs.count(need)} times"
            if asked > fit:
                return f"departures ask for {asked} of type {need.type}, and only {fit} can leave"
        return ""

    def _could_take(self, unit: Unit, train: Departure) -> bool:
        return any(need.type == unit.type for need in train.needs) and not self.kept_from(unit, train)

    def kept_from(self, unit: Unit, train: Departure) -> str:
        """Why a unit cannot leave in a train that asks for its like, if that is certain."""
        for work in unit.works:
            if (unit.name, work) in self.hopeless:
                return f"unit {unit.name} needs {work}, and {self.hopeless[unit.name, work]}"
        no_way = f"no way that unit {unit.name} may take leads to track {train.track}"
        if unit.length > (room := self.case.tracks[train.track].length_m) + 1e-6:
            return f"it is at least {unit.length:g} m long, and track {train.track} holds {room:g} m"
        if train.track not in self.reach[unit.name]:
            return self._barred(unit, train.track) or no_way
        traps = [work for work in unit.works if train.track not in self.reach_after[unit.name, work]]
        return f"{no_way} from a track for {traps[0]}" if traps else ""

    def _after(self, unit: Unit, work: str) -> set[str]:
        """The tracks that a unit could get to once a work is done."""
        tracks = {name for place in self.case.workplaces if work in place.works for name in place.tracks}
        return set(map(track_of, self._entered(unit, [end for end in self.entered[unit] if track_of(end) in tracks])))

    def _entered(self, unit: Unit, entered: list[str]) -> list[str]:
        """Add every end that a unit could go on to come in by, alone or as it arrived, were the depot empty."""
        case, train = self.case, self.arrival[unit]
        fits = {name for name, track in case.tracks.items() if unit.length <= track.length_m + 1e-6}
        welcome = {name for name in fits if not self._barred(unit, name)}
        for came in entered:
            track = case.tracks[track_of(came)]
            exits = [f"{track.name}.{end}" for end in ENDS if track.reversing or end != end_of(came)]
            for places in (places for place in exits for places in self.onward.get(place, ())):
                if places[-1] in entered or track_of(places[-1]) not in welcome:
                    continue
                if not all(self.rules.refusal("check_move", units, places) for units in ((unit,), train.units)):
                    entered.append(places[-1])
        return entered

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
        tracks = [name for place in allowed for name in place.tracks]
        if self.reach[unit.name].intersection(tracks):
            return ""
        tracks = [name for name in tracks if unit.length <= case.tracks[name].length_m + 1e-6]
        if not tracks:
            return f"it is longer than every track for {work}"
        barred = [self._barred(unit, name) for name in tracks]
        return barred[0] if all(barred) else f"no way that it may take leads to a track for {work}"
