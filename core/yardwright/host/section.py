"""How a plugin owns a top-level key of a ruleset."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from yardwright.base.planner import DEFAULT_KIND

if TYPE_CHECKING:
    from pydantic import BaseModel

    from yardwright.base.errors import Fault, Faults
    from yardwright.base.planner import Case
    from yardwright.host.component import BaseRule


@dataclass(frozen=True)
class RulesetEntry:
    """One labelled item under a section's key. `fault(cause, *keys)` names the line that the keys lead to."""

    label: str
    value: Any
    fault: Callable[..., Fault]


class RulesetSection(ABC):
    """Owns the key `name`, which maps labels to entries. A later file replaces an entry whole, or switches it off."""

    name: ClassVar[str]
    kind: ClassVar[str] = DEFAULT_KIND
    entry_model: ClassVar[type[BaseModel]]
    """The shape of one entry."""

    @abstractmethod
    def apply(self, case: Any, entries: Sequence[RulesetEntry], faults: Faults) -> tuple[Case, Sequence[BaseRule]]:
        """The case as the entries leave it, and the rules that they add, each named by its entry's label."""

    def revise_changed(self, case: Any, entries: Sequence[RulesetEntry], things: Sequence[Any]) -> Sequence[Any]:
        """In a yard, `things` are wagons as services would leave them. Return each with what `apply` would give it."""
        return things
