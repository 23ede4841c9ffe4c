"""The replay: a track diagram, its controls and a timeline, as a piece of HTML that loads nothing."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from yardwright import Say, Wagon, YardCase, plain, speaker
from yardwright_plugins.yard.chart.colours import colourings
from yardwright_plugins.yard.chart.diagram import Diagram, Point, draw
from yardwright_plugins.yard.lines import hooks_of

if TYPE_CHECKING:
    from yardwright import Step, YardPlan


def chart(plan: YardPlan, lang: str) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    say, station = speaker(lang, "yard"), plan.case.station
    diagram = draw(station, _most_wagons(plan), _room(plan.case))
    pages = Environment(loader=PackageLoader(__name__, "."), autoescape=True, undefined=StrictUndefined)
    pages.filters |= {"plain": plain, "path": _path}
    return pages.get_template("replay.jinja").render(
        say=say, station=station, diagram=diagram, film=_film(plan, diagram, say), ticks=_ticks(plan)
    )


def _most_wagons(plan: YardPlan) -> dict[str, int]:
    most = {track.name: len(plan.yards[0].standing(track)) for track in plan.case.station.tracks}
    for step, yard in zip(plan.steps, plan.yards[1:], strict=True):
        most[step.track.name] = max(most[step.track.name], len(yard.standing(step.track)))
    return most


def _room(case: YardCase) -> dict[str, float]:
    """About how many wagons each track holds, or 0 if nothing says."""
    metres = sum(wagon.length for wagon in case.wagons) / len(case.wagons) if case.wagons else 0
    return {
        track.name: min(filter(None, (track.capacity, metres and (track.length_m or 0) / metres)), default=0)
        for track in case.station.tracks
    }


def _film(plan: YardPlan, diagram: Diagram, say: Say) -> dict[str, Any]:
    """All that replay.js needs. Wagons and tracks go by their index, and a frame holds only the track that changed."""
    case, start = plan.case, plan.yards[0]
    index = {wagon.number: i for i, wagon in enumerate(case.wagons)}
    track_index = {track.name: i for i, track in enumerate(case.station.tracks)}
    done = sum(hook.done for hook in hooks_of(plan))
    frames: list[dict[str, Any]] = [
        {"do": "", "caption": say("Before the first hook"), "held": [], "route": diagram.along((start.place,))[-1:]}
    ]
    for step, yard in zip(plan.steps, plan.yards[1:], strict=True):
        made = not step.order and yard.hooks <= done
        frames.append(
            {
                "do": step.do,
                "caption": _caption(step, yard.hooks, plan.hooks, say) + (f" ({say('done')})" if made else ""),
                "label": plain(step.order.name) if step.order else str(yard.hooks),
                "done": made,
                "track": track_index[step.track.name],
                "standing": [index[wagon.number] for wagon in yard.standing(step.track)],
                "held": [index[wagon.number] for wagon in yard.held],
                "route": diagram.along(step.route) if step.route else diagram.along((yard.place,))[-1:],
            }
        )
    for frame, yard in zip(frames, plan.yards, strict=True):
        frame |= {"minute": yard.now, "clock": case.clock(yard.now), "path": _path(frame.pop("route"))}
    return {
        "wagonLength": diagram.wagon,
        "wagons": [
            {"number": plain(w.number), "about": _about(w, case, say), "loaded": w.loaded, "ready": w.ready}
            for w in case.wagons
        ],
        "tracks": [
            vars(diagram.roads[t.name]) | {"head": t.head, "standing": [index[w.number] for w in start.standing(t)]}
            for t in case.station.tracks
        ],
        "frames": frames,
        "colourings": colourings(plan, say),
        "words": {word: say(word) for word in ("Play", "Pause", "light engine")},
    }


def _caption(step: Step, hook: int, hooks: int, say: Say) -> str:
    if step.order:
        phrase = "Order {} is complete on {}" + (", and leaves" if step.order.leaves else "")
        return say(phrase, step.order.name, step.track.name)
    phrase = "Hook {} of {}: pick {} from {}" if step.do == "pick" else "Hook {} of {}: drop {} on {}"
    return say(phrase, hook, hooks, len(step.wagons), step.track.name)


def _about(wagon: Wagon, case: YardCase, say: Say) -> str:
    parts = [wagon.number, wagon.type, say("loaded" if wagon.loaded else "empty"), wagon.commodity]
    parts += [
        say("block {}", wagon.block) if wagon.block else "",
        say("for {}", "|".join(wagon.to)) if wagon.to else "",
    ]
    parts += [say("ready {}", case.clock(wagon.ready)) if wagon.ready > 0 else ""]
    return plain(" · ".join(filter(None, parts)))


def _path(points: list[Point]) -> str:
    """SVG's path through these points: level stretches, joined by S-curves."""
    path = "M{} {}h0".format(*points[0])
    for (x0, y0), (x, y) in pairwise(points):
        middle = (x0 + x) / 2
        path += f"H{x}" if y == y0 else f"C{middle:g} {y0} {middle:g} {y} {x} {y}"
    return path


def _ticks(plan: YardPlan) -> Iterator[tuple[float, str]]:
    """Round clock times for the timeline, each with how far along it is, in per cent."""
    if plan.minutes > 0:
        every = next((n for n in (1, 2, 5, 10, 15, 30, 60, 120) if plan.minutes / n <= 10), 0)
        every = every or 120 * int(plan.minutes / 1200 + 1)
        for minute in range(-(plan.case.start or 0) % every, int(plan.minutes) + 1, every):
            yield round(100 * minute / plan.minutes, 2), plan.case.clock(minute)
