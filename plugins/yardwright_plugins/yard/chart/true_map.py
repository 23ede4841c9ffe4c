"""A station as it lies on the ground: a drawing to scale, turned so that the yard runs from left to right."""

from cmath import phase
from collections.abc import Iterator
from html import escape
from itertools import pairwise
from math import cos, degrees, radians

from yardwright import Station, plain, say
from yardwright.provisional.moves import Point

PIXELS_PER_METRE = 2.5
"""Enough for a name on each of two tracks that lie side by side."""
MARGIN, FOOT, LEAST_WIDTH = 40, 70, 640
SCREEN = 1000, 400
_METRES_PER_DEGREE = 111_200
_STYLE = """
.true-map path {fill: none; stroke-linejoin: round}
.true-map .link {stroke: #8a929b; stroke-width: 1}
.true-map .track {stroke: #1f66b0; stroke-width: 2.5}
.true-map .track.running {stroke: #c9770a}
.true-map .rule {stroke: #222; stroke-width: 1.5}
.true-map circle {fill: #444}
.true-map text {font: 12px sans-serif; fill: #222}
.true-map .name, .true-map .junction {text-anchor: middle; dominant-baseline: central; stroke: #fff;
  stroke-linejoin: round; paint-order: stroke}
.true-map .name {font-size: 10px; font-weight: bold; stroke-width: 4}
.true-map .junction {font-size: 7px; fill: #555; stroke-width: 2}
"""


class Ground:
    """Where things are in the drawing. A position is x + yj in pixels, with y downwards.

    `places` has the junctions and the tracks' ends, and `lines` the links and tracks, by their two places. What has
    no coordinates is left out.
    """

    def __init__(self, station: Station) -> None:
        points = dict(station.survey.points) if station.survey else {}
        lines = dict(station.survey.lines) if station.survey else {}
        for (a, b), line in lines.items():
            points.setdefault(a, line[0])
            points.setdefault(b, line[-1])
        pairs = [link[:2] for link in station.links] + [_ends(track.name) for track in station.tracks]
        lines = {(a, b): lines.get((a, b), (points[a], points[b])) for a, b in pairs if a in points and b in points}
        lon, lat = next(iter(points.values()), (0, 0))

        def flat(point: Point) -> complex:
            east = ((point[0] - lon + 180) % 360 - 180) * cos(radians(lat))
            return complex(east, lat - point[1]) * _METRES_PER_DEGREE * PIXELS_PER_METRE

        # Doubled angles add up whichever way a line runs, and half of their sum's is the yard's axis.
        axis = complex(sum((flat(line[-1]) - flat(line[0])) ** 2 for line in lines.values())) ** 0.5 or 1
        self.turn = abs(axis) / axis
        every = [flat(p) * self.turn for line in (points.values(), *lines.values()) for p in line] or [0j]
        corner = complex(min(p.real for p in every) - MARGIN, min(p.imag for p in every) - MARGIN)
        self.width = max(round(max(p.real for p in every) - corner.real) + MARGIN, LEAST_WIDTH)
        self.height = round(max(p.imag for p in every) - corner.imag) + MARGIN
        self.places = {place: flat(point) * self.turn - corner for place, point in points.items()}
        self.lines = {pair: [flat(point) * self.turn - corner for point in line] for pair, line in lines.items()}


