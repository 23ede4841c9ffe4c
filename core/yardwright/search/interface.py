"""The interface of a search that works on the yard's own moves, and what it hands back."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from yardwright.base.budget import Budget
from yardwright.base.planner import Plan, Search
from yardwright.yard.model import YardCase
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import State


@dataclass
class Found:
    """The yard at the best plan's end, or `None` if the engine starts with wagons that it could leave nowhere."""

    end: State | None
    counts: dict[str, Any]
    proved: bool = False


class YardSearch(Search):
    """A search that makes its steps through `Shunting`. The yard's planner adds the reasons for what is left undone."""

    incumbent: ClassVar[bool] = False
    """It is quick, so `joint` runs it too, and never returns a worse plan than it."""

    plans_services: ClassVar[bool] = False
    """It also plans arrivals and services. Any other search is not given a case that has them."""

    @abstractmethod
    def find(self, shunting: Shunting, start: State, budget: Budget) -> Found:
        """The best way on from `start`."""

    def plan(self, case: YardCase, budget: Budget) -> Plan:
        return case.ruleset.registry.planner(case.kind).plan(case, self.name, budget)
