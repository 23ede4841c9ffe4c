"""Putting a question to every rule that answers it, for any kind of station. A rule that fails is named."""

from collections.abc import Callable, Sequence
from math import inf, isnan, nan
from numbers import Real
from typing import Any, TypeVar

from yardwright.base.errors import PluginError
from yardwright.host import component
from yardwright.host.calls import call_plugin, failure
from yardwright.host.component import BaseRule, bind

Method = Callable[..., Any]
# The advice for a rule whose answers change, which usually means that it keeps a tally on itself.
TALLY = "; a rule that needs to know what has happened so far must keep that with `remember`, not on itself"
R = TypeVar("R", bound=BaseRule)


class Refusal:
    """Why a step may not be made. `rule` is blank where the moves themselves forbid it."""

    def __init__(self, rule: str, reason: str) -> None:
        self.rule = rule
        self.reason = reason
        self.of_route = False  # another route might be allowed
        self.of_time = False  # a later finish might be allowed

    def __str__(self) -> str:
        return f"{self.rule}: {self.reason}" if self.rule else self.reason


class Answerer:
    """One rule's method. `tier` is the place of its costs among the tiers in use."""

    def __init__(self, rule: BaseRule, question: str, tier: int, audit: bool) -> None:
        self.rule = rule
        self.label: str = rule.label
        self.question = question
        self.tier = tier
        self.last_only = bool(getattr(rule, "last_only", False))
        self.monotone = bool(getattr(rule, "monotone", False))
        method: Method = getattr(rule, question)
        self.method: Method = Audited(method).ask if audit else method

    def ask(self, arguments: tuple[Any, ...]) -> object:
        # This is `call_plugin` written out, since a search comes here millions of times.
        try:
            answer: object = self.method(*arguments)
        except Impure as impure:
            cause = f"{self.question} does not depend on its arguments alone: {impure}{TALLY}"
            raise PluginError(f"rule `{self.label}`: {cause}") from impure
        except (Exception, SystemExit) as error:
            raise failure(f"rule `{self.label}`", self.question, error) from error
        return answer

    def refusal(self, answer: object) -> Refusal:
        if not isinstance(answer, str):
            raise PluginError(f"rule `{self.label}`: {self.question} must return None or a reason, not {answer!r}")
        return Refusal(self.label, answer)

    def cost(self, arguments: tuple[Any, ...]) -> float:
        answer = self.ask(arguments)
        number = _number(answer)
        if not 0 <= number < inf:
            raise PluginError(f"rule `{self.label}`: {self.question} must return a number from 0 up, not {answer!r}")
        return number

    def minute(self, arguments: tuple[Any, ...]) -> float:
        """An answer that is a minute, infinity or `None`. The last is given as minus infinity."""
        answer = self.ask(arguments)
        if answer is None:
            return -inf
        number = _number(answer)
        if isinstance(answer, bool) or isnan(number):
            raise PluginError(f"rule `{self.label}`: {self.question} must return None or a minute, not {answer!r}")
        return number

    def hashable(self, arguments: tuple[Any, ...]) -> object:
        answer = self.ask(arguments)
        try:
            hash(answer)
        except TypeError:
            cause = f"must return a hashable value, such as a tuple or a frozenset, not {answer!r}"
            raise PluginError(f"rule `{self.label}`: {self.question} {cause}") from None
        return answer


class Impure(Exception):
    """The same question got two answers."""


class Audited:
    """Stands in for a method whose answers would be cached, asks every time, and compares."""

    def __init__(self, method: Method) -> None:
        self.method = method
        self.answers: dict[tuple[Any, ...], object] = {}

    def ask(self, *arguments: Any) -> object:
        if arguments not in self.answers:
            if len(self.answers) > 500_000:
                self.answers.clear()
            self.answers[arguments] = self.method(*arguments)
        before, now = self.answers[arguments], self.method(*arguments)
        if before != now:
            raise Impure(f"asked about {_named(arguments) or 'the case'}, it answered {before!r}, then {now!r}")
        return now


def _named(things: tuple[Any, ...]) -> str:
    names = (_named(t) if isinstance(t, tuple) else getattr(t, "name", getattr(t, "number", t)) for t in things)
    return ", ".join(map(str, names))


def _number(answer: Any) -> float:
    """NaN for what is no number. NumPy's numbers count, as a rule's lookup table may hold them."""
    return float(answer) if isinstance(answer, (int, float, Real)) else nan


def bound_rules(case: Any, base: type[R]) -> list[R]:
    """The case's rules of this class, each a copy that is prepared for the case."""
    bound = [call_plugin(f"rule `{rule.label}`", bind, rule, case) for rule in case.ruleset.rules]
    return [rule for rule in bound if isinstance(rule, base)]


def answerers(
    rules: Sequence[BaseRule], question: str, tiers: Sequence[float] = (), audit: bool = False
) -> list[Answerer]:
    """The rules that answer this question."""
    return [
        Answerer(rule, question, tiers.index(rule.tier) if rule.tier in tiers else -1, audit)
        for rule in rules
        if answers(rule, question)
    ]


def answers(rule: BaseRule, question: str) -> bool:
    return component.answers(type(rule), question)


def first_refusal(asked: list[Answerer], arguments: tuple[Any, ...]) -> Refusal | None:
    for answerer in asked:
        answer = answerer.ask(arguments)
        if answer is not None:
            return answerer.refusal(answer)
    return None


def add_costs(costs: list[float], asked: list[Answerer], arguments: tuple[Any, ...]) -> list[float]:
    """A new list: these costs by tier, and what the rules add."""
    total = costs.copy()
    for answerer in asked:
        total[answerer.tier] += answerer.cost(arguments)
    return total
