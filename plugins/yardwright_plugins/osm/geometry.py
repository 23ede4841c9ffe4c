"""Distances and directions on the ground. A yard is small enough to be taken as flat."""

from collections.abc import Sequence
from itertools import pairwise
from math import atan2, cos, degrees, hypot, radians

Point = tuple[float, float]
"""Longitude and latitude."""


def offset(a: Point, b: Point) -> tuple[float, float]:
    """The metres east and north from `a` to `b`, on the WGS 84 ellipsoid."""
    lat = radians(a[1] + b[1]) / 2
    east = ((b[0] - a[0] + 180) % 360 - 180) * (111412.84 * cos(lat) - 93.5 * cos(3 * lat))
    return east, (b[1] - a[1]) * (111132.92 - 559.82 * cos(2 * lat))


def distance(a: Point, b: Point) -> float:
    return hypot(*offset(a, b))


def length(line: Sequence[Point]) -> float:
    return sum(distance(a, b) for a, b in pairwise(line))


def bearing(a: Point, b: Point) -> float:
    return degrees(atan2(*offset(a, b)))


def bend(one: float, other: float) -> float:
    """The degrees by which a train turns between two legs that leave a node at these bearings."""
    return abs((one - other) % 360 - 180)


def to_segment(point: Point, a: Point, b: Point) -> float:
    """The metres from a point to the straight line between `a` and `b`."""
    (x, y), (dx, dy) = offset(a, point), offset(a, b)
    part = min(max((x * dx + y * dy) / (dx * dx + dy * dy), 0), 1) if dx or dy else 0
    return hypot(x - part * dx, y - part * dy)


def along(line: Sequence[Point], metres: float) -> Point:
    """The point that far along a line, or its end."""
    for a, b in pairwise(line):
        if metres < (step := distance(a, b)):
            return a[0] + (b[0] - a[0]) * metres / step, a[1] + (b[1] - a[1]) * metres / step
        metres -= step
    return line[-1]


def between(line: Sequence[Point], start: float, stop: float) -> list[Point]:
    """The part of a line between two distances from its start."""
    inner, metres = [], 0.0
    for a, b in pairwise(line[:-1]):
        metres += distance(a, b)
        if start < metres < stop:
            inner.append(b)
    return [along(line, start), *inner, along(line, stop)]


def simplified(line: Sequence[Point], metres: float) -> list[Point]:
    """Few enough points to stay within `metres` of the line, by Douglas and Peucker's method."""
    kept, spans = {0, len(line) - 1}, [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        gaps = ((to_segment(line[i], line[first], line[last]), i) for i in range(first + 1, last))
        gap, farthest = max(gaps, default=(0, 0))
        if gap > metres:
            kept.add(farthest)
            spans += [(first, farthest), (farthest, last)]
    return [line[i] for i in sorted(kept)]
