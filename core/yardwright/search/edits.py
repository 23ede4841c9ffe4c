"""The neighbours of a plan: small edits to its list of moves. Each is a guess, and following it shows if it helps.

The moves name their wagons, so a later pick finds them wherever an edit has left them. A hook's *tail* is the steps
that come straight after it on its track and need no hook, such as the service that a drop lets start.
"""

from random import Random
from typing import Final

from yardwright.search.following import Assigned, bases
from yardwright.yard.move import Move
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import State

NOTHING: Final[list[Move]] = []


class Editor:
    """`states` has the yard before each of `moves`, and then that at the end. An edit that does not apply is empty."""

    def __init__(self, shunting: Shunting, moves: list[Move], states: list[State], random: Random) -> None:
        self.shunting, self.layout, self.moves, self.states = shunting, shunting.layout, moves, states
        self.random = random
        self.hooks = [index for index, move in enumerate(moves) if move.route]
        self.drops = [index for index in self.hooks if moves[index].do == "drop"]
        self.masks = [mask_of(move.wagons) for move in moves]
        self.assigned: Assigned | None = None  # set by an edit that changes which wagons go to which order

    def edited(self, assigned: Assigned) -> list[Move]:
        self.assigned, draw = None, self._below(100 if len(self.shunting.engines) > 1 else 92)
        if not self.drops:
            return self._step_moved()
        if draw < 22:
            return self._step_moved()
        if draw < 44:
            return self._errand_moved()
        if draw < 62:
            return self._carried_apart()
        if draw < 74:
            return self._other_track()
        if draw < 80:
            ways = self.without(self._one_of(self.hooks))
            return ways[self._below(len(ways))]
        if draw < 84:
            return self._stand_ins(assigned)
        if draw < 88:
            return self._orders_exchanged(assigned)
        return self._errands_exchanged() if draw < 92 else self._engines_exchanged()

    def _below(self, count: int) -> int:
        return int(self.random.random() * count)

    def _one_of(self, numbers: list[int]) -> int:
        return numbers[self._below(len(numbers))]

    def _with_tails(self, hooks: list[int]) -> list[int]:
        moves, found = self.moves, list[int]()
        for hook in hooks:
            found.append(hook)
            later = hook + 1
            while later < len(moves) and not moves[later].route:
                if moves[later].track == moves[hook].track:
                    found.append(later)
                later += 1
        return found

    def _held(self, index: int, engine: int) -> int:
        state = self.states[index]
        return len(state.string if state.resources is None else state.resources.engines[engine].string)

    def _errand(self, hook: int) -> list[int]:
        """An engine's hooks around this one, which leave its string as they found it. So they fit in anywhere."""
        engine = self.moves[hook].engine
        own = [index for index in self.hooks if self.moves[index].engine == engine]
        first = own.index(hook)
        while first and self.moves[own[first]].do != "pick":
            first -= 1
        last, depth = first, self._held(own[first], engine)
        while last + 1 < len(own) and self._held(own[last] + 1, engine) > depth:
            last += 1
        while first and self._held(own[first], engine) > self._held(own[last] + 1, engine):
            first -= 1
        return own[first : last + 1]

    def _window(self, taken: list[int], wagons: int) -> tuple[int, int]:
        """The places in the list between the step before these that has any of the wagons, and the step after."""
        first, last = taken[0], taken[-1] + 1
        while first and not self.masks[first - 1] & wagons:
            first -= 1
        while last < len(self.moves) and not self.masks[last] & wagons:
            last += 1
        return first, last

    def _place(self, first: int, last: int, near: int) -> int:
        """A place between these, which parts no hook from its tail."""
        place = first + self._below(last - first + 1)
        if self.random.random() < 0.5:
            place = min(max(near + self._below(13) - 6, first), last)
        while place < last and not self.moves[place].route:
            place += 1
        return place

    def _moved(self, taken: list[int], place: int, engine: int) -> list[Move]:
        moves = self.moves
        before = [moves[index] for index in range(place) if index not in taken]
        after = [moves[index] for index in range(place, len(moves)) if index not in taken]
        return before + [_by(engine, moves[index]) for index in taken] + after

    def _wagons_of(self, taken: list[int]) -> int:
        wagons = 0
        for index in taken:
            wagons |= self.masks[index]
        return wagons

    def _step_moved(self) -> list[Move]:
        """A hook goes earlier or later; or a service is put off, a train held outside, or the reverse."""
        if not self.moves:
            return NOTHING
        index = self._below(len(self.moves))
        move = self.moves[index]
        taken = self._with_tails([index]) if move.route else [index]
        if move.route and self.random.random() < 0.3:
            later = [hook for hook in self.hooks if hook > index and self.moves[hook].engine == move.engine]
            taken += self._with_tails(later[:1])
        first, last = self._window(taken, self.masks[index] if move.do != "pick" or len(taken) > 1 else 0)
        first, last = max(first, index - 8), min(last, taken[-1] + 9)
        return self._moved(taken, self._place(first, last, index), move.engine)

    def _errand_moved(self) -> list[Move]:
        """An errand is run at another time, perhaps in the middle of another, or by another engine."""
        taken = self._with_tails(self._errand(self._one_of(self.hooks)))
        first, last = self._window(taken, self._wagons_of(taken))
        return self._moved(taken, self._place(first, last, taken[0]), self._one_of(self.shunting.engines))

    def _errands_exchanged(self) -> list[Move]:
        index = self._below(len(self.hooks))
        near = min(index + 1 + self._below(10), len(self.hooks) - 1)
        one, other = (self._with_tails(self._errand(self.hooks[n])) for n in (index, near))
        if one[0] >= other[0] or other[0] in one:
            return NOTHING
        moves: list[Move] = []
        for n, move in enumerate(self.moves):
            if n in (one[0], other[0]):
                moves += [_by(move.engine, self.moves[m]) for m in (other if n == one[0] else one)]
            elif n not in one and n not in other:
                moves.append(move)
        return moves

    def _engines_exchanged(self) -> list[Move]:
        """Two engines take over each other's work, for the rest of the plan or for a while."""
        engines = self.shunting.engines
        one, other, start = self._one_of(engines), self._one_of(engines), self._one_of(self.hooks)
        stop = start + 1 + self._below(16) if self.random.random() < 0.6 else len(self.moves)
        moves, exchanged = self.moves[:start], [False] * self.shunting.fleet
        for index in range(start, len(self.moves)):
            move = self.moves[index]
            if move.route and not self._held(index, move.engine):
                exchanged[move.engine] = index < stop and move.engine in (one, other)
            moves.append(_by(one + other - move.engine, move) if exchanged[move.engine] else move)
        return moves

    def _carried_apart(self) -> list[Move]:
        """The wagons of one drop are taken out of the errand that brought them, and are picked and dropped anew."""
        drop = self._one_of(self.drops)
        wagons, carried, engine = self.masks[drop], [drop], self._one_of(self.shunting.engines)
        unpicked = wagons
        for index in range(drop - 1, -1, -1):
            if self.masks[index] & unpicked:
                carried.insert(0, index)
                if self.moves[index].do == "pick":
                    unpicked &= ~self.masks[index]
        if unpicked:
            return NOTHING
        tail = self._with_tails([drop])[1:]
        first, last = self._window(carried + tail, wagons)
        place = self._place(first, last, carried[0])
        moves: list[Move] = []
        left = [_by(engine, _only(self.moves[index], wagons)) for index in carried]
        for index in range(len(self.moves) + 1):
            while index == place and left:
                moves.append(left.pop(0))
                if not left:
                    moves += [_by(engine, self.moves[step]) for step in tail]
                elif self.random.random() < 0.3:
                    place = self._place(place, min(last, place + 4), place)
            if index < len(self.moves) and index not in tail:
                move = _only(self.moves[index], ~wagons) if index in carried else self.moves[index]
                if move.wagons or index not in carried:
                    moves.append(move)
        return moves

    def _other_track(self) -> list[Move]:
        """A drop or a train goes to another track; or two tracks change roles from there on."""
        moves, first = self.moves.copy(), self._one_of(self.drops)
        if self.layout.arrivals and self.random.random() < 0.15:
            first = self._one_of([first, *[n for n, move in enumerate(moves) if move.do == "arrive"]])
        track = moves[first].track
        other = self._one_of(self._tracks_for(first))
        if other == track:
            return NOTHING
        draw = self.random.random()
        last = first if draw < 0.5 else len(moves) if draw < 0.75 else first + self._below(len(moves) - first)
        for index in range(first, len(moves)):
            move = moves[index]
            if index <= last and move.track in (track, other):
                moves[index] = move._replace(track=track + other - move.track)
        return moves

    def _tracks_for(self, index: int) -> list[int]:
        """Where the wagons of this step could as well be left, to judge by what is next done to them."""
        layout, move = self.layout, self.moves[index]
        if move.do == "arrive":
            return layout.receptions[move.train]
        for later in range(index + 1, len(self.moves)):
            then = self.moves[later]
            if self.masks[later] & self.masks[index]:
                if then.do == "complete":
                    return self.shunting.rules.targets(then.order)
                if then.do == "service":
                    return [layout.track_number[name] for name in layout.services[then.service].tracks]
                break
        else:
            if bound_for := layout.bound_for[move.wagons[0]]:
                return bound_for
        nearby = [other.track for other in self.moves[max(index - 3, 0) : index + 4]]
        return nearby if self.random.random() < 0.3 else list(range(len(layout.sidings)))

    def without(self, hook: int) -> list[list[Move]]:
        """The ways to do without a hook: alone, or with the next or the last step that has its wagons."""
        moves, wagons, move = self.moves, self.masks[hook], self.moves[hook]
        ways = [moves[:hook] + moves[hook + 1 :]]
        first, last = self._window([hook], wagons)
        if last < len(moves) and moves[last].size and move.size:
            # The wagons stay on the engine, or stay where they stood.
            then, rest = _only(moves[last], ~wagons), _only(move, ~self.masks[last])
            between = moves[hook + 1 : last] + ([then] if then.wagons else [])
            ways.append(moves[:hook] + ([rest] if rest.wagons else []) + between + moves[last + 1 :])
            if move.do == "drop" and first and moves[first - 1].do == "pick":
                left = _only(moves[first - 1], ~wagons)
                ways.append(
                    moves[: first - 1] + ([left] if left.wagons else []) + moves[first:hook] + moves[hook + 1 :]
                )
        for index in [n for n in self.hooks if moves[n].engine == move.engine and moves[n].do == move.do != "service"]:
            # Or another hook of its kind takes them too: the one before a drop, or any pick from the same track.
            is_last = index < hook and not any(index < n < hook and moves[n].engine == move.engine for n in self.hooks)
            if index != hook and (is_last if move.do == "drop" else moves[index].track == move.track):
                merged = moves.copy()
                merged[index] = moves[index]._replace(wagons=move.wagons + moves[index].wagons)
                ways.append(merged[:hook] + merged[hook + 1 :])
        return ways

    def _stand_ins(self, assigned: Assigned) -> list[Move]:
        """The wagons of one drop change roles with as many others, which stand together at the start."""
        wagons, start = self.moves[self._one_of(self.drops)].wagons, self.states[0]
        rakes = [rake for rake in [*start.rakes, *start.outside().values()] if len(rake) >= len(wagons)]
        others = bases(start, rakes[self._below(len(rakes))]) if rakes else ()
        if self.random.random() < 0.5:
            others = self.moves[self._one_of(self.drops)].wagons
        first = self._below(len(others) - len(wagons) + 1)
        others, forms = others[first : first + len(wagons)], self.shunting.rules.wagons
        if len(others) < len(wagons) or mask_of(others) & mask_of(wagons):
            return NOTHING
        if any(
            forms[a].loaded != forms[b].loaded or forms[a].to != forms[b].to
            for a, b in zip(wagons, others, strict=True)
        ):
            return NOTHING
        swap = dict(zip(wagons + others, others + wagons, strict=True))
        self.assigned = {swap.get(wagon, wagon): row for wagon, row in assigned.items()}
        changed = mask_of(wagons + others)
        return [
            move._replace(wagons=tuple([swap.get(w, w) for w in move.wagons])) if self.masks[n] & changed else move
            for n, move in enumerate(self.moves)
        ]

    def _orders_exchanged(self, assigned: Assigned) -> list[Move]:
        """Two orders for as many wagons take each other's, and perhaps each other's tracks for services."""
        moves, orders = self.moves.copy(), self.shunting.rules.orders
        completes = [index for index, move in enumerate(moves) if move.do == "complete"]
        if len(completes) < 2:
            return NOTHING
        one = self._one_of(completes)
        a = moves[one]
        alike = [n for n in completes if n != one and len(moves[n].wagons) == len(a.wagons)]
        alike = [n for n in alike if orders[moves[n].order].services == orders[a.order].services]
        if not alike:
            return NOTHING
        other = self._one_of(alike)
        b = moves[other]
        moves[one], moves[other] = a._replace(order=b.order), b._replace(order=a.order)
        names = {orders[a.order].name: orders[b.order].name, orders[b.order].name: orders[a.order].name}
        self.assigned = {wagon: (names.get(name, name), row) for wagon, (name, row) in assigned.items()}
        ours, theirs = self._last_served(one), self._last_served(other)
        if ours >= 0 and theirs >= 0 and self.random.random() < 0.8:
            for drop, like in ((ours, theirs), (theirs, ours)):
                moves[drop] = moves[drop]._replace(track=self.moves[like].track)
        return moves

    def _last_served(self, complete: int) -> int:
        """The drop that brought a train's wagons to their last standing service, or -1."""
        served = False
        for index in range(complete - 1, -1, -1):
            if self.masks[index] & self.masks[complete]:
                if served and self.moves[index].do == "drop":
                    return index
                served = served or (self.moves[index].do == "service" and not self.moves[index].route)
        return -1


def mask_of(wagons: tuple[int, ...]) -> int:
    """A bit for each wagon."""
    mask = 0
    for wagon in wagons:
        mask |= 1 << wagon
    return mask


def _by(engine: int, move: Move) -> Move:
    if move.engine == engine or not (move.route or move.do == "complete"):
        return move
    return Move(move.do, move.track, move.size, move.route, move.order, engine, move.service, move.wagons)


def _only(move: Move, mask: int) -> Move:
    wagons = tuple([wagon for wagon in move.wagons if mask >> wagon & 1])
    return Move(move.do, move.track, move.size, move.route, move.order, move.engine, move.service, wagons, move.train)
