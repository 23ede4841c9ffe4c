"""The interface of the estimates that guide `joint`."""

from collections.abc import Callable

from yardwright.component import Component
from yardwright.errors import PluginError
from yardwright.planner import Case
from yardwright.search.guide import Brief, Guide, Node, Shortlist
from yardwright.search.plain import PlainGuide
from yardwright.yard.view import Yard

__all__ = ["Brief", "Estimate", "Guide", "Node", "Shortlist"]


class Estimate(Component):
    """Guesses how much work is left. A poor guess makes plans worse, but never illegal, and spoils no proof."""

    name = "none"

    def hooks_left(self, yard: Yard) -> float:
        """About how many hooks it would take to finish from here."""
        return 0

    def _guide(self, brief: Brief) -> Guide:
        return PlainGuide(brief, guarded(self, "estimate", self.hooks_left))


def guarded(component: Component, role: str, method: Callable[[Yard], float]) -> Callable[[Yard], float]:
    def ask(yard: Yard) -> float:
        try:
            return float(method(yard))
        except Exception as error:
            raise PluginError(f"{role} `{component.label}` failed: {type(error).__name__}: {error}") from error

    return ask


def estimates_of(case: Case) -> list[Estimate]:
    return [one for one in case.ruleset.estimates if isinstance(one, Estimate)] or [Estimate()]
