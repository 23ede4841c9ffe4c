"""What a line of a switch list must wait for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import ceil
from typing import TYPE_CHECKING

import yardwright
from yardwright import Say, YardCase
from yardwright_plugins.yard.hooks import Hook, is_shift

if TYPE_CHECKING:
    from yardwright import Step

NOT_READY = "the wagons on {} are not ready"


def wait_until(step: Step, case: YardCase, say: Say) -> str:
    return say("wait until {}: {}", _start(step, case), step.why)


def _start(step: Step, case: YardCase) -> str:
    """Rounded up, so that no crew starts too early."""
    return case.clock(ceil(round(step.start, 2)))


class Waits:
    """Beside its time, a wait names the event that ends it, so that the order is safe if the clock slips."""

    def __init__(self, case: YardCase, hooks: Sequence[Hook], say: Say) -> None:
        self.case, self.say = case, say
        self.numbered = {(hook.step.engine, hook.number): hook for hook in hooks}
        self.hooks = {hook.step: hook for hook in hooks}
        self.last: dict[str, Step] = {}  # for each track, the last step that used it
        self.runs: list[tuple[Step, set[str]]] = []  # each run, with the engines that are known to come after it

    def note(self, step: Step) -> None:
        self.last |= dict.fromkeys((step.track.name, *step.through), step)
        self.runs += [(step, {step.engine})] * (step.do == "run")

    def of(self, step: Step) -> list[str]:
        say = self.say
        if step.arrival:
            late = [say("due at {}, and waits outside", self.case.clock(step.arrival.time))] * (step.wait > 0)
            return [*late, *[wait_until(step, self.case, say)] * bool(step.why), *self._track_clear(step)]
        if not step.route:
            return [wait_until(step, self.case, say)] * bool(step.why)
        events = [*self._engines(step), *self._runs(step), *self._tracks(step)] if is_shift(self.case) else []
        if not step.wait:
            return events
        evident = (yardwright.say("another engine goes first"), yardwright.say(NOT_READY, step.track.name))
        if events and step.why in evident:
            return [say("wait until {}", _start(step, self.case)), *events]
        return [wait_until(step, self.case, say), *events]

    def _engines(self, step: Step) -> Iterator[str]:
        for engine, number, finished in step.after:
            hook = self.numbered[engine, number]
            if finished:
                yield self.say("after {} hook {} has ended", engine, hook.label)
            else:
                yield self.say("after {} hook {} has reached {}", engine, hook.label, hook.step.track.name)

    def _runs(self, step: Step) -> Iterator[str]:
        for run, told in self.runs:
            if step.engine not in told and not set(run.places).isdisjoint(step.places):
                told.add(step.engine)
                yield self.say("once {} has run light to {}", run.engine, run.track.name)

    def _tracks(self, step: Step) -> Iterator[str]:
        for track in (*step.through, step.track.name):
            if (last := self.last.get(track)) is None or last.is_hook:
                continue
            if last.arrival:
                yield self.say("once {} is in", last.arrival.train)
            elif last.service:
                yield self.say("once {} on {} has ended", last.service.name, track)
            elif last.order:
                yield self.say("once {} has left {}", last.order.name, track)

    def _track_clear(self, step: Step) -> Iterator[str]:
        if hook := self.hooks.get(self.last.get(step.track.name, step)):
            yield self.say("once {} has cleared {}", hook.told(self.say), step.track.name)
        else:
            yield from self._tracks(step)
