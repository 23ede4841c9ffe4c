"""The planner of works yards, a plugin like any other."""

from collections.abc import Mapping, Sequence
from typing import Any

from yardwright.budget import Budget
from yardwright.errors import Fault, InputError
from yardwright.files import CaseFiles
from yardwright.formats import Reader
from yardwright.hooks import hookimpl
from yardwright.planner import Planner
from yardwright.report import Report
from yardwright.search.joint import joint
from yardwright.search.papers import order_by_order
from yardwright.yard.breaches import warned_of_breaches, with_caveats
from yardwright.yard.changes import restored
from yardwright.yard.lists import ShortList, TableList
from yardwright.yard.model import YardCase
from yardwright.yard.moves import Shunting
from yardwright.yard.plan import YardPlan, plan_ending_at
from yardwright.yard.reading import StationFile, read_case
from yardwright.yard.reasons import Reasons
from yardwright.yard.replay import begin, replay


class YardPlanner(Planner):
    kind = "yard"
    searches = ("joint", "greedy", "exhaustive")
    default_ruleset = "standard"
    station_model = StationFile
    tables = ("before", "hooks", "wagons", "orders", "after", "search")

    def read(self, files: CaseFiles) -> YardCase:
        return read_case(files)

    def warnings(self, case: YardCase) -> list[str]:
        return warned_of_breaches(case)

    def plan(self, case: YardCase, search: str, budget: Budget) -> YardPlan:
        shunting = Shunting(case, audit=budget.audit)
        start = begin(shunting)
        if search == "joint":
            found = joint(shunting, start, budget)
        else:
            found = order_by_order(shunting, start, budget, narrow=search == "greedy")
        if found.end is None:
            raise InputError(Fault("", "", "the search found no track on which the engine may leave what it holds"))
        not_found = (
            "no plan that ranks as well does it" if found.proved and case.exact else "the search found no way to do it"
        )
        reasons = Reasons(shunting, start, found.end, not_found)
        plan = plan_ending_at(shunting, found.end, reasons.unfilled(), reasons.unplaced())
        plan.search = found.counts
        if not case.exact:
            plan.search = {key: count for key, count in found.counts.items() if not key.startswith(("bound", "gap"))}
        elif found.proved and plan.status == "feasible":
            plan.status = "optimal"
        return plan

    def replay(self, case: YardCase, document: Mapping[str, Any]) -> YardPlan:
        case = with_caveats(restored(case.for_plan(document), document))
        shunting = Shunting(case, cache=False)
        end = replay(shunting, document)
        reasons = Reasons(shunting, end.history()[len(case.done)], end, "the plan does not do it")
        return plan_ending_at(shunting, end, reasons.unfilled(), reasons.unplaced())

    def report(self, plan: YardPlan, lang: str) -> Report:
        from yardwright.yard.report import report

        return report(plan, lang)

    def chart(self, plan: YardPlan, lang: str) -> str:
        from yardwright.yard.chart import chart

        return chart(plan, lang)

    def explain(self, plan: YardPlan, about: Sequence[str], swap: tuple[str, str] | None, budget: Budget) -> Report:
        from yardwright.yard.explain import explain

        if swap:
            raise InputError(Fault("", "--swap", "a works yard has no trains whose turns could be swapped"))
        return explain(plan, about, budget)


@hookimpl
def planners() -> list[type[Planner]]:
    return [YardPlanner]


@hookimpl
def readers() -> list[type[Reader]]:
    return [ShortList, TableList]
