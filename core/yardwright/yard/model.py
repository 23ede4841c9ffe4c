"""A works yard as its files describe it. Times are minutes from the station's `start`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from yardwright.base.language import say
from yardwright.base.planner import Case
from yardwright.yard.forms import Forms
from yardwright.yard.outset import Outset
from yardwright.yard.shift import Arrival, Engine, Service, next_services, required
from yardwright.yard.survey import Survey
from yardwright.yard.typed import Typed

if TYPE_CHECKING:
    from yardwright.files import Row
    from yardwright.yard.view import Yard

LEAVING = ("delivery", "return", "train")
NEEDS_LOADED = {"delivery": True, "unload": True, "return": False, "load": False}
SELECTORS = ("commodity", "type", "owner", "block", "number")


def alternatives(cell: str) -> tuple[str, ...]:
    """The values that a cell lists with `|`."""
    return tuple(cell.split("|")) if cell else ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Wagon(Typed):
    """A wagon, with the columns of the wagon list. `track` is where it began. Blank text is ""."""

    number: str
    track: str
    position: int = 0
    type: str = ""
    owner: str = ""
    block: str = ""
    commodity: str = ""
    load: float = 0
    payload: float = 0
    """The tonnes that it can carry, or 0 if that is not known."""
    tare: float = 0
    length: float = 0
    reserved: bool = False
    state: str = "standing"
    ready: float = 0
    charge: float = 0
    to: tuple[str, ...] = ()
    spot: tuple[int, ...] = ()
    services: tuple[str, ...] = ()
    """The services that it has still to get, in order. One that ends in `?` may be skipped."""
    assigned_to: tuple[str, int] | None = None
    """The order whose services the plan has given it, and the row of that order, counted from 1."""
    tags: frozenset[str] = frozenset()
    """The tags that policies have given it."""
    extra: Mapping[str, str] = field(default_factory=dict)
    """The site's own columns, as text."""
    guessed: frozenset[str] = frozenset()
    """Those of `length`, `tare` and `load` that its row lacks, and that were taken from other wagons.

    Such a figure may be too great, so a rule must not count it towards a minimum.
    """

    @property
    def loaded(self) -> bool:
        """Whether it has a load."""
        return self.load > 0

    @property
    def next_services(self) -> tuple[str, ...]:
        """The services that it could get next."""
        return tuple(next_services(self.services))

    @property
    def tonnes(self) -> float:
        """Its gross weight: the tare and the load."""
        return self.tare + self.load


Wagons = tuple[Wagon, ...]
"""A row of wagons, as a tuple."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Track(Typed):
    """A track, with its keys from station.yaml. Any others are text in `extra`."""

    name: str
    function: str
    capacity: int | None = None
    length_m: float | None = None
    ends: tuple[str, ...] = ("left",)
    through_minutes: float | None = None
    minutes: float = 0
    spots: int | None = None
    commodities: tuple[str, ...] = ()
    tags: frozenset[str] = frozenset()
    extra: Mapping[str, str] = field(default_factory=dict)

    @property
    def head(self) -> str:
        """The end from which its wagons are listed: "left" or "right"."""
        return self.ends[0]


@dataclass(frozen=True, kw_only=True, eq=False)
class Order(Typed):
    """An order, with the columns of one of its rows. The kind `urgent` is read as an urgent `delivery`.

    Its text is as it was typed, and `alternatives` splits a cell such as `petrol|diesel`.
    """

    name: str
    kind: str
    urgent: bool = False
    track: tuple[str, ...] = ()
    destination: str = ""
    price: float = 0
    due: float | None = None
    mixed: bool = False
    """The wagons of its rows may stand in any order."""
    commodity: str = ""
    type: str = ""
    owner: str = ""
    block: str = ""
    number: str = ""
    wagons: int | None = 1
    """`None` with no `tonnes` means all that match at the start."""
    tonnes: float | None = None
    services: tuple[str, ...] = ()
    """What the wagons of this row must get, in order. One that ends in `?` may be skipped."""
    tags: frozenset[str] = frozenset()
    extra: Mapping[str, str] = field(default_factory=dict)
    later: tuple["Order", ...] = ()
    """Its rows after the first. They repeat the columns that the first row gives for the whole order."""

    @property
    def order(self) -> str:
        """Its `name`, under the heading that the table has for it."""
        return self.name

    @property
    def blocks(self) -> tuple["Order", ...]:
        """Its rows, from the head."""
        return (self, *self.later)

    @property
    def leaves(self) -> bool:
        """Whether its wagons leave the yard once it is complete."""
        return self.kind in LEAVING

    def mismatch(self, wagon: Wagon) -> str | None:
        """Why a wagon is not what this row asks for, whatever the rules say."""
        if NEEDS_LOADED.get(self.kind, wagon.loaded) != wagon.loaded:
            return say("it is loaded") if wagon.loaded else say("it is empty")
        if wagon.to and self.leaves:
            return say("it is bound for {}", say(" or ").join(wagon.to))
        if left := required(wagon.services):
            return say("it still needs the service `{}`", left[0])
        if self.services:
            # The selectors were matched when the wagon was assigned.
            return None if wagon.assigned_to and wagon.assigned_to[0] == self.name else say("it is not assigned to it")
        if wagon.assigned_to:
            return say("it is assigned to {}", wagon.assigned_to[0])
        return self.unselected(wagon, self.kind == "load")

    def unselected(self, wagon: Wagon, loads: bool) -> str | None:
        """Which of this row's selectors the wagon fails. In a row that `loads`, `commodity` is the cargo to come."""
        for column in SELECTORS:
            asked = getattr(self, column)
            if asked and not (loads and column == "commodity"):  # noqa: SIM102
                if getattr(wagon, column) not in alternatives(asked):
                    return say("its {} is not {}", say(column), say(" or ").join(alternatives(asked)))
        return None


