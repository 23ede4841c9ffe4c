"""The interface of the estimates that guide `joint`."""

from functools import partial
from inspect import ismethod, signature
from typing import SupportsFloat

from yardwright.base.errors import PluginError
from yardwright.base.planner import Case
from yardwright.host.calls import call_plugin
from yardwright.host.component import Component
from yardwright.search.evaluator import Evaluator, Subproblem
from yardwright.search.plain import Plain
from yardwright.yard.view import Yard


class Estimate(Component):
    """Guesses how much work is left. A poor guess makes plans worse, but never illegal, and spoils no proof."""

    name = "none"

    def hooks_left(self, yard: Yard) -> float:
        """About how many hooks it would take to finish from here."""
        return 0

    def evaluator(self, problem: Subproblem) -> Evaluator:
        """Provisional: what ranks the states of one pass. The usual one tries every step, and asks `hooks_left`."""
        return Plain(problem, partial(_ask, self))


def _ask(estimate: Estimate, yard: Yard) -> float:
    hooks = call_plugin(f"estimate `{estimate.label}`", estimate.hooks_left, yard)
    if not isinstance(hooks, SupportsFloat):
        raise PluginError(f"estimate `{estimate.label}`: hooks_left must return a number, not {hooks!r}")
    return float(hooks)


def evaluator_of(estimate: Estimate, problem: Subproblem) -> Evaluator:
    """An estimate of interface 1 may have a helper or an option of its own that is named `evaluator`."""
    method = getattr(estimate, "evaluator", None)
    is_ours = ismethod(method) and list(signature(method).parameters) == ["problem"]
    return estimate.evaluator(problem) if is_ours else Estimate.evaluator(estimate, problem)


def estimates_of(case: Case) -> list[Estimate]:
    return [one for one in case.ruleset.estimates if isinstance(one, Estimate)] or [Estimate()]
