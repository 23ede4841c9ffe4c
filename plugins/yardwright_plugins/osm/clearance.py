"""How far from a junction a wagon must stand to be clear of the lines beside it."""

from collections import defaultdict
from itertools import pairwise, product
from math import ceil

from yardwright_plugins.osm.geometry import Point, along, distance, offset, to_segment
from yardwright_plugins.osm.graph import Leg, Piece, Stretch

APART_M = 3.5
"""The distance between two lines' centres at the fouling point."""
FARTHEST_M = 100
"""Lines that have not drawn apart by then are mapped too close, or have a narrow gauge."""
USUAL_M = 30
"""What is taken where the map does not show the fouling point."""
_CELL_M = 12


class Clearance:
    def __init__(self, piece: Piece) -> None:
        self._origin = piece.stretches[0].line[0]
        self._cells: dict[tuple[int, int], list[tuple[Stretch, Point, Point]]] = defaultdict(list)
        for stretch in piece.stretches:
            for a, b in pairwise(stretch.line):
                steps = range(0, ceil(distance(a, b)) + _CELL_M, _CELL_M)
                for cell in {self._cell(along((a, b), metres)) for metres in steps}:
                    self._cells[cell].append((stretch, a, b))

    def of(self, leg: Leg) -> int | None:
        """The metres from a leg's junction to its fouling point, or `None` if the map shows none."""
        line = leg.line
        for metres in range(ceil(APART_M), FARTHEST_M):
            if metres > leg.stretch.metres or self._is_clear(along(line, metres), leg.stretch):
                return metres
        return None

    def _is_clear(self, point: Point, own: Stretch) -> bool:
        x, y = self._cell(point)
        near = (found for cell in product((x - 1, x, x + 1), (y - 1, y, y + 1)) for found in self._cells.get(cell, ()))
        return all(stretch is own or to_segment(point, a, b) >= APART_M for stretch, a, b in near)

    def _cell(self, point: Point) -> tuple[int, int]:
        east, north = offset(self._origin, point)
        return int(east // _CELL_M), int(north // _CELL_M)
