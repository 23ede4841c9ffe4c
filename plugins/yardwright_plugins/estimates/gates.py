"""Tracks that lie on the way to others."""

from typing import Final

from yardwright.provisional.moves import End, Route, Shunting, State
from yardwright_plugins.estimates._memo import per_search

MOST_REMEMBERED: Final = 50_000


class Access:
    """For each track, as bits: the gates to clear before it can be reached, and those that all its ways then need."""

    def __init__(self) -> None:
        self.to_clear: list[int] = []
        self.needed: list[int] = []


class Gates:
    """A way to a track is the set of tracks that must be empty for it.

    Those are the ones that its route runs through, and any whose being occupied makes a rule refuse the route. Ways
    start from where the engine began.
    """

    def __init__(self, shunting: Shunting) -> None:
        self.shunting = shunting
        self.outset = shunting.outset()
        self.gates = [track for track, siding in enumerate(shunting.layout.sidings) if siding.bit]
        tried, missed_routes = shunting.tried, shunting.missed_routes
        listed = bool(self.gates) and not shunting.routes.surveyed  # There, see `Passages`.
        self.ways = [self._ways(track) if listed else [] for track in range(len(shunting.layout.sidings))]
        # This is done once in each process, so it must not count as any one pass's work.
        shunting.tried, shunting.missed_routes = tried, missed_routes
        self.matter = any(way for ways in self.ways for way in ways[:1])
        self._known: dict[int, Access] = {}

    def access(self, occupied: int) -> Access:
        access = self._known.get(occupied)
        if access is None:
            if len(self._known) > MOST_REMEMBERED:
                self._known.clear()
            access = self._known[occupied] = Access()
            for ways in self.ways:
                to_clear, needed, fewest = 0, 0, len(self.gates) + 1
                for way in ways:
                    count = (way & occupied).bit_count()
                    if count < fewest:
                        to_clear, needed, fewest = way & occupied, way, count
                    elif count == fewest:
                        needed &= way
                access.to_clear.append(to_clear)
                access.needed.append(needed)
        return access

    def _ways(self, track: int) -> list[int]:
        routes, at, found = self.shunting.routes, self.outset.at, []
        for end in self.shunting.layout.sidings[track].ends:
            shortest = routes.first(at, end.place, 0)
            some = routes.all_listed or (shortest is not None and shortest.through)
            for route in routes.open(at, end.place, 0) if some else [shortest] if shortest else []:
                found.append((route.through | self._barring(end, route)) & ~(1 << track))
        ways: list[int] = []
        for way in sorted(found, key=int.bit_count):
            if all(other & ~way for other in ways):
                ways.append(way)
        return ways

    def _barring(self, end: End, route: Route) -> int:
        others = [gate for gate in self.gates if gate != end.track and gate not in route.tracks]
        if not self.shunting.rules.on_step or not self._barred(end, route, others) or self._barred(end, route, []):
            return 0
        return sum([1 << gate for gate in others if self._barred(end, route, [gate])])

    def _barred(self, end: End, route: Route, occupied: list[int]) -> bool:
        """Whether a rule refuses to let the light engine fetch a wagon by this route, with a wagon on these gates."""
        outset = self.outset
        if not self.shunting.rules.wagons:
            return False
        rakes = [chr(0) if track in occupied or track == end.track else "" for track in range(len(outset.rakes))]
        state = State(outset.layout, outset.rules, rakes, outset.at, outset.ledger)
        after = self.shunting.hook_by(state, end, 1, route)
        return not isinstance(after, State) and (after.of_route or after.of_time)


@per_search()
def gates_of(shunting: Shunting) -> Gates:
    return Gates(shunting)
