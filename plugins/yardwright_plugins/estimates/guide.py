"""Solution-guided search: a pass leans towards the hooks that its parent plan made, in whatever order.

It then keeps what was good after the point where it departs from the parent, and not only what came before.
"""

from yardwright.provisional.moves import Layout
from yardwright.provisional.search import Subproblem


class Guide:
    """A hook is known by its track, by whether it picks, and by the wagon at which it uncouples."""

    def __init__(self, problem: Subproblem, layout: Layout, weight: float) -> None:
        self.weight = weight * problem.random.random() if problem.parent is not None else 0.0
        self.base = layout.base
        self._wagons: list[list[int]] = [[] for _ in range(2 * len(layout.sidings))]
        for track, picks, wagon in problem.parent.cuts if problem.parent is not None else []:
            self._wagons[2 * track + picks].append(layout.base[wagon])

    def bonus(self, track: int, picks: bool, wagon: int) -> float:
        for known in self._wagons[2 * track + (1 if picks else 0)]:
            if known == self.base[wagon]:
                return self.weight
        return 0.0
