"""The passes that `joint` makes, and how each is chosen from what earlier ones found."""

from dataclasses import dataclass, replace
from math import inf
from random import Random

from yardwright.budget import Budget
from yardwright.search.attempts import attempt_ending_at, follow
from yardwright.search.beam import Beam
from yardwright.search.estimate import estimates_of
from yardwright.search.guide import Attempt, Brief
from yardwright.search.papers import order_by_order
from yardwright.yard.moves import Shunting
from yardwright.yard.state import State

ELITE = 6  # how many of the best plans later passes may vary
CYCLE = 24  # one pass in so many is wide
NARROW_SHARE = 0.012  # the most work of a pass, as a share of all the work before it
WIDE_SHARE = 0.12
NARROW_KEEPING = 0.5  # the chance that a pass keeps the first part of a plan
WIDE_KEEPING = 0.3
WIDEST = 20_000


@dataclass(frozen=True)
class Pass:
    """It keeps the first `keep` moves of its parent. A width of 0 stands for `greedy`."""

    number: int
    width: int
    parent: Attempt | None = None
    keep: int = 0
    faithful: bool = False
    most_work: float = inf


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

    def run(self, asked: Pass) -> Outcome:
        shunting, budget, tried_before = self.shunting, self.budget, self.shunting.tried
        tuning, schemes = {}, 0
        if asked.width:
            start = follow(shunting, self.start, asked.parent.moves[: asked.keep]) if asked.parent else self.start
            brief = Brief(shunting, start, Random(f"{budget.seed} {asked.number}"))
            brief.parent, brief.plain, brief.faithful = asked.parent, asked.number == 0, asked.faithful
            guide = (self.estimates[0] if brief.plain else brief.random.choice(self.estimates))._guide(brief)
            beam = Beam(shunting, guide, asked.width, lambda work: work > asked.most_work or self._over(asked))
            # Almost any tuning will do for a plan's last few hooks, so only a whole pass hands its own on.
            end, tuning = beam.run(start), asked.parent.tuning if asked.parent and asked.keep else guide.tuning
            work = beam.work + asked.keep
        else:
            found = order_by_order(shunting, self.start, budget, narrow=True, quiet=True)
            end, work, schemes = found.end, found.counts["states"], found.counts["schemes"]
        attempt = attempt_ending_at(shunting, self.start, end) if end else None
        if attempt:
            attempt.tuning = tuning
        return Outcome(replace(asked, parent=None), attempt, work, shunting.tried - tried_before, schemes)

    def _over(self, asked: Pass) -> bool:
        # The first pass is all that there is to show, so it gets a moment's grace.
        if asked.number == 0 and self.budget.seconds is not None and not self.budget.stopped:
            return self.budget.elapsed > self.budget.seconds + 0.5
        return self.budget.expired()


class Schedule:
    """Many narrow passes vary the best plans so far; now and then a wide one works a good variation out."""

    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.elite: list[Attempt] = []
        self.whole: list[Attempt] = []  # the best of the passes that kept nothing
        self.work = 0.0
        self.work_a_width = 1.0
        self._widest = 1

    def learn(self, outcome: Outcome) -> None:
        self.work += outcome.work if outcome.asked.width else 0
        if outcome.asked.width >= self._widest and not outcome.asked.keep:
            self._widest = outcome.asked.width
            self.work_a_width = max(outcome.work / (outcome.asked.width + 2), 1)
        if outcome.attempt:
            self.admit(outcome.attempt)
            if outcome.asked.width and not outcome.asked.keep:
                self.whole = _best_of(outcome.attempt, self.whole)

    def admit(self, attempt: Attempt) -> None:
        self.elite = _best_of(attempt, self.elite)

    def next(self, number: int) -> Pass:
        random, wide = self.random, number % CYCLE == 0
        anew = random.random() >= (WIDE_KEEPING if wide else NARROW_KEEPING)
        parents = self.whole if random.random() < (0.7 if anew else 0.3) else self.elite
        parent = parents[int(len(parents) * random.random() ** 3)] if parents else None
        if anew and not wide and random.random() < 0.25:
            parent = None
        keep = 0 if anew or parent is None else random.randrange(len(parent.moves) + 1)
        width = (
            self.work * (WIDE_SHARE if wide else NARROW_SHARE * random.random() * random.random()) / self.work_a_width
        )
        if parent and keep:
            width *= (len(parent.moves) + 3) / (len(parent.moves) + 3 - keep) / 2
        return Pass(number, min(int(width) + 2, WIDEST), parent, keep, faithful=wide)


def _best_of(attempt: Attempt, others: list[Attempt]) -> list[Attempt]:
    """Of two plans that cost the same, the shorter stays; else the newer, so that the search drifts."""
    kept = {other.costs: other for other in sorted([*others, attempt], key=lambda one: -len(one.moves))}
    return [kept[costs] for costs in sorted(kept)[:ELITE]]
