"""What each page is shown, in its reader's language. static/types.d.ts has the shapes."""

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from yardwright import Order, Wagon, say
from yardwright.provisional.files import DAY
from yardwright_plugins.desk.keys import posts_of
from yardwright_plugins.desk.work import papers
from yardwright_plugins.desk.work.ground import ground_of
from yardwright_plugins.desk.work.steps import Steps
from yardwright_plugins.log.lists import unacknowledged
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.papers.amendment import proposal_report
from yardwright_plugins.log.papers.glance import alerts, shortfalls, standings
from yardwright_plugins.log.reports import CannotBeTrue
from yardwright_plugins.log.ticking import repair_cells
from yardwright_plugins.log.wording import told
from yardwright_plugins.yard.cargo import hazard, remarks
from yardwright_plugins.yard.chart.colours import PALETTE
from yardwright_plugins.yard.replan.situation import Kind, as_data
from yardwright_plugins.yard.replan.working import is_standing

RECENT = 40
JSON = dict[str, Any]


class View(NamedTuple):
    """`page` is "desk", "ground" for the desk's drawings, or "crew" or "rack" with its `name`."""

    page: str
    name: str
    lang: str


def event(name: str, data: object) -> bytes:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return f"event: {name}\ndata: {text}\n\n".encode(errors="replace")


def shift(log: Log) -> bytes:
    return json.dumps(log.shift()).encode()


def events(log: Log, views: Sequence[View], discarded: int) -> dict[View, bytes]:
    with log.store.reading():
        sight = _Sight(log)
        return {view: sight.event(view, discarded) for view in views}


