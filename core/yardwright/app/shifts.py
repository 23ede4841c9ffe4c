"""Interrupting a plan, and handing the yard over to the next shift. The station's planner does the work."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from yardwright.app.api import File
from yardwright.app.loading import planner_of
from yardwright.base.planner import Case, Plan, hook_by_hook
from yardwright.yard.model import Order, YardCase

AnyPlan = File | Plan | Mapping[str, Any]


def resume(
    case: Case,
    plan: AnyPlan | None = None,
    *,
    done: int | Mapping[str, int] | None = None,
    then: AnyPlan | None = None,
    now: float | None = None,
    orders: Sequence[Order] = (),
    cancel: Collection[str] = (),
    out_of_use: Collection[str] = (),
    pinned: Collection[str] = (),
    release: Collection[str] = (),
    late: Mapping[str, float] | None = None,
    overran: Mapping[str, float] | None = None,
    failed: Collection[str] = (),
    afresh: bool = False,
) -> YardCase:
    """The case to plan once the crew has made the first `done` hooks of `plan` (or all), and `then` these others.

    `orders` are added, or replace their namesakes. What an earlier replan laid down still holds, except for the
    tracks, wagons and engines in `release`. `done` may give a count for each engine. `late` has the new time of
    trains, and `overran` that at which the service on a track ends. Times are minutes from the station's `start`.

    A plan of the result keeps to the rest of `plan` unless a change is worth its price, or it is made `afresh`.
    """
    resumed: YardCase = hook_by_hook(planner_of(case)).resume(
        case,
        plan,
        done=done,
        then=then,
        now=now,
        orders=orders,
        cancel=cancel,
        out_of_use=out_of_use,
        pinned=pinned,
        release=release,
        late=late or {},
        overran=overran or {},
        failed=failed,
        **({"afresh": True} if afresh else {}),
    )
    return resumed


def apply(
    case: Case,
    plan: AnyPlan,
    *,
    done: int | Mapping[str, int] | None = None,
    then: AnyPlan | None = None,
    start: float | None = None,
) -> YardCase:
    """The next shift's case: the yard after a plan, or after its first `done` hooks and `then` these others.

    It starts when they end, or at the minute `start` of this case. Its `warnings` say what must be seen to by hand.
    """
    after: YardCase = hook_by_hook(planner_of(case)).hand_over(case, plan, done=done, then=then, start=start)
    return after
