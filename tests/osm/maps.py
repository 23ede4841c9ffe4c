"""Invented maps, drawn in metres east and north of a point in the open sea."""

import json
from itertools import pairwise
from xml.sax.saxutils import quoteattr

LON, LAT = 3.0, 56.0


def degrees(x, y):
    return round(LON + x / 62_393, 7), round(LAT + y / 111_342, 7)


class Map:
    """Ways that pass the same point share a node."""

    def __init__(self, first_id=1, step=1):
        self.ids, self.tags, self.ways, self.first_id, self.step = {}, {}, [], first_id, step

    def node(self, point, **tags):
        node = self.ids.setdefault(point, self.first_id + self.step * len(self.ids))
        self.tags.setdefault(node, {}).update({key.replace("__", ":"): value for key, value in tags.items()})
        return node

    def way(self, *points, **tags):
        tags = {"railway": "rail"} | {key.replace("__", ":"): value for key, value in tags.items()}
        self.ways.append(([self.node(point) for point in points], tags))
        return self

    def metres(self):
        at = {node: complex(*point) for point, node in self.ids.items()}
        return sum(abs(at[a] - at[b]) for nodes, _ in self.ways for a, b in pairwise(nodes))

    def xml(self, without=()):
        def tags(found):
            return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in found.items())

        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for point, node in self.ids.items():
            lon, lat = degrees(*point)
            lines += [f'  <node id="{node}" lon="{lon}" lat="{lat}">{tags(self.tags[node])}</node>'] * (
                point not in without
            )
        for way, (nodes, found) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            lines.append(f'  <way id="{way}">{refs}\n    {tags(found)}</way>')
        return "\n".join([*lines, "</osm>\n"]).replace("></node>", "/>").replace("//>", "/></node>")

    def json(self, geometry=False, **more):
        """As Overpass answers: ways first, and each node once more without its tags."""
        at = {node: dict(zip(("lon", "lat"), degrees(*point), strict=True)) for point, node in self.ids.items()}
        elements = [
            {"type": "way", "id": way, "nodes": nodes, "tags": tags}
            | ({"geometry": [at[node] for node in nodes]} if geometry else {})
            for way, (nodes, tags) in enumerate(self.ways, 1)
        ][::-1]
        elements += [{"type": "node", "id": node, **at[node], "tags": tags} for node, tags in self.tags.items() if tags]
        elements += [] if geometry else [{"type": "node", "id": node, **at[node]} for node in at]
        return json.dumps({"version": 0.6, "elements": elements, **more})


def works(**ids):
    """The map of docs/millbrook.osm."""
    plan = Map(**ids)
    plan.way((-80, -30), (0, -30), (300, -30), usage="main")
    plan.way((0, -30), (40, -25), (100, -4), (130, 0), (220, 0), service="spur")
    plan.way((220, 0), (260, 0), (460, 0), (500, 0), service="yard", railway__track_ref="1")
    plan.way((220, 0), (260, 5), (420, 5), (460, 5), (500, 0), service="yard", railway__track_ref="2")
    plan.way((260, 5), (300, 10), (400, 10), (406, 10), service="yard", railway__track_ref="3")
    plan.way((500, 0), (620, 0), service="yard")
    plan.way((130, 0), (170, 6), (230, 30), (300, 45), (380, 45), service="spur")
    plan.way((300, 45), (335, 52), (400, 52), service="spur")
    plan.way((700, 150), (760, 150), (860, 150), service="spur").way((760, 150), (800, 156), (860, 156), service="spur")
    for ref, point in enumerate([(130, 0), (220, 0), (260, 5), (500, 0)], 1):
        plan.node(point, railway="switch", ref=str(ref))
    for point in (400, 10), (620, 0), (380, 45):
        plan.node(point, railway="buffer_stop")
    plan.node((230, 30), railway="level_crossing")
    return plan