class _Sight:
    """One forecast, and the parts of it that several pages share."""

    def __init__(self, log: Log) -> None:
        self.log, self.outlook = log, log.outlook()
        self.yard, self.case, self.station = self.outlook.yard, self.outlook.case, self.outlook.case.station
        self.steps, self.posts = Steps(self.outlook, log.sites.clock.wall), posts_of(self.station)

    def event(self, view: View, discarded: int) -> bytes:
        if view.page == "ground":
            return event("ground", ground_of(self.outlook))
        if view.page == "desk":
            return event("view", self._shared | self._desk() | {"proposal": self._proposal(discarded)})
        if view.name not in self.posts["crew" if view.page == "crew" else "rack"]:
            return event("trouble", say("no engine {}" if view.page == "crew" else "no rack {}", f"`{view.name}`"))
        return event("view", self._shared | {"steps": self._steps_of(view)})

    @cached_property
    def _shared(self) -> JSON:
        outlook, yard, waiting = self.outlook, self.yard, unacknowledged(self.outlook.listing, self.yard)
        return {
            "station": self.case.name,
            "shift": yard.shift,
            "seq": self.log.version()[0],
            "revision": outlook.listing.revision,
            "now": outlook.now,
            "start": self.case.start,
            "isRehearsal": not self.log.sites.clock.wall,
            "stale": outlook.stale(),
            "alerts": list(alerts(outlook)),
            "repair": repair_cells(self.station),
            "engines": [
                {"name": name, "at": engine.at, "held": engine.held, "isOut": self._is_out("engine", name)}
                | {"isUntold": name in waiting}
                for name, engine in yard.engines.items()
            ],
            "tracks": [
                {"name": track.name, "ends": track.ends, "wagons": yard.rakes[track.name]}
                | {"isOut": self._is_out("track", track.name)}
                for track in self.station.tracks
            ],
        }

    def _is_out(self, kind: Kind, name: str) -> bool:
        return self.yard.restriction(kind, name) is not None

    def _steps_of(self, view: View) -> list[JSON]:
        if view.page == "crew":
            own = [step for step in self.outlook.steps if "route" in step and step.get("engine", "") == view.name]
        else:
            own = [step for step in self.outlook.steps if is_standing(step) and step["track"] == view.name]
        return list(map(self.steps.in_full, own))

    def _desk(self) -> JSON:
        yard, undone, last = self.yard, self.log.journal.undone(), self.log.last_that_counts()
        recent = list(self.log.entries(max(self.log.version()[0] - RECENT, 0)))
        return {
            "tracks": [
                shown
                | {
                    "function": say(track.function),
                    "capacity": track.capacity,
                    "isDoubtful": track.name in yard.doubtful,
                }
                for shown, track in zip(self._shared["tracks"], self.station.tracks, strict=True)
            ],
            "junctions": [{"name": name, "isOut": self._is_out("junction", name)} for name in self.station.junctions],
            "racks": self.posts["rack"],
            "services": list(self.station.services),
            "wagons": self._wagons(),
            "lost": list(yard.lost),
            "steps": list(map(self.steps.in_full, self.outlook.steps)),
            "past": self.steps.past(),
            "orders": self._orders(),
            "trains": [
                {"name": name, "time": train.time - yard.zero, "tracks": train.tracks, "wagons": yard.rakes[name]}
                for name, train in sorted(yard.trains.items(), key=lambda item: item[1].time)
            ],
            "shortfalls": list(shortfalls(self.outlook)),
            "recent": [
                {"seq": entry.seq, "at": entry.at - yard.zero, "told": told(entry, self._clock), "flags": entry.said()}
                | {"by": entry.sent.get("by") or "", "note": entry.sent.get("note") or ""}
                | {"name": entry.name, "isUndone": entry.seq in undone}
                for entry in reversed(recent)
            ],
            "last": last and {"name": last.name, "told": told(last, self._clock)},
            "tabs": [
                {"name": name, "title": say(one.tab), "isJob": one.is_job, "takesDays": one.takes_days}
                for name, one in papers.PAPERS.items()
                if one.tab and one.applies(self.case)
            ],
            "palette": PALETTE,
        }

    def _clock(self, minute: float) -> str:
        return self.case.clock(minute - self.yard.zero)

    def _wagons(self) -> list[JSON]:
        purposes = {entry["wagon"]: entry["order"] for entry in self.outlook.listing.assigned}
        purposes |= {n: step["order"] for step in self.outlook.steps if "order" in step for n in step["wagons"]}
        served = {number: step["service"] for step in self.yard.running.values() for number in step["wagons"]}
        places = self.yard.whereabouts()
        return [
            self._wagon(wagon, purposes.get(number, ""), served.get(number, ""))
            for number, wagon in self.yard.wagons.items()
            if places.get(number, ("left",))[0] != "left"
        ]

    def _wagon(self, wagon: Wagon, order: str, service: str) -> JSON:
        """Keys with nothing to say are left out, since a large yard is sent whole."""
        ready, defect = wagon.ready - self.yard.zero, self.yard.defects.get(wagon.number)
        busy = service or (say("ready {}", self.case.clock(ready)) if ready > self.outlook.now else "")
        shown = {"number": wagon.number, "type": wagon.type, "cargo": wagon.commodity, "load": wagon.load}
        shown |= {"metres": wagon.length, "order": order, "to": "|".join(wagon.to), "busy": busy, "defect": defect}
        shown |= {"services": " > ".join(wagon.services), "hazard": hazard(wagon), "remark": remarks(wagon)}
        return {key: value for key, value in (shown | {"isOut": self._is_out("wagon", wagon.number)}).items() if value}

    def _orders(self) -> list[JSON]:
        return [
            {"name": one.order.name, "state": one.state, "said": say(one.state), "track": one.track}
            | {"due": one.order.due, "finish": one.finish, "slack": one.slack, "reason": one.reason}
            | {"isUrgent": one.order.urgent, "rows": list(map(self._cells, one.order.blocks))}
            for one in standings(self.outlook)
        ]

    def _cells(self, row: Order) -> dict[str, str]:
        """An order's row as it would be typed, for the form that changes it."""
        data = as_data(row) | {"order": row.name, "services": " > ".join(row.services)}
        data |= {"wagons": "" if row.tonnes else row.wagons or "all"}
        if row.due is not None:
            is_today = self.case.start is not None and 0 <= row.due < DAY / 2 and row.due % 1 == 0
            data["due"] = self.case.clock(row.due) if is_today else row.due
        cells = {**row.extra, **{k: v for k, v in data.items() if k not in ("name", "later", "tags", "extra")}}
        return {
            heading: "|".join(cell) if isinstance(cell, list) else "yes" if cell is True else str(cell)
            for heading, cell in cells.items()
        }

    def _proposal(self, discarded: int) -> JSON | None:
        number = self.log.version()[2]
        if number in (discarded, self.outlook.listing.proposal):
            return None
        with suppress(CannotBeTrue):
            new = self.log.proposal(number).new
            return {
                "id": number,
                "outdated": None if new.is_whole else new.stale(),
                "paper": papers.as_json(proposal_report(new, self.outlook, False)),
                "steps": list(map(Steps(new, True).brief, new.steps)),
            }
        return None
