"""The small edits that a dispatcher would try on a list. Each is a guess: following the draft shows if it helps."""

from collections.abc import Callable, Iterable
from math import inf
from random import Random

from yardwright.provisional.moves import Move, State, with_assigned
from yardwright.provisional.search import Follower
from yardwright_plugins.yard.replan.steady.old_list import Draft, OldList
from yardwright_plugins.yard.replan.steady.trains import Trains


class Walk:
    """A draft, followed move by move. `states` has the yard before each move, and then that at the end."""

    def __init__(self, old: OldList, draft: Draft) -> None:
        follower = Follower(old.shunting, with_assigned(old.start, draft.assigned))
        self.draft, self.states, self.misses = draft, [follower.state], list[int]()
        for index, move in enumerate(draft.moves):
            missed = follower.missed
            follower.make(move)
            self.states.append(follower.state)
            self.misses += [index] * (follower.missed > missed)


class Editor:
    def __init__(self, old: OldList, trains: Trains, walk: Walk, random: Random) -> None:
        self.old, self.trains, self.walk, self.random = old, trains, walk, random
        self.moves, self.layout = walk.draft.moves, old.shunting.layout
        self.usable = [track for track, reopens in enumerate(old.start.ledger.reopens) if reopens < inf]

    def edited(self) -> Draft | None:
        """`None` if the edit that was drawn does not apply."""
        end, shunting = self.walk.states[-1], self.old.shunting
        edits: dict[Callable[[], list[Move] | Draft | None], float] = {
            self._other_track: 3,
            self._stand_in: 2,
            self._leave_out: 1,
            self._reorder: 3,
            self._other_engine: 2 * (shunting.fleet > 1),
            self._fetch: 5 * bool(end.ledger.open or shunting.unplaced(end)),
            self._set_down: 8 * (not end.is_light()) + 2 * bool(self.walk.misses),
        }
        if not (self.usable and shunting.engines):
            return None
        (edit,) = self.random.choices(list(edits), list(edits.values())) if self.moves else [self._fetch]
        result = edit()
        return Draft(result, self.walk.draft.assigned) if isinstance(result, list) else result

    def _some_move(self, *kinds: str) -> int | None:
        """Most often one that went wrong, or is next to one."""
        fitting = [index for index, move in enumerate(self.moves) if move.do in kinds]
        if fitting and self.walk.misses and self.random.random() < 0.7:
            near = self.walk.misses[int(len(self.walk.misses) * self.random.random() ** 3)] + self.random.gauss(0, 1)
            return min(fitting, key=lambda index: abs(index - near))
        return self.random.choice(fitting) if fitting else None

    def _hook(self, do: str, track: int, engine: int, wagons: Iterable[int]) -> Move:
        place = self.layout.routes.places[self.random.choice(self.layout.sidings[track].ends).place]
        return Move(do, track, route=(place,), engine=engine, wagons=tuple(wagons))

    def _like(self, track: int) -> int:
        function = self.layout.sidings[track].track.function
        alike = [other for other in self.usable if self.layout.sidings[other].track.function == function]
        return self.random.choice(alike if alike and self.random.random() < 0.7 else self.usable)

    def _other_track(self) -> list[Move] | None:
        """One drop goes to another track; or all up to the next `complete` there; or the two tracks change roles."""
        if (first := self._some_move("drop", "arrive")) is None:
            return None
        track = self.moves[first].track
        other, later = self._like(track), range(first, len(self.moves))
        filled = next((n for n in later if self.moves[n].do == "complete" and self.moves[n].track == track), later[-1])
        last = self.random.choice([first, filled, later[-1]])
        swap = {track: other} | ({other: track} if self.random.random() < 0.4 else {})
        return [
            move._replace(track=swap[move.track]) if first <= n <= last and move.track in swap else move
            for n, move in enumerate(self.moves)
        ]

    def _stand_in(self) -> Draft | None:
        """Two wagons, which are neighbours or alike, change roles."""
        if (index := self._some_move("pick", "complete")) is None or not self.moves[index].wagons:
            return None
        one, start = self.random.choice(self.moves[index].wagons), self.old.start
        rake = next((bases for r in start.rakes if one in (bases := [self.layout.base[ord(w)] for w in r])), [one])
        near = rake[max(rake.index(one) - 1, 0) : rake.index(one) + 2]
        others = [w for w in (near if self.random.random() < 0.6 else self.trains.alike(one)) if w != one]
        if not others:
            return None
        other = self.random.choice(others)
        swap, forms = {one: other, other: one}, self.layout.forms
        assigned = {swap.get(wagon, wagon): row for wagon, row in self.walk.draft.assigned.items()}
        moves = [move._replace(wagons=tuple(swap.get(wagon, wagon) for wagon in move.wagons)) for move in self.moves]
        return Draft(moves, {wagon: row for wagon, row in assigned.items() if (wagon, row) in forms.assigned})

    def _leave_out(self) -> list[Move] | None:
        """Some wagons are left where they stand, from one pick on or only until the next."""
        if (first := self._some_move("pick")) is None:
            return None
        needed = {wagon for move in self.moves[first:] if move.do in ("complete", "service") for wagon in move.wagons}
        picked = set(self.moves[first].wagons)
        left, moves = picked - needed or picked, self.moves[:first]
        for_good = self.random.random() < 0.5
        for move in self.moves[first:]:
            rest = tuple(wagon for wagon in move.wagons if wagon not in left) if move.route else move.wagons
            moves += [move._replace(wagons=rest)] * bool(rest)
            left = left if for_good or move.do != "drop" else left - set(move.wagons)
        return moves

    def _errand(self, index: int) -> list[int]:
        """The steps of one engine around this one, from when it was last without wagons until it next is."""
        engine = self.moves[index].engine
        own = [
            n for n, move in enumerate(self.moves) if move.engine == engine and (move.route or move.do == "complete")
        ]
        starts = [n for n in own if self.moves[n].route and not self.walk.states[n].for_engine(engine).string]
        first = max((n for n in starts if n <= index), default=0)
        return [n for n in own if first <= n < min((n for n in starts if n > index), default=len(self.moves))]

    def _moved(self, taken: list[int], reach: float, engine: int | None = None) -> list[Move]:
        rest = [move for n, move in enumerate(self.moves) if n not in taken]
        at = min(max(round(taken[0] + self.random.gauss(0, reach)), 0), len(rest))
        moved = [self.moves[n] if engine is None else self.moves[n]._replace(engine=engine) for n in taken]
        return [*rest[:at], *moved, *rest[at:]]

    def _reorder(self) -> list[Move] | None:
        index = self.random.randrange(len(self.moves))
        whole = self.moves[index].route and self.random.random() < 0.5
        return self._moved(self._errand(index) if whole else [index], 8 if whole else 3)

    def _other_engine(self) -> list[Move] | None:
        if (index := self._some_move("pick")) is None:
            return None
        return self._moved(self._errand(index), 3, self.random.choice(self.old.shunting.engines))

    def _fetch(self) -> list[Move] | None:
        """An errand for what is left undone: its wagons go to their track, and those in their way go back."""
        shunting, end = self.old.shunting, self.walk.states[-1]
        unplaced = [self.layout.base[ord(wagon)] for wagon in shunting.unplaced(end)]
        jobs = [*end.ledger.open, *(-1 - wagon for wagon in unplaced if self.layout.bound_for[wagon])]
        if not jobs:
            return None
        job, engine = self.random.choice(jobs), self.random.choice(shunting.engines)
        at = int((len(self.moves) + 1) * self.random.random() ** self.random.choice([0.3, 1, 3]))
        state = self.walk.states[at]
        train = self.trains.wagons(job, self.walk.draft, self.random) if job >= 0 else [-1 - job]
        targets = shunting.rules.targets(job) if job >= 0 else self.layout.bound_for[-1 - job]
        if not train or not targets:
            return None
        free = [track for track in targets if not state.rakes[track]]
        target, errand = self.random.choice(free if free and job >= 0 else targets), []
        for track, rake in enumerate(state.rakes):
            there = [self.layout.base[ord(wagon)] for wagon in rake]
            if track != target and (wanted := [wagon for wagon in there if wagon in train]):
                back = track if self.random.random() < 0.7 else self._like(track)
                errand += [self._hook("pick", track, engine, wanted), self._hook("drop", target, engine, wanted)]
                errand += [self._hook("drop", back, engine, there)] * self._in_the_way(state, track, wanted)
        errand += [Move("complete", target, order=job, engine=engine, wagons=tuple(train))] * (job >= 0)
        return [*self.moves[:at], *errand, *self.moves[at:]]

    def _in_the_way(self, state: State, track: int, wanted: list[int]) -> bool:
        return len(self.layout.sidings[track].ends) > 1 or self.layout.base[ord(state.rakes[track][0])] not in wanted

    def _set_down(self) -> list[Move] | None:
        """A drop for wagons that a pick took along, and that the list has no word for."""
        found = []
        for index, state in enumerate(self.walk.states):
            for engine, string in enumerate(state.strings()):
                later = [move for move in self.moves[index:] if move.route and move.engine == engine]
                dropped = {wagon for move in later if move.do == "drop" for wagon in move.wagons}
                held = [self.layout.base[ord(wagon)] for wagon in string]
                stray = held[max((n for n, wagon in enumerate(held, 1) if wagon in dropped), default=0) :]
                found += [(index, engine, stray)] * bool(stray)
        if not found:
            return None
        index, engine, stray = found[int(len(found) * self.random.random() ** 4)]
        began = [self.layout.track_number.get(self.old.shunting.case.wagons[stray[0]].track, self.usable[0])]
        track = self.random.choice([*began, *self.layout.bound_for[stray[0]], self._like(began[0])])
        return [*self.moves[:index], self._hook("drop", track, engine, stray), *self.moves[index:]]
