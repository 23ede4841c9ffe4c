"""What the rules do to the time of a step: they make it last longer, or start later."""

from math import inf
from typing import Final

from yardwright.base.errors import PluginError
from yardwright.base.language import say
from yardwright.host.asking import Answerer, Refusal
from yardwright.yard.blocks import EPSILON
from yardwright.yard.state import State
from yardwright.yard.step import Step

MOST_POSTPONEMENTS: Final = 1000


class Delay:
    """`rule` is the last that put a step off, and `since` the start that it would not allow."""

    def __init__(self, rule: str, since: float, by_route: bool = False) -> None:
        self.rule = rule
        self.since = since
        self.by_route = by_route  # another route might be quicker


NO_DELAY: Final = Delay("", 0.0)


def retime(step: Step, state: State, slowing: list[Answerer], enforce: bool) -> Delay | Refusal:
    """Move the step's `start` and `finish` as the rules ask. `slowing` are the rules that may add minutes to it."""
    arguments, bare = (step, state), step.finish
    earliest_start, delay = step.start, NO_DELAY
    for _ in range(MOST_POSTPONEMENTS):
        # After a wait every rule is asked again, since its answer may depend on the time.
        step.finish = bare + (step.start - earliest_start)
        extra = 0.0
        for answerer in slowing:
            extra += answerer.cost(arguments)
        step.finish += extra
        start = step.start
        for answerer in state.rules.on_earliest:
            minute = answerer.minute(arguments)
            if minute == inf:
                if enforce:
                    return Refusal(answerer.label, say("it allows this step at no time"))
            elif minute > start + EPSILON:
                start, delay = minute, Delay(answerer.label, step.start)
        for stop in state.rules.stops.get(step.engine, []) if state.rules.stops and step._route else []:
            overlaps = step.start < stop.ends - EPSILON and step.finish > stop.begins + EPSILON
            if overlaps and stop.ends > start and not (step.do == "run" and step._route[-1] == stop.at):
                start, delay = stop.ends, Delay(stop.rule, step.start)
        if start == step.start:
            return delay
        step.wait += start - step.start
        step.start = start
    raise PluginError(f"rule `{delay.rule}`: earliest postpones {step!r} without end")
