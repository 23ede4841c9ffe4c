"""What `validate` finds in a surveyed station: the tracks that cannot be reached, and the longest string for each."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

from yardwright import Case, YardCase, say
from yardwright.provisional.files import counted
from yardwright.provisional.moves import Layout, Movement

LONGEST, PRECISION = 1500.0, 0.1  # metres


def findings(case: Case) -> Iterator[str]:
    """All tracks are taken to be empty. Tracks that have the same limit share a sentence."""
    if not isinstance(case, YardCase) or case.station.survey is None:
        return
    layout = Layout(case)
    reach = Reach(layout)
    if shut_off := [siding.name for track, siding in enumerate(layout.sidings) if track not in reach.tracks]:
        yield say("no engine can reach {}, even with every track empty", ", ".join(shut_off))
    limited: dict[tuple[float, str], list[str]] = defaultdict(list)
    for track in reach.tracks:
        limited[reach.longest_string(track)].append(layout.sidings[track].name)
    for (metres, headshunt), names in sorted(limited.items()):
        yield _limit(", ".join(names), metres, headshunt, layout.usual_length)


def _limit(names: str, metres: float, headshunt: str, usual_length: float) -> str:
    if metres == inf:
        return say("no headshunt limits the string that can reach {}", names)
    if not headshunt:
        return say("no wagons can be brought to {} from another track", names)
    told = say("{} m", int(metres))
    if usual_length:
        told = say("{} ({})", told, counted(int(metres / usual_length), "wagon"))
    return say("the longest string that can reach {} is {}, for the headshunt beyond {}", names, told, headshunt)


class Reach:
    """`tracks` are those that an engine can reach, and `ends` their ends."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.routes = layout, layout.routes
        self.engine = min(float(engine.length_m) for engine in layout.engines)
        light = Movement(self.engine, False, ())
        away = self.routes.distances_from_any([self.routes.number[engine.at] for engine in layout.engines], light)
        self.ends = [end for end in layout.ends if away[end.place] < inf]
        self.tracks = list(dict.fromkeys(end.track for end in self.ends))

    def longest_string(self, track: int) -> tuple[float, str]:
        """The metres of wagons that one hook can bring from at least half of the tracks that can send any at all.

        With it comes the junction whose headshunt sets the limit, if there is a limit.
        """
        sources = self._sources(track, 0)
        if not sources or 2 * len(self._sources(track, LONGEST)) >= len(sources):
            return (inf if sources else 0), ""
        fits, too_long = 0.0, LONGEST
        while too_long - fits > PRECISION:
            middle = (fits + too_long) / 2
            if 2 * len(self._sources(track, middle)) >= len(sources):
                fits = middle
            else:
                too_long = middle
        lost = self._sources(track, fits) - self._sources(track, too_long)
        movement, goals = Movement(self.engine + fits, True, ()), self.layout.sidings[track].ends
        starts = [end.place for end in self.ends if end.track in lost]
        routes = (self.routes.first(goal.place, start, 0, movement) for goal in goals for start in starts)
        room, turn = min(one for route in routes if route for one in zip(route.rooms, route.reversals(), strict=True))
        return round(room - self.engine, 1), turn.at

    def _sources(self, track: int, metres: float) -> set[int]:
        """A route can be run either way, so these are the tracks that a string of this length can go to."""
        starts = [end.place for end in self.layout.sidings[track].ends]
        away = self.routes.distances_from_any(starts, Movement(self.engine + metres, True, ()))
        return {end.track for end in self.ends if away[end.place] < inf and end.track != track}
