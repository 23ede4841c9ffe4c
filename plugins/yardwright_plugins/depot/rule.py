"""The questions that a depot asks its rules."""

from math import inf
from typing import Any, ClassVar

from yardwright import BaseRule, PluginError, say
from yardwright.provisional.host import answerers, bound_rules, first_refusal, question
from yardwright_plugins.depot.model import Crew, Departure, DepotCase, Track, Unit, Workplace


class DepotRule(BaseRule):
    """A rule writes only the methods that it needs. A check returns `None`, or its reason for refusing.

    Each answer must depend on the arguments alone, since the search asks once and remembers.
    """

    kind: ClassVar[str] = "depot"

    def prepare(self, case: DepotCase) -> None:
        """Look at the case before any question is asked. Raise `ValueError` if an option does not fit it."""

    def check_standing(self, track: Track, unit: Unit) -> str | None:
        """A unit that would arrive on a track, or end a move there."""
        return None

    def check_move(self, units: tuple[Unit, ...], route: tuple[str, ...]) -> str | None:
        """A train, from left to right, and the places that it would pass."""
        return None

    def check_work(self, unit: Unit, work: str, workplace: Workplace, crew: Crew | None) -> str | None:
        """A work, where it would be done, and by whom."""
        return None

    def longest_stand(self, track: Track, unit: Unit) -> float | None:
        """The most minutes that a unit may stand on a track, not counting the works done there on its train."""
        return None

    @question(since=2)
    def check_formation(self, departure: Departure, units: tuple[Unit, ...]) -> str | None:
        """The units of a departure from left to right. They are those that it asks for, one way round or the other."""
        return None


class Rulebook:
    """The ruleset's rules, bound to one case. In an `audit`, a rule whose answers change stops the run."""

    def __init__(self, case: DepotCase, audit: bool = False) -> None:
        rules = bound_rules(case, DepotRule)
        questions = ("check_standing", "check_move", "check_work", "check_formation", "longest_stand")
        self._asked = {name: answerers(rules, name, audit=audit) for name in questions}

    def refusal(self, name: str, *about: Any) -> tuple[str, str] | None:
        """The first rule that refuses, and its reason."""
        refusal = first_refusal(self._asked[name], about)
        return (refusal.rule, refusal.reason) if refusal else None

    def longest_stand(self, track: Track, unit: Unit) -> tuple[float, str]:
        """The tightest limit, and the rule that sets it."""
        limits = [(inf, "")]
        for answerer in self._asked["longest_stand"]:
            minutes = answerer.ask((track, unit))
            if minutes is None:
                continue
            if isinstance(minutes, bool) or not isinstance(minutes, int | float) or not minutes >= 0:
                phrase = "rule `{}`: longest_stand must return minutes or None, not {}"
                raise PluginError(say(phrase, answerer.label, repr(minutes)))
            limits.append((minutes, answerer.label))
        return min(limits)
