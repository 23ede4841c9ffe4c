"""The stops that the rules book for each engine."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Any

from yardwright.base.errors import Fault, InputError, PluginError
from yardwright.base.language import say
from yardwright.host.asking import Answerer
from yardwright.host.calls import call_plugin
from yardwright.yard.model import Station
from yardwright.yard.routes import Routes
from yardwright.yard.shift import Stop


class Booked:
    """A rule's `Stop`, with its place in full."""

    def __init__(self, rule: str, stop: Stop) -> None:
        self.rule, self.stop, self.at = rule, stop, stop.at
        self.begins, self.ends = float(stop.begins), float(stop.ends)


def booked_stops(asked: list[Answerer], station: Station) -> dict[str, list[Booked]]:
    """Each engine's stops in turn, by its name. An engine that has none is left out."""
    found = {}
    for engine in station.every_engine:
        stops = [Booked(one.label, stop) for one in asked for stop in _answer(one, engine.name, station)]
        stops.sort(key=lambda stop: stop.begins)
        for first, second in pairwise(stops):
            if first.at != second.at and (second.begins < first.ends or first.begins == inf):
                cause = say("an engine cannot stand at {} and at {} at the same time", first.at, second.at)
                raise InputError(Fault("", second.rule, cause))
        if stops:
            found[engine.name] = stops
    return found


def _answer(answerer: Answerer, engine: str, station: Station) -> list[Stop]:
    answer, who = answerer.ask((engine,)) or (), f"rule `{answerer.label}`"
    stops: list[Any] = call_plugin(who, list, answer) if isinstance(answer, Iterable) else [None]
    for stop in stops:
        if not isinstance(stop, Stop):
            raise PluginError(f"{who}: engine_stops must return a list of `Stop`, not {answer!r}")
        if station.place(stop.at) not in Routes(station).number:
            raise PluginError(f"{who}: engine_stops names `{stop.at}`, which is no place in the station")
        if not (stop.begins < stop.ends < inf or stop.begins == stop.ends == inf):
            raise PluginError(f"{who}: a `Stop` has no times, or `begins` before it `ends`, unlike {stop!r}")
    return [replace(stop, at=station.place(stop.at)) for stop in stops]
