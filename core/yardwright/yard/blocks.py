"""The rows of an order, and whether some wagons fill them."""

from typing import Final

from yardwright.yard.model import Order

# Wagons coupled in a row, one character for each: its `ord` is the wagon's place in `case.every_form`.
# Text is the fastest sequence that Python has to cut, join and look up.
Rake = str

EPSILON: Final = 1e-6


class Block:
    """One row of an order. `suited` says for each wagon whether it may be used; `count` is -1 for a tonnage."""

    def __init__(self, row: Order, suited: list[bool], loads: list[float], all_that_match: int) -> None:
        self.row = row
        self.loads = loads
        self.suited = suited
        self.tonnes = float(row.tonnes or 0)
        self.count: int = -1 if row.tonnes is not None else all_that_match if row.wagons is None else row.wagons

    def amount(self, rake: Rake) -> float:
        """What these wagons count for: their number or, for a tonnage, their load."""
        return len(rake) if self.count >= 0 else sum([self.loads[ord(wagon)] for wagon in rake])

    def enough(self, rake: Rake) -> bool:
        """Whether these suited wagons are enough for the block."""
        return suffices(self.amount(rake), self.count if self.count >= 0 else self.tonnes)

    def filled_by(self, rake: Rake) -> bool:
        """Whether they are enough, with none to spare."""
        if self.count >= 0:
            return len(rake) == self.count
        lightest = min([self.loads[ord(wagon)] for wagon in rake], default=0.0)
        return bool(rake) and self.enough(rake) and not suffices(self.amount(rake) - lightest, self.tonnes)


def suffices(have: float, need: float) -> bool:
    """Whether a count of wagons, or their tonnes, reaches what a block asks for. Sums of tonnes are not exact."""
    return have >= need - EPSILON


def shared_out(blocks: list[Block], rake: Rake) -> list[Rake] | None:
    """The wagons of each block of a mixed train, if they can be shared out so that every block is filled."""
    if not all(any(block.suited[ord(wagon)] for block in blocks) for wagon in rake):
        return None
    # Ways that have given each block the same amount, with the same lightest wagon for a tonnage, have one future.
    ways: list[list[Rake]] = [[""] * len(blocks)]
    for wagon in rake:
        further: dict[tuple[float, ...], list[Rake]] = {}
        for shares in ways:
            for index, block in enumerate(blocks):
                share = shares[index] + wagon
                if block.suited[ord(wagon)] and (block.filled_by(share) or not block.enough(share)):
                    way = [*shares[:index], share, *shares[index + 1 :]]
                    further.setdefault(_amounts(blocks, way), way)
        ways = list(further.values())
    return next((way for way in ways if all(block.filled_by(way[i]) for i, block in enumerate(blocks))), None)


def _amounts(blocks: list[Block], shares: list[Rake]) -> tuple[float, ...]:
    amounts: list[float] = []
    for index, block in enumerate(blocks):
        amounts.append(round(block.amount(shares[index]), 6))
        if block.count < 0:
            amounts.append(min([block.loads[ord(wagon)] for wagon in shares[index]], default=0.0))
    return tuple(amounts)
