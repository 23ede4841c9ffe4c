"""What the command's frame and the API ask of a kind of station that is worked hook by hook."""

from collections.abc import Mapping
from typing import Any

from yardwright import Faults, IllegalPlan, InputError, Plan, YardCase, YardPlan, check
from yardwright.provisional.host import HookByHook
from yardwright_plugins.yard.breaches import excused
from yardwright_plugins.yard.handover import apply
from yardwright_plugins.yard.lists.short import read_short, write_short
from yardwright_plugins.yard.resume import resume


class YardHooks(HookByHook):
    def read_typed(self, case: YardCase, text: str) -> dict[str, Any]:
        return read_short(text, case.station, "", Faults(), case.wagons)

    def as_typed(self, plan: YardPlan) -> str:
        return write_short(plan.steps)

    def costs(self, plan: YardPlan) -> list[float]:
        return list(plan.costs.values())

    def worked(self, case: YardCase, plan: Mapping[str, Any]) -> Plan | None:
        try:
            done = resume(case, plan)
            return check(done, {"steps": list(done.done)})
        except (InputError, IllegalPlan):
            return None

    def excused(self, plan: YardPlan) -> list[IllegalPlan]:
        return excused(plan.case)

    def resume(self, case: YardCase, plan: Any, **changes: Any) -> YardCase:
        return resume(case, plan, **changes)

    def hand_over(self, case: YardCase, plan: Any, **options: Any) -> YardCase:
        return apply(case, plan, **options)
