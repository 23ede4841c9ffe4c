"""The passes that `joint` makes."""

from dataclasses import dataclass, replace
from math import inf
from random import Random

from yardwright.base.budget import Budget
from yardwright.search.attempts import attempt_ending_at, follow
from yardwright.search.beam import Beam
from yardwright.search.estimate import estimates_of
from yardwright.search.guide import Attempt, Brief
from yardwright.search.interface import YardSearch
from yardwright.yard.moves import Shunting
from yardwright.yard.rulebook import EPSILON
from yardwright.yard.state import State

MOST_AT_ONCE = 12  # orders


@dataclass(frozen=True)
class Pass:
    """It keeps the first `keep` moves of its parent. A `whole` one keeps none, or only the urgent orders.

    A width of 0 stands for `greedy`.
    """

    number: int
    width: int
    parent: Attempt | None = None
    keep: int = 0
    faithful: bool = False
    most_work: float = inf
    whole: bool = False
    hurry: bool = False  # look for a quicker way to do the urgent orders, in place of the moves that it keeps


@dataclass(frozen=True)
class Outcome:
    asked: Pass
    attempt: Attempt | None
    work: float
    states: int
    schemes: int = 0


class Runner:
    """Makes passes. What one finds depends on the case, the seed and the `Pass` alone."""

    def __init__(self, shunting: Shunting, start: State, budget: Budget) -> None:
        self.shunting, self.start, self.budget = shunting, start, budget
        self.estimates = estimates_of(shunting.case)
        offered = [offer.item for offer in shunting.case.ruleset.registry.offers("searches")]
        self.incumbents = [search() for search in offered if issubclass(search, YardSearch) and search.incumbent]
        self._work = 0.0

    def run(self, asked: Pass) -> Outcome:
        shunting, tried_before = self.shunting, self.shunting.tried
        if asked.width:
            self._work, schemes = 0.0, 0
            attempt, work = self._pass(asked), self._work + asked.keep
        else:
            found = [search.find(shunting, self.start, self.budget.unwatched()) for search in self.incumbents]
            end = min((one.end for one in found if one.end), key=shunting.costs, default=None)
            attempt = attempt_ending_at(shunting, self.start, end) if end else None
            work, schemes = (sum(one.counts.get(key, 0) for one in found) for key in ("states", "schemes"))
        return Outcome(replace(asked, parent=None), attempt, work, shunting.tried - tried_before, schemes)

    def _pass(self, asked: Pass) -> Attempt | None:
        shunting, parent, random = self.shunting, asked.parent, Random(f"{self.budget.seed} {asked.number}")
        start = follow(shunting, self.start, parent.moves[: asked.keep]) if parent else self.start
        if asked.hurry:
            sooner = self._urgent_alone(asked, random, start.now)
            if sooner is None:
                return None
            start = sooner
        end, tuning = start, dict[str, float]()
        batches = self._batches(asked, start, random)
        for batch in batches:
            brief = Brief(shunting, end, random)
            brief.parent, brief.plain, brief.faithful = parent, asked.number == 0, asked.faithful
            # The last batch also has another go at what the others left.
            brief.place = batch is batches[-1]
            brief.orders = end.ledger.open if brief.place and len(end.ledger.open) <= MOST_AT_ONCE else batch
            after, tuning = self._beam(asked, brief, asked.width)
            if after is None:
                return None
            end = after
        attempt = attempt_ending_at(shunting, self.start, end)
        # Almost any tuning will do for a plan's last few hooks, so only a whole pass hands its own on.
        attempt.tuning = parent.tuning if parent and not asked.whole else tuning
        return attempt

    def _batches(self, asked: Pass, start: State, random: Random) -> list[list[int]]:
        """A long order book is planned a few orders at a time, or half-formed trains would fill every track."""
        if len(start.ledger.open) <= MOST_AT_ONCE:
            return [start.ledger.open]
        orders = self.shunting.case.orders
        turn = {order: index for index, order in enumerate(asked.parent.trains)} if asked.parent else {}
        noise = 0 if asked.faithful else MOST_AT_ONCE * random.random()
        queue = sorted(
            start.ledger.open,
            key=lambda o: (not orders[o].urgent, turn.get(o, len(orders)) + noise * random.random() * bool(turn)),
        )
        size = random.randint(MOST_AT_ONCE // 4, MOST_AT_ONCE * 2 // 3)
        return [queue[first : first + size] for first in range(0, len(queue), size)]

    def _urgent_alone(self, asked: Pass, random: Random, to_beat: float) -> State | None:
        """The yard once the urgent orders are done, if planning for them alone gets there sooner."""
        brief = Brief(self.shunting, self.start, random)
        brief.plain, brief.place = False, False
        brief.orders = [order for order in brief.orders if self.shunting.case.orders[order].urgent]
        end, _ = self._beam(asked, brief, 4 * asked.width)
        done = (state for state in end.history() if not any(o.urgent for o in state.open_orders)) if end else iter(())
        first = next(done, None)
        return first if first and self.start.now < first.now < to_beat - EPSILON else None

    def _beam(self, asked: Pass, brief: Brief, width: int) -> tuple[State | None, dict[str, float]]:
        guide = (self.estimates[0] if brief.plain else brief.random.choice(self.estimates))._guide(brief)
        beam = Beam(self.shunting, guide, width, lambda work: self._work + work > asked.most_work or self._over(asked))
        end = beam.run(brief.start)
        self._work += beam.work
        return end, guide.tuning

    def _over(self, asked: Pass) -> bool:
        # The first pass is all that there is to show, so it gets a moment's grace.
        if asked.number == 0 and self.budget.seconds is not None and not self.budget.stopped:
            return self.budget.elapsed > self.budget.seconds + 0.5
        return self.budget.expired()
