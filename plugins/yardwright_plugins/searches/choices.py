"""The first part of a scheme: which coupled groups of wagons fill an order."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, groupby
from math import inf

from yardwright import Group, Strategy, Wagon
from yardwright.provisional.moves import Block, Rake, Shunting, State, suffices
from yardwright.provisional.search import groups_of, narrowed


class Choices:
    """Lists the ways to choose an order's wagons in one state of the yard, fewest groups first."""

    def __init__(
        self, shunting: Shunting, state: State, order: int, strategies: Sequence[Strategy], spend: Callable[[], bool]
    ) -> None:
        self.shunting, self.rules = shunting, shunting.rules
        self.state, self.order, self.strategies, self.spend = state, order, strategies, spend
        self.code = {wagon: chr(number) for number, wagon in enumerate(self.rules.wagons)}

    def trains(self, blocks: Sequence[Block], taken: Rake = "") -> Iterator[tuple[Rake, ...]]:
        """Each has the wagons of every block, from the head."""
        if not blocks:
            yield ()
            return
        for wagons in self._choose(blocks[0], self._groups_for(blocks[0], taken)):
            for rest in self.trains(blocks[1:], taken + wagons):
                yield (wagons, *rest)

    def _groups_for(self, block: Block, taken: Rake) -> Sequence[Group]:
        state, barred = self.state, taken + self.shunting.pinned
        standing = "".join(rake for track, rake in enumerate(state.rakes) if state.ledger.reopens[track] < inf)
        wagons = self._cheapest(
            block, self.rules.wagons_in("".join(w for w in standing if block.suited[ord(w)] and w not in barred))
        )
        groups = self._coupled(wagons)
        if self.strategies and any(_enough(block, group.wagons) for group in groups):
            kept = self._coupled(narrowed(self.strategies, "wagons", wagons, lambda w: (block.row, w, state)))
            if any(_enough(block, group.wagons) for group in kept):
                return narrowed(self.strategies, "groups", kept, lambda groups: (block.row, groups, state))
        return groups

    def _grade(self, wagon: Wagon) -> list[float]:
        """What the wagon costs in the tiers that no saving of minutes can make up for."""
        return self.rules.wagon_cost(self.order, ord(self.code[wagon]))[: self.rules.minutes_tier]

    def _cheapest(self, block: Block, wagons: Sequence[Wagon]) -> list[Wagon]:
        kept: list[Wagon] = []
        for _, same in groupby(sorted(wagons, key=self._grade), self._grade):
            kept += same
            if _enough(block, kept):
                break
        return kept

    def _coupled(self, wagons: Sequence[Wagon]) -> list[Group]:
        return groups_of(self.shunting, self.state, wagons, self._grade)

    def _choose(self, block: Block, groups: Sequence[Group]) -> Iterator[Rake]:
        """Whole groups that fall short, and then as much of one more as it takes."""
        if block.count == 0:
            yield ""
            return
        largest = sorted((group.wagons for group in groups), key=lambda wagons: -_size(block, wagons))
        seen: set[frozenset[Wagon]] = set()
        for whole_groups in range(len(groups)):
            if not _enough(block, [wagon for wagons in largest[: whole_groups + 1] for wagon in wagons]):
                continue
            if whole_groups and _enough(block, [wagon for wagons in largest[-whole_groups:] for wagon in wagons]):
                return
            for whole in combinations(groups, whole_groups):
                if not self.spend():
                    return
                start = [wagon for group in whole for wagon in group.wagons]
                for last in () if _enough(block, start) else groups:
                    wagons = [] if last in whole else _topped_up(block, start, last.wagons)
                    if wagons and frozenset(wagons) not in seen:
                        seen.add(frozenset(wagons))
                        yield "".join(self.code[wagon] for wagon in wagons)


def _size(block: Block, wagons: Sequence[Wagon]) -> float:
    return len(wagons) if block.count >= 0 else sum(wagon.load for wagon in wagons)


def _enough(block: Block, wagons: Sequence[Wagon]) -> bool:
    return suffices(_size(block, wagons), block.count if block.count >= 0 else block.tonnes)


def _topped_up(block: Block, start: list[Wagon], more: Sequence[Wagon]) -> list[Wagon]:
    """These wagons and the first of `more`, with none to spare; nothing if they are too few."""
    wagons = start.copy()
    for wagon in more:
        wagons.append(wagon)
        if _enough(block, wagons):
            while block.count < 0 and _enough(block, (rest := sorted(wagons, key=lambda w: w.load))[1:]):
                wagons.remove(rest[0])
            return wagons
    return []
