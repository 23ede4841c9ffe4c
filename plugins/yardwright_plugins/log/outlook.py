"""The open steps of a list, forecast from the yard as it stands."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

from yardwright import Step, YardCase, say
from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import Shunting, State, assigned_in, begin, step_json, with_assigned
from yardwright.provisional.search import assigned_by
from yardwright_plugins.log.judging import Memory, make
from yardwright_plugins.log.lists import OWN_KEYS, Listing, awaited, later, unacknowledged, waits_of
from yardwright_plugins.log.wording import named
from yardwright_plugins.yard.reasons.undone import Reasons
from yardwright_plugins.yard.replan.clearing import breaches_on
from yardwright_plugins.yard.replan.restrictions import restricted_in
from yardwright_plugins.yard.replan.situation import Situation, StepJSON, as_data
from yardwright_plugins.yard.replan.standing import case_of, ends_at, with_running_ended
from yardwright_plugins.yard.replan.working import is_hook
from yardwright_plugins.yard.risk import Risk, has_spread, risk_of

RUNS = 200
"""Enough to give a chance to within 7 points, and few enough for a glance."""


class Outlook:
    """`yard` counts its minutes from the first shift's start. All else here counts them from this shift's.

    `steps` are the open ones. `made` has the state after each that can still be made, by its id, and `refused` the
    reason for each that cannot. The others wait for one of those.
    """

    def __init__(self, base: YardCase, yard: Situation, listing: Listing, now: float, memory: Memory) -> None:
        self.yard, self.listing, self.now = yard, listing, round(now - yard.zero, 2)
        self.case = case_of(base, with_running_ended(yard, now), now, memory)
        self._twin = partial(Outlook, base, yard, listing, now, memory)
        self.shunting = Shunting(self.case)
        self.start = self.end = with_assigned(begin(self.shunting), assigned_by(self.shunting, listing.assigned))
        self.made: dict[str, State] = {}
        self.refused: dict[str, str] = {}
        self.steps = self._forecast([later(step, -yard.zero) for step in listing.open(yard)])

    def _forecast(self, listed: list[StepJSON]) -> list[StepJSON]:
        crews = {name: service.crews for name, service in self.case.station.services.items()}
        waits, halted, steps = waits_of(listed, crews), set[str](), []
        for step in listed:
            engine = f"engine {step.get('engine', '')}" if "route" in step else ""
            if step.get("running"):
                step |= {"finish": round(ends_at(step, self.now), 2)}
            elif halted.isdisjoint([engine, step["track"], *waits[step["id"]]]) and (made := self._make(step)):
                step = {key: value for key, value in step.items() if key != "leaves"} | step_json(made)
            else:
                halted |= {step["id"], step["track"], engine} - {""}
                step = later(step, max(self.now - step["start"], 0))
            steps.append(step)
        # An engine that has taken another route may have others to wait for.
        waits, withdrawn = waits_of(steps, crews), unacknowledged(self.listing, self.yard)
        stops = self._stops(steps)
        for step in steps:
            held_up = {} if step.get("running") else self._held_up(step, awaited(step, withdrawn))
            step |= {"after": waits[step["id"]]} | held_up | ({"stop": True} if step["id"] in stops else {})
        return steps

    def _held_up(self, step: StepJSON, crews: list[str]) -> dict[str, list[str]]:
        needs = {"needs_in_use": [one.name for one in restricted_in(self.yard, step)], "needs_acknowledged": crews}
        return {key: names for key, names in needs.items() if names}

    def _make(self, step: StepJSON) -> Step | None:
        known = self._unknown(step)
        after = Refusal("", known) if known else make(self.shunting, self.end, step)
        if isinstance(after, State):
            made = self.shunting.step(after)
            numbers = [wagon.number for wagon in made.wagons]
            if step["do"] not in ("pick", "drop", "complete") or numbers == step["wagons"]:
                self.made[step["id"]] = self.end = after
                return made
            after = Refusal("", say("the wagons are {}, not {}", " ".join(numbers), " ".join(step["wagons"])))
        # The rule that refuses a step with a defective wagon would only puzzle the reader.
        defective = [say("wagon {} is reported as defective", n) for n in step["wagons"] if n in self.yard.defects]
        self.refused[step["id"]] = known or next(iter(defective), str(after))
        return None

    def _unknown(self, step: StepJSON) -> str:
        """The moves would say only that there is no such thing, or that it is closed."""
        if step.get("order") in self.yard.cancelled:
            return say("{} is cancelled", step["order"])
        if gone := [row[0] for row in step.get("rows", {}).values() if row[0] in self.yard.cancelled]:
            return say("{} is cancelled", gone[0])
        if step.get("engine", "") not in self.yard.engines and "route" in step:
            return say("the station has no engine {} any more", step.get("engine", ""))
        for one in restricted_in(self.yard, step):
            if one.until is None and one.kind == "engine" and one.name != step.get("engine", ""):
                return say("the engine {} stands dead at {}", one.name, self.yard.engines[one.name].at)
            if one.until is None:
                return say("{} is out of use", one.name or say("the engine"))
        lost = [number for number in step["wagons"] if number in self.yard.lost]
        return say("wagon {} is lost", lost[0]) if lost else ""

    def _stops(self, steps: list[StepJSON]) -> set[str]:
        """Each crew's first hook that cannot be made, or that moves wagons for a step that cannot."""
        failed = [step for step in steps if step["id"] in self.refused and not is_hook(step)]
        gone = {entry["wagon"] for entry in self.listing.assigned if entry["order"] in self.yard.cancelled}
        gone |= {n for step in steps if step.get("order") in self.yard.cancelled for n in step["wagons"]}
        in_vain = gone | {number for step in failed for number in step["wagons"]}
        stops: dict[str, str] = {}
        for step in filter(is_hook, steps):
            if step["id"] not in self.made or not in_vain.isdisjoint(step["wagons"]):
                stops.setdefault(step.get("engine", ""), step["id"])
        return set(stops.values())

    @cached_property
    def is_whole(self) -> bool:
        """Whether every open step can be made, and leaves the engines without wagons."""
        return not self.refused and self.end.is_light()

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self.shunting, self.start, self.end, "the search found no way to do it")

    def left_open(self) -> list[str]:
        """The open orders that no step completes."""
        completed = {step.get("order") for step in self.steps}
        return [order.name for order in self.yard.open_orders if order.name not in completed]

    def left_unplaced(self) -> list[str]:
        if not self.is_whole:
            return [number for number in self.listing.unplaced if number in self.yard.wagons]
        return [wagon.number for wagon in self.shunting.rules.wagons_in(self.shunting.unplaced(self.end))]

    def left_in_breach(self) -> dict[str, str]:
        return breaches_on(self.end, self.yard.disturbed)

    def _is_new(self, order: str) -> bool:
        known = self.listing.unfilled.get(order)
        return known is None or known != as_data(self.yard.orders[order])

    def unfilled(self) -> dict[str, str]:
        """Each order with its reason."""
        names = self.left_open()
        reasons = self._reasons.unfilled() if self.is_whole and not all(map(self._is_new, names)) else {}
        new, other = say("it was reported after the list was made"), say("the list does not do it")
        return {name: new if self._is_new(name) else reasons.get(name, other) for name in names}

    def unplaced(self) -> dict[str, str]:
        numbers, known = self.left_unplaced(), self.listing.unplaced
        reasons = self._reasons.unplaced() if self.is_whole and set(numbers) & set(known) else {}
        return {n: reasons.get(n, "") * (n in known) or say("the list does not do it") for n in numbers}

    def stale(self) -> str | None:
        """Why the list can no longer be worked, or leaves out work that was reported since."""
        return next(self._staleness(), None)

    def _staleness(self) -> Iterator[str]:
        for step in self.steps:
            if step["id"] in self.refused:
                yield say("{} cannot be made: {}", named(step), self.refused[step["id"]])
        if held := "".join(self.end.strings()):
            numbers = " ".join(wagon.number for wagon in self.shunting.rules.wagons_in(held))
            yield say("the list does not say where to leave {}", numbers)
        if orders := [name for name in self.left_open() if self._is_new(name)]:
            yield say("the list does not fill {}", ", ".join(orders))
        coming = {step.get("train") for step in self.steps}
        wagons = [number for number in self.left_unplaced() if number not in self.listing.unplaced]
        for train in self.yard.trains:
            if train not in coming and not set(wagons).isdisjoint(self.yard.rakes[train]):
                yield say("the list does not take {} in", train)
        if wagons:
            yield say("the list leaves {} out of place", " ".join(wagons))
        yield from (cause for track, cause in self.left_in_breach().items() if track not in self.listing.breaches)

    @cached_property
    def risk(self) -> Risk | None:
        """Of the open steps, where the station has a `spread` and they can all be made."""
        if not (has_spread(self.case) and self.made and self.is_whole):
            return None
        twin = self._twin()
        return risk_of(twin.shunting, [twin.start, *twin.made.values()], RUNS)

    def assigned(self) -> list[dict[str, Any]]:
        wagons = self.case.wagons
        return [{"wagon": wagons[n].number, "order": o, "row": row} for n, (o, row) in assigned_in(self.end).items()]

    def as_json(self) -> dict[str, Any]:
        yard, station = self.yard, self.case.station
        return {
            "revision": self.listing.revision,
            "now": self.now,
            "stale": self.stale(),
            "shift": yard.shift,
            "start": None if self.case.start is None else self.case.dated_clock(0),
            "yard": {
                "tracks": {track.name: list(yard.rakes[track.name]) for track in station.tracks},
                "engines": {
                    name: {"at": engine.at, "held": list(engine.held)} for name, engine in yard.engines.items()
                },
                "lost": list(yard.lost),
                "trains": {name: list(yard.rakes[name]) for name in yard.trains},
                "out_of_use": [
                    {"of": one.name, "kind": one.kind, "until": one.until and round(one.until - yard.zero, 2)}
                    for one in yard.out_of_use.values()
                ],
                "defects": yard.defects,
                "to_check": list(yard.doubtful),
            },
            "steps": [{key: value for key, value in step.items() if key not in OWN_KEYS} for step in self.steps],
            "assigned": self.assigned(),
            "unfilled": [{"order": order, "reason": reason} for order, reason in self.unfilled().items()],
            "unplaced": [{"wagon": wagon, "reason": reason} for wagon, reason in self.unplaced().items()],
            "unacknowledged": list(unacknowledged(self.listing, yard)),
        }
