"""A station's own words for what its tracks are for, which the usual rules do not know."""

from collections.abc import Sequence

from yardwright import CaseFiles, Order, Station, say
from yardwright.provisional.files import listed, station_line
from yardwright_plugins.yard.reading.station_file import FUNCTIONS


def check_functions(files: CaseFiles, station: Station, orders: Sequence[Order]) -> None:
    """Show the line for the ruleset, if its rules want tracks that the station has only under words of its own."""
    present, known = list(dict.fromkeys(track.function for track in station.tracks)), files.spellings()
    own = [function for function in present if function not in FUNCTIONS]
    if station.survey and "running" in own:  # Nothing is to be parked there.
        own.remove("running")
    unknown = [function for function in own if not known.find(function)]
    if not unknown or files.faults.errors:
        return
    kinds = dict.fromkeys("delivery" if order.kind == "train" else order.kind for order in orders if not order.track)
    wanted: dict[str, dict[str, list[str]]] = {}
    for rule in files.ruleset.rules:
        for option in {"temporary-parking": ["functions"], "target-tracks": list(kinds)}.get(rule.name, ()):
            allowed = getattr(rule, option)
            usable = [function for function in present if function in allowed]
            unparked = option == "functions" and "parking" in allowed and "parking" not in present
            if allowed and (not usable or (unparked and not set(usable) & set(own))):
                wanted.setdefault(rule.label, {})[option] = [*usable, *unknown]
    if wanted:
        cause = say(
            "the ruleset does not know {}, so it keeps wagons or orders off such tracks. To use them, add this line to "
            "a ruleset.yaml that has `extends: [{}]`, and keep in each list the words that fit: {}",
            listed(unknown),
            files.ruleset.name,
            station_line("rules", wanted),
        )
        first = next(i for i, track in enumerate(station.tracks) if track.function in unknown)
        files.faults.warn(files.document.fault(("tracks", first, "function"), cause))
