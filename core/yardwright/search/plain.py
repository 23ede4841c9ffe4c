"""The evaluator of the plain search, which tries every step: every cut, and every moment for an arrival or a service.

`joint` falls back on it for work that the estimates leave undone. It also serves an estimate that only counts hooks.
"""

from collections.abc import Callable
from math import inf
from typing import Final

from yardwright.search.evaluator import Evaluator, Node, Shortlist, Subproblem
from yardwright.search.steps import NO_WAY, as_assigned, coupled_services, services_to, without_hooks
from yardwright.yard.blocks import Rake
from yardwright.yard.services import in_the_case, with_forms
from yardwright.yard.state import State
from yardwright.yard.view import Yard

MOST_SUBSETS: Final = 16
MOST_DRAWS: Final = 100
# The remaining work, in hooks.
A_SERVICE: Final = 2.5
IN_THE_WAY: Final = 0.4
A_STRANGER: Final = 0.8
HELD: Final = 0.3
LOST: Final = 20.0  # a wagon whose aim a closed track has put out of reach


class Aim:
    """What one wagon is for: to take one of the `wanted` forms, and to stand on one of `tracks`, if any are given."""

    def __init__(self, wanted: list[bool], tracks: list[int], order: int, block: int) -> None:
        self.wanted = wanted
        self.tracks = tracks
        self.order = order
        self.block = block
        self.services: dict[int, int] = {}
        self.calls: dict[int, list[int]] = {}  # for each form: the tracks to which it should go next


