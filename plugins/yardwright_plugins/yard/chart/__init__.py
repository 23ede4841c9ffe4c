"""The replay: a track diagram, its controls and a timeline, as a piece of HTML that loads nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from importlib.resources import files
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from yardwright import Say, Wagon, YardCase, plain, speaker
from yardwright_plugins.yard.chart.colours import colourings
from yardwright_plugins.yard.chart.diagram import Diagram, Point, draw
from yardwright_plugins.yard.chart.lanes import lanes, span
from yardwright_plugins.yard.chart.live_map import live_map
from yardwright_plugins.yard.hooks import departure, hooks_of, is_shift

if TYPE_CHECKING:
    from yardwright import Step, Yard, YardPlan


def chart(plan: YardPlan, lang: str) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    say, station = speaker(lang, "yard"), plan.case.station
    diagram = draw(station, _most_wagons(plan), room_of(plan.case))
    pages = Environment(loader=PackageLoader(__name__, "."), autoescape=True, undefined=StrictUndefined)
    pages.filters |= {"plain": plain, "path": svg_path}
    return pages.get_template("replay.jinja").render(
        say=say,
        # Jinja would take the braces of its type comments for its own.
        map_script=files(__name__).joinpath("live_map.js").read_text("utf-8"),
        station=station,
        diagram=diagram,
        film=_film(plan, diagram, say),
        ticks=list(_ticks(plan.case, span(plan))),
        case=plan.case,
        minutes=span(plan),
        lanes=lanes(plan, say) if is_shift(plan.case) and span(plan) else [],
    )


def _most_wagons(plan: YardPlan) -> dict[str, int]:
    most = {track.name: len(plan.yards[0].standing(track)) for track in plan.case.station.tracks}
    for step, yard in zip(plan.steps, plan.yards[1:], strict=True):
        most[step.track.name] = max(most.get(step.track.name, 0), len(yard.standing(step.track)))
    return most


def room_of(case: YardCase) -> dict[str, float]:
    """About how many wagons each track holds, or 0 if nothing says."""
    metres = sum(wagon.length for wagon in case.wagons) / len(case.wagons) if case.wagons else 0
    return {
        track.name: min(filter(None, (track.capacity, metres and (track.length_m or 0) / metres)), default=0)
        for track in case.station.tracks
    }


def _film(plan: YardPlan, diagram: Diagram, say: Say) -> dict[str, Any]:
    """All that replay.js needs. Wagons and tracks go by their index, and a frame holds only the track that changed.

    There is a frame for the end of each step, and for each train that leaves later, in the order of the clock.
    """
    case, start = plan.case, plan.yards[0]
    index = {wagon.number: i for i, wagon in enumerate(case.wagons)}
    track_index = {track.name: i for i, track in enumerate(case.station.tracks)}
    engines, hooks = [engine.name for engine in case.station.every_engine], hooks_of(plan)
    hook_of, made = {hook.step: hook for hook in hooks}, Counter(hook.step.engine for hook in hooks)
    done, served = set(plan.steps[: len(case.done)]), [s for s in plan.steps if s.service and not s.is_hook]
    routes = [svg_path(diagram.along((engine.at,))[-1:]) for engine in case.station.every_engine]
    moves = [step for step in plan.steps if step.route]
    routes += [svg_path(diagram.along(step.route)) for step in moves]
    held: list[list[int]] = [[] for _ in engines]
    ended: set[Step] = set()

    def frame(minute: float) -> dict[str, Any]:
        busy = [step for step in served if step.start <= minute and step not in ended]
        return {
            "minute": minute,
            "clock": case.clock(minute),
            "engines": [[*_whereabouts(n, engines, moves, ended, minute), held[n]] for n in range(len(engines))],
            "busy": [index[wagon.number] for step in busy for wagon in step.wagons],
        }

    frames = [frame(0) | {"do": "", "caption": say("Before the first hook"), "busy": []}]
    for minute, step, yard in sorted(_events(plan), key=lambda event: event[0]):
        if step.order and step in ended:
            caption = say("{} leaves {}", step.order.name, step.track.name)
            gone = {"do": "leave", "caption": caption, "track": track_index[step.track.name], "standing": []}
            frames.append(frame(minute) | gone)
            continue
        ended.add(step)
        standing = yard.standing(step.track) if departure(step) is None else step.wagons
        hook, engine = hook_of.get(step), engines.index(step.engine) if step.route else -1
        if hook:
            held[engine] = [index[wagon.number] for wagon in yard.held]
        was_done = not step.order and step in done
        caption = _caption(step, hook.number if hook else 0, made[step.engine], case, say)
        frames.append(
            frame(step.finish)
            | {
                "do": step.do,
                "engine": engine,
                "start": step.start,
                "caption": caption + (f" ({say('done')})" if was_done else ""),
                "label": plain(step.order.name) if step.order else str(hook.number if hook else ""),
                "done": was_done,
                "track": track_index.get(step.track.name),
                "standing": [index[wagon.number] for wagon in standing],
                "served": {index[wagon.number]: _wagon(wagon, case, say) for wagon in step.served},
            }
        )
    return {
        "map": _map(plan, say),
        "wagonLength": diagram.wagon,
        "wagons": [_wagon(wagon, case, say) for wagon in case.wagons],
        "tracks": [
            vars(diagram.roads[t.name]) | {"head": t.head, "standing": [index[w.number] for w in start.standing(t)]}
            for t in case.station.tracks
        ],
        "routes": routes,
        "frames": frames,
        "colourings": colourings(plan, say),
        "words": {word: say(word) for word in ("Play", "Pause", "light engine")},
    }


def _map(plan: YardPlan, say: Say) -> dict[str, Any] | None:
    """The station to scale, with a way for each of the film's routes."""
    drawn, engines = live_map(plan.case.station, say), {e.name: e for e in plan.case.station.every_engine}
    ways: list[dict[str, Any]] = [{"route": [engine.at]} for engine in engines.values()]
    for step, before in zip(plan.steps if drawn else (), plan.yards, strict=False):
        if step.route:
            metres = engines[step.engine].length_m + sum(w.length for w in before.of_engine(step.engine).held)
            ways.append({"route": step.route, "reversals": [one._asdict() for one in step.reversals], "metres": metres})
    return drawn and drawn | {"ways": ways, "engines": [plain(name) or say("Engine") for name in engines]}


