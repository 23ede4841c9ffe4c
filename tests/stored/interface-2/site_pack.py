"""An invented vendor's pack, written from the manual of interface 2. Never change it."""

from pathlib import Path

import click

from yardwright import (
    KnownColumn,
    KnownCommodity,
    KnownPlace,
    KnownTrack,
    KnownType,
    Rule,
    Search,
    Time,
    has_column,
    hookimpl,
    load,
    plan,
    say,
    warn,
)
from yardwright_plugins.depot import DepotRule
from yardwright_plugins.stage import StageRule

INTERFACE = 2


class Gate(Rule):
    """A track opens late, and its gate takes time to work."""

    name = "gate"
    track: KnownTrack
    via: KnownPlace
    opens: Time

    def prepare(self, case):
        self._via = case.station.place(self.via)

    def earliest(self, step, yard):
        return self.opens if step.is_hook and step.track.name == self.track else None

    def extra_minutes(self, step, yard):
        return 2 if self._via in step.route else 0

    def also_holds(self, step, yard):
        return [self.track] if self._via in step.route else []


class FewVisits(Rule):
    """Wagons of one cargo are picked only so often."""

    name = "few-visits"
    commodity: KnownCommodity
    types: list[KnownType] = []
    column: KnownColumn = "seal"
    most: int = 1

    def prepare(self, case):
        if not has_column(case, "door"):
            warn("doors are not listed")

    def remember(self, step, yard):
        picked = step.do == "pick" and any(wagon.commodity == self.commodity for wagon in step.wagons)
        return (yard.recall(self) or 0) + picked

    def check_step(self, step, yard):
        return say("picked more than {} times", self.most) if self.remember(step, yard) > self.most else None


class Timetable(Rule):
    """A site's own rule, whose name, options and helpers a later version may want for itself."""

    name = "timetable"
    answer: int = 3
    reopens: float = 5

    def check_haul(self, wagons):
        return self.reason(None, None) if len(wagons) > self.answer else None

    def reason(self, step, yard):
        return self.why_wait(step, yard) + self.wait_reason(step, yard)

    def why_wait(self, step, yard):
        assert step is None
        return "too "

    def wait_reason(self, step, yard):
        assert step is None
        return "long"


class NoFormation(DepotRule):
    name = "no-formation"

    def check_formation(self, departure, units):
        return "nothing may leave"


class NoTake(StageRule):
    name = "no-take"

    def check_take(self, departure, group):
        return "nothing may be taken"


class Hasty(Search):
    name = "hasty"

    def plan(self, case, budget):
        return plan(case, search="greedy")


@click.command("count")
@click.argument("case")
def count(case):
    """Count the wagons of CASE."""
    click.echo(say("{} wagons stand here", len(load(case).wagons)))


@hookimpl
def rules():
    return [Gate, FewVisits, Timetable, NoFormation, NoTake]


@hookimpl
def searches():
    return [Hasty]


@hookimpl
def commands():
    return [count]


@hookimpl
def translations():
    return [Path(__file__).parent / "phrases"]
