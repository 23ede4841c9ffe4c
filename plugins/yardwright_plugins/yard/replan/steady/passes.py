"""One pass of the search for a steady list."""

from random import Random
from typing import NamedTuple

from yardwright import Budget, YardCase
from yardwright.provisional.moves import Shunting, State, begin, with_assigned
from yardwright.provisional.search import (
    Beam,
    Follower,
    Solution,
    Subproblem,
    attempt,
    compacted,
    estimates_of,
    evaluator_of,
)
from yardwright_plugins.estimates.leaning import Leaning
from yardwright_plugins.yard.replan.steady.edits import Editor, Walk
from yardwright_plugins.yard.replan.steady.old_list import Draft, OldList, Ranked
from yardwright_plugins.yard.replan.steady.trains import Trains

EDITS = 40
"""How many edits a pass tries on a plan. A quarter as many follow a beam."""
ONLY_EDITS = 0.3
"""The chance that a pass runs no beam."""
AN_EDITED_MOVE = 4
"""The work that following a move of an edited draft counts for, in steps tried."""


class Job(NamedTuple):
    number: int
    parent: Draft
    width: int


class Outcome(NamedTuple):
    ranked: Ranked | None
    work: float


class Mender:
    """Makes passes. What one finds depends on the case, the seed and the `Job` alone."""

    def __init__(self, shunting: Shunting, start: State, budget: Budget) -> None:
        self.shunting, self.start, self.budget = shunting, start, budget
        self.old, self.trains = OldList(shunting, start), Trains(shunting, start)
        self.estimates = estimates_of(shunting.case)
        self._work, self._may_stop = 0.0, False

    def __reduce__(self) -> tuple[object, ...]:
        """The moves are compiled and cannot be pickled, so a spawned worker makes its own from the case."""
        return _remade, (self.shunting.case, self.budget)

    def run(self, job: Job) -> Outcome:
        random, self._work = Random(f"{self.budget.seed} {job.number}"), 30.0
        self._may_stop = job.number > 0  # There must be something to show, so the first pass runs to its end.
        if job.number and random.random() < ONLY_EDITS:
            return Outcome(self._polished(self.old.ranked(job.parent), EDITS, random), self._work)
        end = self._planned_anew(job, random)
        ranked = self.checked(end) if end else None
        return Outcome(ranked and self._polished(ranked, EDITS // 4, random), self._work)

    def checked(self, end: State) -> Ranked | None:
        """Wagons were assigned along the way, but the rules see them so from the start, and may judge otherwise."""
        made = self.old.ranked_at(end).made
        again = attempt(self.shunting, with_assigned(self.start, made.assigned), made.moves)
        return self.old.ranked_at(again) if isinstance(again, State) else None

    def _polished(self, best: Ranked, tries: int, random: Random) -> Ranked:
        """Hill climbing, which also takes a step that is no worse."""
        if len(self.shunting.engines) > 1:
            shorter = compacted(self.shunting, with_assigned(self.start, best.made.assigned), best.made.moves)
            best = min(best, self.old.ranked_at(shorter), key=lambda one: one.rank) if shorter else best
        editor = self._editor(best.draft, random)
        for _ in range(tries):
            draft = editor.edited()
            if draft and random.random() < 0.25:
                draft = self._editor(draft, random).edited() or draft
            if self.budget.expired():
                break
            if draft:
                self._work += AN_EDITED_MOVE * len(draft.moves)
                if (ranked := self.old.ranked(draft)).rank <= best.rank:
                    best, editor = ranked, self._editor(draft, random)
        return best

    def _editor(self, draft: Draft, random: Random) -> Editor:
        self._work += AN_EDITED_MOVE * len(draft.moves) / 2
        return Editor(self.old, self.trains, Walk(self.old, draft), random)

    def _planned_anew(self, job: Job, random: Random) -> State | None:
        """Follow the parent for a while. The beam then plans the rest, or only puts in the orders that it left."""
        editor = self._editor(job.parent, random)
        if job.number and random.random() < 0.3 and (edited := editor.edited()):
            editor = self._editor(edited, random)
        walk, chance = editor.walk, random.random
        draft, last = walk.draft, len(walk.draft.moves)
        parent = Solution((), [], self.trains.for_all(draft, random), "")

        def beam(state: State, price: float, orders: list[int] | None = None) -> State | None:
            return self._beam(state, parent, orders, job.width, price, random)

        wrong = walk.misses[0] if walk.misses else last
        if not job.number:
            return beam(walk.states[-1], 0) or beam(walk.states[wrong], 1)
        light = [index for index, state in enumerate(walk.states) if state.is_light()]
        if light and walk.states[-1].ledger.open and chance() < 0.4:
            cut = random.choice([index for index in light if index <= wrong or chance() < 0.3] or light)
            left = walk.states[-1].ledger.open
            between = beam(walk.states[cut], 0, random.sample(left, random.randint(1, len(left))))
            rest = between and Follower(self.shunting, with_assigned(between, draft.assigned)).follow(draft.moves[cut:])
            return rest and beam(rest, 1)
        cut = round(wrong * (1 - chance() ** 2)) if chance() < 0.8 else random.randint(0, last)
        return beam(walk.states[cut], random.choice([0.15, 0.4, 1, 1, 2, 4]))

    def _beam(
        self, state: State, parent: Solution, orders: list[int] | None, width: int, price: float, random: Random
    ) -> State | None:
        shunting, old = self.shunting, self.old
        if state.is_light() and not state.ledger.open and not shunting.unplaced(state):
            return state
        problem = Subproblem(shunting, state, random)
        problem.parent, problem.first, problem.intensify = parent, False, random.random() < 0.7
        if orders is not None:
            problem.orders, problem.place = [order for order in orders if order in state.ledger.open], False
        inner = evaluator_of(random.choice(self.estimates), problem)
        leaning = Leaning(inner, old.hooks, old.bound, self.start.hooks, price)
        beam = Beam(shunting, leaning, width, lambda _: self._may_stop and self.budget.expired())
        end = beam.run(state)
        self._work += beam.work
        return end


def _remade(case: YardCase, budget: Budget) -> Mender:
    shunting = Shunting(case, audit=budget.audit)
    return Mender(shunting, begin(shunting), budget)
