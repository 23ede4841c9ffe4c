"""Why a train cannot leave or a work cannot be done. Only what is certain is called impossible."""

from yardwright import Fault, InputError, Say, say
from yardwright_plugins.depot.layout import routes
from yardwright_plugins.depot.model import ENDS, Crew, Departure, DepotCase, Unit, end_of, metres, track_of
from yardwright_plugins.depot.rule import Rulebook


class Reasons:
    def __init__(self, case: DepotCase, rules: Rulebook | None = None, say: Say = say) -> None:
        self.case, self.rules, self.say = case, rules or Rulebook(case), say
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
        self.impossible = {key: cause for key, cause in causes.items() if cause}
        """The reason for each unit and work that no plan can do."""

    def refuse_the_impossible(self) -> None:
        """Raise `InputError` if some train surely cannot arrive."""
        case, causes = self.case, []
        for train in case.arrivals:
            for unit in train.units if train.time is not None else ():
                if refusal := self.rules.refusal("check_standing", case.tracks[train.track], unit):
                    causes.append(say("train {} cannot arrive on {}: {}", train.train, train.track, ": ".join(refusal)))
        lengths = sorted(unit.length for unit in case.units.values())
        staying = sum(lengths[: max(0, len(lengths) - sum(len(train.needs) for train in case.departures))])
        if staying > (room := sum(track.length_m for track in case.tracks.values())) + 1e-6:
            causes.append(say("at least {} m of units must stay, and all the tracks together hold {} m", staying, room))
        if causes:
            raise InputError(*(Fault(case.name, "", cause) for cause in causes))

    def undone(self, unit: str, work: str) -> str:
        return self.impossible.get(
            (unit, work), self.say("the plan has no time and place for it, though one may exist")
        )

    def cancelled(self, train: Departure) -> str:
        shortest = []
        for need in train.needs:
            units = [unit for unit in self.case.units.values() if need.met_by(unit)]
            if not units:
                if need.unit:
                    return self.say("no unit {} is in the depot or arrives", need.unit)
                return self.say("no unit of type {} is in the depot or arrives", need.type)
            obstacles = [self.kept_from(unit, train) for unit in units]
            if all(obstacles):
                phrase = "no unit of type {} can leave; for one, {}"
                return obstacles[0] if len(units) == 1 else self.say(phrase, need.type, obstacles[0])
            shortest.append(min(units, key=lambda unit: unit.length))
        room = self.case.tracks[train.track].length_m
        if (length := metres(tuple(shortest))) > room + 1e-6:
            return self.say("it is at least {} m long, and track {} holds {} m", length, train.track, room)
        not_found = self.say("the search found no way to bring its units to the gate, though one may exist")
        return self._shortage(train) or self._misformed(train, tuple(shortest)) or not_found

    def _misformed(self, train: Departure, units: tuple[Unit, ...]) -> str:
        """The refusal of the only units that would do, if the rules refuse them both ways round."""
        if any(sum(map(need.met_by, self.arrival)) > 1 for need in train.needs):
            return ""
        refusals = [self.rules.refusal("check_formation", train, way) for way in (units, units[::-1])]
        return ": ".join(refusals[0] or ()) if all(refusals) else ""

    def _shortage(self, train: Departure) -> str:
        needs = [need for other in self.case.departures for need in other.needs]
        able = [unit for unit in self.arrival if any(self._could_take(unit, other) for other in self.case.departures)]
        for need in train.needs:
            asked = sum(other.type == need.type for other in needs)
            fit = sum(unit.type == need.type for unit in able)
            if need.unit and needs.count(need) > 1:
                return self.say("unit {} is asked for {} times", need.unit, needs.count(need))
            if asked > fit:
                return self.say("departures ask for {} of type {}, and only {} can leave", asked, need.type, fit)
        return ""

    def _could_take(self, unit: Unit, train: Departure) -> bool:
        return any(need.type == unit.type for need in train.needs) and not self.kept_from(unit, train)

    def kept_from(self, unit: Unit, train: Departure) -> str:
        """Why a unit cannot leave in a train that asks for its like, if that is certain."""
        for work in unit.works:
            if (unit.name, work) in self.impossible:
                return self.say("unit {} needs {}, and {}", unit.name, work, self.impossible[unit.name, work])
        if unit.length > (room := self.case.tracks[train.track].length_m) + 1e-6:
            return self.say("it is at least {} m long, and track {} holds {} m", unit.length, train.track, room)
        if train.track not in self.reach[unit.name]:
            phrase = "no way that unit {} may take leads to track {}"
            return self._barred(unit, train.track) or self.say(phrase, unit.name, train.track)
        traps = [work for work in unit.works if train.track not in self.reach_after[unit.name, work]]
        phrase = "no way that unit {} may take leads to track {} from a track for {}"
        return self.say(phrase, unit.name, train.track, traps[0]) if traps else ""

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
            return self.say("no workplace offers {}", work)
        arrives = max(0, self.arrival[unit].time or 0)
        crews = [c for c in case.crews_for(work) if max(c.since, arrives) + unit.works[work] <= c.until + 1e-6]
        if case.crews_for(work) and not crews:
            return self.say("no crew for {} is on duty for {} minutes once it has arrived", work, unit.works[work])
        hands: list[Crew | None] = [*crews] or [None]
        refusals = {p: [self.rules.refusal("check_work", unit, work, p, crew) for crew in hands] for p in places}
        allowed = [place for place in places if not all(refusals[place])]
        if not allowed:
            return ": ".join(refusals[places[0]][0] or ())
        return self._out_of_reach(unit, work, [name for place in allowed for name in place.tracks])

    def _out_of_reach(self, unit: Unit, work: str, tracks: list[str]) -> str:
        """Why the unit can get to none of the tracks where the work may be done."""
        if self.reach[unit.name].intersection(tracks):
            return ""
        tracks = [name for name in tracks if unit.length <= self.case.tracks[name].length_m + 1e-6]
        if not tracks:
            return self.say("it is longer than every track for {}", work)
        barred = [self._barred(unit, name) for name in tracks]
        return barred[0] if all(barred) else self.say("no way that it may take leads to a track for {}", work)
