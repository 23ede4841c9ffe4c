"""Starting from a given plan: following it as far as it still makes sense in this yard.

Its moves name their wagons, as `Move.wagons` does for a service. So a pick finds its wagons wherever they now stand.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from yardwright.host.asking import Refusal
from yardwright.yard.blocks import Rake
from yardwright.yard.layout import End
from yardwright.yard.light import run_to
from yardwright.yard.move import Move
from yardwright.yard.services import arrive, serve_standing, with_assigned
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import NO_TRACK, State

Assigned = dict[int, tuple[str, int]]


def moves_in(shunting: Shunting, steps: Sequence[Mapping[str, Any]]) -> list[Move]:
    """A plan's steps as moves. A step about an order, a train or a place that the case lacks is left out."""
    case, layout = shunting.case, shunting.layout
    wagons = {wagon.number: number for number, wagon in enumerate(case.wagons)}
    orders = {order.name: number for number, order in enumerate(case.orders)}
    trains = {arrival.train: number for number, arrival in enumerate(case.arrivals)}
    engines = {engine.name: number for number, engine in enumerate(layout.engines)}
    moves = []
    for step in steps:
        route = tuple([case.station.place(place) for place in step.get("route") or ()])
        move = Move(
            step["do"],
            NO_TRACK if step["do"] == "run" else layout.track_number.get(step["track"], NO_TRACK),
            size=len(step["wagons"]) if step["do"] in ("pick", "drop") else 0,
            route=route if all(place in layout.routes.number for place in route) else route[-1:],
            order=orders.get(step.get("order", ""), -1),
            engine=engines.get(step.get("engine", ""), 0),
            service=layout.service_number.get(step.get("service", ""), -1),
            wagons=tuple([wagons[number] for number in step["wagons"] if number in wagons]),
            train=trains.get(step.get("train", ""), -1),
        )
        named = {"complete": move.order, "service": move.service, "arrive": move.train, "run": 0}.get(move.do, 0)
        if named >= 0 and (move.track != NO_TRACK or move.do == "run") and set(move.route) <= set(layout.routes.number):
            moves.append(move)
    return moves


def assigned_by(shunting: Shunting, entries: Sequence[Mapping[str, Any]]) -> Assigned:
    """A plan's `assigned`, without what can no longer be."""
    wagons = {wagon.number: number for number, wagon in enumerate(shunting.case.wagons)}
    rows = {wagons.get(entry["wagon"], -1): (entry["order"], entry.get("row", 1)) for entry in entries}
    return {wagon: row for wagon, row in rows.items() if (wagon, row) in shunting.layout.forms.assigned}


def named_move(state: State) -> Move:
    """The move that led here, with its wagons."""
    before, count = state.before, state.count
    if count and before is not None and state.route is not None:
        rake = state.string[-count:] if count > 0 else before.for_engine(state.engine).string[count:]
        do, wagons = "pick" if count > 0 else "drop", bases(state, rake)
        return Move(
            do, state.track, abs(count), state.route.places, -1, state.engine, -1, wagons, -1, state.route.reversals()
        )
    move = state.move()
    if before is None or move.do in ("service", "run"):
        return move
    return move._replace(wagons=bases(state, (state if move.do == "arrive" else before).rakes[state.track]))


def named_moves(start: State, end: State) -> list[Move]:
    return [named_move(state) for state in end.history()[len(start.history()) :]]


