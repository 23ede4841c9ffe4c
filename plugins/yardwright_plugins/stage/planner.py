"""The planner of marshalling stations. Each method imports what it needs, so that no other kind pays for it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from yardwright import Budget, CaseFiles, Planner, Report
from yardwright_plugins.stage.files import StageFile
from yardwright_plugins.stage.model import StageCase
from yardwright_plugins.stage.rule import StageRule
from yardwright_plugins.stage.strategy import StageStrategy

if TYPE_CHECKING:
    from yardwright_plugins.stage.plan import StagePlan


class StagePlanner(Planner):
    kind = "stage"
    searches = ("joint", "greedy", "first-come")
    tables = ("break_up", "make_up", "allocation", "takes", "blocks")
    default_ruleset = "stage-standard"
    station_model = StageFile
    component_bases = {"rules": StageRule, "strategies": StageStrategy}

    def read(self, files: CaseFiles) -> StageCase:
        from yardwright_plugins.stage.reading import read_case

        return read_case(files)

    def plan(self, case: StageCase, search: str, budget: Budget) -> StagePlan:
        from yardwright_plugins.stage.greedy import first_come_first_served, greedy
        from yardwright_plugins.stage.rulebook import Rulebook

        book = Rulebook(case, budget.audit)
        plan = first_come_first_served(book, budget) if search == "first-come" else greedy(book, budget)
        if search != "joint":
            return plan
        plan.search = {"proved": [], "wagons_bound": book.most_wagons()}
        if not any(map(book.can_run, case.departures)):
            plan.status = "optimal"
        elif not budget.expired() and not _too_late_to_begin(case, budget):
            from yardwright_plugins.stage.joint import joint

            return joint(plan, budget)
        return plan

    def replay(self, case: StageCase, document: Mapping[str, Any]) -> StagePlan:
        from yardwright_plugins.stage.replay import replay

        return replay(case, document)

    def report(self, plan: StagePlan, lang: str) -> Report:
        from yardwright_plugins.stage.report import report

        return report(plan, lang)

    def chart(self, plan: StagePlan, lang: str) -> str:
        from yardwright_plugins.stage.chart import chart

        return chart(plan, lang)

    def explain(self, plan: StagePlan, about: Sequence[str], swap: tuple[str, str] | None, budget: Budget) -> Report:
        from yardwright_plugins.stage.explain import explain
        from yardwright_plugins.stage.swap import explain_swap

        if swap is None:
            return explain(plan, about, budget)
        answer = explain_swap(plan, swap, budget)
        return replace(answer, notes=[*answer.notes, *explain(plan, about, budget).notes]) if about else answer


def _too_late_to_begin(case: StageCase, budget: Budget) -> bool:
    """Loading the solver and giving it a large stage would take most of what time is left."""
    return case.is_large and budget.seconds is not None and budget.elapsed > 0.7 * budget.seconds
