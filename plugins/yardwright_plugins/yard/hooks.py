"""A plan's hooks, as each crew counts them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from yardwright import Rule, Say, YardCase
from yardwright.provisional.host import answers

if TYPE_CHECKING:
    from yardwright import Step, Yard, YardPlan


@dataclass
class Hook:
    """A pick, a drop or a coupled service, with the yard after it. `number` counts its own engine's hooks."""

    number: int
    step: Step
    after: Yard
    done: bool

    @property
    def name(self) -> str:
        return f"{self.step.engine} {self.number}".strip()

    def told(self, say: Say) -> str:
        return say("{} hook {}", self.step.engine, self.number).strip()


def is_shift(case: YardCase) -> bool:
    """Whether things may happen side by side: trains arrive, wagons are served, or several engines work."""
    return bool(case.arrivals or case.station.services or case.station.engines)


def hooks_of(plan: YardPlan) -> list[Hook]:
    hooks, made = [], Counter[str]()
    for index, (step, after) in enumerate(zip(plan.steps, plan.yards[1:], strict=True)):
        if step.is_hook:
            made[step.engine] += 1
            hooks.append(Hook(made[step.engine], step, after, done=index < len(plan.case.done)))
    return hooks


def has_stops(case: YardCase) -> bool:
    """Whether a rule may send an engine somewhere without wagons."""
    return any(isinstance(rule, Rule) and answers(rule, "engine_stops") for rule in case.ruleset.rules)


def departure(step: Step) -> float | None:
    """When the train of a `complete` leaves, if it has to stand until then."""
    return step.leaves if step.leaves is not None and step.leaves > step.finish else None
