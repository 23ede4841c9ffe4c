"""Putting a step to the rules that see the yard.

A rule that never looks at a step's route would say the same of a detour, so the search need try none. The step counts
the looks, and each function here compares that count before and after it asks.
"""

from yardwright.host.asking import Refusal, add_costs, first_refusal
from yardwright.yard.blocks import EPSILON
from yardwright.yard.state import State
from yardwright.yard.step import Step
from yardwright.yard.timing import NO_DELAY, Delay, retime


def judge(step: Step, state: State, enforce: bool) -> Delay | Refusal:
    """Have the rules time the step, and then check it."""
    rules, looks = state.rules, step._looks_at_route
    verdict: Delay | Refusal = NO_DELAY
    if rules.retimes and step.do != "complete":
        slowing = rules.on_extra if step._route else rules.on_service_extra if step.do == "service" else []
        verdict = retime(step, state, slowing, enforce)
        longer = step.finish > step.start + step.travel + step.work + EPSILON
        if isinstance(verdict, Delay) and step._looks_at_route > looks and (verdict.rule or longer):
            verdict = Delay(verdict.rule, verdict.since, by_route=True)
    if isinstance(verdict, Delay) and enforce:
        verdict = first_refusal(rules.on_step, (step, state)) or verdict
    if isinstance(verdict, Refusal):
        verdict.of_route = step._looks_at_route > looks
        verdict.of_time = not rules.is_monotone(verdict.rule)
    return verdict


def record(step: Step, delay: Delay, state: State, after: State) -> None:
    """Give the state after an allowed step its times, its costs and the rules' memories."""
    rules = state.rules
    after.start, after.finish = step.start, step.finish
    after.delayed_by, after.delayed_since = delay.rule, delay.since
    after.detour_may_help |= delay.by_route
    if rules.on_cost:
        looks = step._looks_at_route
        after.step_costs = add_costs(state.step_costs, rules.on_cost, (step, state))
        after.detour_may_help |= step._looks_at_route > looks and after.step_costs != state.step_costs
    if rules.on_remember:
        looks = step._looks_at_route
        after.memory = rules.remembered((step, state))
        after.route_remembered = step._looks_at_route > looks
