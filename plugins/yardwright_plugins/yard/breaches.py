"""What the rules would not have allowed at the start, or in the steps that are done. It is planned all the same."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from yardwright import IllegalPlan, YardCase, say
from yardwright.provisional.moves import Layout, Shunting, begin, breaches


def warned_of_breaches(case: YardCase) -> list[str]:
    shunting = Shunting(case)
    warnings = []
    for track, rake in enumerate(shunting.outset().rakes):
        if rake and (refusal := shunting.rules.standing(track, rake)):
            warnings.append(say("{} starts in breach of {}", shunting.layout.sidings[track].name, str(refusal)))
    return warnings + list(_unlimited_racks(case, shunting.layout))


def _unlimited_racks(case: YardCase, layout: Layout) -> Iterator[str]:
    """`spots` says where wagons may end the plan. It is easily taken for a limit on how many are served."""
    for service in (service for service in layout.services if not service.coupled):
        for track in (layout.track_number[name] for name in service.tracks):
            siding, shortest = layout.sidings[track], min(layout.lengths, default=0)
            fit = min(siding.capacity, siding.length // shortest if shortest and siding.length < inf else inf)
            if 0 < siding.spots < min(fit, service.at_once or inf, len(case.wagons)):
                phrase = (
                    "{0} has {1} spots, but `spots` does not limit how many wagons get `{2}` there at once; "
                    "give the track `capacity: {1}`, or the service `at_once: {1}`"
                )
                yield say(phrase, siding.name, siding.spots, service.name)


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