class Follower:
    """A hook that cannot be made is passed over. Any other step is tried again after each later one."""

    def __init__(self, shunting: Shunting, state: State) -> None:
        self.shunting, self.state = shunting, state
        self.waiting: list[Move] = []
        self.missed = 0  # the moves that were not made just as they were given
        self.refused = False  # some hook found its wagons, but could not be made

    def follow(self, moves: list[Move]) -> State:
        for move in moves:
            self.make(move)
        return self.state

    def make(self, move: Move) -> None:
        before = self.state
        if not move.route:
            if not self._without_hook(move):
                self.missed += 1
                self.waiting.append(move)
        elif move.do == "run":
            self._take(run_to(self.shunting, before.for_engine(move.engine), move.route[-1]))
        elif count := _count_as_given(view := before.for_engine(move.engine), move):
            self._hook(view, move, count)
            self.missed += self.state is before
        else:
            for hook in adapted(view, move):
                self._hook(self.state.for_engine(move.engine), hook, hook.size if hook.do == "pick" else -hook.size)
            self.missed += self.state is before or named_move(self.state).wagons != move.wagons
        while self.waiting and self.state is not before:
            before = self.state
            self.waiting = [other for other in self.waiting if not self._without_hook(other)]

    def _take(self, after: State | Refusal) -> bool:
        if isinstance(after, State):
            self.state = after
        return isinstance(after, State)

    def _hook(self, state: State, move: Move, count: int) -> None:
        shunting, end = self.shunting, end_of(state, move)
        service = move if move.do == "service" else None
        count = count if service is None else 0
        # A rule that remembers may have been the reason for a detour.
        if shunting.rules.on_remember and move.route[0] == state.place and len(move.route) > 2:
            same_end = move.route[-1] == shunting.routes.places[end.place]
            if same_end and self._by_its_route(state, move._replace(size=abs(count))):
                return
        if not self._take(shunting.hook(state, end, count, service)):
            self.refused = True

    def _by_its_route(self, state: State, move: Move) -> bool:
        try:
            return self._take(self.shunting.make(state, move))
        except ValueError:  # A given plan may name a route that the station no longer has.
            return False

    def _without_hook(self, move: Move) -> bool:
        state, shunting = self.state, self.shunting
        if move.do == "arrive":
            for track in [move.track, *state.layout.receptions[move.train]]:
                if not state.rakes[track] and self._take(arrive(shunting, state, move.train, track)):
                    return True
            return False
        if move.do == "complete" and move.order not in state.ledger.open:
            return True
        if self._on_track(move, move.track):
            return True
        for track in _tracks_of(state, move.wagons):  # noqa: SIM110 - a loop compiles to faster code
            if track != move.track and self._on_track(move, track):
                return True
        return False

    def _on_track(self, move: Move, track: int) -> bool:
        """A standing service or a `complete`. Wording a refusal takes longer than foreseeing the usual ones."""
        state, shunting = self.state, self.shunting
        if move.do == "complete":
            if len(state.rakes[track]) != len(move.wagons) and not shunting.rules.fills(move.order, state.rakes[track]):
                return False
            return self._take(shunting.complete(state.for_engine(move.engine), move.order, track))
        there = bases(state, state.rakes[track])
        wagons = move.wagons if there == move.wagons else tuple([wagon for wagon in move.wagons if wagon in there])
        if not wagons or state.layout.sidings[track].name not in state.layout.services[move.service].tracks:
            return False
        return self._take(serve_standing(shunting, state, move.service, track, wagons))


def _count_as_given(state: State, move: Move) -> int:
    """How a hook changes the string, if its wagons stand just where it expects them; else 0. 1 for a service."""
    wagons, base, rake = move.wagons, state.layout.base, state.string
    size, first = len(wagons), len(rake) - len(wagons)
    if move.do == "pick":
        rake, first = state.rakes[move.track] if end_of(state, move).is_head else state.rakes[move.track][::-1], 0
    if not 0 < size <= len(rake):
        return 0
    for index in range(size):
        if base[ord(rake[first + index])] != wagons[index]:
            return 0
    return size if move.do == "pick" else -size if move.do == "drop" else 1


def adapted(state: State, move: Move) -> list[Move]:
    """The hooks that now do what this one was for, in a state that is seen from its engine."""
    if move.do != "pick":
        held = bases(state, state.string)
        wagons = tuple([wagon for wagon in held if wagon in move.wagons])
        if not wagons:
            return []
        size = len(held) - held.index(wagons[0]) if move.do == "drop" else 0
        return [move._replace(size=size, wagons=wagons)]
    hooks = []
    for track in _tracks_of(state, move.wagons):
        hook = move if track == move.track else move._replace(track=track)
        there = bases(state, state.rakes[track] if end_of(state, hook).is_head else state.rakes[track][::-1])
        hooks.append(hook._replace(size=max([n for n, wagon in enumerate(there, 1) if wagon in move.wagons])))
    return hooks


def end_of(state: State, move: Move) -> End:
    """The end that a hook names or, on another track, the one that its engine can work."""
    ends = state.layout.sidings[move.track].ends
    if len(ends) == 1:
        return ends[0]
    for end in ends:
        if state.layout.routes.places[end.place] == move.route[-1]:
            return end
    if state.layout.routes.surveyed:
        distances = state.layout.routes.distances(state.at)
        ends = ends[::-1] if state.string and distances[ends[1].place] < distances[ends[0].place] else ends
    return next((end for end in ends if state.string and end.side == state.side), ends[0])


def followed(shunting: Shunting, start: State, plan: Mapping[str, Any]) -> State | None:
    """The furthest yard that a plan's JSON leads to in which no engine holds wagons."""
    first = with_assigned(start, assigned_by(shunting, plan.get("assigned", ())))
    end = Follower(shunting, first).follow(moves_in(shunting, plan["steps"]))
    return next((state for state in end.history()[len(start.history()) - 1 :][::-1] if state.is_light()), None)


def bases(state: State, rake: Rake) -> tuple[int, ...]:
    """The wagons by their places in the case, whatever forms they now have."""
    return tuple([state.layout.base[ord(rake[i])] for i in range(len(rake))])


def _tracks_of(state: State, wagons: tuple[int, ...]) -> list[int]:
    """The tracks on which these wagons stand, in the wagons' order."""
    base, where = state.layout.base, [-1] * len(state.rules.case.wagons)
    for track, rake in enumerate(state.rakes):
        for i in range(len(rake)):
            where[base[ord(rake[i])]] = track
    found: list[int] = []
    for wagon in wagons:
        if where[wagon] >= 0 and where[wagon] not in found:
            found.append(where[wagon])
    return found
