"""Asking the station's strategies which wagons to take, and where to park."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import groupby
from typing import Any, TypeVar

from yardwright.base.errors import PluginError
from yardwright.host.calls import call_plugin
from yardwright.search.solutions import rerouted
from yardwright.search.strategy import Group, Strategy
from yardwright.yard.blocks import Block, Rake
from yardwright.yard.model import Wagon
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import State

T = TypeVar("T")
MOST_PARKING_TRACKS = 40  # the nearest


def strategies_of(shunting: Shunting) -> list[Strategy]:
    return [strategy for strategy in shunting.case.ruleset.strategies if isinstance(strategy, Strategy)]


def narrowed(
    strategies: Sequence[Strategy],
    method: str,
    options: Sequence[T],
    arguments: Callable[[Sequence[T]], tuple[Any, ...]],
) -> Sequence[T]:
    """What is left of the options after each strategy's turn."""
    for strategy in strategies:
        who = f"strategy `{strategy.label}`"
        kept = call_plugin(who, getattr(strategy, method), *arguments(options))
        kept = list(kept) if isinstance(kept, Iterable) else None
        if kept is None or not all(isinstance(one, Hashable) for one in kept) or not set(kept) <= set(options):
            raise PluginError(f"{who} failed in {method}: it returned something that it was not given")
        options = kept
    return options


def groups_of(
    shunting: Shunting, state: State, wagons: Sequence[Wagon], grade: Callable[[Wagon], list[float]]
) -> list[Group]:
    """These wagons as coupled groups of one grade each: the lowest grade first, then the largest, then the handiest."""
    chosen, groups = set(wagons), []
    for siding, rake in zip(shunting.layout.sidings, state.rakes, strict=True):
        ahead = 0
        for kind, run in groupby(shunting.rules.wagons_in(rake), lambda w: grade(w) if w in chosen else None):
            coupled = tuple(run)
            behind = len(rake) - ahead - len(coupled)
            if kind is not None:
                from_tail = len(siding.ends) == 2 and behind < ahead
                groups.append(Group(siding.track, *((coupled[::-1], behind) if from_tail else (coupled, ahead))))
            ahead += len(coupled)
    return sorted(groups, key=lambda group: (grade(group.wagons[0]), -len(group.wagons), group.ahead))


def preferred_wagons(shunting: Shunting, state: State, block: Block) -> Rake:
    """The standing wagons that the strategies would choose from for a block. None if they leave the choice open."""
    strategies, rules = strategies_of(shunting), shunting.rules
    suited = "".join([wagon for wagon in "".join(state.rakes) if block.suited[ord(wagon)]])
    if not strategies or not suited or not block.enough(suited):
        return ""
    code = dict(zip(rules.wagons_in(suited), suited, strict=True))
    wagons = narrowed(strategies, "wagons", list(code), lambda some: (block.row, some, state))
    groups: Sequence[Group] = groups_of(shunting, state, wagons, lambda _: [])
    if any(block.enough("".join(code[wagon] for wagon in group.wagons)) for group in groups):
        groups = narrowed(strategies, "groups", groups, lambda some: (block.row, some, state))
    kept = "".join(code[wagon] for group in groups for wagon in group.wagons)
    return kept if len(kept) < len(suited) else ""


def preferred_parking(shunting: Shunting, state: State, size: int) -> list[int]:
    """The tracks on which the strategies would park so many of the engine's wagons. None if they do not mind."""
    strategies, layout = strategies_of(shunting), shunting.layout
    if all(type(strategy).parking is Strategy.parking for strategy in strategies):
        return []
    distances = layout.routes.distances(state.at)
    ends = sorted((end for end in layout.ends if end.side == state.side), key=lambda end: distances[end.place])
    drops = [shunting.hook(state, end, -size) for end in ends[:MOST_PARKING_TRACKS] if end.track != state.track]
    made = sorted((drop for drop in drops if isinstance(drop, State)), key=lambda drop: drop.now)
    minutes = {layout.sidings[drop.track].track: drop.route.minutes for drop in made if drop.route}
    kept = narrowed(strategies, "parking", list(minutes), lambda some: (some, minutes, state)) if minutes else ()
    return [layout.track_number[track.name] for track in kept]


def parked_as_preferred(shunting: Shunting, start: State, end: State) -> State:
    """The plan with wagons parked where the strategies would have them, wherever that costs no more."""
    states = end.history()
    for index in range(len(start.history()), len(states)):
        before, drop = states[index - 1], states[index]
        if drop.count >= 0:
            continue
        preferred = preferred_parking(shunting, before.for_engine(drop.engine), -drop.count)
        if preferred and drop.track not in preferred:
            other = _with_tracks_exchanged(shunting, before, states[index:], drop.track, preferred[0])
            if other is not None and shunting.costs(other) <= shunting.costs(states[-1]):
                states = other.history()
    return states[-1]


def _with_tracks_exchanged(shunting: Shunting, state: State, steps: list[State], one: int, other: int) -> State | None:
    """The yard after the same steps, with each hook on one of these tracks made on the other."""
    for step in steps:
        if step.count:
            ends = shunting.layout.sidings[{one: other, other: one}.get(step.track, step.track)].ends
            end = next((end for end in ends if end.side == step.side), ends[0])
            after = shunting.hook(state.for_engine(step.engine), end, step.count)
        else:
            after = rerouted(shunting, state, step.move())
        if not isinstance(after, State):
            return None
        state = after
    return state
