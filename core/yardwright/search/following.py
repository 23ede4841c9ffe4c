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
from yardwright.yard.services import with_assigned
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
    move, before = state.move(), state.before
    if before is None or move.do in ("service", "run"):
        return move
    if state.count > 0:
        rake = state.string[-state.count :]
    elif state.count < 0:
        rake = before.for_engine(state.engine).string[state.count :]
    else:
        rake = (state if move.do == "arrive" else before).rakes[state.track]
    return move._replace(wagons=_bases(state, rake))


def named_moves(start: State, end: State) -> list[Move]:
    return [named_move(state) for state in end.history()[len(start.history()) :]]


class Follower:
    """A hook that cannot be made is passed over. Any other step is tried again after each later one on its tracks."""

    def __init__(self, shunting: Shunting, state: State) -> None:
        self.shunting, self.state = shunting, state
        self.waiting: list[Move] = []
        self.missed = 0  # the moves that were not made just as they were given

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
        else:
            for hook in adapted(before.for_engine(move.engine), move):
                self._take(self._hook(hook))
            self.missed += self.state is before or named_move(self.state).wagons != move.wagons
        while self.waiting and self.state is not before:
            before = self.state
            self.waiting = [other for other in self.waiting if not self._without_hook(other)]

    def _take(self, after: State | Refusal) -> bool:
        if isinstance(after, State):
            self.state = after
        return isinstance(after, State)

    def _hook(self, move: Move) -> State | Refusal:
        shunting, state = self.shunting, self.state.for_engine(move.engine)
        count = move.size if move.do == "pick" else -move.size
        return shunting.hook(state, end_of(state, move), count, move if move.do == "service" else None)

    def _without_hook(self, move: Move) -> bool:
        state = self.state
        if move.do == "arrive":
            tracks = [move.track, *state.layout.receptions[move.train]]
            return any(self._take(self.shunting.make(state, move._replace(track=track))) for track in tracks)
        if move.do == "complete" and move.order not in state.ledger.open:
            return True
        for track in [move.track, *_tracks_of(state, move.wagons)]:
            there = _bases(state, state.rakes[track])
            wagons = tuple([wagon for wagon in move.wagons if wagon in there])
            if self._take(self.shunting.make(state, move._replace(track=track, wagons=wagons))):
                return True
        return False


def adapted(state: State, move: Move) -> list[Move]:
    """The hooks that now do what this one was for, in a state that is seen from its engine."""
    if move.do != "pick":
        held = _bases(state, state.string)
        wagons = tuple([wagon for wagon in held if wagon in move.wagons])
        if not wagons:
            return []
        size = len(held) - held.index(wagons[0]) if move.do == "drop" else 0
        return [move._replace(size=size, wagons=wagons)]
    hooks = []
    for track in _tracks_of(state, move.wagons):
        hook = move._replace(track=track)
        there = _bases(state, state.rakes[track] if end_of(state, hook).is_head else state.rakes[track][::-1])
        hooks.append(hook._replace(size=max([n for n, wagon in enumerate(there, 1) if wagon in move.wagons])))
    return hooks


def end_of(state: State, move: Move) -> End:
    """The end that a hook names or, on another track, the one that its engine can work."""
    ends = state.layout.sidings[move.track].ends
    for end in ends:
        if state.layout.routes.places[end.place] == move.route[-1]:
            return end
    return next((end for end in ends if state.string and end.side == state.side), ends[0])


def followed(shunting: Shunting, start: State, plan: Mapping[str, Any]) -> State | None:
    """The furthest yard that a plan's JSON leads to in which no engine holds wagons."""
    first = with_assigned(start, assigned_by(shunting, plan.get("assigned", ())))
    end = Follower(shunting, first).follow(moves_in(shunting, plan["steps"]))
    return next((state for state in end.history()[len(start.history()) - 1 :][::-1] if state.is_light()), None)


def _bases(state: State, rake: Rake) -> tuple[int, ...]:
    return tuple([state.layout.base[ord(wagon)] for wagon in rake])


def _tracks_of(state: State, wagons: tuple[int, ...]) -> list[int]:
    """The tracks on which these wagons stand, in the wagons' order."""
    base, found = state.layout.base, dict[int, int]()
    for track, rake in enumerate(state.rakes):
        for i in range(len(rake)):
            if base[ord(rake[i])] in wagons:
                found[base[ord(rake[i])]] = track
    return list(dict.fromkeys([found[wagon] for wagon in wagons if wagon in found]))
