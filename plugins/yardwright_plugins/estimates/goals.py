"""Where each wagon is to go in one pass."""

from typing import Final

from yardwright.provisional.moves import NO_ORDER, Layout, Rake
from yardwright_plugins.estimates.itineraries import Itinerary
from yardwright_plugins.estimates.survey import Survey
from yardwright_plugins.estimates.weights import Weights

UNKNOWN: Final = -1.0
ANY_SPOT: Final = 1_000_000


class Goal:
    """An order's train, the wagons bound for one set of tracks, or those that go for a service together.

    `home` has the minutes to it from each place.
    """

    def __init__(self, number: int, order: int, tracks: list[int], survey: Survey) -> None:
        sidings = survey.layout.sidings
        self.number = number
        self.order = order
        self.tracks = tracks
        self.key = tuple(tracks)
        self.allows = [False] * len(sidings)
        for track in tracks:
            self.allows[track] = True
        self.sides = {end.side for track in tracks for end in sidings[track].ends}
        self.home = survey.home(tracks)
        self.block_sizes: list[int] = []
        self.size = 0
        self.service = -1
        self.coupled = False
        self.at_once = ANY_SPOT  # how many of its wagons can be served at one visit
        self.then: Label | None = None  # what they are once served
        self.more_minutes = 0.0  # for the further trips that they will then need
        self.job = -1  # its place among the forecast's errands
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
        self.wagons: Rake = ""
        self.next: Label | None = None  # the block behind this one in its train
        self.bit: int = 1 << number
        self.joints: list[float] = []


class Goals:
    def __init__(
        self,
        survey: Survey,
        weights: Weights,
        trains: dict[int, list[Rake]],
        placements: dict[int, tuple[int, ...]],
        ways: list[Itinerary],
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
        lasts = {survey.layout.base[way.first]: way.last for way in ways}
        self._label_placements(survey, {lasts.get(survey.layout.base[w], w): to for w, to in placements.items()})
        self.visits: list[Goal] = []  # each comes after the goal that follows it
        for left in range(1, 1 + max([len(way.calls) for way in ways], default=0)):
            self._label_calls(survey, [way for way in ways if len(way.calls) >= left], left)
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

    def _label_calls(self, survey: Survey, ways: list[Itinerary], left: int) -> None:
        """Wagons with this many services left make one visit if they share the next, a track for it, and the rest."""
        groups: list[tuple[int, Label, list[int], list[int]]] = []
        for way in ways:
            call = way.calls[-left]
            then = self.of[way.calls[1 - left].form if left > 1 else way.last]
            tracks = [track for track in call.tracks if survey.usable[track]] or call.tracks
            for service, label, shared, forms in groups:
                both = [track for track in shared if track in tracks]
                if service == call.service and label is then and both and len(forms) < self._most_served(service, both):
                    shared[:] = both
                    forms.append(call.form)
                    break
            else:
                groups.append((call.service, then, tracks.copy(), [call.form]))
        for service, then, tracks, forms in groups:
            goal = Goal(len(self.visits), NO_ORDER, tracks, survey)
            goal.service, goal.then, goal.coupled = service, then, bool(self.layout.services[service].coupled)
            goal.at_once = (self.layout.services[service].at_once or ANY_SPOT) if goal.coupled else ANY_SPOT
            self.visits.append(goal)
            label = self._label(goal, 0, [])
            for form in forms:
                self._give(form, label)

    def _most_served(self, number: int, tracks: list[int]) -> int:
        service, most = self.layout.services[number], self.weights.most_hauled
        if service.coupled:
            return int(service.at_once or most)
        return min(most, max([self.layout.room(track) for track in tracks]))

    def _label(self, goal: Goal, block: int, spots: list[int]) -> Label:
        self.labels.append(Label(len(self.labels), goal, block, spots))
        return self.labels[-1]

    def _give(self, wagon: int, label: Label) -> None:
        self.of[wagon] = label
        label.count, label.wagons = label.count + 1, label.wagons + chr(wagon)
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
        # A coupled service leaves the string as it is, unless it needs its wagons at the far end.
        if other is not None and other.coupled and other.then is not None:
            return 1.0 if one is not None and one.at_once < ANY_SPOT else self._break(ahead, other.then)
        if one is not None and one.coupled and one.then is not None:
            return 1.0 if one.at_once < ANY_SPOT else self._break(one.then, behind)
        if one is not None and other is not None and (one.service >= 0 or other.service >= 0):
            shared = [self.layout.room(track) for track in one.tracks if other.allows[track]]
            return (
                weights.overlap
                if one.service == other.service and max(shared, default=0) >= one.size + other.size
                else 1.0
            )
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
