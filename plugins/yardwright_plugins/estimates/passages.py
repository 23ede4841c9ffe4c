"""What a string needs to get to its goal in a surveyed station: room to reverse, clear tracks, or a run round."""

from math import inf
from typing import Final

from yardwright.provisional.moves import End, Layout, Movement, Shunting
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.probes import probes_of

NO_WAY: Final = -1
MOST_LOOPS: Final = 6  # of the tracks on which to run round, so many of the nearest are tried
MOST_REMEMBERED: Final = 2000
USUAL_STRING: Final = 3  # wagons


class Passage:
    """So many wagons' way from one track to a goal. A way is the bits of the tracks that must be empty for it.

    `usual` is the quickest in an empty yard, and `needed` the tracks without which there is none.
    """

    def __init__(self, start: int, goals: list[End], movement: Movement, usual: int) -> None:
        self.start = start
        self.goals = goals
        self.movement = movement
        self.usual = usual
        self.needed = 0
        self.ways = [usual]
        self.shut: set[int] = set()  # sets of occupied tracks that leave no way


class Passages:
    def __init__(self, layout: Layout, most_hauled: int) -> None:
        self.layout, self.routes, self.most_hauled = layout, layout.routes, most_hauled
        self.light = Movement(min([float(engine.length_m) for engine in layout.engines]), False, ())
        self.usual = self._string(USUAL_STRING)
        self._passages: dict[tuple[int, tuple[int, ...], int], Passage] = {}
        self._light: list[list[Passage | None]] = [[] for _ in self.routes.places]
        self._homes: list[list[float]] = [[] for _ in layout.sidings]
        self._longest: dict[tuple[int, tuple[int, ...]], int] = {}
        # For each end at which wagons can be left for the engine to run round: the other end, and the minutes.
        self.loops: list[tuple[End, End, float]] = []
        for siding in layout.sidings:
            for here, there in zip(siding.ends, siding.ends[::-1], strict=True) if len(siding.ends) > 1 else []:
                minutes = self.routes.minutes(here.place, there.place, siding.bit, self.light)
                if minutes < inf:
                    self.loops.append((here, there, minutes + 2 * siding.minutes + layout.couple + layout.uncouple))
        self._to_loops = [self.routes.distances_from_any([here.place], self.usual) for here, _, _ in self.loops]

    def _string(self, wagons: int) -> Movement:
        return Movement(self.light.length + wagons * self.layout.usual_length, True, ())

    def _ends(self, tracks: tuple[int, ...]) -> list[End]:
        return [end for track in tracks for end in self.layout.sidings[track].ends]

    def home(self, tracks: tuple[int, ...], occupied: int = 0) -> list[float]:
        """The minutes in which a string of the usual length gets from each place to the nearest of these tracks."""
        goals = [end.place for end in self._ends(tracks)]
        direct, light = (
            self.routes.distances_from_any(goals, self.usual, occupied),
            self.routes.distances_from_any(goals),
        )
        home = direct.copy()
        for index, (here, there, minutes) in enumerate(self.loops):
            to_loop, onward = self._to_loops[index], minutes + direct[there.place]
            if occupied and onward < inf:
                to_loop = self.routes.distances_from_any([here.place], self.usual, occupied)
            for place in range(len(home) if onward < inf else 0):
                home[place] = min(home[place], to_loop[place] + onward)
        # Where only a shorter string can go, it goes several times.
        return [minutes if minutes < inf else USUAL_STRING * light[place] for place, minutes in enumerate(home)]

    def home_on(self, track: int) -> list[float]:
        """The same for a track that already holds wagons, and so cannot be run through."""
        if not self._homes[track]:
            home = self.home((track,), self.layout.sidings[track].bit)
            self._homes[track] = [minutes if minutes < inf else 0.0 for minutes in home]
        return self._homes[track]

    def longest(self, place: int, tracks: tuple[int, ...]) -> int:
        """The most wagons of the usual length that can go at once, with every track empty."""
        known = self._longest.get((place, tracks))
        if known is None:
            goals = self._ends(tracks)
            known, too_many = 0, self.most_hauled + 1
            while known + 1 < too_many:
                wagons = self.most_hauled if too_many > self.most_hauled else (known + too_many) // 2
                if self._way(place, goals, self._string(wagons), 0) == NO_WAY:
                    too_many = wagons
                else:
                    known = wagons
            known = self._longest[place, tracks] = known if known < self.most_hauled else len(self.layout.lengths)
        return known

    def of(self, place: int, tracks: tuple[int, ...], wagons: int) -> Passage:
        """For these wagons, or for as many of them as can go at once. With none, it is the light engine's."""
        passage = self._passages.get((place, tracks, wagons))
        if passage is None:
            goals = self._ends(tracks)
            movement = self.light
            if wagons:
                movement = self._string(max(min(wagons, self.longest(place, tracks), self.most_hauled), 1))
            # A way that leaves the goal's own track alone serves every trip, and not only the first.
            usual = (
                self._way(place, goals, movement, self.layout.sidings[tracks[0]].bit) if len(tracks) == 1 else NO_WAY
            )
            usual = self._way(place, goals, movement, 0) if usual == NO_WAY else usual
            passage = Passage(place, goals, movement, max(usual, 0))
            for siding in self.layout.sidings:
                if siding.bit & passage.usual and self.to_clear(passage, siding.bit):
                    passage.needed |= siding.bit
            self._passages[place, tracks, wagons] = passage
        return passage

    def to_reach(self, place: int, track: int) -> Passage:
        known = self._light[place]
        if not known:
            known += [None] * len(self.layout.sidings)
        passage = known[track]
        if passage is None:
            passage = known[track] = self.of(place, (track,), 0)
        return passage

    def to_clear(self, passage: Passage, occupied: int) -> int:
        """Those of these tracks that must be cleared: none if any way is left, and else those on the usual way."""
        for way in passage.ways:
            if not way & occupied:
                return 0
        if occupied not in passage.shut:
            way = self._way(passage.start, passage.goals, passage.movement, occupied)
            if way != NO_WAY:
                passage.ways.append(way)
                return 0
            if len(passage.shut) > MOST_REMEMBERED:
                passage.shut.clear()
            passage.shut.add(occupied)
        return passage.usual & occupied

    def _way(self, start: int, goals: list[End], movement: Movement, occupied: int) -> int:
        way = self._direct(start, goals, movement, occupied)
        if way != NO_WAY or not movement.has_wagons:
            return way
        nearest = sorted([(self._to_loops[n][start] + loop[2], n) for n, loop in enumerate(self.loops)])
        for _, index in nearest[:MOST_LOOPS]:
            here, there, _ = self.loops[index]
            left_on = self.layout.sidings[here.track].bit
            way = self._direct(start, [here], movement, occupied)
            if way != NO_WAY:
                way |= self._direct(here.place, [there], self.light, occupied | left_on)
            if way != NO_WAY:
                way |= self._direct(there.place, goals, movement, occupied)
            if way != NO_WAY:
                return way
        return NO_WAY

    def _direct(self, start: int, goals: list[End], movement: Movement, occupied: int) -> int:
        way, least = NO_WAY, inf
        for goal in goals:
            if not movement.has_wagons or goal.side == self.layout.ends[start].side:
                # Either way is the same route, and there are fewer goals to search from.
                route = self.routes.first(goal.place, start, occupied, movement)
                if route is not None and route.minutes < least:
                    way, least = route.through, route.minutes
                    if occupied and len(goals) > 2:
                        break  # Any way will do.
        return way


@per_search()
def passages_of(shunting: Shunting) -> Passages:
    return Passages(shunting.layout, probes_of(shunting).most_hauled)
