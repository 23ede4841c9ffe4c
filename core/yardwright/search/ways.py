"""The least minutes that one wagon needs, through its services, to where it must end. For the bound of a shift."""

from math import inf
from typing import Final

from yardwright.yard.layout import Layout

DONE: Final = 0  # the shape of a wagon that needs nothing, and can get nothing


class Way:
    """For each service: `heads` has the minutes until it can start, and `tails` those that must follow its end.

    `needs` has a bit for each service that cannot be avoided.
    """

    def __init__(self, services: int) -> None:
        self.minutes = inf
        self.needs = -1
        self.heads = [inf] * services
        self.tails = [inf] * services

    def allow(self, minutes: float, rest: "Way", needs: int) -> None:
        """Note that the wagon could also spend these minutes, and then go the way `rest`."""
        if rest.minutes < inf:
            self.minutes, self.needs = min(self.minutes, minutes + rest.minutes), self.needs & (rest.needs | needs)
            for service in range(len(self.heads)):
                self.heads[service] = min(self.heads[service], minutes + rest.heads[service])
                self.tails[service] = min(self.tails[service], rest.tails[service])


class Ways:
    """Wagons with the same services ahead have one *shape*, and share their ways. No other wagon is in the way."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.picks = [siding.minutes + layout.couple + layout.per_wagon for siding in layout.sidings]
        self.drops = [siding.minutes + layout.uncouple + layout.per_wagon for siding in layout.sidings]
        self.offered = [[layout.track_number[name] for name in service.tracks] for service in layout.services]
        self._shapes: list[tuple[bool, tuple[tuple[int, int], ...]]] = [(True, ())]
        self._shape_number = {self._shapes[DONE]: DONE}
        self._known: dict[tuple[int, int, bool, tuple[int, ...]], Way] = {}
        self._travel: dict[int, list[float]] = {}

    def shape(self, form: int, wanted: list[bool]) -> int:
        layout = self.layout
        served: dict[str, int] = layout.forms.served[form]
        later = tuple([(layout.service_number[name], self.shape(after, wanted)) for name, after in served.items()])
        shape = (wanted[form], later)
        if shape not in self._shape_number:
            self._shape_number[shape] = len(self._shapes)
            self._shapes.append(shape)
        return self._shape_number[shape]

    def of(self, shape: int, track: int, held: bool, targets: tuple[int, ...]) -> Way:
        """For a wagon that stands ready on a track, or is `held` there, and must end on one of `targets` if any."""
        key = (shape, track, held, targets)
        way = self._known.get(key)
        if way is None:
            way = self._known[key] = Way(len(self.offered))
            is_wanted, later = self._shapes[shape]
            if is_wanted:
                stays = 0.0 if not held else min(self.drops)
                way.minutes, way.needs = min([self._to(track, held, t) for t in targets], default=stays), 0
            for number, after in later:
                service = self.layout.services[number]
                for there in self.offered[number]:
                    if service.coupled:
                        head = (0.0 if held else self.picks[track]) + self.travel(track)[there]
                        head += self.layout.sidings[there].minutes
                    else:
                        head = self._to(track, held, there)
                    rest = self.of(after, there, bool(service.coupled), targets)
                    if head + rest.minutes < inf:
                        way.allow(head + float(service.duration(1)), rest, 1 << number)
                        way.heads[number] = min(way.heads[number], head)
                        way.tails[number] = min(way.tails[number], rest.minutes)
        return way

    def _to(self, track: int, held: bool, there: int) -> float:
        if track == there and not held:
            return 0.0
        return (0.0 if held else self.picks[track]) + self.travel(track)[there] + self.drops[there]

    def travel(self, track: int) -> list[float]:
        """The minutes to each track. A wagon may be set down at one end of a track, and taken from the other."""
        found = self._travel.get(track)
        if found is None:
            layout, reached, last = self.layout, [inf] * len(self.layout.sidings), {track: 0.0}
            reached[track] = 0.0
            while last:
                here = min(last, key=last.__getitem__)
                before = last.pop(here)
                for end in layout.sidings[here].ends:
                    distances = layout.routes.distances(end.place)
                    for other in layout.ends:
                        minutes = before + distances[other.place]
                        if minutes < reached[other.track]:
                            reached[other.track] = minutes
                            if len(layout.sidings[other.track].ends) > 1:
                                last[other.track] = minutes + self.drops[other.track] + self.picks[other.track]
            found = self._travel[track] = reached
        return found
