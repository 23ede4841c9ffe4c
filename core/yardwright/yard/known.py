"""Types for options that name something in the yard, so that a misspelt name cannot leave a rule idle.

What the station lacks is an error. What today's tables lack may come tomorrow, so it is only a warning.
"""

from collections.abc import Callable, Collection
from dataclasses import fields
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from yardwright.base.errors import suggest
from yardwright.base.language import say
from yardwright.files.words import fold, misspelling
from yardwright.host.fitting import NamesInCase, OptionContext, warn
from yardwright.yard.model import Station, Wagon, YardCase, alternatives

Check = Callable[[str, YardCase, OptionContext], str]


def _checked(check: Check) -> BeforeValidator:
    def read(value: Any, info: ValidationInfo) -> Any:
        name = str(value) if type(value) in (int, float) else value
        if not isinstance(info.context, OptionContext) or not isinstance(name, str):
            return name
        info.context.needs_case = True
        return check(name, info.context.case, info.context) if isinstance(info.context.case, YardCase) else name

    return NamesInCase(read)


def _in_station(phrase: str, names: Callable[[Station], Collection[str]]) -> BeforeValidator:
    def check(name: str, case: YardCase, context: OptionContext) -> str:
        known = names(case.station)
        meant = name if name in known else case.station.nicknames.get(name)
        if meant is None or meant not in known:
            raise ValueError(say(phrase, name) + suggest(name, known))
        return meant

    return _checked(check)


def _in_tables(phrase: str, column: str) -> BeforeValidator:
    def check(name: str, case: YardCase, context: OptionContext) -> str:
        known = values_in(case, column)
        if name and name not in known:
            if close := misspelling(name, known):
                warn(say(phrase, f"`{name}`") + suggest(close, [close]))
            else:
                context.absent.setdefault(phrase, []).append(f"`{name}`")
        return name

    return _checked(check)


def values_in(case: YardCase, column: str) -> list[str]:
    """The commodities or the types that the case speaks of."""
    found = {getattr(wagon, column) for wagon in case.wagons}
    found.update(value for order in case.orders for row in order.blocks for value in alternatives(getattr(row, column)))
    if column == "commodity":
        found.update(commodity for track in case.station.tracks for commodity in track.commodities)
    return sorted(found - {""})


def has_column(case: YardCase, column: str) -> bool:
    """Whether the wagon list has this column, blank or not. A built-in one that it lacks reads as 0 or blank."""
    if any(fold(heading) == fold(column) for wagon in case.wagons for heading in wagon.extra):
        return True
    rows = case.rows_read.get("wagons")
    return any(row.heading(column) for row in rows) if rows else hasattr(Wagon, column)


def _column(name: str, case: YardCase, context: OptionContext) -> str:
    own = list(dict.fromkeys(heading for wagon in case.wagons for heading in wagon.extra))
    known = [*own, *(field.name for field in fields(Wagon)), "loaded", "tonnes"]
    found = next((column for column in known if fold(column) == fold(name)), None)
    if found is None and case.wagons:
        warn(say("the wagon list has no column `{}`", name) + suggest(name, known))
    return name if name in known else found or name


def _places(station: Station) -> list[str]:
    ends = (
        f"{track.name}.{end}"
        for track in station.tracks
        for end in (("left", "right") if station.survey else track.ends)
    )
    return [*station.junctions, *station.track_named, *ends, *(place for link in station.links for place in link[:2])]


def _engines(station: Station) -> list[str]:
    return [engine.name for engine in station.engines]


def _resources(station: Station) -> list[str]:
    return [*_places(station), *_engines(station), *station.services]


KnownCommodity = Annotated[str, _in_tables("no wagon or order has the commodity {}", "commodity")]
"""A commodity. One that the case lacks draws a warning."""
KnownType = Annotated[str, _in_tables("no wagon or order has the type {}", "type")]
"""A type of wagon. One that the case lacks draws a warning."""
KnownColumn = Annotated[str, _checked(_column)]
"""A column of the wagon list, built in or the site's own. One that the list lacks draws a warning."""
KnownTrack = Annotated[str, _in_station("no track `{}`", lambda station: station.track_named)]
"""A track of the station; any other name stops the run. A nickname becomes the track's name."""
PlaceAsWritten = Annotated[str, _in_station("no place `{}`", _places)]
"""A junction, a track or a track's end; any other name stops the run. `KnownPlace` also spells it as routes do."""
KnownEngine = Annotated[str, _in_station("the station's `engines` has no `{}`", _engines)]
KnownResource = Annotated[str, _in_station("no track, place, engine or service `{}`", _resources)]
