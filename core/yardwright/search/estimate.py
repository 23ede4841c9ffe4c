"""The interface of the estimates that guide `joint`."""

from functools import partial

from yardwright.component import Component
from yardwright.errors import PluginError
from yardwright.planner import Case
from yardwright.search.guide import Brief, Guide
from yardwright.search.plain import PlainGuide
from yardwright.yard.view import Yard


class Estimate(Component):
    """Guesses how much work is left. A poor guess makes plans worse, but never illegal, and spoils no proof."""

    name = "none"

    def hooks_left(self, yard: Yard) -> float:
        """About how many hooks it would take to finish from here."""
        return 0

    def _guide(self, brief: Brief) -> Guide:
        return PlainGuide(brief, partial(_ask, self))


def _ask(estimate: Estimate, yard: Yard) -> float:
    try:
        return float(estimate.hooks_left(yard))
    except Exception as error:
        raise PluginError(f"estimate `{estimate.label}` failed: {type(error).__name__}: {error}") from error


def estimates_of(case: Case) -> list[Estimate]:
    return [one for one in case.ruleset.estimates if isinstance(one, Estimate)] or [Estimate()]
