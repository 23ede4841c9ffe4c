"""The yard at one moment of a plan."""

from __future__ import annotations

from typing import Any, Final

from yardwright.yard.blocks import Rake
from yardwright.yard.layout import Layout
from yardwright.yard.model import Order, Track, Wagon, Wagons
from yardwright.yard.move import Move
from yardwright.yard.resources import Reservation, Resources
from yardwright.yard.routes import Movement, Route
from yardwright.yard.rule import Rule
from yardwright.yard.rulebook import Rulebook

NO_ORDER: Final = -1
NO_TRACK: Final = -1


class Ledger:
    """What changes seldom, so that states can share it: the orders, the closed tracks and the costs."""

    def __init__(self, open: list[int], reopens: list[float], rules: Rulebook) -> None:
        self.open = open
        self.open_orders = tuple([rules.orders[order] for order in open])
        self.reopens = reopens  # for each track, the minute from which it is open; infinity if it stays closed
        self.wagon_costs = rules.nothing
        self.finish_costs = [0.0] * len(rules.on_finish_cost)


class State:
    """It is the `Yard` that rules see. Once a move has returned it, nothing changes it.

    `string`, `side`, `at` and `now` are those of one `engine`: the one that made the last hook, unless `for_engine`
    has turned to another.
    """

    def __init__(self, layout: Layout, rules: Rulebook, rakes: list[Rake], at: int, ledger: Ledger) -> None:
        self.layout = layout
        self.rules = rules
        self.rakes = rakes  # from each track's head
        self.string: Rake = ""  # from the engine outward
        self.side = ""  # that of the end where the last hook worked, to which an engine that holds wagons must keep
        self.at = at  # the number of the engine's place
        self.now = 0.0
        self.hooks = 0
        self.blocked = 0  # the bits of the tracks that cannot be run through
        self.ledger = ledger
        self.step_costs = rules.nothing
        self.memory: tuple[object, ...] = ()  # for each rule that remembers, once a step has been made
        self.engine = 0
        self.resources: Resources | None = None
        self.seen_from: State | None = None  # the state of which this is another engine's view
        # The step that led here: a hook moved `count` wagons on (+) or off (-); a complete filled `order`; a service,
        # an arrival or a run is kept whole as `made`.
        self.before: State | None = None
        self.track = NO_TRACK
        self.count = 0
        self.order = NO_ORDER
        self.route: Route | None = None
        self.made: Move | None = None
        self.reservation: Reservation | None = None
        self.finish = 0.0
        self.start = 0.0
        self.delayed_by = ""  # the rule that made it wait
        self.delayed_since = 0.0
        self.detour_may_help = False
        self.route_remembered = False  # another route might have left a rule with another memory

    def after(self, track: int, rake: Rake) -> State:
        """The next state, with these wagons on this track."""
        rakes = self.rakes.copy()
        rakes[track] = rake
        state = State(self.layout, self.rules, rakes, self.at, self.ledger)
        bit = self.layout.sidings[track].bit
        state.blocked = self.blocked | bit if rake else self.blocked & ~bit
        state.string, state.side, state.now, state.hooks = self.string, self.side, self.now, self.hooks
        state.step_costs, state.before, state.track = self.step_costs, self.seen_from or self, track
        state.engine, state.resources = self.engine, self.resources
        state.memory = self.memory
        return state

    def copy(self) -> State:
        """The same yard, reached by the same step."""
        state = State(self.layout, self.rules, self.rakes, self.at, self.ledger)
        state.string, state.side, state.now, state.hooks = self.string, self.side, self.now, self.hooks
        state.blocked, state.step_costs, state.memory = self.blocked, self.step_costs, self.memory
        state.engine, state.resources, state.before, state.track = self.engine, self.resources, self.before, self.track
        state.count, state.order, state.route, state.made = self.count, self.order, self.route, self.made
        state.start, state.finish, state.reservation = self.start, self.finish, self.reservation
        state.delayed_by, state.delayed_since = self.delayed_by, self.delayed_since
        return state

    def for_engine(self, number: int) -> State:
        """The yard as this engine sees it."""
        if number == self.engine or self.resources is None:
            return self
        state, engine = self.copy(), self.resources.engines[number]
        state.engine, state.seen_from = number, self.seen_from or self
        state.string, state.side, state.at, state.now = engine.string, engine.side, engine.at, engine.free
        return state

    def length(self) -> float:
        """The metres of the engine and its string."""
        return float(self.layout.engines[self.engine].length_m) + self.layout.metres(self.string)

    def movement(self) -> Movement | None:
        """What routes depend on in a surveyed station. Other engines with wagons keep their places."""
        if not self.layout.routes.surveyed:
            return None
        engines = [] if self.resources is None else self.resources.engines
        kept = [engine.at for number, engine in enumerate(engines) if engine.string and number != self.engine]
        return Movement(self.length(), bool(self.string), tuple(kept))

    def strings(self) -> list[Rake]:
        """What each engine holds."""
        return [self.string] if self.resources is None else [engine.string for engine in self.resources.engines]

    def is_light(self) -> bool:
        """Whether no engine holds wagons, so that a plan could end here."""
        return not self.string and (self.resources is None or not any(self.strings()))

    def outside(self) -> dict[int, Rake]:
        """The wagons of each train that has not arrived."""
        return {} if self.resources is None else self.resources.outside

    def minutes(self) -> float:
        """The latest finish of any step."""
        return self.now if self.resources is None else max(self.now, self.resources.latest)

    def ready_at(self, track: int) -> float:
        """The minute from which the wagons on a track may be touched."""
        ready = self.layout.ready_at(self.rakes[track])
        return ready if self.resources is None else max(ready, self.resources.ready[track])

    def move(self) -> Move:
        """The move that led here."""
        if self.made is not None:
            return self.made
        if self.route is None:
            return Move(do="complete", track=self.track, order=self.order, engine=self.engine)
        do = "pick" if self.count > 0 else "drop"
        places, reversals = self.route.places, self.route.reversals()
        return Move(do, self.track, size=abs(self.count), route=places, engine=self.engine, reversals=reversals)

    def history(self) -> list[State]:
        """Every state from the first to this one."""
        states = [self]
        while (before := states[-1].before) is not None:
            states.append(before)
        return states[::-1]

    @property
    def place(self) -> str:
        return self.layout.routes.places[self.at]

    @property
    def held(self) -> Wagons:
        return self.rules.wagons_in(self.string)

    @property
    def open_orders(self) -> tuple[Order, ...]:
        return self.ledger.open_orders

    def standing(self, track: Track | str) -> Wagons:
        name: str = track if isinstance(track, str) else track.name
        number = self.layout.track_number.get(name)
        if number is None:
            if name not in self.layout.routes.number:
                raise KeyError(name)
            return ()  # The `track` of a run is only a place.
        return self.rules.wagons_in(self.rakes[number])

    def of_engine(self, name: str) -> State:
        names = [engine.name for engine in self.layout.engines]
        if name and name not in names:
            raise ValueError(f"the station has no engine `{name}`")
        # An arrival and a standing service have a blank `engine`.
        return self.for_engine(names.index(name)) if name else self

    def recall(self, rule: Rule) -> Any:
        index = self.rules.memory_of.get(rule.label)
        return None if index is None or not self.memory else self.memory[index]

    def suits(self, order: Order, wagon: Wagon) -> bool:
        return self.rules.suits(order, wagon)

    def may_form(self, order: Order, track: Track) -> bool:
        return self.rules.target(order, track) is None
