"""One step of a plan, as rules and reports see it."""

from typing import Any, NamedTuple

from yardwright.yard.model import Order, Track, Wagons
from yardwright.yard.shift import Arrival, Service, Stop
from yardwright.yard.survey import Course, Leg, Reversal


class Precedent(NamedTuple):
    """Another engine's hook that goes first. `hook` counts that engine's own hooks, from 1."""

    engine: str
    hook: int
    finished: bool
    """It must have finished. Otherwise it is enough that the engine has reached its track."""


class Step:
    """One step of a plan. Times are minutes from the station's `start`.

    - `do`: "pick", "drop", "complete", "service", "arrive" or, only if a rule gives an engine a `Stop`, "run".
    - `track`: the `Track` that is worked. A "run" works none, so its `track` only has the name of the place it goes to.
    - `wagons`: those that are moved, from the engine outward. Those on a track are listed from its head.
    - `end`: "left" or "right", the end of the track that the engine works.
    - `order`: the `Order` of a "complete", or else `None`.
    - `leaves`: when the train of a "complete" leaves, or `None` if it stays.
    - `stop`: in a finished plan, the `Stop` that a "run" is made for.
    - `engine`: the name of the engine that makes a hook, a run or a "complete", if the station names its engines.
    - `service`, `served`: the `Service` of a "service", and its `wagons` as it leaves them. A coupled one is a hook.
    - `arrival`: the `Arrival` of an "arrive".
    - `start`, `finish`: when the engine sets off, and when the step is done.
    - `travel`, `work`: the minutes on the route, and at the track. A rule's `extra_minutes` come on top.
    - `wait`, `why`: how long the step waits before it starts and, in a finished plan, the reason in words.
    - `after`: in a finished plan, the other engines' hooks that this one must follow even if the clock slips.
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
        self.leaves: float | None = None
        self.stop: Stop | None = None
        self.engine = ""
        self.service: Service | None = None
        self.served: Wagons = ()
        self.arrival: Arrival | None = None
        self.after: tuple[Precedent, ...] = ()
        self._through: tuple[str, ...] = ()
        self._route = route
        self._course: Course | None = None
        self._has_wagons = False  # on the way to the track
        self._looks_at_route = 0  # for judging.py

    @property
    def route(self) -> tuple[str, ...]:
        """The places that the engine passes, from where it was: `("P1.left", "ladder", "lead", "M1.left")`."""
        self._looks_at_route += 1
        return self._route

    @property
    def through(self) -> tuple[str, ...]:
        """The names of the tracks that the route runs through, or draws into to reverse."""
        self._looks_at_route += 1
        return self._through

    @property
    def places(self) -> tuple[str, ...]:
        """Every place that it uses: those of its `route`, and then those that it draws into to reverse."""
        return self.route if self._course is None else self._course.places_used(self.route)

    @property
    def reversals(self) -> tuple[Reversal, ...]:
        """In a surveyed station, each `Reversal` on its route."""
        if self._course is None:
            return ()
        self._looks_at_route += 1
        return self._course.reversals

    @property
    def legs(self) -> tuple[Leg, ...]:
        """In a surveyed station, each `Leg` of its route: one, and one more after each reversal."""
        return () if self._course is None else self._course.legs(self.route, self._has_wagons)

    @property
    def metres(self) -> float:
        """In a surveyed station, the length of its route. In any other it is 0."""
        if self._course is None:
            return 0.0
        self._looks_at_route += 1
        return sum(self._course.metres)

    @property
    def is_hook(self) -> bool:
        """A pick, a drop or a coupled service."""
        return bool(self.end)

    def __getnewargs__(self) -> tuple[object, ...]:
        # A compiled class cannot be made without its arguments, as `copy` and `pickle` would otherwise try.
        return self.do, self.track, self.wagons, self.finish

    def __repr__(self) -> str:
        return f"<{self.do} {self.track.name}: {' '.join(wagon.number for wagon in self.wagons)}>"


def step_json(step: Step) -> dict[str, Any]:
    head: dict[str, Any] = {"do": step.do, "track": step.track.name}
    head |= {"engine": step.engine} if step.engine else {}
    head |= {"order": step.order.name} if step.order else {}
    head |= {"service": step.service.name} if step.service else {}
    head |= {"train": step.arrival.train} if step.arrival else {}
    head |= {"end": step.end, "route": list(step.route)} if step.is_hook else {}
    head |= {"route": list(step.route)} if step.do == "run" else {}
    head |= {"reversals": [{"at": at, "into": list(into)} for at, into in step.reversals]} if step.reversals else {}
    head |= {"leaves": round(step.leaves, 2)} if step.leaves is not None and step.leaves > step.finish else {}
    head |= {"after": [precedent._asdict() for precedent in step.after]} if step.after else {}
    return head | {
        "wagons": [wagon.number for wagon in step.wagons],
        "start": round(step.start, 2),
        "finish": round(step.finish, 2),
    }
