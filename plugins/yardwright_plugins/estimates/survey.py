"""What a pass needs to know of the yard from which it starts."""

from math import inf

from yardwright.provisional.moves import Block, Rake, Shunting
from yardwright.provisional.search import Subproblem, preferred_wagons
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.itineraries import Itineraries, itineraries_of
from yardwright_plugins.estimates.lessons import lessons_for
from yardwright_plugins.estimates.passages import Passages, passages_of
from yardwright_plugins.estimates.probes import Probes, probes_of


class Survey:
    """`rakes` has each track's wagons, then each engine's, then those of each train outside.

    A wagon that has had none of its order's services is shown unassigned, since the pass may choose anew. A `stuck`
    wagon cannot be moved.
    """

    def __init__(self, problem: Subproblem) -> None:
        shunting, start = problem.shunting, problem.start
        self.layout, self.rules, self.start = shunting.layout, shunting.rules, start
        self.shunting = shunting
        self.probes, self.lessons = probes_of(shunting), lessons_for(problem)
        parent = problem.parent
        self.random = problem.random
        # The parent plan left work undone, so the usual choices may be what is wrong.
        self.is_short = (
            parent is not None
            and not problem.intensify
            and bool(parent.unplaced or set(problem.orders) - set(parent.trains))
        )
        self.passages: Passages | None = passages_of(shunting) if self.layout.routes.surveyed else None
        outside = start.outside()
        self.rakes = [*start.rakes, *start.strings(), *outside.values()]
        # For each of the rakes: the track where its wagons will be picked up, or -1; and from when.
        self.sites = [
            *range(len(start.rakes)),
            *[-1] * len(start.strings()),
            *[self.layout.receptions[t][0] for t in outside],
        ]
        self.ready = [start.ready_at(track) for track in range(len(start.rakes))] + [0.0] * len(start.strings())
        self.ready += [float(self.layout.arrivals[train].time) for train in outside]
        self.itineraries: Itineraries | None = None
        self.actual: dict[int, int] = {}  # each wagon's form at the start, by the form that is shown
        if shunting.has_services:
            stuck_before = problem.parent is not None and not set(problem.orders) <= set(problem.parent.trains)
            self.itineraries = itineraries_of(self.probes, not stuck_before or problem.random.random() < 0.7)
            unassigned = self.itineraries.unassigned
            self.actual = {unassigned.get(ord(w), ord(w)): ord(w) for rake in self.rakes for w in rake}
            self.rakes = [rake.translate(unassigned) for rake in self.rakes]
        self.shown = {self.layout.base[ord(wagon)]: wagon for rake in self.rakes for wagon in rake}
        # In a shift the engine has other work, so a wait counts for little. Passes try how little.
        self.waiting = (
            1.0 if self.itineraries is None else 0.03 if problem.first else 0.3 * problem.random.random() ** 3
        )
        self.from_engine = self.layout.routes.distances(start.at)
        self.usable = [
            start.ledger.reopens[track] < inf and any(self.from_engine[end.place] < inf for end in siding.ends)
            for track, siding in enumerate(self.layout.sidings)
        ]
        start_form = {self.layout.base[ord(wagon)]: wagon for rake in start.rakes for wagon in rake}
        self.stuck = [False] * len(self.rules.wagons)
        for track, rake in enumerate(start.rakes):
            pinned = [index for index, wagon in enumerate(rake) if wagon in shunting.pinned]
            if not self.usable[track] or pinned:
                two_ended = self.usable[track] and len(self.layout.sidings[track].ends) > 1
                for wagon in rake[pinned[0] if self.usable[track] else 0 : pinned[-1] + 1 if two_ended else len(rake)]:
                    self.stuck[ord(wagon)] = True
        for form in range(len(self.stuck) if self.itineraries and True in self.stuck else 0):
            self.stuck[form] = self.stuck[form] or self.stuck[ord(start_form.get(self.layout.base[form], chr(form)))]
        self.timed = [self.rules.timed(order) for order in range(len(self.rules.orders))]
        self._homes: dict[int, list[float]] = {}
        self._targets: dict[int, list[int]] = {}

    def blocks(self, order: int) -> list[Block]:
        """An order's blocks, with the wagons that suit them now or could after services."""
        return self.rules.blocks(order) if self.itineraries is None else self.itineraries.blocks(order)

    def served(self, block: Block, rake: Rake) -> Rake:
        """Wagons that were chosen for one of `blocks`, in the forms in which they will fill it."""
        itineraries = self.itineraries
        if itineraries is None:
            return rake
        return "".join([chr(itineraries.to_fill(block, ord(wagon)).last) for wagon in rake])

    def as_shown(self, rake: Rake) -> Rake:
        """The same wagons in the forms that `rakes` has. Those that have left are left out."""
        return "".join([self.shown.get(self.layout.base[ord(wagon)], "") for wagon in rake])

    def has_own_work(self, form: int) -> bool:
        return self.layout.unserved[form] or bool(self.layout.bound_for[form])

    def calls(self, block: Block, wagon: int) -> int:
        return 0 if self.itineraries is None else len(self.itineraries.to_fill(block, wagon).calls)

    def targets(self, order: int) -> list[int]:
        """The tracks on which an order may form."""
        if order not in self._targets:
            self._targets[order] = [
                track
                for track in self.rules.targets(order)
                if self.usable[track] and not any(self.stuck[ord(wagon)] for wagon in self.rakes[track])
            ]
        return self._targets[order]

    def targets_for(self, order: int, train: Rake) -> list[int]:
        """Those of them that can take this train, and if possible leave its own wagons and others' placed."""
        layout = self.layout
        tracks = [
            track
            for track in self.targets(order)
            if self.rakes[track] == train or (layout.fits(track, train) and not self.rules.standing(track, train))
        ]
        tracks = [track for track in tracks if self.probes.may_form(order, track, train)] or tracks
        if layout.has_placements and not self.rules.orders[order].leaves:
            tracks = [track for track in tracks if not layout.unplaced(track, train)] or tracks
            others = [layout.bound_for[wagon] for wagon in set(self.shown) - {layout.base[ord(w)] for w in train}]
            awaited = {to[0] for to in others if len(to) == 1}
            tracks = [track for track in tracks if track not in awaited] or tracks
        return [self.random.choice(tracks)] if tracks and self.is_short and self.random.random() < 0.2 else tracks

    def unwanted(self, order: int) -> set[str]:
        return _unwanted(self.probes, order)

    def preferred(self, block: Block) -> Rake:
        """The wagons that the strategies would choose from at the outset, if they narrow the choice."""
        # A strategy judges a wagon by what it is now, which says little where services will change it.
        return "" if block.row.services else _preferred(self.shunting, block)

    def either_end(self, index: int) -> bool:
        """Whether the wagons of one of the `rakes` are reckoned to be taken from whichever end is handier."""
        if self.passages is None or self.sites[index] < 0:
            return False
        return len(self.layout.sidings[self.sites[index]].ends) > 1 and not self.layout.sidings[self.sites[index]].spots

    def home(self, tracks: list[int]) -> list[float]:
        """The minutes from each place to the nearest of these tracks."""
        return _home(self.shunting, tuple(tracks))

    def remoteness(self, order: int, index: int) -> float:
        """The minutes of travel and waiting that taking wagons from one of the `rakes` is likely to cost."""
        place = self.layout.sidings[self.sites[index]].ends[0].place
        if order not in self._homes:
            self._homes[order] = self.home(self.targets(order))
        if self.either_end(index):
            other = self.layout.sidings[self.sites[index]].ends[1].place
            place = other if self._homes[order][other] < self._homes[order][place] else place
        way, wait = self._homes[order][place], (self.ready[index] - self.start.now) * self.waiting
        if self.itineraries is not None:
            return 0.25 * way + max(wait, 0.0)
        if self.timed[order]:
            return 2 * (way + max(self.from_engine[place], wait))
        # Other work can fill most of a wait.
        return 0.5 * way + max(wait, 0) / (1 + len(self.start.ledger.open)) ** 2


@per_search(4096)
def _unwanted(probes: Probes, order: int) -> set[str]:
    return probes.unwanted(order)


@per_search(4096)
def _preferred(shunting: Shunting, block: Block) -> Rake:
    return preferred_wagons(shunting, probes_of(shunting).outset, block)


@per_search(512)
def _home(shunting: Shunting, tracks: tuple[int, ...]) -> list[float]:
    layout = shunting.layout
    ends = [end.place for track in tracks for end in layout.sidings[track].ends]
    home = passages_of(shunting).home(tracks) if layout.routes.surveyed else layout.routes.distances_from_any(ends)
    return [minutes if minutes < inf else 0.0 for minutes in home]