def true_map(station: Station) -> str:
    """A stand-alone SVG with every track's name. Tracks that have no coordinates are named at its foot."""
    ground = Ground(station)
    drawn = [(track, line) for track in station.tracks if (line := ground.lines.get(_ends(track.name)))]
    junctions = [(name, ground.places[name]) for name in station.junctions if name in ground.places]
    parts = [
        f'<path class="link" d="{_path(ground.lines[a, b])}"/>' for a, b, _ in station.links if (a, b) in ground.lines
    ]
    for track, line in drawn:
        about = _text(f"{track.name}: {say(track.function)}, {say('{} m', track.length_m)}")
        kind = "track running" if track.function == "running" else "track"
        parts.append(
            f'<path class="{kind}" data-track="{_text(track.name)}" d="{_path(line)}"><title>{about}</title></path>'
        )
    for name, at in junctions:
        parts.append(f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="1.6"/>')
        parts.append(f'<text class="junction" x="{at.real:.1f}" y="{at.imag - 6:.1f}">{_text(name)}</text>')
    for track, line in drawn:
        at, angle = _middle(line)
        place = f"translate({at.real:.1f} {at.imag:.1f}) rotate({angle:.0f})"
        parts.append(f'<text class="name" transform="{place}">{_text(track.name)}</text>')
    overview, top = _overview(ground)
    height = top + ground.height + FOOT
    size = f'width="{ground.width}" height="{height}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" class="true-map" {size} viewBox="0 0 {ground.width} {height}">',
            f'<style>{_STYLE}</style><rect {size} fill="#fff"/>{overview}',
            f'<g class="ground" transform="translate(0 {top})">',
            *parts,
            *_foot(station, ground),
            "</g></svg>\n",
        ]
    )


def _overview(ground: Ground) -> tuple[str, int]:
    """A small copy and its height. A large drawing opens at its top left corner, which may well be blank."""
    if ground.width <= SCREEN[0] * 2 and ground.height <= SCREEN[1] * 2:
        return "", 0
    scale = min(SCREEN[0] / ground.width, SCREEN[1] / ground.height)
    lines = "".join(_path([point * scale + MARGIN * (1 + 1j) for point in line]) for line in ground.lines.values())
    caption = _text(say("The whole yard. Scroll down and to the right for the names."))
    frame = f"M{MARGIN} {MARGIN}h{ground.width * scale:.0f}v{ground.height * scale:.0f}H{MARGIN}z"
    overview = f'<text x="{MARGIN}" y="{MARGIN - 10}">{caption}</text><path class="link" d="{frame}{lines}"/>'
    return overview, round(ground.height * scale) + MARGIN


def _foot(station: Station, ground: Ground) -> Iterator[str]:
    """The north, the scale, the key and the credit."""
    top, bar = ground.height, 50 * PIXELS_PER_METRE
    needle = f"translate({MARGIN} {top + 8}) rotate({degrees(phase(ground.turn)):.0f})"
    yield f'<g transform="{needle}"><path class="rule" d="M0 12V-10m-4 6l4-6l4 6"/><text x="-4" y="-13">N</text></g>'
    yield f'<path class="rule" d="M80 {top + 3}v5h{bar:g}v-5"/><text x="{86 + bar:g}" y="{top + 12}">50 m</text>'
    for x, kind, word in ((270, "track", "track"), (380, "track running", "running"), (490, "link", "link")):
        yield f'<path class="{kind}" d="M{x} {top + 8}h24"/><text x="{x + 30}" y="{top + 12}">{_text(say(word))}</text>'
    absent = [track.name for track in station.tracks if _ends(track.name) not in ground.lines]
    lines = [station.survey.credit if station.survey else "", say("Not drawn: {}", ", ".join(absent)) if absent else ""]
    for i, line in enumerate(filter(None, lines)):
        yield f'<text x="{MARGIN}" y="{top + 44 + 16 * i}">{_text(line)}</text>'


def _middle(line: list[complex]) -> tuple[complex, float]:
    """The point halfway along, and the angle at which text lies upright on the line there."""
    left = sum(abs(b - a) for a, b in pairwise(line)) / 2
    for a, b in pairwise(line):
        if left < abs(b - a):
            return a + (b - a) * left / abs(b - a), (degrees(phase(b - a)) + 90) % 180 - 90
        left -= abs(b - a)
    return line[0], 0


def _ends(track: str) -> tuple[str, str]:
    return f"{track}.left", f"{track}.right"


def _path(line: list[complex]) -> str:
    return "M" + "L".join(f"{point.real:.1f} {point.imag:.1f}" for point in line)


def _text(text: str) -> str:
    return escape(plain(text))
