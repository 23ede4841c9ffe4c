"""The lower bound on hooks, against breadth-first search on tiny invented yards."""

from random import Random

import networkx as nx
import pytest

from yards import rule, track, wagon, yard
from yardwright.search.bound import Bound
from yardwright.yard.replay import begin
from yardwright.yard.shunting import SCALE, Shunting
from yardwright.yard.state import State


def hooks_needed(shunting, state):
    tier = next(tier for tier, cost in enumerate(shunting.rules.hook_costs) if cost)
    return Bound(shunting)(state)[tier] // SCALE - state.hooks


def placing(tracks, wagons, links=None):
    return Shunting(yard(tracks, wagons, rules=[rule("fewest-hooks")], links=links))


@pytest.mark.parametrize("seed", range(8))
def test_no_state_needs_fewer_hooks_than_the_bound(seed):
    random = Random(seed)
    tracks = [track("A", capacity=4), track("B", capacity=2), track("C", capacity=2, ends=("left", "right"))]
    links = [("lead", place, 1) for place in ("A.left", "B.left", "C.left", "C.right")]
    choices = [("A",), ("B",), ("C",), ("B", "C"), ("B", "C"), ()]
    wagons = [wagon(str(n), "AAAC"[n], to=random.choice(choices)) for n in range(4)]
    shunting = placing(tracks, wagons, links)

    def key(state):
        return (*state.rakes, state.string, state.string and state.side)

    start = begin(shunting)
    states, unvisited, backwards = {key(start): start}, [start], nx.DiGraph()
    for state in unvisited:
        for end in shunting.layout.ends:
            for after in (shunting.hook(state, end, count) for count in range(-4, 5)):
                if isinstance(after, State):
                    backwards.add_edge(key(after), key(state))
                    if states.setdefault(key(after), after) is after:
                        unvisited.append(after)
    done = [name for name, state in states.items() if not state.string and not shunting.unplaced(state)]
    backwards.add_edges_from(("done", name) for name in done)
    backwards.add_node("done")
    for name, steps in nx.single_source_shortest_path_length(backwards, "done").items():
        assert name == "done" or hooks_needed(shunting, states[name]) <= steps - 1


def test_neighbours_bound_for_different_tracks_need_a_hook_each():
    shunting = placing([track(name) for name in "ABC"], [wagon(str(n), "A", to=("BC"[n % 2],)) for n in range(6)])
    assert hooks_needed(shunting, begin(shunting)) == 7


def test_wagons_that_no_one_track_can_hold_need_several_drops():
    tracks = [track("A"), *(track(name, capacity=2) for name in "BCD")]
    shunting = placing(tracks, [wagon(str(n), "A", to=("B", "C", "D")) for n in range(5)])
    assert hooks_needed(shunting, begin(shunting)) == 4
