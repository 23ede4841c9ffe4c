"""The text of station.yaml: an entry to a line, with a `line` of points on a second."""

import json
import re
from typing import Any

from yardwright import say
from yardwright_plugins.osm.naming import natural
from yardwright_plugins.osm.survey import KMH, Entry, Survey

CREDIT = "© OpenStreetMap contributors, openstreetmap.org/copyright (ODbL)"
SECTIONS = ("tracks", "junctions", "links")
_LAST = ("osm", "at", "line")
_WORDS = ("y", "n", "yes", "no", "on", "off", "true", "false", "null")


class Bare(str):
    """A value that stood in a file without quotes, and is written back so."""


def station_text(survey: Survey) -> str:
    engine = next(iter(survey.outlets()), None) or next(j["name"] for j in survey.junctions if {"toe", "ways"} & {*j})
    order = {junction["name"]: i for i, junction in enumerate(survey.junctions)}
    entries = {
        "tracks": sorted(survey.tracks, key=lambda entry: natural(entry["name"])),
        "junctions": sorted(survey.junctions, key=lambda entry: natural(entry["name"])),
        "links": sorted(survey.links, key=lambda link: order.get(link["from"], order.get(link["to"], 0))),
    }
    about = {
        "tracks": [
            say("`length_m` is what lies clear of other lines. `ends` are those from which it is worked."),
            say("`function` may be marshalling, parking, loading, unloading, emergency or running."),
            say("`line` draws it, from left to right. Keep `osm`: a later import finds the track by it."),
        ],
        "junctions": [say("A train passes from a `toe` to each other neighbour, or between the pairs in `ways`.")],
        "links": [say("The lines between the places, on which no wagon stands.")],
    }
    lines = [
        "# " + say("Imported from a map. See map.svg for the names, and to-check.txt for what was guessed."),
        "# " + say("Edit it freely: a second import into this folder keeps your changes."),
        "format: 1",
        "kind: yard",
        f"credit: {flow(CREDIT)}",
        "ruleset: standard",
        "",
        "# " + say("Guesses, since a map does not have them."),
        f"kmh: {KMH}",
        f"engine: {flow({'at': engine, 'length_m': 15})}",
        "minutes: {couple: 3, uncouple: 2, reverse: 1}",
    ]
    for section in SECTIONS:
        lines += ["", *(f"# {line}" for line in about[section]), f"{section}:"]
        lines += (f"  - {entry_text(entry, 4)}" for entry in entries[section])
    return "\n".join(lines) + "\n"


def entry_text(entry: Entry, column: int) -> str:
    """An entry that begins in this column."""
    if entry.keys() == {"from", "to", "length_m"}:
        return f"[{flow(entry['from'])}, {flow(entry['to'])}, {flow(entry['length_m']).removesuffix(' m')} m]"
    first = {key: value for key, value in entry.items() if key not in _LAST}
    text = flow(first | {key: entry[key] for key in _LAST[:-1] if key in entry})
    return f"{text[:-1]},\n{' ' * column} line: {flow(entry['line'])}}}" if "line" in entry else text


def flow(value: Any) -> str:
    """YAML on one line, in which text stays text for any reader."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    if not isinstance(value, str) or (isinstance(value, Bare) and re.fullmatch(r"[\w.+-][\w .+-]*", value)):
        return str(value)
    safe = re.fullmatch(r"[^\W\d_][\w.-]*", value) and value.lower() not in _WORDS
    return value if safe else json.dumps(value, ensure_ascii=False)
