"""What live_map.js needs to draw a station to scale, in the replay or in any other page."""

from cmath import phase
from math import degrees
from typing import Any

from yardwright import Say, Station, plain
from yardwright_plugins.yard.chart.true_map import PIXELS_PER_METRE, Ground

_WORDS = ("Zoom in", "Zoom out", "Whole yard", "Follow the hook", "Reverse at {}", "Map")


def live_map(station: Station, say: Say) -> dict[str, Any] | None:
    """As JSON, with positions in metres. `None` if no track has coordinates."""
    ground = Ground(station)
    lines = {track: ground.lines.get((f"{track.name}.left", f"{track.name}.right")) for track in station.tracks}
    if not station.survey or not any(lines.values()):
        return None
    absent = [track.name for track, line in lines.items() if not line]
    notes = [station.survey.credit, say("Not drawn: {}", ", ".join(absent)) if absent else ""]
    return {
        "north": round(degrees(phase(ground.turn))),
        "places": [[place, _metres(point)] for place, point in ground.places.items()],
        "junctions": list(station.junctions),
        "lines": [[a, b, list(map(_metres, line))] for (a, b), line in ground.lines.items()],
        "tracks": [
            {
                "name": track.name,
                "head": track.head,
                "metres": track.length_m,
                "running": track.function == "running",
                "about": plain(f"{track.name} · {say(track.function)} · {say('{} m', track.length_m)}"),
            }
            for track in station.tracks
        ],
        "note": plain(" · ".join(filter(None, notes))),
        "words": {word: say(word, *["{}"] * word.count("{}")) for word in _WORDS},
    }


def _metres(point: complex) -> tuple[float, float]:
    return round(point.real / PIXELS_PER_METRE, 1), round(point.imag / PIXELS_PER_METRE, 1)
