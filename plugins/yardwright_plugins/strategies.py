"""The greedy strategies of Wen, Lu and Xu (2019)."""

from collections.abc import Mapping, Sequence

from yardwright import Group, Order, Strategy, Track, Wagon, Yard, answer, hookimpl
from yardwright.provisional.moves import suffices

STATES = ("standing", "handling", "arriving")


def enough(order: Order, wagons: Sequence[Wagon], out_of: int) -> bool:
    if order.tonnes is not None:
        return suffices(sum(wagon.load for wagon in wagons), order.tonnes)
    return suffices(len(wagons), out_of if order.wagons is None else order.wagons)


class BestCarriages(Strategy):
    """Take standing wagons if there are enough, then those being handled, and arriving ones last."""

    name = "best-carriages"

    @answer
    def wagons(self, order: Order, wagons: Sequence[Wagon], yard: Yard) -> Sequence[Wagon]:
        for last in range(1, len(STATES)):
            kept = [wagon for wagon in wagons if wagon.state in STATES[:last] or wagon.ready <= yard.now]
            if enough(order, kept, len(wagons)):
                return kept
        return wagons


class BestGroups(Strategy):
    """Take one coupled group that fills the order alone, and at the head of its track if there is such a group."""

    name = "best-groups"

    @answer
    def groups(self, order: Order, groups: Sequence[Group], yard: Yard) -> Sequence[Group]:
        total = sum(len(group.wagons) for group in groups)
        large = [group for group in groups if enough(order, group.wagons, total)]
        return [group for group in large if not group.ahead] or large or groups


class NearestTrack(Strategy):
    """Park the wagons that were in the way on the track with the shortest route."""

    name = "nearest-track"

    @answer
    def parking(self, tracks: Sequence[Track], minutes: Mapping[Track, float], yard: Yard) -> Sequence[Track]:
        return [min(tracks, key=minutes.__getitem__)]


@hookimpl
def strategies() -> list[type[Strategy]]:
    return [BestCarriages, BestGroups, NearestTrack]