@dataclass(frozen=True, kw_only=True)
class Timing:
    """The minutes that the parts of a step take: the key `minutes` of station.yaml."""

    couple: float = 0
    uncouple: float = 0
    per_wagon: float = 0
    departure: float = 0
    handling: float = 0
    reverse: float = 0


@dataclass(frozen=True, kw_only=True, eq=False)
class Station(Typed):
    """A works yard's station.yaml. Each place is given in full: a junction, or a track's end such as "M1.left"."""

    tracks: tuple[Track, ...]
    links: tuple[tuple[str, str, float], ...]
    junctions: tuple[str, ...] = ()
    engine_at: str
    engine_length_m: float = 0
    minutes: Timing = Timing()
    nicknames: Mapping[str, str] = field(default_factory=dict)
    """Other names for tracks, each with the name that it stands for."""
    services: Mapping[str, Service] = field(default_factory=dict)
    engines: tuple[Engine, ...] = ()
    """Its engines, if it names them. `engine_at` and `engine_length_m` are then those of the first."""
    shifts: Mapping[str, int] = field(default_factory=dict)
    """When each of its shifts begins, by name, in minutes after midnight."""
    survey: Survey | None = field(default=None, repr=False)
    """Its switches and lengths, if it is surveyed. The minutes of links and tracks then follow from those."""
    spread: Mapping[str, float] = field(default_factory=dict, repr=False)
    """How much its times vary: `travel`, `work`, `service` and `late_minutes`. A plan ignores it."""

    @property
    def every_engine(self) -> tuple[Engine, ...]:
        return self.engines or (Engine(name="", at=self.engine_at, length_m=self.engine_length_m),)

    @cached_property
    def track_named(self) -> dict[str, Track]:
        """Each track by its name."""
        return {track.name: track for track in self.tracks}

    def place(self, name: str) -> str:
        """A place in full: a track's bare name is its head."""
        track = self.track_named.get(name)
        return f"{name}.{track.head}" if track else name


@dataclass(frozen=True, kw_only=True, eq=False)
class YardCase(Case, Typed):
    """A works yard's station, wagons and orders. Each track's wagons are listed from its head."""

    kind: ClassVar[str] = "yard"
    station: Station
    wagons: Wagons
    orders: tuple[Order, ...] = ()
    arrivals: tuple[Arrival, ...] = ()
    assigned: Mapping[str, tuple[str, int]] = field(default_factory=dict)
    """The `assigned_to` of each wagon, by number, that has had an order's service in the steps that are done."""
    failed: frozenset[str] = frozenset()
    """Engines that make no hook after the steps that are done."""
    late: frozenset[str] = frozenset()
    """The trains whose `time` is other than in the case's files."""
    done: tuple[Mapping[str, Any], ...] = ()
    """Steps that the crew has already made, as in a plan's JSON. Every plan starts with them; no rule judges them."""
    out_of_use: frozenset[str] = frozenset()
    """Tracks that may be neither worked nor run through after the steps that are done."""
    closed_until: Mapping[str, float] = field(default_factory=dict)
    """For each track on which an earlier shift's train still stands: the minute at which it reopens."""
    pinned: frozenset[str] = frozenset()
    """Wagons that may not move after the steps that are done."""
    now: float = 0
    """The minute before which no further step starts."""
    changed: tuple[str, ...] = ()
    """The orders that are new, or other than in the case's files."""
    cancelled: tuple[str, ...] = ()
    """The orders in the case's files that no longer count."""
    outset: Outset | None = field(default=None, repr=False)
    """Where the wagons and engines are, if a log has followed them since the tables were read."""
    given: Mapping[str, Any] | None = field(default=None, repr=False)
    """The `steps` and `assigned` of a plan from which the search starts, without the steps that are done."""
    steady: bool = False
    """The crews have the `given` plan, so each change to it has a price."""
    unchecked: tuple[str, ...] = ()
    """A sentence for each limit that could not be checked, because no wagon has a length or a weight."""
    rows_read: Mapping[str, Sequence["Row"]] = field(default_factory=dict, repr=False)
    """Each table as it was read, so that the next shift's can have the same columns."""

    @cached_property
    def forms(self) -> Forms:
        return Forms(self)

    @property
    def every_form(self) -> Wagons:
        """`wagons`, and then each as it could be once it is assigned or served. Rules are shown only these."""
        return self.forms.wagons

    # A reader of another format may subclass the case, and override these three.

    @property
    def exact(self) -> bool:
        """False if the case leaves out some plans that its source allows: no optimum or bound is then claimed."""
        return True

    def for_plan(self, document: Mapping[str, Any]) -> "YardCase":
        """The case on which to replay this plan."""
        return self

    def score(self, yard: "Yard") -> dict[str, float]:
        """The figures by which its source judges a plan that ends with this yard."""
        return {}
