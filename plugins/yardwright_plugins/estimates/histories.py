"""Wagons that a rule lets into their train only after something that it remembers, such as being weighed."""

from typing import Final

from yardwright import PluginError
from yardwright.provisional.moves import Rake
from yardwright_plugins.estimates.goals import Goals
from yardwright_plugins.estimates.probes import Probes, allowed

MOST_REMEMBERED: Final = 20_000

Memory = tuple[object, ...]


class Histories:
    """`helpful` are the tracks on which a drop would give such a wagon the history that it lacks."""

    def __init__(self, probes: Probes, goals: Goals, memory: Memory) -> None:
        self.probes, self.goals = probes, goals
        self.rules = [rule for rule in probes.rules.on_step if rule.label in probes.rules.memory_of]
        wagons = [chr(n) for n, label in enumerate(goals.of) if label.goal is not None] if self.rules else []
        self.wagons = "".join([wagon for wagon in wagons if self._is_refused(wagon, memory)])
        self._known: dict[Memory, Rake] = {}
        tracks = range(len(probes.layout.sidings) if self.wagons else 0)
        self.helpful = {track for track in tracks if self._helps(track, self.wagons[0], memory)}

    def lacking(self, memory: Memory) -> Rake:
        found = self._known.get(memory)
        if found is None:
            if len(self._known) > MOST_REMEMBERED:
                self._known.clear()
            found = self._known[memory] = "".join([wagon for wagon in self.wagons if self._is_refused(wagon, memory)])
        return found

    def _is_refused(self, wagon: str, memory: Memory) -> bool:
        goal, probes = self.goals.of[ord(wagon)].goal, self.probes
        assert goal is not None
        track = goal.tracks[0]
        steps = [(probes.step("drop", track, wagon), probes.yard(track, "", wagon))]
        if goal.order >= 0:
            steps.append((probes.step("complete", track, wagon, goal.order), probes.yard(track, wagon)))
        for step, yard in steps:
            yard.memory = memory
            if not allowed(self.rules, (step, yard)):
                return True
        return False

    def _helps(self, track: int, wagon: str, memory: Memory) -> bool:
        yard = self.probes.yard(track, "", wagon)
        yard.memory = memory
        try:
            after = self.probes.rules.remembered((self.probes.step("drop", track, wagon), yard))
        except PluginError:
            return False
        return not self._is_refused(wagon, after)
