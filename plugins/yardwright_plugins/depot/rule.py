"""The questions that a depot asks its rules."""

from collections.abc import Iterator
from copy import deepcopy
from math import inf
from typing import Any, ClassVar

from yardwright import BaseRule, PluginError
from yardwright_plugins.depot.model import Crew, DepotCase, Track, Unit, Workplace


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


class Rulebook:
    """The ruleset's rules, bound to one case."""

    def __init__(self, case: DepotCase) -> None:
        self._rules = [deepcopy(rule) for rule in case.ruleset.rules if isinstance(rule, DepotRule)]
        for rule in self._rules:
            rule.prepare(case)

    def refusal(self, question: str, *about: Any) -> tuple[str, str] | None:
        """The first rule that refuses, and its reason."""
        for label, reason in self._answers(question, about):
            if not isinstance(reason, str):
                raise PluginError(f"rule `{label}`: {question} must return a reason or None, not {reason!r}")
            return label, reason
        return None

    def longest_stand(self, track: Track, unit: Unit) -> tuple[float, str]:
        """The tightest limit, and the rule that sets it."""
        limits = [(inf, "")]
        for label, minutes in self._answers("longest_stand", (track, unit)):
            if isinstance(minutes, bool) or not isinstance(minutes, int | float) or not minutes >= 0:
                raise PluginError(f"rule `{label}`: longest_stand must return minutes or None, not {minutes!r}")
            limits.append((minutes, label))
        return min(limits)

    def _answers(self, question: str, about: tuple[Any, ...]) -> Iterator[tuple[str, object]]:
        for rule in self._rules:
            try:
                answer = getattr(rule, question)(*about)
            except Exception as error:
                raise PluginError(f"rule `{rule.label}` raised in {question}: {error!r}") from error
            if answer is not None:
                yield rule.label, answer