def _events(plan: YardPlan) -> Iterator[tuple[float, Step, Yard]]:
    """A `complete` comes twice if its train has to stand: when it is formed, and when it leaves."""
    for step, yard in zip(plan.steps, plan.yards[1:], strict=True):
        yield step.finish, step, yard
        if (leaves := departure(step)) is not None:
            yield leaves, step, yard


def _whereabouts(
    engine: int, engines: list[str], moves: list[Step], ended: set[Step], minute: float
) -> tuple[int, float]:
    """The number of the route that an engine is on, and how far along it is. The first routes are where each starts."""
    route, part = engine, 1.0
    for number, step in enumerate(moves, len(engines)):
        if step.engine == engines[engine] and (step in ended or step.start < minute):
            route, part = number, 1 if step in ended or not step.travel else min((minute - step.start) / step.travel, 1)
    return route, round(part, 3)


def _wagon(wagon: Wagon, case: YardCase, say: Say) -> dict[str, Any]:
    about = _about(wagon, case, say)
    shape = {"loaded": wagon.loaded, "metres": wagon.length}
    return {"number": plain(wagon.number), "about": about, "ready": wagon.ready, **shape}


def _caption(step: Step, hook: int, hooks: int, case: YardCase, say: Say) -> str:
    if step.order and (leaves := departure(step)) is not None:
        phrase = "Order {} is complete on {}, and stands until {}"
        return say(phrase, step.order.name, step.track.name, case.clock(leaves))
    if step.order:
        phrase = "Order {} is complete on {}" + (", and leaves" if step.order.leaves else "")
        return say(phrase, step.order.name, step.track.name)
    count, track = len(step.wagons), step.track.name
    if step.arrival:
        return say("Train {} arrives on {}", step.arrival.train, track)
    if step.service and not step.is_hook:
        return say("{} on {} has ended", step.service.name, track)
    if step.do == "run":
        caption = say("The engine runs light to {}", track)
    elif step.service:
        caption = say("Hook {} of {}: {} {} on {}", hook, hooks, step.service.name, count, track)
    else:
        phrase = "Hook {} of {}: pick {} from {}" if step.do == "pick" else "Hook {} of {}: drop {} on {}"
        caption = say(phrase, hook, hooks, count, track)
    return f"{step.engine} · {caption}" if step.engine else caption


def _about(wagon: Wagon, case: YardCase, say: Say) -> str:
    parts = [wagon.number, wagon.type, say("loaded" if wagon.loaded else "empty"), wagon.commodity]
    parts += [
        say("block {}", wagon.block) if wagon.block else "",
        say("for {}", "|".join(wagon.to)) if wagon.to else "",
    ]
    parts += [say("ready {}", case.clock(wagon.ready)) if wagon.ready > 0 else ""]
    return plain(" · ".join(filter(None, parts)))


def svg_path(points: list[Point]) -> str:
    """SVG's path through these points: level stretches, joined by S-curves."""
    path = "M{} {}h0".format(*points[0])
    for (x0, y0), (x, y) in pairwise(points):
        middle = (x0 + x) / 2
        path += f"H{x}" if y == y0 else f"C{middle:g} {y0} {middle:g} {y} {x} {y}"
    return path


def _ticks(case: YardCase, minutes: float) -> Iterator[tuple[float, str]]:
    """Round clock times for the timeline, each with how far along it is, in per cent."""
    if minutes > 0:
        every = next((n for n in (1, 2, 5, 10, 15, 30, 60, 120) if minutes / n <= 10), 0)
        every = every or 120 * int(minutes / 1200 + 1)
        for minute in range(-(case.start or 0) % every, int(minutes) + 1, every):
            yield round(100 * minute / minutes, 2), case.clock(minute)
