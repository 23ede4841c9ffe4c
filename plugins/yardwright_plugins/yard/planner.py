"""The planner of works yards, a plugin like any other."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

from yardwright import (
    Budget,
    CaseFiles,
    Estimate,
    Fault,
    InputError,
    Planner,
    Reader,
    Report,
    Rule,
    Strategy,
    YardCase,
    YardPlan,
    hookimpl,
    say,
)
from yardwright.provisional.moves import Shunting, begin, plan_ending_at, replay
from yardwright.provisional.search import YardSearch
from yardwright_plugins.yard.breaches import warned_of_breaches, with_caveats
from yardwright_plugins.yard.hook_by_hook import YardHooks
from yardwright_plugins.yard.lists import ShortList, TableList
from yardwright_plugins.yard.lists.shift import WRITTEN, as_plan, work_out
from yardwright_plugins.yard.reading.case import read_case
from yardwright_plugins.yard.reading.station_file import AnyStationFile
from yardwright_plugins.yard.reasons.undone import Reasons
from yardwright_plugins.yard.replan.changes import restored
from yardwright_plugins.yard.replan.clearing import cleared
from yardwright_plugins.yard.replan.prices import Prices
from yardwright_plugins.yard.stops import check_stops, with_runs


def _why_still_held(case: YardCase) -> str:
    laden = [(name, at.place) for name, at in (case.outset.engines if case.outset else {}).items() if at.held]
    for (one, place), (other, there) in combinations(laden, 2):
        if place == there:
            phrase = "{} and {} both stand at {} with wagons, in each other's way; report where one leaves them"
            return say(phrase, one, other, place)
    return say("the search found no track on which the engine may leave what it holds")


class YardPlanner(Planner):
    kind = "yard"
    searches = ("joint", "greedy", "exhaustive")
    default_ruleset = "standard"
    station_model = AnyStationFile
    tables = ("before", "hooks", "arrivals", "services", "wagons", "orders", "after", "search")
    component_bases = {"rules": Rule, "strategies": Strategy, "estimates": Estimate}
    ruleset_settings = Prices
    hook_by_hook = YardHooks

    def read(self, files: CaseFiles) -> YardCase:
        return read_case(files)

    def warnings(self, case: YardCase) -> list[str]:
        return warned_of_breaches(case)

    def plan(self, case: YardCase, search: str, budget: Budget) -> YardPlan:
        shunting = Shunting(case, audit=budget.audit)
        start = begin(shunting)
        searcher: YardSearch = case.ruleset.registry.find("searches", search, self.kind).item()
        if shunting.has_services and not searcher.plans_services:
            cause = say("`{}` does not plan arrivals or services; leave out --search, and `joint` will", search)
            raise InputError(Fault("", "", cause))
        if case.steady:
            from yardwright_plugins.yard.replan.steady.search import steady

            found = steady(shunting, start, budget, searcher)
        else:
            found = searcher.find(shunting, start, budget)
        if found.end is None:
            raise InputError(Fault("", "", _why_still_held(case)))
        not_found = (
            "no plan that ranks as well does it" if found.proved and case.exact else "the search found no way to do it"
        )
        end = with_runs(shunting, start, cleared(shunting, start, found.end))
        reasons = Reasons(shunting, start, end, not_found)
        plan = plan_ending_at(shunting, end, reasons.unfilled(), reasons.unplaced())
        plan.search = found.counts
        if not case.exact:
            plan.search = {key: count for key, count in found.counts.items() if not key.startswith(("bound", "gap"))}
        elif found.proved and end is found.end and plan.status == "feasible":
            plan.status = "optimal"
        return plan

    def replay(self, case: YardCase, document: Mapping[str, Any]) -> YardPlan:
        case = with_caveats(restored(case.for_plan(document), document))
        shunting = Shunting(case, cache=False)
        if WRITTEN in document:
            worked = work_out(shunting, begin(shunting), document, whole=True)
            case, document = replace(case, warnings=(*case.warnings, *worked.guesses)), as_plan(shunting, worked.state)
            shunting = Shunting(case, cache=False)
        end = replay(shunting, document)
        reasons = Reasons(shunting, end.history()[len(case.done)], end, "the plan does not do it")
        plan = plan_ending_at(shunting, end, reasons.unfilled(), reasons.unplaced())
        if late := check_stops(shunting, end):
            plan.case = replace(case, warnings=tuple(dict.fromkeys((*case.warnings, *late))))
        return plan

    def report(self, plan: YardPlan, lang: str) -> Report:
        from yardwright_plugins.yard.papers.report import report

        return report(plan, lang)

    def chart(self, plan: YardPlan, lang: str) -> str:
        from yardwright_plugins.yard.chart import chart

        return chart(plan, lang)

    def explain(self, plan: YardPlan, about: Sequence[str], swap: tuple[str, str] | None, budget: Budget) -> Report:
        from yardwright_plugins.yard.explain import explain

        if swap:
            raise InputError(Fault("", "--swap", say("a works yard has no trains whose turns could be swapped")))
        return explain(plan, about, budget)


@hookimpl
def planners() -> list[type[Planner]]:
    return [YardPlanner]


@hookimpl
def readers() -> list[type[Reader]]:
    return [ShortList, TableList]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
