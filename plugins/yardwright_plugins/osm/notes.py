"""What the import guessed, and what must be checked on the ground."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from yardwright import say
from yardwright_plugins.osm.clearance import APART_M, USUAL_M
from yardwright_plugins.osm.extract import MAIN_LINE
from yardwright_plugins.osm.graph import Leg, Stretch
from yardwright_plugins.osm.naming import natural
from yardwright_plugins.osm.survey import KMH, TABLES, Survey, track_ref

Note = tuple[str, str]
"""What to check, and the place that it is about, if any."""


def notes(survey: Survey) -> list[Note]:
    """What may make a plan wrong comes first."""
    return [note for kind in (_junctions, _ends, _lines, _guesses) for note in kind(survey)]


def grouped(found: list[Note]) -> list[Note]:
    """Each kind once, with all of its places."""
    places = defaultdict(list)
    for text, place in dict.fromkeys(found):
        places[text].append(place)
    return [(text, ", ".join(sorted(names, key=natural))) for text, names in places.items()]


def _junctions(survey: Survey) -> Iterator[Note]:
    for node, legs in survey.legs.items():
        name, ways, tags = survey.junction[legs[0]], survey.ways[node], survey.tags(node)
        used = Counter(leg for way in ways for leg in way)
        if tags.get("railway") in TABLES:
            yield say("A turntable or traverser is taken as fixed, with only its straightest ways."), name
        elif not ways:
            text = say("No two legs run on straight here, so each is a dead end. Is a toe missing?")
            yield from ((text, survey.junction[leg]) for leg in legs)
        elif len(used) < len(legs):
            yield say("A leg has no way through this junction. Add it to `ways` if trains use it."), name
        elif len(legs) == 3 and max(used.values()) == 2 and tags.get("railway:switch", "").endswith("_slip"):
            yield say("The map has a slip with only three legs. It is taken as a plain switch."), name
        elif len(legs) == 4 == len(ways) + 2 and (
            tags.get("railway") != "railway_crossing" or "railway:switch" in tags
        ):
            yield say("Taken as a diamond, since angles cannot tell one from a slip. Add a slip's other `ways`."), name
        elif len(legs) > 4:
            yield say("More than four legs meet here. Check its ways."), name
        if tags.get("railway") == "buffer_stop":
            yield say("The map has a buffer stop on a junction. It is ignored."), name


def _ends(survey: Survey) -> Iterator[Note]:
    for leg in (leg for stretch in survey.piece.stretches for leg in stretch.legs):
        if leg.node in survey.piece.forks:
            continue
        beyond, name = survey.beyond(leg), _end(survey, leg)
        if beyond == "box":
            yield say("The box cuts the yard here, so this is a boundary. Widen `--bbox` to get the rest."), name
        elif beyond == "missing":
            yield say("The file lacks the next node, so this is a boundary. Fetch the ways with their nodes."), name
        elif beyond == MAIN_LINE:
            yield say("A boundary with a main or branch line, which is left out."), name
        elif beyond in TABLES:
            yield say("It ends at a turntable or traverser, which is left out with the tracks beyond."), name
        elif beyond:
            yield say("A boundary with a line that is left out, such as a disused one or a tramway."), name
        elif leg.node in survey.piece.sharp:
            yield say("Two lines meet sharply here, and are taken as dead ends. Is a toe missing?"), name
        elif survey.tags(leg.node).get("railway") != "buffer_stop":
            yield say("The line ends with no buffer stop. Does it go on, or join another?"), name


def _lines(survey: Survey) -> Iterator[Note]:
    gauges = Counter(way.kind for stretch in survey.piece.stretches for way in stretch.ways)
    for stretch in survey.piece.stretches:
        name = _stretch(survey, stretch)
        for node in stretch.nodes:
            kind, meets = survey.tags(node).get("railway"), survey.extract.meets.get(node)
            passed = node in survey.piece.forks or node not in (stretch.nodes[0], stretch.nodes[-1])
            if kind in ("level_crossing", "crossing"):
                yield say("A level crossing is taken as plain track. Shorten a track that must leave it clear."), name
            if passed and node in survey.piece.cut:
                yield say("A line that branches off here is outside the box, or lacks its nodes."), name
            if passed and node not in survey.piece.forks and (kind in TABLES or meets in TABLES):
                yield say("It runs over a turntable or traverser, which is taken as plain track."), name
            elif passed and meets in (MAIN_LINE, "tram", "light_rail"):
                yield say("A main line or tramway crosses or joins here, and is left out. Keep it clear."), name
        if len(gauges) > 1 and any(way.kind == "narrow_gauge" for way in stretch.ways):
            yield say("Narrow gauge is joined to standard gauge, and plans do not tell them apart."), name
        if stretch in survey.unclear and stretch in survey.track:
            yield say("It lies too close to another to find the fouling point. {} m are allowed for.", USUAL_M), name


def _guesses(survey: Survey) -> Iterator[Note]:
    for track in survey.tracks:
        if track["function"] == "running":
            yield say("The only way to other tracks, so it is `running` and nothing is parked there."), track["name"]
    refs = Counter(map(track_ref, survey.track))
    for stretch, name in survey.track.items():
        if (ref := track_ref(stretch)) and refs[ref] > 1:
            yield say("Several tracks have one number in the map. The longest keeps it."), name
    yield say("Every other track is `parking`. Give each its real `function`."), ""
    yield say("Lengths are the map's, from where lines are {} m apart. Measure those that matter.", APART_M), ""
    yield say("The engine's place and length, the minutes and the speed of {} km/h are guesses.", KMH), ""
    yield say("Names such as T1, J1, B1 and E1 are made up, where the map has none."), ""


def _end(survey: Survey, leg: Leg) -> str:
    return survey.junction.get(leg) or f"{survey.track[leg.stretch]}.{'right' if leg.end else 'left'}"


def _stretch(survey: Survey, stretch: Stretch) -> str:
    return survey.track.get(stretch) or "–".join(survey.junction[leg] for leg in stretch.legs)
