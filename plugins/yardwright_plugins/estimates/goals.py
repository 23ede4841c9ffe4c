"""Where each wagon is to go in one pass."""

from typing import Final

from yardwright.provisional.moves import NO_ORDER, Layout, Rake
from yardwright_plugins.estimates.survey import Survey
from yardwright_plugins.estimates.weights import Weights

UNKNOWN: Final = -1.0
ANY_SPOT: Final = 1_000_000


class Goal:
    """An order's train, or the wagons bound for one set of tracks. `home` has the minutes to it from each place."""

    def __init__(self, number: int, order: int, tracks: list[int], survey: Survey) -> None:
        sidings = survey.layout.sidings
        self.number = number
        self.order = order
        self.tracks = tracks
        self.allows = [False] * len(sidings)
        for track in tracks:
            self.allows[track] = True
        self.sides = {end.side for track in tracks for end in sidings[track].ends}
        self.home = survey.home(tracks)
        self.block_sizes: list[int] = []
        self.size = 0
        self.timed = order != NO_ORDER and survey.timed[order]
        self.leaves = order != NO_ORDER and bool(survey.rules.orders[order].leaves)


class Label:
    """What wagons have in common that the evaluator need not tell apart. Free wagons have no goal."""

    def __init__(self, number: int, goal: Goal | None, block: int, spots: list[int]) -> None:
        self.number = number
        self.goal = goal
        self.block = block
        self.spots = spots
        self.lowest: int = spots[0] if spots else 1
        self.highest: int = spots[-1] if spots else ANY_SPOT
        self.count = 0
        self.next: Label | None = None  # the block behind this one in its train
        self.bit: int = 1 << number
        self.joints: list[float] = []


class Goals:
    def __init__(
        self, survey: Survey, weights: Weights, trains: dict[int, list[Rake]], placements: dict[int, tuple[int, ...]]
    ) -> None:
        self.layout: Layout = survey.layout
        self.weights = weights
        self.free = Label(0, None, 0, [])
        self.labels = [self.free]
        self.of = [self.free] * len(survey.rules.wagons)
        self.trains: list[Goal] = []
        self.places: list[Goal] = []
        for order, blocks in trains.items():
            goal = Goal(len(self.trains), order, survey.targets_for(order, "".join(blocks)), survey)
            self.trains.append(goal)
            for block in filter(None, blocks):
                label = self._label(goal, len(goal.block_sizes), [])
                if goal.block_sizes:
                    self.labels[-2].next = label
                goal.block_sizes.append(len(block))
                for wagon in block:
                    self._give(ord(wagon), label)
        self._label_placements(survey, placements)
        for label in self.labels:
            label.joints = [UNKNOWN] * len(self.labels)

    def _label_placements(self, survey: Survey, placements: dict[int, tuple[int, ...]]) -> None:
        goals: dict[tuple[int, ...], Goal] = {}
        labels: dict[tuple[tuple[int, ...], tuple[int, ...]], Label] = {}
        for wagon, tracks in placements.items():
            if tracks not in goals:
                goals[tracks] = Goal(len(goals), NO_ORDER, list(tracks), survey)
            last = max([self.layout.sidings[track].spots for track in tracks])
            spots = [spot for spot in self.layout.spots[wagon] if spot <= last]
            key = (tracks, () if len(spots) == last else tuple(spots))
            if key not in labels:
                labels[key] = self._label(goals[tracks], 0, list(key[1]))
            self._give(wagon, labels[key])
        self.places = list(goals.values())

    def _label(self, goal: Goal, block: int, spots: list[int]) -> Label:
        self.labels.append(Label(len(self.labels), goal, block, spots))
        return self.labels[-1]

    def _give(self, wagon: int, label: Label) -> None:
        self.of[wagon] = label
        label.count += 1
        if label.goal is not None:
            label.goal.size += 1

    def joint(self, ahead: Label, behind: Label) -> float:
        """What it costs that these two are neighbours: from 0, if they can stay so, to a whole run."""
        cost = ahead.joints[behind.number]
        if cost == UNKNOWN:
            cost = ahead.joints[behind.number] = self.weights.run * self._break(ahead, behind)
        return cost

    def _break(self, ahead: Label, behind: Label) -> float:
        one, other, weights = ahead.goal, behind.goal, self.weights
        if ahead is behind:
            return 0.0
        if one is None or other is None:
            return 1.0
        if one.order != NO_ORDER or other.order != NO_ORDER:
            if one is not other:
                return 1.0 + weights.spread / 2
            apart = weights.spread * abs(ahead.block - behind.block) / len(one.block_sizes)
            return apart + (weights.rising if ahead.block < behind.block else 1.0)
        if not any(other.allows[track] for track in one.tracks) or ahead.lowest >= behind.highest:
            return 1.0
        if one is not other:
            return weights.overlap
        if len(one.tracks) == 1 and any(
            label.goal is one and ahead.highest < label.lowest and label.highest < behind.lowest
            for label in self.labels
        ):
            return 1.0
        return 0.0 if ahead.lowest <= behind.lowest else weights.overlap / 2
