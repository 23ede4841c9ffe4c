"""How each pass of `joint` is chosen from what earlier ones found. This is a large neighbourhood search."""

from dataclasses import replace
from random import Random

from yardwright.search.evaluator import Solution
from yardwright.search.parameters import PARAMETERS
from yardwright.search.passes import Outcome, Pass
from yardwright.yard.shunting import Shunting


class Schedule:
    """Many narrow passes vary the best plans so far. Now and then a wide one works a good variation out."""

    def __init__(self, seed: int, shunting: Shunting) -> None:
        self.random = Random(seed)
        self.urgent = shunting.rules.urgent
        self.small = len(shunting.case.wagons) <= PARAMETERS.few_wagons
        self.elite: list[Solution] = []
        # A restart's plan is not yet polished, and would never get into the elite. So the best have a list of their
        # own.
        self.restarts: list[Solution] = []
        self.work = 0.0
        self._work_a_width = 1.0
        self._widest = 1
        self._urgent_in_vain = 0

    def learn(self, outcome: Outcome) -> None:
        asked = outcome.asked
        self.work += outcome.work if asked.width else 0
        if asked.width >= self._widest and not asked.keep:
            self._widest, self._work_a_width = asked.width, max(outcome.work / (asked.width + 2), 1)
        if asked.urgent_only:
            self._urgent_in_vain = 0 if outcome.solution else self._urgent_in_vain + 1
        if outcome.solution:
            self.admit(outcome.solution)
            if asked.width and asked.restart:
                self.restarts = _best_of(outcome.solution, self.restarts)

    def admit(self, solution: Solution) -> None:
        self.elite = _best_of(solution, self.elite)

    def next(self, number: int) -> Pass:
        asked = self._choose(number)
        if asked.urgent_only:
            return replace(asked, to_beat=self.elite[0].costs)
        rivals = self.restarts if asked.restart else self.elite
        return replace(asked, to_beat=rivals[-1].costs) if len(rivals) == PARAMETERS.elite else asked

    def _choose(self, number: int) -> Pass:
        given, chance = PARAMETERS, self.random.random
        wide = number % given.cycle == 0
        widest = wide and self.small  # A small yard has few variations, and needs width instead.
        restart = widest or chance() >= (given.wide_keeps_prefix if wide else given.narrow_keeps_prefix)
        parent = self._parent(given.restart_varies_restart if restart else given.prefix_varies_restart)
        keep = 0
        if parent and not restart:
            keep = int(chance() * given.longest_prefix * (len(parent.moves) + 1))
        elif parent and chance() < (given.wide_keeps_urgent if wide else given.narrow_keeps_urgent):
            # The urgent orders often outrank all else, and few passes would do them as well again.
            keep = self._after_urgent(parent)
        if not keep and (widest or not wide) and chance() < given.no_parent:
            parent = None
        share = given.small_yard_share if widest else given.wide_share
        width = self.work * (share if wide else given.narrow_share * chance() * chance()) / self._work_a_width
        urgent_only = given.urgent_only / (1 + self._urgent_in_vain / given.urgent_patience)
        if not wide and self.elite and self._after_urgent(self.elite[0]) and chance() < urgent_only:
            best = self.elite[0]
            return Pass(number, int(width) + 2, best, self._after_urgent(best), restart=True, urgent_only=True)
        if parent and not restart:
            # With fewer moves to plan, the same work pays for more width.
            width *= (len(parent.moves) + 3) / (len(parent.moves) + 3 - keep) / 2
        return Pass(number, min(int(width) + 2, given.widest), parent, keep, wide and not widest, restart=restart)

    def _parent(self, from_restarts: float) -> Solution | None:
        """One of the best plans, and most often the very best."""
        parents = self.restarts if self.random.random() < from_restarts else self.elite
        return parents[int(len(parents) * self.random.random() ** 3)] if parents else None

    def _after_urgent(self, solution: Solution) -> int:
        """How many moves it takes to complete the urgent orders."""
        moves = enumerate(solution.moves, 1)
        return max((index for index, move in moves if move.do == "complete" and self.urgent[move.order]), default=0)


def _best_of(solution: Solution, others: list[Solution]) -> list[Solution]:
    """Of two plans that cost the same, the one with fewer hooks stays; else the newer, so that the search drifts."""
    kept = {other.costs: other for other in sorted([*others, solution], key=_longest_first)}
    return [kept[costs] for costs in sorted(kept)[: PARAMETERS.elite]]


def _longest_first(solution: Solution) -> tuple[int, int]:
    return -sum(bool(move.route) for move in solution.moves), -len(solution.moves)
