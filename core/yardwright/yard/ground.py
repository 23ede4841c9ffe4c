"""A surveyed station as links with a direction, and the turns that its switches allow between them."""

from math import inf
from typing import Final

from yardwright.yard.blocks import EPSILON
from yardwright.yard.model import Station
from yardwright.yard.network import Arc, Clearance, Network
from yardwright.yard.survey import Survey

# The search counts in whole ticks. Its sums are then exact, so a tie goes the same way whichever tracks are blocked.
TICK: Final = 1 / 2**32  # minutes


class Link:
    """A link or a track, in one direction. The other direction has the number `number ^ 1`.

    `minutes` is infinite for a dead-end track, which gives room but leads nowhere.
    """

    def __init__(self, number: int, start: int, to: int, metres: float, minutes: float, track: int) -> None:
        self.number = number
        self.start = start
        self.to = to
        self.metres = metres
        self.minutes = minutes
        self.track = track
        self.bit: int = 0 if track < 0 else 1 << track
        self.sure = 0.0  # metres that a train can draw along it, whatever stands on the tracks
        self.onward: list[Link] = []  # those that a train runs on to without stopping


class Ground:
    """A node of its networks is a link that a train has just run along, and whether the engine pushes: twice the link's
    number, plus 1 if it does. After those comes a node for each place, from which a train sets off.
    """

    def __init__(self, station: Station, survey: Survey, number: dict[str, int]) -> None:
        self.reverse = float(station.minutes.reverse)
        self.links: list[Link] = []
        self.leaving: list[dict[int, Link]] = [{} for _ in number]  # from each place, by the place that it leads to
        for a, b, minutes in station.links:
            self._join(number[a], number[b], float(survey.metres[a, b]), float(minutes), -1)
        for index, track in enumerate(station.tracks):
            through = inf if track.through_minutes is None else float(track.through_minutes)
            left, right = number[f"{track.name}.left"], number[f"{track.name}.right"]
            self._join(left, right, float(track.length_m or 0), through, index)
        self.first_origin = 2 * len(self.links)
        for place, here in number.items():
            near = list(self.leaving[here])
            ways = [(near[0], near[1])] if len(near) == 2 else []
            if place in survey.ways:
                ways = [(number[a], number[b]) for a, b in survey.ways[place]]
            for one, other in dict.fromkeys(ways + [(other, one) for one, other in ways]):
                self.leaving[one][here].onward.append(self.leaving[here][other])
        # A train that reverses should keep off the tracks if it can, since they may be wanted.
        known: dict[int, float] = {}
        for link in self.links:
            link.onward.sort(key=lambda onward: -self._off_tracks(onward, known))
        for link in self.links:
            passed, ahead = {link.start}, [link]
            while ahead and ahead[0].track < 0 and ahead[0].to not in passed:
                passed.add(ahead[0].to)
                link.sure, ahead = link.sure + ahead[0].metres, ahead[0].onward

    def _join(self, a: int, b: int, metres: float, minutes: float, track: int) -> None:
        for start, to in ((a, b), (b, a)):
            link = self.leaving[start][to] = Link(len(self.links), start, to, metres, minutes, track)
            self.links.append(link)

    def _off_tracks(self, link: Link, known: dict[int, float]) -> float:
        """About how far a train can go along this link before it must enter a track."""
        if link.track < 0 and link.number not in known:
            known[link.number] = link.metres
            known[link.number] += max([self._off_tracks(onward, known) for onward in link.onward], default=0.0)
        return known.get(link.number, 0.0)

    def draws(self, arriving: Link, leaving: Link) -> list[Link]:
        """The links along which a train can draw clear, to reverse from one of these links to the other."""
        back = self.links[leaving.number ^ 1]
        return [] if back is arriving else [third for third in arriving.onward if third in back.onward]

    def network(self, has_wagons: bool, free_turns: set[int]) -> Network:
        """At the places `free_turns` a train may set off again in any direction."""
        arcs: list[list[Arc]] = []
        for link in self.links:
            for pushes in (0, 1):
                arcs.append(self._arcs(link, pushes, int(has_wagons), link.to in free_turns))
        for leaving in self.leaving:
            arcs.append([_arc(link, int(has_wagons and link.track >= 0), 0.0, -1) for link in leaving.values()])
        arcs = [[arc for arc in onward if arc.minutes < inf] for onward in arcs]
        return Network(arcs, [bool(onward) for onward in arcs], lowest_first=True)

    def _arcs(self, link: Link, pushes: int, swaps: int, turns_freely: bool) -> list[Arc]:
        arcs = []
        for leaving in self.leaving[link.to].values():
            if turns_freely or leaving in link.onward:
                arcs.append(_arc(leaving, pushes, 0.0, -1))
            else:
                arcs += [_arc(leaving, pushes ^ swaps, self.reverse, draw.number) for draw in self.draws(link, leaving)]
        return arcs

    def arrivals(self, has_wagons: bool) -> list[list[int]]:
        """For each place, the nodes at which a route may end there. With wagons, the engine must be outermost."""
        return [
            [self.first_origin + place]
            + [2 * (link.number ^ 1) + int(has_wagons and link.track < 0) for link in leaving.values()]
            for place, leaving in enumerate(self.leaving)
        ]

    def place_of(self, node: int) -> int:
        return node - self.first_origin if node >= self.first_origin else self.links[node >> 1].to

    def sides(self) -> dict[int, str]:
        """The side of each track's end. A string keeps its heading, so it can only be worked on one side.

        Where a triangle or a loop can turn it, all the ends are on the same side.
        """
        heading: dict[int, bool] = {}
        sides: dict[int, str] = {}
        for first in self.links:
            if first.track < 0 or first.number in heading:
                continue
            heading[first.number], reached, turns = True, [first], False
            for link in reached:
                ahead = heading[link.number]
                for other, same in [(self.links[link.number ^ 1], False), *[(onward, True) for onward in link.onward]]:
                    if other.number not in heading:
                        heading[other.number] = ahead == same
                        reached.append(other)
                    turns = turns or heading[other.number] != (ahead == same)
            for link in reached:
                if link.track >= 0:
                    sides[link.start] = "left" if turns or heading[link.number] else "right"
        return sides


