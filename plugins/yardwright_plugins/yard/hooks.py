"""A plan's hooks, as each crew counts them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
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
    label: int | str
    """What the crew's paper calls it. That is its number, unless the list has been amended by radio."""

    @property
    def name(self) -> str:
        return f"{self.step.engine} {self.label}".strip()

    def told(self, say: Say) -> str:
        return say("{} hook {}", self.step.engine, self.label).strip()


@dataclass(frozen=True)
class Edition:
    """What a log adds to the papers of the steps that are still open. `at` is when the list was issued."""

    revision: int
    at: str
    labels: Mapping[Step, int | str]
    remarks: Mapping[Step, Sequence[str]]
    changed: Collection[Step]
    notices: Sequence[str]


def edition_of(plan: YardPlan) -> Edition | None:
    return getattr(plan, "edition", None)


def is_shift(case: YardCase) -> bool:
    """Whether things may happen side by side: trains arrive, wagons are served, or several engines work."""
    return bool(case.arrivals or case.station.services or case.station.engines)


def hooks_of(plan: YardPlan) -> list[Hook]:
    hooks, made, edition = [], Counter[str](), edition_of(plan)
    for index, (step, after) in enumerate(zip(plan.steps, plan.yards[1:], strict=True)):
        if step.is_hook:
            made[step.engine] += 1
            label = edition.labels[step] if edition else made[step.engine]
            hooks.append(Hook(made[step.engine], step, after, index < len(plan.case.done), label))
    return hooks


def has_stops(case: YardCase) -> bool:
    """Whether a rule may send an engine somewhere without wagons."""
    return any(isinstance(rule, Rule) and answers(rule, "engine_stops") for rule in case.ruleset.rules)


def departure(step: Step) -> float | None:
    """When the train of a `complete` leaves, if it has to stand until then."""
    return step.leaves if step.leaves is not None and step.leaves > step.finish else None
