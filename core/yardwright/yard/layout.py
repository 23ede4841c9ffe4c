"""A case as the tables that the moves read: tracks, ends and wagons by number."""

from math import inf

from yardwright.yard.blocks import EPSILON, Rake
from yardwright.yard.model import Track, YardCase
from yardwright.yard.surveyed_routes import routes_of


class End:
    """An end from which a track is worked. It has the same number among the ends as among the places.

    `name` is "left" or "right", as the station calls it. An engine with wagons works only ends of one `side`. That is
    the same word, unless the station is surveyed: there it follows from how the tracks lie.
    """

    def __init__(self, place: int, track: int, name: str, side: str, is_head: bool) -> None:
        self.place = place
        self.track = track
        self.name = name
        self.side = side
        self.is_head = is_head


class Siding:
    """A track's figures. `bit` is its bit among the tracks that can be run through or reversed in, or 0."""

    def __init__(self, number: int, track: Track, ends: list[End], surveyed: bool) -> None:
        self.track = track
        self.name: str = track.name
        self.ends = ends
        self.capacity: int = 1_000_000 if track.capacity is None else track.capacity
        self.length: float = inf if track.length_m is None else float(track.length_m) + EPSILON
        self.minutes = float(track.minutes)
        self.spots: int = track.spots or 0
        self.bit: int = 0 if track.through_minutes is None and not surveyed else 1 << number


class Layout:
    """Lists about wagons have an entry for each form: see `Forms`."""

    def __init__(self, case: YardCase) -> None:
        station = case.station
        self.memo: dict[object, object] = {}  # for an estimate to keep what it learns, until the search ends
        self.routes = routes_of(station)
        self.ends: list[End] = []
        self.sidings: list[Siding] = []
        for number, track in enumerate(station.tracks):
            ends = [
                End(place, number, name, self.routes.sides.get(place, name), name == track.head)
                for place, name in enumerate(track.ends, len(self.ends))
            ]
            self.ends += ends
            self.sidings.append(Siding(number, track, ends, self.routes.surveyed))
        self.track_number = {track.name: number for number, track in enumerate(station.tracks)}
        self.couple = float(station.minutes.couple)
        self.uncouple = float(station.minutes.uncouple)
        self.per_wagon = float(station.minutes.per_wagon)
        self.departure = float(station.minutes.departure)
        links = [float(minutes) for _, _, minutes in station.links]
        in_and_out = sum([siding.minutes for siding in self.sidings]) / len(self.sidings)
        travel = self._usual_travel() if self.routes.surveyed else sum(links) / max(len(links), 1)
        self.ordinary_hook = in_and_out + (self.couple + self.uncouple) / 2 + travel
        self.engines = list(station.every_engine)
        self.services = list(station.services.values())
        self.service_number = {service.name: number for number, service in enumerate(self.services)}
        self.arrivals = list(case.arrivals)
        self.receptions = [[self.track_number[name] for name in arrival.tracks] for arrival in case.arrivals]
        self.first_track = len(self.routes.places)
        self.first_engine = self.first_track + len(self.sidings)
        self.resource = self._resources()
        self.forms = case.forms
        self.base: list[int] = case.forms.base
        self.unserved = [bool(self.services and case.forms.own_services(form)) for form in range(len(self.base))]
        self.lengths = [float(wagon.length) for wagon in case.every_form]
        self.ready = [float(wagon.ready) for wagon in case.every_form]
        self.usual_length = sorted([0.0, *self.lengths])[(len(self.lengths) + 1) // 2]
        self.all_ready = max([0.0, *self.ready])
        self.bound_for = [[self.track_number[name] for name in wagon.to] for wagon in case.every_form]
        self.spots = [sorted(wagon.spot) for wagon in case.every_form]
        self.has_placements = any(self.bound_for) or any(self.unserved) or any(siding.spots for siding in self.sidings)
        self._unplaced: list[dict[Rake, Rake]] = [{} for _ in self.sidings]

    def _usual_travel(self) -> float:
        """A surveyed station has a link from each switch to the next, so a link says little about a route."""
        starts = self.ends[:: 1 + len(self.ends) // 10]
        minutes = [self.routes.distances(start.place)[end.place] for start in starts for end in self.ends]
        return sorted([one for one in minutes if one < inf])[sum([one < inf for one in minutes]) // 3]

    def _resources(self) -> dict[str, int]:
        """What a hook can hold, by name. Places are numbered first, then tracks, then engines."""
        engines = {engine.name: self.first_engine + number for number, engine in enumerate(self.engines)}
        return engines | {name: self.of_track(track) for name, track in self.track_number.items()} | self.routes.number

    def of_track(self, track: int) -> int:
        return self.first_track + track

    def metres(self, rake: Rake) -> float:
        total = 0.0
        for i in range(len(rake)):
            total += self.lengths[ord(rake[i])]
        return total

    def ready_at(self, rake: Rake) -> float:
        latest = 0.0
        for i in range(len(rake)):
            latest = max(latest, self.ready[ord(rake[i])])
        return latest

    def work(self, track: int, held_before: int, held_after: int) -> float:
        """The minutes of a pick or a drop, once the engine has reached the track."""
        coupling = self.couple if held_after > held_before else self.uncouple
        return self.sidings[track].minutes + coupling + self.per_wagon * (held_before + held_after)

    def room(self, track: int) -> int:
        """How many wagons of the usual length a track holds."""
        siding = self.sidings[track]
        by_length = siding.length / self.usual_length if self.usual_length else inf
        return int(min(float(siding.capacity), by_length))

    def fits(self, track: int, rake: Rake) -> bool:
        siding = self.sidings[track]
        return len(rake) <= siding.capacity and (siding.length == inf or self.metres(rake) <= siding.length)

    def unplaced(self, track: int, rake: Rake) -> Rake:
        """The wagons that would be out of place, were the plan to end with these on the track."""
        known = self._unplaced[track]
        found = known.get(rake)
        if found is None:
            if len(known) > 20_000:
                known.clear()
            found = known[rake] = self._out_of_place(track, rake)
        return found

    def _out_of_place(self, track: int, rake: Rake) -> Rake:
        last, spot, found = self.sidings[track].spots, 0, ""
        for i in range(len(rake)):
            wagon = ord(rake[i])
            placed = not self.bound_for[wagon] or track in self.bound_for[wagon]
            spot += 1
            if placed and last and self.spots[wagon]:
                allowed = [number for number in self.spots[wagon] if spot <= number <= last]
                placed = bool(allowed)
                spot = allowed[0] if allowed else spot
            if not placed or 0 < last < spot or self.unserved[wagon]:
                found += rake[i]
        return found
