"""How each pass of `joint` is chosen from what earlier ones found. This is a large neighbourhood search."""

from collections.abc import Hashable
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
        self._urgent_in_vain = self._plain_in_vain = 0
        self._plain_work_a_width = 2.0 * len(shunting.case.wagons) ** 2 + 100
        self.lessons: dict[Hashable, None] = {}
        self.least_undone = 0
        """What no plan can avoid, in the tier of the work that is left undone."""
        self.only_edits = False
        self._wagons, self._spoilt = len(shunting.case.wagons), 0
        self._has_services = shunting.has_services
        self._undone_tier = shunting.rules.undone_tier
        self._annealing = PARAMETERS.annealing_in_shift if shunting.has_resources else PARAMETERS.annealing_otherwise

    def learn(self, outcome: Outcome) -> None:
        asked = outcome.asked
        self.work += outcome.work if asked.width else 0
        self.lessons |= dict.fromkeys(outcome.learnt)
        if asked.sketching:
            is_near = outcome.solution and (not self.restarts or outcome.solution.costs <= self.restarts[-1].costs)
            self._spoilt = 0 if is_near else self._spoilt + 1
        elif asked.plain:
            tier, found = self._undone_tier, outcome.solution
            gained = found and (not self.elite or found.costs[tier] < self.elite[0].costs[tier])
            self._plain_in_vain = 0 if gained else self._plain_in_vain + 1
            self._plain_work_a_width = 0.7 * self._plain_work_a_width + 0.3 * outcome.work / asked.width
        elif asked.width >= self._widest and not asked.keep and not asked.annealing:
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
        given, chance = PARAMETERS, self.random.random
        if number % given.cycle or self.only_edits:
            is_short = not self.elite or self.elite[0].costs[self._undone_tier] > self.least_undone
            in_vain = 0 if self.small else self._plain_in_vain
            if is_short and not self.only_edits and chance() < given.plain / (1 + in_vain / given.plain_patience):
                return self._plain(number)
            if self.small and self._has_services and not is_short and chance() < given.plain / 2:
                # In a small shift it can also find a cheaper plan, by a choice that no estimate would make.
                return replace(self._plain(number), to_beat=self.elite[0].costs)
            if (
                self._has_services
                and not self.only_edits
                and chance() < given.sketching / (1 + self._spoilt / given.sketch_patience)
            ):
                work = max(min(given.sketch_work * self._wagons, self.work), given.sketch_share * self.work)
                parent = self._parent(0.5) if chance() < given.sketch_keeps_wagons else None
                return Pass(
                    number, 3, parent, restart=True, sketching=work * (0.5 + chance()), lessons=tuple(self.lessons)
                )
            if self.elite and (self.only_edits or chance() < self._annealing):
                parent = self._parent(given.anneals_restart) or self.elite[0]
                work = max(self.work * given.annealing_share * chance(), given.least_edits * len(parent.moves) + 1)
                return Pass(number, 1, parent, annealing=work)
        asked = replace(self._choose(number), lessons=tuple(self.lessons))
        if asked.urgent_only:
            return replace(asked, to_beat=self.elite[0].costs)
        rivals = self.restarts if asked.restart else self.elite
        return replace(asked, to_beat=rivals[-1].costs) if len(rivals) == PARAMETERS.elite else asked

    def _plain(self, number: int) -> Pass:
        """It goes on from the end of a good plan, from some way back or, in a small yard, from the start."""
        parent, chance = self._parent(0), self.random.random
        back = chance() * 2 - 0.2 if self.small else max(chance() * 1.4 - 0.4, 0) ** 3
        keep = round(len(parent.moves) * min(max(1 - back, 0), 1)) if parent else 0
        width = self.work * PARAMETERS.plain_share * chance() / self._plain_work_a_width
        return Pass(number, min(int(width) + 1, PARAMETERS.widest), parent, keep, plain=True)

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