class Plain(Evaluator):
    """Without `hooks_left`, it adds up how far each wagon is from an aim that is drawn for it."""

    def __init__(self, problem: Subproblem, hooks_left: Callable[[Yard], float] | None = None) -> None:
        super().__init__()
        self.problem, self.shunting, self.layout = problem, problem.shunting, problem.shunting.layout
        self.orders, self.random, self.hooks_left = problem.orders, problem.random, hooks_left
        self.signatures: dict[tuple[object, ...], int] = {}
        self.filter_ratio = 1000.0
        self.aims: list[Aim | None] = [None] * len(self.shunting.case.wagons)
        self.targets: dict[int, int] = {}
        self.loyalty = self.random.random()  # the chance that an order keeps the wagons that the parent plan gave it
        self.hook = 1.0 if hooks_left is not None else 0.3 * self.random.random()
        self.minute = 0.001 if hooks_left is not None else self.random.random() ** 2 / (self.layout.ordinary_hook + 1)

    def begin(self, start: State) -> State:
        """Of a few draws of aims, it takes the one that serves most orders with the least work."""
        best, least, aims, targets = start, (0, inf), self.aims, self.targets
        for _ in range(1 + int(self.random.random() ** 2 * MOST_DRAWS * min(16 / max(len(aims), 1), 1.0))):
            self.aims, self.targets = [None] * len(aims), {}
            state = self._draw(start)
            worth = (-len(self.targets), self._work_left(state))
            if worth < least:
                best, least, aims, targets = state, worth, self.aims, self.targets
        self.aims, self.targets = aims, targets
        return best

    def _draw(self, start: State) -> State:
        layout, served = self.layout, [not unserved for unserved in self.layout.unserved]
        stuck = self.shunting.pinned + "".join([r for t, r in enumerate(start.rakes) if start.ledger.reopens[t] == inf])
        wagons = [ord(wagon) for wagon in in_the_case(start) if wagon not in stuck]
        forms = {form: layout.forms.unassigned.get(form, form) for form in wagons}
        for order in self.random.sample(self.orders, len(self.orders)):
            for _ in range(4):
                if self._choose(start, order, wagons, forms):
                    break
        for form in wagons if self.problem.place else []:
            aim = Aim(served, layout.bound_for[form], -1, 0)
            if self.aims[layout.base[form]] is None and (aim.tracks or layout.unserved[form]):
                self.aims[layout.base[form]] = aim if self._services(aim, forms[form]) < NO_WAY else None
        self.work += len(wagons) * (1 + len(self.orders)) / 6
        return with_forms(start, forms)

    def _choose(self, start: State, order: int, wagons: list[int], forms: dict[int, int]) -> bool:
        """Draw a track and wagons for an order, most often those that the parent plan gave it."""
        layout, rules, random, parent = self.layout, self.shunting.rules, self.random, self.problem.parent
        tracks = [track for track in rules.targets(order) if start.ledger.reopens[track] < inf]
        inherited = parent.trains.get(order, "") if parent is not None and random.random() < self.loyalty else ""
        usual, chosen, train = [layout.base[ord(wagon)] for wagon in inherited], dict[int, Aim](), ""
        firsts: dict[int, int] = {}
        for number, block in enumerate(rules.blocks(order), 1):
            aim, part, turns = Aim(block.suited, [], order, number), "", list[tuple[float, int, int]]()
            for form in wagons:
                first = as_assigned(layout, form, block, number)
                if first >= 0 and self.aims[layout.base[form]] is None and self._services(aim, first) < NO_WAY:
                    begun = first == form and bool(block.row.services) and form not in layout.forms.unassigned
                    turn = random.random() + 0.7 * bool(layout.bound_for[form]) - (layout.base[form] in usual) - begun
                    turns.append((turn, form, first))
            for _, form, first in sorted(turns):
                if form not in chosen and not block.enough(part):
                    chosen[form], firsts[form], part = aim, first, part + chr(self._last(aim, first))
            if not block.filled_by(part):
                return False
            train += part
        tracks = [track for track in tracks if layout.fits(track, train) or start.rakes[track] == train]
        if not rules.orders[order].leaves:
            tracks = [track for track in tracks if not layout.unplaced(track, train)] or tracks
            # It closes its track for good.
            taken = [track for other, track in self.targets.items() if not rules.orders[other].leaves]
            tracks = [track for track in tracks if track not in taken]
        if not tracks:
            return False
        near = [track for track in tracks for form in chosen if chr(form) in start.rakes[track]]
        self.targets[order] = random.choice(tracks + 2 * near)
        for form, aim in chosen.items():
            aim.tracks, aim.block = [self.targets[order]], 0 if rules.orders[order].mixed else aim.block
            self.aims[layout.base[form]], forms[form] = aim, firsts[form]
        return True

    def _services(self, aim: Aim, form: int) -> int:
        return services_to(self.layout, form, aim.wanted, aim.services)

    def _last(self, aim: Aim, form: int) -> int:
        while not aim.wanted[form]:
            form = min([(self._services(aim, after), after) for after in self.layout.forms.served[form].values()])[1]
        return form

    def _calls(self, aim: Aim, form: int) -> list[int]:
        if form not in aim.calls:
            layout = self.layout
            names = [name for name, after in layout.forms.served[form].items() if self._services(aim, after) < NO_WAY]
            offered = [track for name in names for track in layout.services[layout.service_number[name]].tracks]
            aim.calls[form] = aim.tracks if aim.wanted[form] else [layout.track_number[track] for track in offered]
        return aim.calls[form]

    def evaluate(self, state: State, before: Node | None) -> Node:
        node, rules, strings = Node(state), self.shunting.rules, state.strings()
        orders = [order for order in state.ledger.open if order in self.orders]
        unplaced = len(self.shunting.unplaced(state)) if self.problem.place else 0
        undone = len(orders) + unplaced + len("".join(strings)) / 100
        if undone:
            left = self._work_left(state) + undone / 2 if self.hooks_left is None else self.hooks_left(state)
            node.remaining = left + undone / 2
        node.rank = (
            self.hook * state.hooks + node.remaining + self.minute * self.shunting.spent(state)[rules.minutes_tier]
        )
        node.rank += self.random.random() / 1000
        sides = [state.side] if state.resources is None else [e.side for e in state.resources.engines if e.string]
        key = (*state.rakes, *strings, *sides, len(state.outside()), *orders)
        node.signature = self.signatures.setdefault(key, len(self.signatures))
        if self.hooks_left is not None:
            node.formed = [(o, t) for o in orders for t, rake in enumerate(state.rakes) if rules.fills(o, rake)]
        self.work += 1 + len(self.aims) / 20
        return node

    def _work_left(self, state: State) -> float:
        left = 0.0
        for track, rake in enumerate(state.rakes):
            if rake and state.ledger.reopens[track] < inf:
                left += self._far_from_aims(state, track, rake, 2.0)
            elif rake:
                # Whatever else is shut in on a closed track is lost.
                left += LOST * len(self.layout.unplaced(track, rake))
        for string in state.strings():
            left += self._far_from_aims(state, -1, string[::-1], 1.0) + (HELD if string else 0.0)
        for train, rake in state.outside().items():
            left += self._far_from_aims(state, -1, rake, 3.0) + 1
            left += LOST if _are_closed(state, self.layout.receptions[train]) else 0.0
            left += A_STRANGER * min([len(state.rakes[track]) for track in self.layout.receptions[train]])
        for order, track in self.targets.items():
            if order in state.ledger.open:
                left += self._disorder(order, state.rakes[track]) if state.ledger.reopens[track] < inf else LOST
        return left

    def _far_from_aims(self, state: State, track: int, rake: Rake, hooks: float) -> float:
        """Each wagon's services, and the `hooks` that take it on from here, less for one that goes with a neighbour."""
        left, deepest, ahead = 0.0, 0, list[int]()
        for index in range(len(rake)):
            form = ord(rake[index])
            aim, calls = self.aims[self.layout.base[form]], list[int]()
            if aim is not None:
                left, calls = left + A_SERVICE * min(self._services(aim, form), 20), self._calls(aim, form)
                if calls and track not in calls:
                    left, deepest = left + (hooks / 2 if calls == ahead else hooks), index
                    left += LOST if _are_closed(state, calls) else 0.0
            ahead = calls
        return left + IN_THE_WAY * deepest

    def _disorder(self, order: int, rake: Rake) -> float:
        """For the wagons on an order's track that are not its own, or stand ahead of an earlier block."""
        left, behind = 0.0, NO_WAY
        for index in range(len(rake) - 1, -1, -1):
            aim = self.aims[self.layout.base[ord(rake[index])]]
            if aim is None or aim.order != order:
                left, behind = left + A_STRANGER, -1
            elif aim.block > behind:
                left, behind = left + 2.0, -1
            else:
                behind = aim.block
        return left

    def propose(self, node: Node, shortlist: Shortlist) -> None:
        layout = self.layout
        for move in without_hooks(self.shunting, node.state, MOST_SUBSETS):
            shortlist.offer_service(node.rank, node, layout.sidings[move.track].ends[0], move)
        for engine in self.shunting.engines:
            state = node.state.for_engine(engine)
            view = node if state is node.state else Node(state)
            for end in layout.ends:
                if state.ledger.reopens[end.track] == inf or (state.string and end.side != state.side):
                    continue
                room = layout.sidings[end.track].capacity - len(state.rakes[end.track])
                for count in range(-min(len(state.string), max(room, 0)), len(state.rakes[end.track]) + 1):
                    if count:
                        shortlist.offer(node.rank, view, end, count, count)
                for move in coupled_services(state, end.track, MOST_SUBSETS):
                    shortlist.offer_service(node.rank, view, end, move)


def _are_closed(state: State, tracks: list[int]) -> bool:
    for track in tracks:  # noqa: SIM110 - a loop compiles to faster code
        if state.ledger.reopens[track] < inf:
            return False
    return True