def _arc(link: Link, pushes: int, more: float, draws: int) -> Arc:
    minutes = max((link.minutes + more) // TICK, 1.0) * TICK if link.minutes < inf else inf
    return Arc(2 * link.number + pushes, link.to, minutes, link.bit, draws)


class Room(Clearance):
    """Where an engine and its string, `length` metres in all, can draw clear of a junction."""

    def __init__(self, ground: Ground, length: float, blocked: int, avoided: set[int]) -> None:
        super().__init__(blocked, avoided)
        self.ground = ground
        self.length = length
        self.longest: list[Link] = []  # the nearest miss so far
        self._least_missing = inf
        self._too_long: dict[int, float] = {}  # for each link: the least that is known not to fit along it
        self._repeats = 0

    def has_room(self, link: int) -> bool:
        first = self.ground.links[link]
        return (self.length <= first.sure and not self.avoids) or self._fits(first, self.length, [])

    def into(self, draws: list[Link]) -> list[Link]:
        """The links that the train stands on, beginning with one of these. None, if there is too little room."""
        path: list[Link] = []
        for link in draws:
            if self._fits(link, self.length, path):
                break
        return path

    def _fits(self, link: Link, metres: float, path: list[Link]) -> bool:
        if (link.bit and link.bit & self.blocked) or (self.avoids and link.to in self.avoided):
            return False
        for passed in path:
            if passed.start == link.to:
                self._repeats += 1
                return False
        if metres <= link.metres + EPSILON:
            path.append(link)
            return True
        if link.number in self._too_long and metres >= self._too_long[link.number]:
            return False
        path.append(link)
        missing, repeats = metres - link.metres, self._repeats
        if missing < self._least_missing:
            self._least_missing, self.longest = missing, path.copy()
        for onward in link.onward:
            if self._fits(onward, missing, path):
                return True
        path.pop()
        # A train that would meet its own tail might still fit if it came from elsewhere.
        if repeats == self._repeats:
            self._too_long[link.number] = metres
        return False
