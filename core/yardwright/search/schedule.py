"""How each pass of `joint` is chosen from what earlier ones found."""

from random import Random

from yardwright.search.guide import Attempt
from yardwright.search.passes import Outcome, Pass
from yardwright.yard.model import YardCase

ELITE = 6  # how many of the best plans later passes may vary
CYCLE = 24  # one pass in so many is wide
NARROW_SHARE = 0.012  # the most work of a pass, as a share of all the work before it
WIDE_SHARE = 0.12
FEW_WAGONS = 16
SMALL_YARD_SHARE = 0.5  # a small yard has few variations, and needs width instead
NARROW_KEEPING = 0.5  # the chance that a pass keeps the first part of a plan
WIDE_KEEPING = 0.3
HURRYING = 0.12  # the chance that a narrow pass plans the urgent orders alone
WIDEST = 20_000


class Schedule:
    """Many narrow passes vary the best plans so far; now and then a wide one works a good variation out."""

    def __init__(self, seed: int, case: YardCase) -> None:
        self.random = Random(seed)
        self.urgent = {number for number, order in enumerate(case.orders) if order.urgent}
        self.small = len(case.wagons) <= FEW_WAGONS
        self.elite: list[Attempt] = []
        self.whole: list[Attempt] = []  # the best of the whole passes, which compete with no polished plan
        self.work = 0.0
        self._work_a_width = 1.0
        self._widest = 1

    def learn(self, outcome: Outcome) -> None:
        asked = outcome.asked
        self.work += outcome.work if asked.width else 0
        if asked.width >= self._widest and not asked.keep:
            self._widest, self._work_a_width = asked.width, max(outcome.work / (asked.width + 2), 1)
        if outcome.attempt:
            self.admit(outcome.attempt)
            if asked.width and asked.whole:
                self.whole = _best_of(outcome.attempt, self.whole)

    def admit(self, attempt: Attempt) -> None:
        self.elite = _best_of(attempt, self.elite)

    def next(self, number: int) -> Pass:
        random, wide = self.random, number % CYCLE == 0
        widest = wide and self.small
        whole = widest or random.random() >= (WIDE_KEEPING if wide else NARROW_KEEPING)
        parents = self.whole if random.random() < (0.7 if whole else 0.3) else self.elite
        parent = parents[int(len(parents) * random.random() ** 3)] if parents else None
        keep = 0
        if parent and not whole:
            keep = random.randrange(len(parent.moves) + 1)
        elif parent and random.random() < (0.8 if wide else 0.5):
            # The urgent orders often outrank all else, and few passes would do them as well again.
            keep = self._after_urgent(parent)
        if not keep and (widest or not wide) and random.random() < 0.25:
            parent = None
        share = SMALL_YARD_SHARE if widest else WIDE_SHARE if wide else NARROW_SHARE * random.random() * random.random()
        width = self.work * share / self._work_a_width
        if not wide and self.elite and self._after_urgent(self.elite[0]) and random.random() < HURRYING:
            best = self.elite[0]
            return Pass(number, int(width) + 2, best, self._after_urgent(best), whole=True, hurry=True)
        if parent and not whole:
            width *= (len(parent.moves) + 3) / (len(parent.moves) + 3 - keep) / 2
        return Pass(number, min(int(width) + 2, WIDEST), parent, keep, faithful=wide and not widest, whole=whole)

    def _after_urgent(self, attempt: Attempt) -> int:
        return max((index for index, move in enumerate(attempt.moves, 1) if move[1] in self.urgent), default=0)


def _best_of(attempt: Attempt, others: list[Attempt]) -> list[Attempt]:
    """Of two plans that cost the same, the shorter stays; else the newer, so that the search drifts."""
    kept = {other.costs: other for other in sorted([*others, attempt], key=lambda one: -len(one.moves))}
    return [kept[costs] for costs in sorted(kept)[:ELITE]]
