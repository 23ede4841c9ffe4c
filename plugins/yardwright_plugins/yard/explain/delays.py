"""What set the time of an order, or of the whole plan: its critical path, and the bottleneck on it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from yardwright import Cell, Step, Table, YardPlan, say
from yardwright_plugins.yard.hooks import departure, hooks_of

TOLERANCE = 0.011
_HOOK = re.compile(r"\d+[a-z]*")


class Link(NamedTuple):
    """A stretch of the critical path, which `resource` spent on `what`."""

    start: float
    finish: float
    resource: str
    what: str = ""


class Delays:
    def __init__(self, plan: YardPlan) -> None:
        self.plan, self.case, self.steps = plan, plan.case, plan.steps
        self.hooks = {hook.step: hook for hook in hooks_of(plan)}
        self.completed = {step.order.name: step for step in plan.steps if step.order}
        self.late = {
            name: step.finish - step.order.due
            for name, step in self.completed.items()
            if step.order and step.order.due is not None and step.finish > step.order.due + 0.05
        }

    def of_order(self, name: str) -> tuple[str, Table]:
        """What took longest before a filled order, and the path to it."""
        path = self.path(self.completed[name])
        told = [say("{} min late", round(self.late[name], 1))] if name in self.late else []
        told += [say("of the time until then, {} min went on {}", minutes, what) for what, minutes in _longest(path)]
        return say("; ").join(told), self._table(f"{name}-path", say("What set the time of {}", name), path)

    def of_plan(self) -> tuple[list[tuple[str, Cell]], list[Table]]:
        path = self.path(max(self.steps, key=lambda step: step.finish))
        on_path, busy = _minutes(path), defaultdict[str, float](float)
        for step in self.steps:
            if step.route or step.service:
                busy[self._resource(step)] += step.finish - step.start
        names = sorted({*busy, *on_path}, key=lambda name: (-on_path.get(name, 0), -busy.get(name, 0), name))
        rows: list[list[Cell]] = [
            [name, round(on_path.get(name, 0), 1), round(busy[name], 1) if name in busy else None] for name in names
        ]
        columns = [say(column) for column in ("Resource", "Minutes on the critical path", "Minutes at work")]
        phrase = "{}, with {} of the {} minutes on the critical path"
        facts: list[tuple[str, Cell]] = [
            (say("Bottleneck"), say(phrase, what, minutes, round(self.plan.minutes, 1)))
            for what, minutes in _longest(path)
        ]
        resources = Table("resources", say("Engines and racks"), columns, rows)
        return facts, [self._table("path", say("The critical path"), path), resources]

    def path(self, last: Step) -> list[Link]:
        """From the start of the shift. Each link begins as the one before it ends."""
        links, until = [], last.finish
        step: Step | None = last
        while step is not None:
            began = min(step.start, until)
            links.append(Link(began, until, self._resource(step), self._what(step)))
            waits, step, until = self._cause(step)
            links += [wait._replace(finish=began) for wait in waits]
            until = min(until, began)
        if self.case.outset:  # A log's plan has no past, so its path begins now.
            links = [link._replace(start=max(link.start, self.case.now)) for link in links]
        return [link for link in links[::-1] if link.finish > link.start + TOLERANCE]

    def _cause(self, step: Step) -> tuple[list[Link], Step | None, float]:
        """The waits just before a step, the step that held it up before those, and until when that one counts.

        An engine sets off so as to arrive as its track is ready, so the end of a service may overlap its run.
        """
        at = self.steps.index(step)
        minute, before = max(self._releases(at), key=lambda release: release[0], default=(0.0, None))
        due = step.arrival.time if step.arrival else 0
        ready = max((wagon.ready for wagon in self.plan.yards[at].standing(step.track)), default=0) - step.travel
        if step.start <= minute + TOLERANCE:
            if before and before.order and departure(before) is not None and minute > before.finish + TOLERANCE:
                # The train would have stood until then however soon it was formed, so the path begins with it.
                told = say("{} stands until {}", before.order.name, self.case.clock(before.leaves or 0))
                return [Link(0, step.start, say("the train on {}", before.track.name), told)], None, 0
            return [], before, step.start
        for track in (step.track.name, *step.through):
            if self.case.closed_until.get(track, 0) - step.travel >= step.start - TOLERANCE:
                return [Link(0, step.start, say("the train on {}", track))], None, 0
        if step.arrival and due >= step.start - TOLERANCE:
            told = say("{} is due at {}", step.arrival.train, self.case.clock(due))
            return [Link(0, step.start, say("the wait for train {}", step.arrival.train), told)], None, 0
        if ready >= step.start - TOLERANCE:
            return [Link(0, step.start, say("wagons on {} that are not ready", step.track.name))], None, 0
        if rule := getattr(self.plan.yards[at + 1], "delayed_by", ""):
            return [Link(minute, step.start, say("the rule `{}`", rule), self._what(step, holds=True))], before, minute
        if before and before.stop and before.stop.ends <= step.start + TOLERANCE:
            return [Link(minute, step.start, say("the stop at {}", before.stop.at), before.stop.why)], before, minute
        return [Link(minute, step.start, say("time lost before the replan"))], before, minute

    def _releases(self, at: int) -> Iterator[tuple[float, Step | None]]:
        """Each minute, up to its start, before which an earlier step would not let this one start."""
        step, reopening = self.steps[at], self.case.station.minutes.departure
        uses = (step.track.name, *step.through)
        for other in self.steps[:at][::-1]:
            minutes = []
            if (step.route or step.order) and (other.route or other.order) and other.engine == step.engine:
                minutes.append(other.finish)
            if other.track.name in uses and not other.is_hook:
                minutes.append((other.leaves + reopening if other.leaves is not None else other.finish) - step.travel)
            if step.service and other.service is step.service and step.service.crews:
                minutes.append(other.finish)
            if other.is_hook and not step.is_hook and step.track.name in (other.track.name, *other.through):
                minutes += [other.finish, other.finish - other.work]
            elif other.route and (step.route or step.arrival):
                # It may hold a place or a track that this one needs. That it did shows in the times.
                held = (other.finish, other.finish - other.work, other.start)
                minutes += [minute for minute in held if abs(minute - step.start) <= TOLERANCE]
            yield from ((minute, other) for minute in minutes if minute <= step.start + TOLERANCE)

    def _resource(self, step: Step) -> str:
        if step.route:
            return say("the engine {}", step.engine).strip()
        if step.service:
            shared = step.service.crews is not None and step.service.crews < len(step.service.tracks)
            return say("the crew for `{}`", step.service.name) if shared else say("the track {}", step.track.name)
        return say("the track {}", step.track.name)

    def _what(self, step: Step, holds: bool = False) -> str:
        if hook := self.hooks.get(step):
            what = hook.told(say) if holds else str(hook.label)
        elif step.do == "run":
            what = say("light to {}", step.track.name)
        elif step.service:
            what = say("{} on {}", f"{step.service.name} {len(step.wagons)}", step.track.name)
        else:
            what = say("{} leaves", step.order.name) if step.order else step.arrival.train if step.arrival else ""
        return say("holds back {}", what) if holds else what

    def _table(self, name: str, title: str, path: list[Link]) -> Table:
        rows: list[list[Cell]] = []
        for (resource, are_hooks), run in groupby(path, lambda link: (link.resource, bool(_HOOK.fullmatch(link.what)))):
            links = list(run)
            start, finish, what = links[0].start, links[-1].finish, ", ".join(link.what for link in links)
            what = say("hooks {}" if len(links) > 1 else "hook {}", what) if are_hooks else what
            rows.append([self.case.clock(start), self.case.clock(finish), round(finish - start, 1), resource, what])
        return Table(name, title, [say(column) for column in ("From", "Until", "Minutes", "Resource", "What")], rows)


def _minutes(path: list[Link]) -> dict[str, float]:
    minutes: dict[str, float] = {}
    for link in path:
        minutes[link.resource] = minutes.get(link.resource, 0) + link.finish - link.start
    return minutes


def _longest(path: list[Link]) -> list[tuple[str, float]]:
    """The resource with the most minutes, if there is any."""
    return [(name, round(minutes, 1)) for name, minutes in sorted(_minutes(path).items(), key=lambda m: -m[1])[:1]]
