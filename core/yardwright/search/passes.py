"""Making one pass of `joint`: from a parent plan, through the beam, to a new plan."""

import weakref
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from random import Random

from yardwright.base.budget import Budget
from yardwright.search.beam import Beam
from yardwright.search.compaction import compacted
from yardwright.search.estimate import estimates_of, evaluator_of
from yardwright.search.evaluator import Solution, Subproblem
from yardwright.search.interface import YardSearch
from yardwright.search.parameters import PARAMETERS
from yardwright.search.solutions import attempt, follow, solution_ending_at, start_of
from yardwright.yard.blocks import EPSILON
from yardwright.yard.model import YardCase
from yardwright.yard.replay import begin
from yardwright.yard.shunting import Costs, Shunting
from yardwright.yard.state import State


@dataclass(frozen=True)
class Pass:
    """One run of the beam: it keeps the first `keep` moves of the plan `parent`, and plans the rest anew."""

    number: int
    width: int
    """How many states the beam keeps after each hook. 0 runs the incumbent searches instead of the beam."""
    parent: Solution | None = None
    keep: int = 0
    intensify: bool = False
    """Keep the parent's choices of wagons and weights."""
    most_work: float = inf
    restart: bool = False
    """It keeps none of the parent's moves, or only those for the urgent orders."""
    steered: bool = False
    """Follow the station's strategies and the usual weights, with no randomness."""
    urgent_only: bool = False
    """In place of the moves that it keeps, look for a quicker way to do the urgent orders."""
    to_beat: Costs = ()
    """If given, a plan that costs more would not be kept, so the pass may give up on it."""


@dataclass(frozen=True)
class Outcome:
    asked: Pass
    solution: Solution | None
    work: float
    states: int
    schemes: int = 0
    refusals: Mapping[str, tuple[int, str]] = field(default_factory=dict)
    """For each rule, how many steps it refused, and its last reason."""


