"""Making one pass of `joint`: from a parent plan, through the beam, to a new plan."""

import weakref
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from random import Random

from yardwright.base.budget import Budget
from yardwright.search.annealing import Annealing
from yardwright.search.beam import Beam
from yardwright.search.compaction import compacted
from yardwright.search.estimate import estimates_of, evaluator_of
from yardwright.search.evaluator import Solution, Subproblem
from yardwright.search.following import Follower
from yardwright.search.interface import YardSearch
from yardwright.search.parameters import PARAMETERS
from yardwright.search.plain import Plain
from yardwright.search.solutions import attempt, follow, solution_ending_at, start_of
from yardwright.yard.blocks import EPSILON
from yardwright.yard.model import YardCase
from yardwright.yard.replay import begin
from yardwright.yard.services import with_assigned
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
    plain: bool = False
    """Try every step, with no estimate."""
    annealing: float = 0
    """If given, this much work goes to editing the parent, in place of the beam."""
    sketching: float = 0
    """If given, this much work goes to the estimate's sketches of a whole plan. The beam only finishes the best."""
    lessons: tuple[Hashable, ...] = ()
    """What the estimates have learnt from the refusals in earlier passes."""


@dataclass(frozen=True)
class Outcome:
    asked: Pass
    solution: Solution | None
    work: float
    states: int
    schemes: int = 0
    refusals: Mapping[str, tuple[int, str]] = field(default_factory=dict)
    """For each rule, how many steps it refused, and its last reason."""
    learnt: tuple[Hashable, ...] = ()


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
        self._learnt: list[Hashable] = []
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
        self._work, self._learnt, schemes = 0.0, [], 0
        if asked.width:
            make = self._annealed if asked.annealing else self._sketched if asked.sketching else self._pass
            is_too_long = asked.annealing + asked.sketching > asked.most_work  # It would not count.
            solution, self._work = (None, inf) if is_too_long else (make(asked), self._work)
            work = self._work + asked.keep + PARAMETERS.pass_overhead
        else:
            found = [search.find(shunting, self.start, self.budget.unwatched()) for search in self.incumbents]
            end = min((one.end for one in found if one.end), key=shunting.rank, default=None)
            solution = solution_ending_at(shunting, self.start, end) if end else None
            work, schemes = (sum(one.counts.get(key, 0) for one in found) for key in ("states", "schemes"))
        refusals = {rule: (count, shunting.last_reason[rule]) for rule, count in shunting.refusals.items()}
        shunting.refusals, shunting.last_reason = counted
        tried, asked = shunting.tried - tried_before, replace(asked, parent=None, lessons=())
        return Outcome(asked, solution, work, tried, schemes, refusals, tuple(self._learnt))

    def _annealed(self, asked: Pass) -> Solution | None:
        assert asked.parent is not None
        random = Random(f"{self.budget.seed} {asked.number}")
        annealing = Annealing(self.shunting, self.start, asked.parent, random)
        heat = PARAMETERS.heat * self.shunting.layout.ordinary_hook * random.random()
        end = annealing.run(asked.annealing, heat, self.budget.expired)
        solution = solution_ending_at(self.shunting, self.start, end)
        solution.tuning, self._work = asked.parent.tuning, self._work + annealing.work * PARAMETERS.edited_step
        return solution

    def _sketched(self, asked: Pass) -> Solution | None:
        shunting, random = self.shunting, Random(f"{self.budget.seed} {asked.number}")
        problem = Subproblem(shunting, self.start, random)
        problem.first, problem.lessons = False, asked.lessons
        problem.parent, problem.intensify = asked.parent, asked.parent is not None
        evaluator = evaluator_of(random.choice(self.estimates), problem)
        ends = []
        for sketch in evaluator.sketches(self.start, asked.sketching, self.budget.expired):
            end = Follower(shunting, with_assigned(self.start, sketch.assigned)).follow(sketch.moves)
            ends += [state for state in end.history()[len(self.start.history()) - 1 :] if state.is_light()][-1:]
            self._work += len(sketch.moves)
        self._work += evaluator.work
        if not ends:
            return None
        best = solution_ending_at(shunting, self.start, min(ends, key=shunting.rank))
        if best.costs[shunting.rules.undone_tier]:
            # A rule refused what the sketch could not foresee.
            keep = round(len(best.moves) * random.random())
            return self._pass(replace(asked, parent=best, keep=keep, intensify=True))
        return self._annealed(replace(asked, parent=best, annealing=asked.sketching * PARAMETERS.sketch_annealing))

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
        solution.tuning = parent.tuning if parent and (asked.plain or not asked.restart) else tuning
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
        problem.lessons = (*asked.lessons, *self._learnt)
        estimate = self.estimates[0] if problem.first else problem.random.choice(self.estimates)
        evaluator = Plain(problem) if asked.plain else evaluator_of(estimate, problem)
        beam = Beam(
            self.shunting, evaluator, width, lambda work: self._work + work > asked.most_work or self._over(asked)
        )
        beam.to_beat, self._ready = asked.to_beat, self._ready or self.budget.elapsed
        end = beam.run(problem.start)
        self._work += beam.work
        self._learnt += evaluator.learnt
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
