"""The plan from which a search starts."""

from collections import Counter
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from yardwright import IllegalPlan, InputError, YardCase
from yardwright.provisional.moves import (
    ListedPlan,
    Shunting,
    assignments,
    complete_what_is_formed,
    with_assigned,
    work_through,
)
from yardwright_plugins.yard.lists.shift import WRITTEN, as_plan, work_out


def identity(step: Mapping[str, Any]) -> Hashable:
    """What makes two steps the same. Times and routes do not count, nor which engine sees a train off."""
    engine = step.get("engine", "") if "route" in step else ""
    wagons = () if step["do"] == "arrive" else tuple(step["wagons"])
    return engine, *(step.get(key, "") for key in ("do", "track", "end", "order", "service", "train")), wagons


def starting_from(case: YardCase, document: Mapping[str, Any], *, steady: bool = False) -> YardCase:
    """The case, with the plan's steps that are not done. A list with no hooks left is nothing to keep steady."""
    plan, done, steps = _spelt_out(case, document), Counter(map(identity, case.done)), []
    for step in plan["steps"]:
        done[identity(step)] -= 1
        steps += [step] * (done[identity(step)] < 0)
    given = {key: list(plan.get(key) or ()) for key in ("assigned", "unfilled", "unplaced")} | {"steps": steps}
    return replace(case, given=given, steady=steady and any("end" in step for step in steps))


def _spelt_out(case: YardCase, document: Mapping[str, Any]) -> Mapping[str, Any]:
    """A list that gives counts for wagons is worked through, as far as it can be."""
    listed = ListedPlan.model_validate(document)
    hooks = [step for step in listed.steps if step.do in ("pick", "drop", "run") or step.end]
    is_whole = all(step.track and step.wagons is not None for step in listed.steps) and all(h.route for h in hooks)
    if is_whole and not listed.infer_completes and WRITTEN not in document:
        return listed.model_dump(mode="json", exclude_none=True)
    shunting = Shunting(replace(case, done=(), assigned={}))
    shunting.enforce, state = False, shunting.outset()
    with suppress(IllegalPlan, InputError):
        if WRITTEN in document:
            state = work_out(shunting, state, document, whole=True).state
        else:
            state = with_assigned(state, assignments(shunting, listed.assigned))
            for index in range(len(listed.steps)):
                state = work_through(shunting, state, listed.steps[index:], infer=listed.infer_completes, upto=1)
            state = complete_what_is_formed(shunting, state, None) if listed.infer_completes else state
    return as_plan(shunting, state)
