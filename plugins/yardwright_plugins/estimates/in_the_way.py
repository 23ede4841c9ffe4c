"""The settled wagons of a surveyed station that stand where others must run through, reverse or run round."""

from yardwright_plugins.estimates.goals import Goal
from yardwright_plugins.estimates.passages import Passage, Passages
from yardwright_plugins.estimates.profiles import Profile, Share
from yardwright_plugins.estimates.weights import Weights


class InTheWay:
    """For one state, with the engine `at` a place. Sets of tracks are bits.

    `to_clear` are the tracks whose wagons must be moved, and `keep_clear` those without which some work has no way. A
    train that can be finished and leave is in the way only `for_a_while`. `farther` is what it costs that wagons must
    go to the track where their train has been begun, and not to the nearest of their goal.
    """

    def __init__(
        self, passages: Passages, weights: Weights, profiles: list[Profile], held: Profile, at: int, to_reach: list[int]
    ) -> None:
        self.passages, self.weights = passages, weights
        self.keep_clear = self.occupied = 0
        self.farther = 0.0
        self.bases: dict[Goal, int] = {}
        # The passages that need any track clear, each with the bit of the track whose train it is for, or 0.
        self.needs: list[Passage] = []
        self.owners: list[int] = []
        for track, profile in enumerate(profiles):
            if profile.movers < len(profile.rake):
                self.occupied |= passages.layout.sidings[track].bit
                if profile.train is not None:
                    self.bases[profile.train] = track
        for share in held.shares:
            self._add(share, at, None)
        for track in to_reach:
            light = passages.to_reach(at, track)
            self._need(light, 0)
            for share in profiles[track].shares:
                self._add(share, profiles[track].place, light)
        self.to_clear = self.for_a_while = 0
        self._let_trains_leave()

    def _add(self, share: Share, place: int, light: Passage | None) -> None:
        goal, passages = share.goal, self.passages
        base = self.bases.get(goal, -1)
        if base < 0:
            self._need(passages.of(place, goal.key, share.count), 0)
            return
        owner = passages.layout.sidings[base].bit
        self._need(passages.of(place, (base,), share.count), owner)
        if light is not None:
            self._need(light, owner)
        more = passages.home_on(base)[place] - goal.home[place]
        self.farther += self.weights.carry * share.count * more

    def _need(self, passage: Passage, owner: int) -> None:
        if passage.usual:
            self.needs.append(passage)
            self.owners.append(owner)
            self.keep_clear |= passage.needed

    def _let_trains_leave(self) -> None:
        leaving = 0
        for goal, track in self.bases.items():
            leaving |= self.passages.layout.sidings[track].bit if goal.leaves else 0
        while True:
            to_clear = held_up = 0
            for index, passage in enumerate(self.needs):
                if tracks := self.passages.to_clear(passage, self.occupied):
                    to_clear, held_up = to_clear | tracks, held_up | self.owners[index]
            self.to_clear, gone = to_clear, leaving & self.occupied & ~held_up
            if not to_clear or not gone:
                return
            self.for_a_while |= gone & to_clear
            self.occupied &= ~gone