class Runner:
    """Makes passes. What one finds depends on the case, the seed and the `Pass` alone."""

    def __init__(self, shunting: Shunting, start: State, budget: Budget) -> None:
        self.shunting, self.start, self.budget = shunting, start, budget
        self.estimates = estimates_of(shunting.case)
        offered = [offer.item for offer in shunting.case.ruleset.registry.offers("searches")]
        offered = [
            search for search in offered if not shunting.has_services or getattr(search, "plans_services", False)
        ]
        self.incumbents = [search() for search in offered if issubclass(search, YardSearch) and search.incumbent]
        self._work = 0.0
        self._has_plan = False
        self._ready = 0.0  # the seconds that went by before the first beam could start
        # What the estimate has learnt refers back to the layout, and would otherwise wait for the collector.
        weakref.finalize(self, shunting.layout.memo.clear)

    def __reduce__(self) -> tuple[object, ...]:
        """The moves are compiled and cannot be pickled, so a spawned worker makes its own from the case."""
        one_engine = self.shunting.fleet < len(self.shunting.layout.engines)
        return _remade, (self.shunting.case, one_engine, len(self.start.history()), self.budget)

    def run(self, asked: Pass) -> Outcome:
        shunting, tried_before = self.shunting, self.shunting.tried
        counted = shunting.refusals, shunting.last_reason
        shunting.refusals, shunting.last_reason = {}, {}
        if asked.width:
            self._work, schemes = 0.0, 0
            solution, work = self._pass(asked), self._work + asked.keep + PARAMETERS.pass_overhead
        else:
            found = [search.find(shunting, self.start, self.budget.unwatched()) for search in self.incumbents]
            end = min((one.end for one in found if one.end), key=shunting.rank, default=None)
            solution = solution_ending_at(shunting, self.start, end) if end else None
            work, schemes = (sum(one.counts.get(key, 0) for one in found) for key in ("states", "schemes"))
        refusals = {rule: (count, shunting.last_reason[rule]) for rule, count in shunting.refusals.items()}
        shunting.refusals, shunting.last_reason = counted
        return Outcome(replace(asked, parent=None), solution, work, shunting.tried - tried_before, schemes, refusals)

    def _pass(self, asked: Pass) -> Solution | None:
        shunting, parent, random = self.shunting, asked.parent, Random(f"{self.budget.seed} {asked.number}")
        start = follow(shunting, start_of(parent, self.start), parent.moves[: asked.keep]) if parent else self.start
        if asked.urgent_only:
            sooner = self._urgent_alone(asked, random, start.now)
            if sooner is None:
                return None
            start = sooner
        end, tuning = start, dict[str, float]()
        batches = self._batches(asked, start, random)
        for batch in batches:
            problem = Subproblem(shunting, end, random)
            problem.parent, problem.first, problem.intensify = parent, asked.steered, asked.intensify
            # The last batch also has another go at what the others left.
            problem.place = batch is batches[-1]
            problem.orders = end.ledger.open if problem.place and len(end.ledger.open) <= PARAMETERS.batch else batch
            after, tuning = self._beam(asked, problem, asked.width)
            if after is None:
                return None
            end = after
            self._has_plan = True
            if self.budget.expired():
                break
        solution = solution_ending_at(shunting, self.start, end)
        if solution.assigned and (start is not self.start or len(batches) > 1):
            # Wagons were assigned along the way, but the rules see them so from the start, and may judge otherwise.
            again = attempt(shunting, start_of(solution, self.start), solution.moves)
            if not isinstance(again, State):
                return None
            solution.costs = shunting.costs(again)
        if len(shunting.engines) > 1:
            self._work += 3 * len(solution.moves)
            shorter = compacted(shunting, start_of(solution, self.start), solution.moves)
            if shorter is not None and shunting.costs(shorter) < solution.costs:
                solution = solution_ending_at(shunting, self.start, shorter)
        # Almost any tuning will do for a plan's last few hooks, so only a restart hands its own on.
        solution.tuning = parent.tuning if parent and not asked.restart else tuning
        return solution

    def _batches(self, asked: Pass, start: State, random: Random) -> list[list[int]]:
        """A long order book is planned a few orders at a time, or half-formed trains would fill every track."""
        if len(start.ledger.open) <= PARAMETERS.batch:
            return [start.ledger.open]
        urgent = self.shunting.rules.urgent
        turn = {order: index for index, order in enumerate(asked.parent.trains)} if asked.parent else {}
        late = {order: sum(self.shunting.rules.late_costs(order)) for order in start.ledger.open}
        noise = 0 if asked.intensify else PARAMETERS.batch * random.random()
        queue = sorted(
            start.ledger.open,
            key=lambda o: (not urgent[o], turn.get(o, len(urgent)) + noise * random.random() * bool(turn), -late[o]),
        )
        size = random.randint(PARAMETERS.batch // 4, PARAMETERS.batch * 2 // 3)
        return [queue[first : first + size] for first in range(0, len(queue), size)]

    def _urgent_alone(self, asked: Pass, random: Random, to_beat: float) -> State | None:
        """The yard once the urgent orders are done, if planning for them alone gets there sooner."""
        problem, urgent = Subproblem(self.shunting, self.start, random), self.shunting.rules.urgent
        problem.first, problem.place = False, False
        problem.orders = [order for order in problem.orders if urgent[order]]
        end, _ = self._beam(asked, problem, 4 * asked.width)
        done = (state for state in end.history() if not any(urgent[o] for o in state.ledger.open)) if end else iter(())
        first = next(done, None)
        return first if first and self.start.now < first.now < to_beat - EPSILON else None

    def _beam(self, asked: Pass, problem: Subproblem, width: int) -> tuple[State | None, dict[str, float]]:
        evaluator = evaluator_of(self.estimates[0] if problem.first else problem.random.choice(self.estimates), problem)
        beam = Beam(
            self.shunting, evaluator, width, lambda work: self._work + work > asked.most_work or self._over(asked)
        )
        beam.to_beat, self._ready = asked.to_beat, self._ready or self.budget.elapsed
        end = beam.run(problem.start)
        self._work += beam.work
        return end, evaluator.tuning

    def _over(self, asked: Pass) -> bool:
        # There must be something to show, so the first orders of the first pass get a moment's grace.
        if asked.number == 0 and not self._has_plan and self.budget.seconds is not None and not self.budget.stopped:
            return self.budget.elapsed > max(self.budget.seconds, self._ready) + PARAMETERS.grace
        return self.budget.expired()


def _remade(case: YardCase, one_engine: bool, steps: int, budget: Budget) -> Runner:
    shunting = Shunting(case, audit=budget.audit, one_engine=one_engine)
    start = begin(shunting)
    if len(start.history()) != steps:
        raise ValueError("the search does not start where its case does")
    return Runner(shunting, start, budget)
