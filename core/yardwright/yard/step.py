"""One step of a plan, as rules and reports see it."""

from yardwright.yard.model import Order, Track, Wagons


class Step:
    """A "pick", a "drop" or a "complete". Wagons run from the engine outward; in a "complete", from the head."""

    def __init__(
        self,
        do: str,
        track: Track,
        wagons: Wagons,
        finish: float,
        end: str = "",
        route: tuple[str, ...] = (),
        order: Order | None = None,
    ) -> None:
        self.do = do
        self.track = track
        self.wagons = wagons
        self.finish = finish
        self.end = end
        self.order = order
        self._route = route
        self._route_read = False

    @property
    def route(self) -> tuple[str, ...]:
        """The places that the engine passes, from where it was to the track's end."""
        # A rule that never looked at the route would say the same of a detour, so the search need try none.
        self._route_read = True
        return self._route

    def __repr__(self) -> str:
        return f"<{self.do} {self.track.name}: {' '.join(wagon.number for wagon in self.wagons)}>"
