"""When the orders whose time counts would be finished, were the engine to turn to them now."""

from math import inf

from yardwright.provisional.moves import Layout, State
from yardwright_plugins.estimates.goals import Goal
from yardwright_plugins.estimates.profiles import Profile, Share


class Tour:
    """The engine's way through the timed orders, one after another.

    `next_place` is where it must go first, and `slack` how long it would wait there for wagons to be ready.
    """

    def __init__(self, layout: Layout, state: State, profiles: list[Profile], held: Profile, most_hauled: int) -> None:
        self.layout, self.profiles, self.held, self.most_hauled = layout, profiles, held, most_hauled
        self.now, self.at, self.load = state.now, state.at, len(state.string)
        self.next_place = -1
        self.slack = 0.0
        # Only where trains stand until they are due does it matter when a track is free for the next.
        self.departures = state.rules.departures
        self.reopens = state.ledger.reopens.copy() if state.rules.trains_stand else []

    def finish(self, goal: Goal, sources: list[int], base: int) -> float:
        """Go on to fill this order, from the tracks that hold its wagons. `base` is where it has been begun, or -1."""
        layout = self.layout
        aside = layout.ordinary_hook
        own = _share(self.held, goal)
        have = own is not None
        if own is not None:
            self.now += aside * (2 * (own.runs - 1))
        at_tip = own is not None and own.depth == len(self.held.rake)
        sources = sources.copy()
        while sources:
            track, start = self._soonest(sources)
            sources.remove(track)
            profile, siding = self.profiles[track], layout.sidings[track]
            share = _share(profile, goal)
            assert share is not None
            extra = int(have and not at_tip) + int(self.load + share.depth > self.most_hauled)
            arrival = self.now + layout.routes.distances(self.at)[profile.place] + extra * aside
            if self.next_place < 0:
                self.next_place, self.slack = profile.place, max(start - arrival, 0.0)
            if start - arrival > 2 * aside or extra > 1:
                self.load, have = 0, False
            extra = 2 * (share.runs - 1) + int(have and share.first > 0)
            self.now = max(arrival, start) + siding.minutes + layout.couple + extra * aside
            self.now += layout.per_wagon * (2 * self.load + share.depth)
            self.at, self.load, have, at_tip = profile.place, self.load + share.depth, True, True
        if have:
            self.now += 0.0 if at_tip else aside
            self._deliver(goal, base)
        elif base >= 0:
            self.now = max(self.now, self.profiles[base].ready) + (aside if self.profiles[base].movers else 0.0)
        return self.now

    def _soonest(self, sources: list[int]) -> tuple[int, float]:
        distances = self.layout.routes.distances(self.at)
        best, soonest = sources[0], inf
        for track in sources:
            start = max(self.now + distances[self.profiles[track].place], self.profiles[track].ready)
            if start < soonest:
                best, soonest = track, start
        return best, soonest

    def _entry(self, track: int) -> int:
        ends, distances = self.layout.sidings[track].ends, self.layout.routes.distances(self.at)
        nearer = self.layout.routes.surveyed and distances[ends[-1].place] < distances[ends[0].place]
        return ends[-1 if nearer else 0].place

    def _deliver(self, goal: Goal, base: int) -> None:
        layout, distances = self.layout, self.layout.routes.distances(self.at)
        best, least = goal.tracks[0], inf
        for track in [base] if base >= 0 else goal.tracks:
            siding, profile = layout.sidings[track], self.profiles[track]
            in_the_way = profile.movers if track == base else len(profile.rake)
            minutes = distances[self._entry(track)] + siding.minutes + (2 * layout.ordinary_hook if in_the_way else 0.0)
            if self.reopens and self.reopens[track] < inf:
                minutes = max(minutes, self.reopens[track] + siding.minutes - self.now)
            if minutes < least:
                best, least = track, minutes
        left = max(self.load - goal.size, 0)
        self.now += least + layout.uncouple + layout.per_wagon * (self.load + left)
        self.at, self.load = self._entry(best), left
        if self.reopens:
            self.reopens[best] = max(self.now, self.departures[goal.order]) + layout.departure
        if self.next_place < 0:
            self.next_place = self.at


def _share(profile: Profile, goal: Goal) -> Share | None:
    for share in profile.shares:
        if share.goal is goal:
            return share
    return None
