"""Timing the schemes that fill one order."""

from collections.abc import Callable, Iterator, Sequence
from math import inf

from yardwright import Strategy
from yardwright.provisional.moves import Costs, End, Rake, Shunting, State
from yardwright.provisional.search import narrowed
from yardwright_plugins.searches.choices import Choices

# A scheme that still digs after this many hooks for each wagon is going round in circles.
MOST_HOOKS_A_WAGON = 6


class Schemes:
    """Each group goes to the target on its own trip, and the wagons in its way are parked. `stop` is told the work."""

    def __init__(self, shunting: Shunting, strategies: Sequence[Strategy], stop: Callable[[int], bool]) -> None:
        self.shunting, self.layout = shunting, shunting.layout
        self.strategies, self.stop = strategies, stop
        self.timed = 0
        self.cut_short = False
        self._tried_before = shunting.tried
        self._other_work = 0
        self._last_hook = 0

    def best(self, state: State, order: int) -> State | None:
        """The yard after the best scheme, or `None` if none was found."""
        best: tuple[Costs, State] | None = None
        rules = self.shunting.rules
        targets = self._targets(state, order)
        choices = Choices(self.shunting, state, order, self.strategies, self._spend)
        for train in choices.trains(rules.blocks(order)) if targets else ():
            self._last_hook = state.hooks + MOST_HOOKS_A_WAGON * (len("".join(train)) + 2)
            parts = ("".join(train),) if rules.orders[order].mixed else train
            for target in targets:
                for formed in self._form(state, parts, target):
                    done = self.shunting.complete(formed, order, target)
                    if isinstance(done, State):
                        self.timed += 1
                        if best is None or self.shunting.so_far(done) < best[0]:
                            best = self.shunting.so_far(done), done
            if self.cut_short:
                break
        return best[1] if best else None

    def _spend(self) -> bool:
        self._other_work += 1
        self.cut_short = self.cut_short or self.stop(self.shunting.tried - self._tried_before + self._other_work)
        return not self.cut_short

    def _targets(self, state: State, order: int) -> list[int]:
        rules, distances = self.shunting.rules, self.layout.routes.distances(state.at)
        allowed = [
            (bool(state.rakes[track]), distances[siding.ends[0].place], track)
            for track, siding in enumerate(self.layout.sidings)
            if state.ledger.reopens[track] < inf and not rules.target(rules.orders[order], siding.track)
        ]
        return [track for _, _, track in sorted(allowed)]

    def _form(self, state: State, train: tuple[Rake, ...], target: int) -> Iterator[State]:
        """Build the train from the target's far end, by every choice of parking."""
        rake = state.rakes[target]
        in_place, wanted = _next_wanted(train, rake)
        if state.hooks > self._last_hook or not self._spend():
            return
        if len(rake) > in_place:
            steps = self._clear(state, self.layout.sidings[target].ends[0], len(rake) - in_place, target)
        elif wanted:
            steps = self._fetch(state, wanted, target)
        else:
            yield state
            return
        for after in steps:
            yield from self._form(after, train, target)

    def _fetch(self, state: State, wanted: Rake, target: int) -> Iterator[State]:
        """Bring over the first group on the track where the first wanted wagon stands."""
        track = next(track for track, rake in enumerate(state.rakes) if wanted[0] in rake)
        for end in self.layout.sidings[track].ends:
            there = state.rakes[track] if end.is_head else state.rakes[track][::-1]
            ahead = next(index for index, wagon in enumerate(there) if wagon in wanted)
            size = next((n for n, wagon in enumerate(there[ahead:]) if wagon not in wanted), len(there) - ahead)
            entry = next((e for e in self.layout.sidings[target].ends if e.side == end.side), None)
            if entry is None:
                continue
            picked = self._pick_most(state, end, ahead + size, size if ahead else 1, ahead)
            if picked and isinstance(left := self.shunting.hook(picked, entry, ahead - picked.count), State):
                yield from self._park(left, (target,)) if ahead else (left,)
            elif ahead:
                yield from self._clear(state, end, ahead, target)

    def _clear(self, state: State, end: End, count: int, target: int) -> Iterator[State]:
        """Move aside this many wagons, or as many of them as can be hauled and parked."""
        while count and (picked := self._pick_most(state, end, count, 1, 0)):
            parked = self._park(picked, (end.track, target))
            if parked:
                yield from parked
                return
            count = picked.count // 2

    def _pick_most(self, state: State, end: End, most: int, least: int, ahead: int) -> State | None:
        for count in range(most, ahead + least - 1, -1):
            if isinstance(after := self.shunting.hook(state, end, count), State):
                return after
        return None

    def _park(self, state: State, not_on: tuple[int, ...]) -> list[State]:
        ends = (end for end in self.layout.ends if end.side == state.side and end.track not in not_on)
        drops = (self.shunting.hook(state, end, -len(state.string)) for end in ends)
        parked = {self.layout.sidings[after.track].track: after for after in drops if isinstance(after, State)}
        minutes = {track: after.route.minutes for track, after in parked.items() if after.route}
        tracks = sorted(parked, key=lambda track: parked[track].now)
        if tracks:
            tracks = list(narrowed(self.strategies, "parking", tracks, lambda some: (some, minutes, state)))
        return [parked[track] for track in tracks]


def _next_wanted(train: tuple[Rake, ...], rake: Rake) -> tuple[int, Rake]:
    """How many wagons at the target's far end are in place, and what is missing of the block to go ahead of them."""
    in_place = 0
    for block in reversed(train):
        missing = block
        while missing and in_place < len(rake) and rake[-1 - in_place] in missing:
            missing = missing.replace(rake[-1 - in_place], "")
            in_place += 1
        if missing:
            return in_place, missing
    return in_place, ""
