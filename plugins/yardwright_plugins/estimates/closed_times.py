"""When the rules would let a hook or a service start, learnt by asking `earliest` about each minute once."""

from typing import Final

from yardwright import PluginError, Step
from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import HORIZON, State, retime
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.probes import Probes

UNKNOWN: Final = -1.0


class ClosedTimes:
    """Steps that last as long are taken to be treated alike, whichever wagons they move or serve."""

    def __init__(self, probes: Probes) -> None:
        self.probes, self.layout = probes, probes.layout
        self.any = bool((probes.rules.on_earliest or probes.rules.stops) and probes.rules.wagons)
        self._yards: dict[int, State] = {}
        # What is known of each minute: for each track, service and length; and for each engine, place and end.
        self._services: list[dict[int, list[float]]] = [{} for _ in self.layout.sidings]
        self._hooks: list[list[list[float]]] = [[] for _ in range(len(self.layout.engines) * self.layout.first_track)]

    def service_start(self, service: int, track: int, start: float, minutes: float) -> float:
        """For a standing service that is ready to start at this minute."""
        if not self.any or start > HORIZON:
            return start
        key, minute = int(minutes) * len(self.layout.services) + service, max(int(start) + 1, 0)
        known = self._services[track].get(key)
        if known is None:
            known = self._services[track][key] = []
        while len(known) <= minute:
            known.append(UNKNOWN)
        if known[minute] == UNKNOWN:
            wagon = self._any_wagon_for(service)
            step = self.probes.step("service", track, wagon, is_hook=False)
            step.service, step.served, step.work = self.layout.services[service], step.wagons, float(int(minutes))
            known[minute] = _put_off(step, self.probes.yard(track, wagon), minute)
        return max(start, known[minute])

    def hook_start(self, engine: int, here: int, there: int, start: float) -> float:
        """For an ordinary hook by the shortest route from one place to a track's end."""
        layout = self.layout
        if not self.any or start > HORIZON or there >= len(layout.ends):
            return start
        ends, index = self._hooks[engine * layout.first_track + here], max(int(start) >> 1, 0)
        if not ends:
            ends += [[] for _ in layout.ends]
        known = ends[there]
        if len(known) <= index:
            known += [UNKNOWN] * (index + 1 - len(known))
        if known[index] == UNKNOWN:
            known[index] = self._ask(engine, here, there, 2 * index + 1)
        return max(start, known[index])

    def _ask(self, engine: int, here: int, there: int, minute: int) -> float:
        layout = self.layout
        end, route = layout.ends[there], layout.routes.first(here, there, 0)
        if route is None:
            return 0.0
        step = Step(
            "pick", layout.sidings[end.track].track, self.probes.rules.wagons_in(chr(0)), 0.0, end.name, route.places
        )
        if end.track not in self._yards:
            self._yards[end.track] = self.probes.yard(end.track, chr(0))
        step.engine, step.travel, step.work = layout.engines[engine].name, route.minutes, layout.ordinary_hook
        return _put_off(step, self._yards[end.track], minute)

    def _any_wagon_for(self, service: int) -> str:
        name = self.layout.services[service].name
        return next(chr(form) for form, served in enumerate(self.layout.forms.served) if name in served)


def _put_off(step: Step, yard: State, minute: int) -> float:
    """The minute until which the rules put off a step that would start at this one; 0 if they do not."""
    step.start, step.finish = float(minute), minute + step.travel + step.work
    try:
        verdict = retime(step, yard, [], True)
    except PluginError:
        return 0.0
    return 0.0 if isinstance(verdict, Refusal) or step.start == minute else min(step.start, HORIZON)


@per_search()
def closed_times(probes: Probes) -> ClosedTimes:
    return ClosedTimes(probes)
