"""The station's drawings for the desk: the replay's track diagram and, where there are coordinates, its map."""

from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from yardwright import Station, say
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.yard.chart import room_of, svg_path
from yardwright_plugins.yard.chart.diagram import WAGON_LENGTHS, Point, draw
from yardwright_plugins.yard.chart.live_map import live_map

TALLER = 1.45
"""Than the replay's diagram, for a wagon's cargo to stand under its number."""
_drawn: WeakKeyDictionary[Station, tuple[dict[str, int], dict[str, Any]]] = WeakKeyDictionary()


def ground_of(outlook: Outlook) -> dict[str, Any]:
    """The diagram changes only when a track has to hold more than was foreseen, so that it does not jump about."""
    station, rakes = outlook.case.station, outlook.yard.rakes
    most, diagram = _drawn.get(station, ({}, {}))
    if not diagram or any(len(rakes[track.name]) > most[track.name] for track in station.tracks):
        most = {track.name: max(len(rakes[track.name]), most.get(track.name, 2)) for track in station.tracks}
        for step in outlook.steps:
            if (track := station.track_named.get(step["track"])) and step["id"] in outlook.made:
                most[track.name] = max(most[track.name], len(outlook.made[step["id"]].standing(track)))
        _drawn[station] = most, (diagram := _diagram(outlook, most))
    return diagram | {"map": live_map(station, say)}


def _diagram(outlook: Outlook, most: dict[str, int]) -> dict[str, Any]:
    diagram = draw(outlook.case.station, most, room_of(outlook.case))
    stretch = TALLER if diagram.wagon == WAGON_LENGTHS[0] else 1

    def taller(point: Point) -> Point:
        return point[0], round(point[1] * stretch)

    return {
        "width": diagram.width,
        "height": round(diagram.height * stretch),
        "wagon": diagram.wagon,
        "isTall": stretch > 1,
        "links": "".join(svg_path(list(map(taller, line))) for line in diagram.lines.values()),
        "roads": [vars(replace(road, y=round(road.y * stretch))) | {"name": n} for n, road in diagram.roads.items()],
        "places": [[place, taller(point)] for place, point in diagram.places.items()],
        "switches": diagram.switches,
    }
