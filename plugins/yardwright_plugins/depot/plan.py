"""A depot's plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any

from yardwright import Plan
from yardwright_plugins.depot.model import Action, DepotCase, Stand, end_of, track_of


@dataclass(kw_only=True, eq=False)
class DepotPlan(Plan):
    """`cancelled` gives the reason for each train that does not leave."""

    case: DepotCase
    actions: tuple[Action, ...]
    cancelled: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _due(self) -> dict[tuple[str, str | None], float]:
        due: dict[tuple[str, str | None], float] = {("depart", t.train): t.time for t in self.case.departures}
        due.update((("arrive", t.train), t.time or 0) for t in self.case.arrivals)
        return due

    def late(self, action: Action) -> float:
        """The minutes by which an arrival or a departure is late."""
        return max(0, round(action.start - self._due.get((action.do, action.train), action.start), 6))

    @cached_property
    def delay(self) -> float:
        return round(sum(map(self.late, self.actions)), 2)

    @property
    def moves(self) -> int:
        return sum(action.do == "move" for action in self.actions)

    @cached_property
    def undone(self) -> list[tuple[str, str]]:
        """Each unit and work that is left undone."""
        done = {(action.units[0], action.work) for action in self.actions if action.work}
        return [
            (name, work) for name, unit in self.case.units.items() for work in unit.works if (name, work) not in done
        ]

    def ends(self, action: Action) -> tuple[str, str]:
        """The track ends by which an action goes out and comes in. Either may be blank."""
        if action.do == "arrive":
            return "", next(f"{t.track}.{t.end}" for t in self.case.arrivals if t.train == action.train)
        if action.do == "depart":
            return next(f"{t.track}.{t.end}" for t in self.case.departures if t.train == action.train), ""
        return (action.route[0], action.route[-1]) if action.route else ("", "")

    def stands(self) -> dict[str, list[Stand]]:
        """Each unit's times on each track, from left to right. A unit that stays is there until infinity."""
        stands: dict[str, list[Stand]] = {name: [] for name in self.case.tracks}
        for train in self.case.arrivals:
            if train.time is None:
                stands[train.track] += [Stand((unit.name,), train.track, 0, inf) for unit in train.units]
        for action in self.actions:
            origin, target = self.ends(action)
            if origin:
                stands[track_of(origin)] = [
                    replace(stand, until=action.start)
                    if stand.until == inf and stand.units[0] in action.units
                    else stand
                    for stand in stands[track_of(origin)]
                ]
            if target:
                index = 0 if end_of(target) == "left" else len(stands[action.track])
                stands[action.track][index:index] = [Stand((u,), action.track, action.start, inf) for u in action.units]
        return stands

    def figures(self) -> dict[str, float]:
        return {"cancelled": len(self.cancelled), "undone": len(self.undone), "delay": self.delay, "moves": self.moves}

    def body(self) -> dict[str, Any]:
        return {
            "delay": self.delay,
            "moves": self.moves,
            "cancelled": [{"train": train, "reason": reason} for train, reason in self.cancelled.items()],
            "undone": [{"unit": unit, "work": work} for unit, work in self.undone],
            "actions": list(map(_as_json, self.actions)),
        }


def plan_of(case: DepotCase, actions: list[Action], cancelled: Mapping[str, str]) -> DepotPlan:
    """A plan of legal actions, `partial` if they leave anything out."""
    plan = DepotPlan(case=case, status="feasible", actions=tuple(actions), cancelled=cancelled)
    if cancelled or plan.undone:
        plan.status = "partial"
    return plan


def _as_json(action: Action) -> dict[str, Any]:
    keys = ("do", "train", "units", "track", "route", "work", "workplace", "crew")
    given = {key: list(value) if isinstance(value, tuple) else value for key in keys if (value := getattr(action, key))}
    return given | {"start": round(action.start, 6), "finish": round(action.finish, 6)}
