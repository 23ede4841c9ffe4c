"""How long the steps in a log really took."""

from collections.abc import Iterator
from typing import NamedTuple

from yardwright import Station
from yardwright_plugins.log.journal import Entry
from yardwright_plugins.log.lists import uses
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.sites import Site
from yardwright_plugins.yard.replan.facts import InUse, Steps
from yardwright_plugins.yard.replan.situation import Situation, StepJSON
from yardwright_plugins.yard.replan.working import is_hook, is_standing

A_MOMENT = 0.02


class Timing(NamedTuple):
    """A step that was reported by itself. A report says only when it ended, so it began when it first could.

    `took` is `None` where it may have waited, and its start is not known. `listed` is what the station gave it.
    """

    step: StepJSON
    at: float
    took: float | None
    listed: float
    station: Station
    carried: int = 0
    """The wagons that the engine held before it, and those after."""


class Lateness(NamedTuple):
    """By how many minutes a train came after the time at which it was first expected."""

    minutes: float


def timings(log: Log) -> Iterator[Timing | Lateness]:
    free: dict[str, float] = {}  # when each engine ended its last step
    used: dict[str, tuple[str | None, float]] = {}  # who last needed each place and track, and until when
    expected: dict[str, float] = {}
    with log.store.reading():
        issued = dict(log.store.rows("SELECT revision, json_extract(list, '$.at') FROM lists"))
        for entry, yard in log.journal.replayed(0):
            expected = {name: expected.get(name, train.time) for name, train in yard.trains.items()}
            if entry is None or not entry.applied:
                continue
            if isinstance(entry.fact, InUse):
                used[entry.fact.name] = None, entry.at
            if not isinstance(entry.fact, Steps):
                continue
            step, station = entry.fact.steps[-1], log.sites.of(yard).base.station
            if step["do"] == "arrive" and step["train"] in expected:
                yield Lateness(_came(step, entry, yard) - expected[step["train"]])
            elif is_standing(step):
                took = entry.at - step["start"] if step.get("running") else None
                yield Timing(
                    step, entry.at, took, station.services[step["service"]].duration(len(step["wagons"])), station
                )
            elif is_hook(step):
                engine = step.get("engine", "")
                since = max(free.get(engine, 0), issued.get(step.get("new_in", 0), 0))
                yield _hook(entry, yard, log.sites.of(yard), since, used)
            for one in entry.fact.steps:
                who = one.get("engine", "") if "route" in one or is_hook(one) else None
                used |= dict.fromkeys(uses(one), (who, max(entry.at, one.get("leaves", 0))))
                free |= {} if who is None else {who: entry.at}


def _came(step: StepJSON, entry: Entry, yard: Situation) -> float:
    """A train whose track was not free came when it was last expected, and waited outside."""
    expected = yard.trains[step["train"]].time
    return expected if yard.worked.get(step["track"], 0) > expected else entry.at


def _hook(entry: Entry, yard: Situation, site: Site, since: float, used: dict[str, tuple[str | None, float]]) -> Timing:
    assert isinstance(entry.fact, Steps)
    step, engine = entry.fact.steps[-1], entry.fact.steps[-1].get("engine", "")
    held = len(yard.engines[engine].held)
    carried = 2 * held + len(step["wagons"]) * {"pick": 1, "drop": -1}.get(step["do"], 0)
    others = [until for who, until in (used.get(name, (engine, 0)) for name in uses(step)) if who != engine]
    ready = [yard.wagons[number].ready for number in yard.rakes.get(step["track"], ())]
    unreported = [one for one in entry.fact.steps[:-1] if one["do"] != "complete"]
    waited = bool(unreported) or max([since, *others, *ready]) > since + A_MOMENT
    listed = step["finish"] - step["start"] if "id" in step else _off_the_list(step, yard, site, carried)
    took = None if waited or listed is None else entry.at - since
    return Timing(step, entry.at, took, listed or 0, site.base.station, carried)


def _off_the_list(step: StepJSON, yard: Situation, site: Site, carried: int) -> float | None:
    """Its route was not reported, so it is taken to be the shortest. On a surveyed station that is too rough."""
    station, routes = site.base.station, site.judge.shunting(yard).routes
    places = yard.engines[step.get("engine", "")].at, f"{step['track']}.{step['end']}"
    ways = [] if station.survey else routes.open(routes.number[places[0]], routes.number[places[1]], 0)
    coupling = station.minutes.couple if step["do"] == "pick" else station.minutes.uncouple
    work = station.track_named[step["track"]].minutes + coupling + station.minutes.per_wagon * carried
    return ways[0].minutes + work if ways else None
