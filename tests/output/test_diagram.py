import random
from collections import defaultdict
from itertools import combinations, pairwise

import pytest

import yardwright
from yardwright import Station, Track
from yardwright_plugins.yard.chart.diagram import draw


def random_station(chance):
    """Any graph at all: loops, rings, tracks joined end to end or to themselves, and parts that nothing reaches."""
    ends = [("left",), ("left",), ("right",), ("left", "right"), ("right", "left")]
    tracks = [Track(name=f"T{i}", function="parking", ends=chance.choice(ends)) for i in range(chance.randint(1, 7))]
    junctions = tuple(f"J{i}" for i in range(chance.randint(0, 3)))
    places = [*junctions, *(f"{track.name}.{side}" for track in tracks for side in ("left", "right"))]
    links = tuple((*chance.sample(places, 2), 1) for _ in range(chance.randint(0, 11)))
    return Station(tracks=tuple(tracks), junctions=junctions, links=links, engine_at=chance.choice(places))


@pytest.mark.parametrize("seed", range(40))
def test_any_yard_is_drawn_whole_with_nothing_on_top_of_anything(seed):
    chance = random.Random(seed)
    station = random_station(chance)
    most = {track.name: chance.randint(0, 25) for track in station.tracks}
    diagram = draw(station, most, defaultdict(int))
    for name, road in diagram.roads.items():
        assert road.right - road.left >= most[name] * diagram.wagon
        assert 0 < road.left < road.right < diagram.width
        assert 0 < road.y < diagram.height
    for a, b in combinations(diagram.roads.values(), 2):
        assert abs(a.y - b.y) >= 18 or a.right < b.left or b.right < a.left
    assert len({diagram.places[place] for place in diagram.switches}) == len(diagram.switches)
    for a, b, _ in station.links:
        line = diagram.lines.get((a, b)) or diagram.lines[b, a][::-1]
        assert (line[0], line[-1]) == (diagram.places[a], diagram.places[b])
        assert {diagram.places[a], diagram.places[b]} <= set(diagram.along((a, b)))


def test_a_ladder_yard_has_no_crossing_and_is_the_same_each_time():
    station = yardwright.load("petrochemical").station
    diagram = draw(station, defaultdict(int), defaultdict(int))
    assert diagram == draw(station, defaultdict(int), defaultdict(int))
    parking = [name for name in sorted(diagram.roads, key=lambda name: diagram.roads[name].y) if name[0] == "P"]
    assert parking == [track.name for track in station.tracks if track.name[0] == "P"]
    pieces = [piece for line in diagram.lines.values() for piece in pairwise(line)]
    pieces += [((road.left, road.y), (road.right, road.y)) for road in diagram.roads.values()]
    for ((ax, ay), (bx, by)), ((cx, cy), (dx, dy)) in combinations(pieces, 2):
        assert max(ax, cx) >= min(bx, dx) or (ay - cy) * (by - dy) >= 0
