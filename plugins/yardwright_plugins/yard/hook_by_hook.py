"""The yard's `HookByHook`: how the commands and the API reach its typed lists, its replanning and its handover."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from yardwright import Fault, Faults, IllegalPlan, InputError, Plan, YardCase, YardPlan, check, say
from yardwright.provisional.host import HookByHook
from yardwright_plugins.yard.breaches import excused
from yardwright_plugins.yard.lists.shift import WRITTEN
from yardwright_plugins.yard.lists.short import read_short, write_short
from yardwright_plugins.yard.replan.given import starting_from
from yardwright_plugins.yard.replan.handover import apply
from yardwright_plugins.yard.replan.resume import resume


class YardHooks(HookByHook):
    def read_typed(self, case: YardCase, text: str) -> dict[str, Any]:
        return read_short(text, case.station, "", Faults(), case)

    def as_typed(self, plan: YardPlan) -> str:
        return write_short(plan)

    def together(self, case: YardCase, lists: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        if len(case.station.engines) < 2:
            raise InputError(Fault("", "", say("the station has one engine, so give one list")))
        engines = [name for one in lists for name in {entry.engine for entry in one[WRITTEN]} - {""}]
        if twice := [name for name in engines if engines.count(name) > 1]:
            raise InputError(Fault("", "", say("two of the lists have hooks of the engine {}", twice[0])))
        return {"steps": [], "infer_completes": True, WRITTEN: [entry for one in lists for entry in one[WRITTEN]]}

    def with_engines(self, case: YardCase, count: int) -> YardCase:
        """The station's own come first. Any others are like its first, but bound by no rule that names an engine."""
        own = case.station.every_engine
        if count <= len(own):
            return replace(case, failed=frozenset(engine.name for engine in own[count:]))
        engines = [*own, *(replace(own[0], name="") for _ in range(count - len(own)))]
        named = tuple(replace(engine, name=engine.name or f"engine {n}") for n, engine in enumerate(engines, 1))
        note = say("An engine that the station lacks starts at {}, and has no limits of its own.", own[0].at)
        return replace(case, station=replace(case.station, engines=named), warnings=(*case.warnings, note))

    def starting_from(self, case: YardCase, plan: Mapping[str, Any]) -> YardCase:
        return starting_from(case, plan)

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
