"""The depot's entry point. It is loaded for every command, so what is heavy is imported when it is used."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from yardwright import Budget, CaseFiles, Importer, Planner, Report, hookimpl
from yardwright_plugins.depot import repairs
from yardwright_plugins.depot.model import DepotCase
from yardwright_plugins.depot.overload import overload
from yardwright_plugins.depot.plan import DepotPlan
from yardwright_plugins.depot.reading import read_case
from yardwright_plugins.depot.repair import Repair
from yardwright_plugins.depot.robust_rail import RobustRail
from yardwright_plugins.depot.rule import DepotRule
from yardwright_plugins.depot.rules import FormedAsListed, KeepOff, StandingLimit
from yardwright_plugins.depot.station_file import DepotFile


class DepotPlanner(Planner):
    """Schedules a car depot's moves, works and crews, so that trains leave on time."""

    kind = "depot"
    searches = ("joint", "greedy")
    tables = ("departures", "drivers", "crews", "staying")
    default_ruleset = "depot-standard"
    station_model = DepotFile
    component_bases = {"rules": DepotRule, "strategies": Repair}

    def read(self, files: CaseFiles) -> DepotCase:
        return read_case(files)

    def warnings(self, case: DepotCase) -> Sequence[str]:
        return overload(case)

    def plan(self, case: DepotCase, search: str, budget: Budget) -> DepotPlan:
        from yardwright_plugins.depot.search.run import find_plan

        return find_plan(case, budget, repairing=search == "joint")

    def replay(self, case: DepotCase, document: Mapping[str, Any]) -> DepotPlan:
        from yardwright_plugins.depot.replay import replay

        return replay(case, document)

    def report(self, plan: DepotPlan, lang: str) -> Report:
        from yardwright_plugins.depot.report import report

        return report(plan, lang)

    def chart(self, plan: DepotPlan, lang: str) -> str:
        from yardwright_plugins.depot.chart import chart

        return chart(plan, lang)

    def explain(self, plan: DepotPlan, about: Sequence[str], swap: tuple[str, str] | None, budget: Budget) -> Report:
        from yardwright_plugins.depot.explain import explain

        return explain(plan, about, swap)


@hookimpl
def planners() -> list[type[Planner]]:
    return [DepotPlanner]


@hookimpl
def rules() -> list[type[DepotRule]]:
    return [KeepOff, StandingLimit, FormedAsListed]


@hookimpl
def strategies() -> list[type[Repair]]:
    return [
        repairs.ChangeTrack,
        repairs.ChangeRoute,
        repairs.SwapWorks,
        repairs.SwapUnits,
        repairs.ReorderMoves,
        repairs.ClearTheWay,
        repairs.SplitTrain,
    ]


@hookimpl
def importers() -> list[type[Importer]]:
    return [RobustRail]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
