"""The frame that every kind of station fits: a case, a plan, and the planner between them."""

from __future__ import annotations

import datetime
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from yardwright.base.errors import Fault, IllegalPlan, InputError
from yardwright.base.language import say

if TYPE_CHECKING:
    from pydantic import BaseModel

    from yardwright.base.budget import Budget
    from yardwright.base.report import Report
    from yardwright.files import CaseFiles
    from yardwright.ruleset import Ruleset

DEFAULT_KIND = "yard"
"""The `kind` of a station, a rule or a search that names none."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    """A station, its tables and its ruleset, read and checked."""

    kind: ClassVar[str]
    name: str
    ruleset: Ruleset
    start: int | None = None
    """The clock time of minute 0, in minutes after midnight."""
    start_date: datetime.date | None = None
    """The date of minute 0, if the station's `start` has one."""
    start_zone: int | None = None
    """The time zone of `start` in minutes east of Greenwich, if it has one."""
    warnings: tuple[str, ...] = ()

    def date_at(self, minute: float) -> datetime.date | None:
        """The date of a minute of the plan, if `start` has one."""
        days = ((self.start or 0) + round(minute)) // 1440
        return self.start_date + datetime.timedelta(days=days) if self.start_date else None

    def dated_clock(self, minute: float) -> str:
        """A minute as a station's `start` would give it: with a date and a zone, if this case's has them."""
        text = f"{self.date_at(minute) or ''} {self.clock(minute)[:5]}".strip()
        if self.start_zone is None:
            return text
        hours, minutes = divmod(abs(self.start_zone), 60)
        return f"{text}{'' if self.start_date else ' UTC'}{'-' if self.start_zone < 0 else '+'}{hours:02}:{minutes:02}"

    def clock(self, minute: float) -> str:
        """A minute of the plan as a clock time or, with no `start`, as hours and minutes gone by."""
        days, rest = divmod((self.start or 0) + round(minute), 1440)
        return f"{rest // 60:02}:{rest % 60:02}" + (f"+{days}" if days > 0 else "")


@dataclass(kw_only=True, eq=False)
class Plan(ABC):
    """A plan of any kind. `status` is "optimal", "feasible" or "partial". `search` holds what the search counted."""

    case: Case
    status: str
    search: dict[str, Any] = field(default_factory=dict)

    @abstractmethod
    def figures(self) -> dict[str, float]:
        """The headline figures, in the order in which plans are compared."""

    @abstractmethod
    def body(self) -> dict[str, Any]:
        """The keys of its JSON that belong to its kind."""

    def as_json(self) -> dict[str, Any]:
        """The whole plan, as `--format json` writes it."""
        head = {"format": 1, "kind": self.case.kind, "station": self.case.name, "status": self.status}
        return head | self.body() | {"search": self.search, "made_with": self.case.ruleset.record()}


class Planner(ABC):
    """Plans one `kind` of station. Its methods get only the cases and plans that it made."""

    kind: ClassVar[str]
    searches: ClassVar[tuple[str, ...]]
    """The values of `--search` that it knows; the first is the default. Plugins can add others: see `Search`."""
    default_ruleset: ClassVar[str]
    """For a station that names none. It also gives the strategies and estimates that a ruleset leaves out."""
    station_model: ClassVar[type[BaseModel]]
    """The shape of its station.yaml."""
    tables: ClassVar[tuple[str, ...]] = ()
    """The names of its report's tables. With them, a misspelt `--table` is caught before the search."""
    component_bases: ClassVar[Mapping[str, type]] = {}
    """For "rules", "strategies" and "estimates", the class whose methods it calls. Any other would be ignored."""
    ruleset_settings: ClassVar[type[BaseModel] | None] = None
    """The plain keys that its rulesets may have beside `rules`. Their values are in `Ruleset.settings`."""
    hook_by_hook: ClassVar[type[HookByHook] | None] = None
    """For a kind of station whose crews work through a list of hooks."""

    @abstractmethod
    def read(self, files: CaseFiles) -> Case:
        """The case in these files. Raises `InputError` with every fault."""

    def warnings(self, case: Any) -> Sequence[str]:
        """What is amiss under the case's rules, but does not stop it being planned."""
        return ()

    @abstractmethod
    def plan(self, case: Any, search: str, budget: Budget) -> Plan:
        """The best plan that the search finds within the budget."""

    @abstractmethod
    def replay(self, case: Any, document: Mapping[str, Any]) -> Plan:
        """Work through a plan's JSON with no cache. Raises `IllegalPlan` at its first breach.

        JSON of the wrong shape raises pydantic's `ValidationError`.
        """

    @abstractmethod
    def report(self, plan: Any, lang: str) -> Report:
        """What a dispatcher reads, in "en" or "zh"."""

    def chart(self, plan: Any, lang: str) -> str:
        """HTML for the report's picture. It must escape users' text, and load nothing."""
        return ""

    @abstractmethod
    def explain(self, plan: Any, about: Sequence[str], swap: tuple[str, str] | None, budget: Budget) -> Report:
        """Why the plan is as it is, for the things named in `about`, or else for all that falls short.

        `swap` names two trains whose turns the dispatcher would exchange.
        """


class Search(ABC):
    """A way to plan, for `--search NAME`. Whatever it returns is replayed against every rule before it is shown."""

    name: ClassVar[str]
    kind: ClassVar[str] = DEFAULT_KIND

    @abstractmethod
    def plan(self, case: Any, budget: Budget) -> Plan | Mapping[str, Any]:
        """A `Plan`, or a plan's JSON. A yard's steps need only `do`, `track` and `count`, or `do` and `order`."""


class HookByHook(ABC):
    """What can be done with a plan that a crew works one hook at a time: type it, interrupt it, and hand over."""

    @abstractmethod
    def read_typed(self, case: Any, text: str) -> dict[str, Any]:
        """The JSON of a list that was typed on the command line."""

    @abstractmethod
    def as_typed(self, plan: Any) -> str:
        """A plan as it would be typed."""

    @abstractmethod
    def costs(self, plan: Any) -> list[float]:
        """What the plan ranks by, tier by tier."""

    @abstractmethod
    def worked(self, case: Any, plan: Mapping[str, Any]) -> Plan | None:
        """The plan as the crew would work it whatever the rules say, or `None` if it cannot be worked at all."""

    @abstractmethod
    def excused(self, plan: Any) -> list[IllegalPlan]:
        """The breaches among the steps that the plan takes as done."""

    @abstractmethod
    def resume(self, case: Any, plan: Any, **changes: Any) -> Any:
        """See `yardwright.resume`."""

    @abstractmethod
    def hand_over(self, case: Any, plan: Any, **options: Any) -> Any:
        """See `yardwright.apply`."""

    def starting_from(self, case: Any, plan: Mapping[str, Any]) -> Any:
        """The case, with a plan's JSON for its search to start from."""
        raise InputError(Fault("", "start", say("the search of this kind of station cannot start from a plan")))

    def together(self, case: Any, lists: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        """The JSON of one plan, from that of a hand-written list for each engine."""
        raise InputError(Fault("", "", say("give one plan")))

    def with_engines(self, case: Any, count: int) -> Any:
        """The case with this many engines at work."""
        raise InputError(Fault("", "--engines", say("the engines of this kind of station cannot be varied")))


def hook_by_hook(planner: Planner) -> HookByHook:
    """Raises `InputError` for a kind of station that is not worked so."""
    if planner.hook_by_hook is None:
        cause = say("only a works yard is worked hook by hook, and this station is a {}", planner.kind)
        raise InputError(Fault("", "", cause))
    return planner.hook_by_hook()
