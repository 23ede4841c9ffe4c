"""One step of a plan, as rules and reports see it."""

from yardwright.yard.model import Order, Track, Wagons


class Step:
    """One step of a plan. Times are minutes from the station's `start`.

    do: "pick", "drop" or "complete".
    track: the `Track` that is worked.
    wagons: those that are moved, from the engine outward. In a "complete" they are listed from the head.
    end: "left" or "right", the end of the track that the engine works.
    route: the places that the engine passes, from where it was. A track's end is spelt in full, as "M1.left".
    order: the `Order` of a "complete", or else `None`.
    start, finish: when the engine sets off, and when the step is done.
    travel, work: the minutes on the route, and at the track. A rule's `extra_minutes` come on top.
    wait, why: how long the engine stands before it sets off, and the reason in words. Only a finished plan has `why`.
    """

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
        self.start = finish
        self.finish = finish
        self.travel = 0.0
        self.work = 0.0
        self.wait = 0.0
        self.why = ""
        self.end = end
        self.order = order
        self._route = route
        self._route_read = False
        self._delayed_by = ""
        self._slowed_by_route = False

    @property
    def route(self) -> tuple[str, ...]:
        # A rule that never looked at the route would say the same of a detour, so the search need try none.
        self._route_read = True
        return self._route

    def __repr__(self) -> str:
        return f"<{self.do} {self.track.name}: {' '.join(wagon.number for wagon in self.wagons)}>"
