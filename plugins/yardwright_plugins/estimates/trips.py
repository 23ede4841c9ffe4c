"""Wagons that must go to their goal in several trips: for a lesson or a headshunt, or as the pass tries short trips."""

from typing import Final

from yardwright.provisional.moves import Rake
from yardwright_plugins.estimates.goals import Goal, Goals
from yardwright_plugins.estimates.lessons import Lessons
from yardwright_plugins.estimates.passages import Passages

MOST_TRACKS: Final = 3


class Trips:
    def __init__(self, lessons: Lessons, goals: Goals, passages: Passages | None) -> None:
        self.lessons, self.layout, self.longest = lessons, goals.layout, goals.weights.longest_trip
        self.passages = passages
        self.matter = bool(lessons.on_trips) or passages is not None or self.longest < len(goals.of)

    def carries(self, place: int, goal: Goal, string: Rake) -> bool:
        if len(string) > self.longest:
            return False
        if self.passages is not None and len(string) > self.passages.longest(place, goal.key):
            return False
        for index in range(min(len(goal.tracks), MOST_TRACKS) if self.lessons.on_trips else 0):
            if self.lessons.carries(place, goal.tracks[index], string):
                return True
        return not self.lessons.on_trips

    def size(self, place: int, goal: Goal, wagons: Rake) -> int:
        """How many of these wagons can go at once. If not even one can, the lesson says nothing about them."""
        for size in range(len(wagons), 0, -1):
            if self.carries(place, goal, wagons[:size]):
                return size
        return len(wagons)

    def more_minutes(self, place: int, goal: Goal, wagons: int, size: int) -> float:
        """What the trips after the first take, there and back. Wagons stay on the engine for a coupled service."""
        hooks = 2
        while goal.coupled and goal.then is not None and goal.then.goal is not None:
            goal, hooks = goal.then.goal, hooks + 1
        return (wagons - 1) // size * (2 * goal.home[place] + hooks * self.layout.ordinary_hook)
