"""How engines share a yard: a hook reserves what it passes, and an engine with wagons is in the way until it moves."""

from yardwright.base.errors import PluginError
from yardwright.base.language import say
from yardwright.host.asking import Refusal
from yardwright.yard.resources import EngineState, Reservation
from yardwright.yard.routes import Route
from yardwright.yard.state import NO_TRACK, State
from yardwright.yard.step import Step


def reservation_for(step: Step, state: State, route: Route, there: list[int]) -> Reservation:
    """`there` is what the step needs until it finishes, besides its engine."""
    layout = state.layout
    if route.resources is None:
        places = [layout.routes.number[place] for place in route.places_used()]
        route.resources = places + [layout.of_track(track) for track in route.tracks]
    to_the_finish = [*there, layout.first_engine + state.engine]
    needs = route.resources + to_the_finish
    for answerer in state.rules.on_holds if len(layout.engines) > 1 or layout.arrivals else ():
        names = answerer.ask((step, state)) or ()
        if not isinstance(names, list | tuple | set | frozenset) or not all(name in layout.resource for name in names):
            cause = f"also_holds must return a list of the station's tracks, places or engines, not {names!r}"
            raise PluginError(f"rule `{answerer.label}`: {cause}")
        more = [layout.resource[name] for name in names]
        needs += more
        to_the_finish += [resource for resource in more if resource >= layout.first_engine]
    return Reservation(needs, to_the_finish)


def engine_in_the_way(state: State, needs: list[int], but: int) -> Refusal | None:
    """The refusal of a step that needs the place or the track where another engine stands with wagons."""
    layout, resources = state.layout, state.resources
    keeper = -1 if resources is None else resources.keeper(layout, needs, but)
    if resources is None or keeper < 0:
        return None
    name, track = layout.engines[keeper].name, layout.sidings[resources.engines[keeper].track].name
    if not name:
        return Refusal("", say("the engine stands at {} with wagons until its next hook", track))
    return Refusal("", say("the engine {} stands at {} with wagons until its next hook", name, track))


def reserve(before: State, after: State, reservation: Reservation, reached: float) -> None:
    """Make a hook's reservation. `reached` is when its engine is at the track, with any extra minutes."""
    assert before.resources is not None
    resources = after.resources = before.resources.copy()
    resources.free_from, resources.worked = resources.free_from.copy(), resources.worked.copy()
    if before.string:
        reservation.needs.append(before.layout.of_track(resources.engines[before.engine].track))
    for resource in reservation.needs:
        resources.free_from[resource] = reached
    for resource in reservation.to_the_finish:
        resources.free_from[resource] = after.finish
    if after.track != NO_TRACK:
        resources.worked[after.track] = after.finish
    resources.set_off, after.reservation = after.start, reservation
    resources.set_engine(after.engine, EngineState(after.at, after.finish, after.string, after.side, after.track))
