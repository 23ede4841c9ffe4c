"""Every way in which the open orders could share out the wagons, for the lower bound."""

from itertools import combinations
from math import comb, inf
from typing import Final

from yardwright.yard.blocks import Block, Rake, suffices
from yardwright.yard.rulebook import Rulebook

MOST_ALLOTMENTS: Final = 1500
MOST_FOR_A_TONNAGE: Final = 10
NOBODY: Final = -1


class Allotment:
    """The wagons of some orders. The `loose` ones had too many choices to list, and may take any that are left."""

    def __init__(self, trains: dict[int, Rake], loose: list[int], rules: Rulebook, loose_costs: list[float]) -> None:
        self.trains = trains
        self.loose = loose
        self.owner = [NOBODY] * len(rules.wagons)
        self.costs = loose_costs.copy()
        for order, train in trains.items():
            for wagon in train:
                self.owner[ord(wagon)] = order
                for tier, cost in enumerate(rules.wagon_cost(order, ord(wagon))):
                    self.costs[tier] += cost


def allotments(rules: Rulebook, orders: list[int], wagons: Rake) -> list[Allotment]:
    """Cheapest first; none if the wagons cannot fill all these orders. The first orders are listed in preference."""
    shares: list[dict[int, Rake]] = [{}]
    loose, loose_costs = [], rules.nothing.copy()
    for order in orders:
        trains = _trains(rules.blocks(order), wagons)
        if trains is not None and (len(trains) * len(shares) <= MOST_ALLOTMENTS or len(trains) == 1):
            shares = [share | {order: t} for share in shares for t in trains if _apart(t, "".join(share.values()))]
            continue
        loose.append(order)
        for block in rules.blocks(order):
            costs = [rules.wagon_cost(order, ord(wagon)) for wagon in wagons if block.suited[ord(wagon)]]
            fewest = fewest_wagons(rules, block, wagons)
            for tier in range(len(loose_costs)):
                loose_costs[tier] += sum(sorted([cost[tier] for cost in costs])[: int(min(fewest, len(costs)))])
    if any(_short(rules, order, wagons) for order in loose):
        return []
    return sorted([Allotment(share, loose, rules, loose_costs) for share in shares], key=lambda one: one.costs)


def fewest_wagons(rules: Rulebook, block: Block, wagons: Rake) -> float:
    """How few of these wagons could fill the block; infinity if all are too few."""
    loads = sorted([float(rules.wagons[ord(w)].load) for w in wagons if block.suited[ord(w)]], reverse=True)
    if block.count >= 0:
        return block.count if block.count <= len(loads) else inf
    total = 0.0
    for count, load in enumerate(loads, 1):
        total += load
        if suffices(total, block.tonnes):
            return count
    return inf


def _short(rules: Rulebook, order: int, wagons: Rake) -> bool:
    return any(fewest_wagons(rules, block, wagons) == inf for block in rules.blocks(order))


def _apart(one: Rake, other: Rake) -> bool:
    return not any(wagon in other for wagon in one)


def _trains(blocks: list[Block], wagons: Rake) -> list[Rake] | None:
    """Each set of wagons that could fill these blocks, or `None` if there are too many."""
    trains = [""]
    for block in blocks:
        suited = [wagon for wagon in wagons if block.suited[ord(wagon)]]
        if block.count < 0:
            if len(suited) > MOST_FOR_A_TONNAGE:
                return None
            picks = ["".join(p) for n in range(1, len(suited) + 1) for p in combinations(suited, n)]
            picks = [pick for pick in picks if block.filled_by(pick)]
        elif comb(len(suited), block.count) <= MOST_ALLOTMENTS:
            picks = ["".join(pick) for pick in combinations(suited, block.count)]
        else:
            return None
        if len(trains) * len(picks) > MOST_ALLOTMENTS:
            return None
        trains = sorted({"".join(sorted(train + pick)) for train in trains for pick in picks if _apart(train, pick)})
    return trains
