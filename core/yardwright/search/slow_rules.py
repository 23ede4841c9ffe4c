"""Naming a rule that takes most of a search's time."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

from yardwright.base.language import say
from yardwright.host.asking import Answerer
from yardwright.yard.rulebook import Rulebook

SLOW_ANSWER = 0.0005  # seconds; an ordinary rule takes a hundredth of that
SLOW_SHARE = 0.3
FEWEST_ANSWERS = 5


@contextmanager
def naming_slow_rules(rules: Rulebook) -> Iterator[None]:
    """Time every answer inside the block. That is too dear for a whole search, so use it for one pass."""
    seconds: dict[Answerer, list[float]] = {answerer: [] for answerer in rules.answerers()}
    methods = {answerer: answerer.method for answerer in seconds}
    for answerer, method in methods.items():
        answerer.method = _timed(method, seconds[answerer])
    began = perf_counter()
    try:
        yield
    finally:
        for answerer, method in methods.items():
            answerer.method = method
    for answerer, times in seconds.items():
        # The median is not moved by a moment in which the machine was busy with something else.
        usual = sorted(times)[len(times) // 2] if len(times) >= FEWEST_ANSWERS else 0
        if usual > SLOW_ANSWER and sum(times) > SLOW_SHARE * (perf_counter() - began):
            message = (
                "the rule `{}` takes {} ms for each answer to {}, which slows the search; do what you can in `prepare`"
            )
            logging.getLogger(__name__).warning(say(message, answerer.label, 1000 * usual, answerer.question))


def _timed(method: Callable[..., Any], seconds: list[float]) -> Callable[..., Any]:
    def ask(*arguments: Any) -> Any:
        began = perf_counter()
        answer = method(*arguments)
        seconds.append(perf_counter() - began)
        return answer

    return ask
