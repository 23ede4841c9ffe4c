"""When the rules would let a hook or a service start, learnt by asking `earliest` about each minute once."""

from yardwright import PluginError, Step
from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import HORIZON, State, retime
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.probes import Probes


class ClosedTimes:
    """Steps that last as long are taken to be treated alike, whichever wagons they move or serve."""

    def __init__(self, probes: Probes) -> None:
        self.probes, self.layout = probes, probes.layout
        self.any = bool((probes.rules.on_earliest or probes.rules.stops) and probes.rules.wagons)
        self._services: dict[tuple[int, int, int], dict[int, float]] = {}
        self._hooks: dict[int, float] = {}

    def service_start(self, service: int, track: int, start: float, minutes: float) -> float:
        """For a standing service that is ready to start at this minute."""
        if not self.any or start > HORIZON:
            return start
        key, minute = (service, track, int(minutes)), int(start) + 1
        known = self._services.get(key)
        if known is None:
            known = self._services[key] = {}
        if minute not in known:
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
        places, minute = layout.first_track, int(start / 2) * 2 + 1
        key = ((minute * len(layout.engines) + engine) * places + here) * places + there
        known = self._hooks.get(key)
        if known is None:
            end, route, known = layout.ends[there], layout.routes.first(here, there, 0), 0.0
            if route is not None:
                wagons = self.probes.rules.wagons_in(chr(0))
                step = Step("pick", layout.sidings[end.track].track, wagons, 0.0, end.name, route.places)
                step.engine, step.travel, step.work = layout.engines[engine].name, route.minutes, layout.ordinary_hook
                known = _put_off(step, self.probes.yard(end.track, chr(0)), minute)
            self._hooks[key] = known
        return max(start, known)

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
