"""What the rules would not have allowed at the start, or in the steps that are done. It is planned all the same."""

from dataclasses import replace

from yardwright import IllegalPlan, YardCase, say
from yardwright.provisional.moves import Shunting, begin, breaches


def warned_of_breaches(case: YardCase) -> list[str]:
    shunting = Shunting(case)
    warnings = []
    for track, rake in enumerate(shunting.outset().rakes):
        if rake and (refusal := shunting.rules.standing(track, rake)):
            warnings.append(say("{} starts in breach of {}", shunting.layout.sidings[track].name, str(refusal)))
    return warnings


def excused(case: YardCase) -> list[IllegalPlan]:
    """The breaches among the steps that are done."""
    if not case.done:
        return []
    # An engine that has failed since was at work then.
    return breaches(Shunting(replace(case, failed=frozenset()), cache=False), begin(Shunting(case)))


def with_caveats(case: YardCase) -> YardCase:
    """The case, with a warning for everything that a plan of it takes on trust."""
    hooks = sum(step.get("do") in ("pick", "drop") or "route" in step for step in case.done)
    caveats = [say("steps 1 to {}, up to hook {}, are taken as done", len(case.done), hooks)] if case.done else []
    caveats += [say("taken as done, though in breach: {}", str(breach)) for breach in excused(case)]
    if case.changed:
        caveats.append(say("the plan brings its own orders, new or changed: {}", ", ".join(case.changed)))
    if late := [say("{} at {}", one.train, case.clock(one.time)) for one in case.arrivals if one.train in case.late]:
        caveats.append(say("the plan brings its own times for trains: {}", ", ".join(late)))
    if case.cancelled:
        caveats.append(say("the plan takes orders as cancelled: {}", ", ".join(case.cancelled)))
    return replace(case, warnings=tuple(dict.fromkeys((*case.warnings, *caveats))))
