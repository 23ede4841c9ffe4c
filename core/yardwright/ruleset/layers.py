"""Merging a ruleset's files, while remembering which line said what."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from yardwright.base.errors import Fault, Faults
from yardwright.base.language import say

if TYPE_CHECKING:
    from yardwright.files import Document

ON = (None, "true", "yes", "on")
OFF = ("false", "no", "off")
LISTS = ("strategies", "estimates")


@dataclass(frozen=True)
class Setting:
    """A value, and where it was written."""

    value: Any
    document: Document
    at: tuple[str | int, ...] = ()

    def fault(self, cause: str, *within: str | int) -> Fault:
        return self.document.fault((*self.at, *within), cause)

    def items(self, faults: Faults) -> dict[str, Setting]:
        """The parts of a mapping."""
        if self.value is None or isinstance(self.value, dict):
            return {key: self._part(key) for key in self.value or {}}
        faults.add(self.fault(say("{} must be a mapping, with lines such as `name: value`", self._title)))
        return {}

    def members(self, faults: Faults) -> list[Setting]:
        """The parts of a list. One name alone stands for a list of it."""
        if isinstance(self.value, str):
            return [self]
        if self.value is None or isinstance(self.value, list):
            return [self._part(index) for index in range(len(self.value or ()))]
        faults.add(self.fault(say("{} must be a list, such as `[a, b]`", self._title)))
        return []

    def names(self, faults: Faults) -> list[Setting]:
        """The parts of a list of text."""
        members = self.members(faults)
        for member in members:
            if not isinstance(member.value, str):
                faults.add(member.fault(say("{} must list names", self._title)))
        return [member for member in members if isinstance(member.value, str)]

    @property
    def word(self) -> Any:
        return self.value.lower() if isinstance(self.value, str) else self.value

    @property
    def _title(self) -> str:
        return f"`{self.at[-1]}`" if self.at else say("a ruleset")

    def _part(self, key: str | int) -> Setting:
        return Setting(self.value[key], self.document, (*self.at, key))


@dataclass(frozen=True)
class Use:
    """One use of a rule, strategy or estimate, or one entry of a section. `named` is where it was last spoken of."""

    name: str
    named: Setting
    options: dict[str, Setting] = field(default_factory=dict)
    on: bool = True

    @property
    def last_set(self) -> Setting:
        """The likeliest place of a fault in its options."""
        last = next(reversed(self.options.values()), self.named)
        return Setting(None, last.document, self.named.at if last is self.named else last.at[:-1])


@dataclass
class Layers:
    """What the files read so far say. Each file is laid over those before it."""

    faults: Faults
    rules: dict[str, Use] = field(default_factory=dict)
    lists: dict[str, list[Use]] = field(default_factory=dict)
    others: dict[str, list[Setting]] = field(default_factory=dict)
    """Keys that a section may own: that is known only when every plugin has loaded."""

    def lay(self, key: str, setting: Setting) -> None:
        if key == "rules":
            for label, rule in setting.items(self.faults).items():
                self._lay_rule(label, rule)
        elif key in LISTS:
            self.lists[key] = [use for member in setting.members(self.faults) for use in self._listed(key, member)]
        else:
            self.others.setdefault(key, []).append(setting)

    def _lay_rule(self, label: str, setting: Setting) -> None:
        earlier = self.rules.get(label) or Use(label, setting)
        if setting.word in ON or setting.word in OFF:
            self.rules[label] = Use(earlier.name, setting, earlier.options, on=setting.word in ON)
        elif isinstance(setting.value, dict):
            options = setting.items(self.faults)
            name = options.pop("use").value if "use" in options else earlier.name
            if not isinstance(name, str):
                self.faults.add(setting.fault(say("`use` takes the name of a rule"), "use"))
                return
            kept = {key: old for key, old in earlier.options.items() if name == earlier.name and key not in options}
            self.rules[label] = Use(name, setting, kept | options)
        else:
            self.faults.add(setting.fault(say("`{}` takes its options, as in `{{option: value}}`, or `false`", label)))

    def _listed(self, key: str, member: Setting) -> list[Use]:
        if isinstance(member.value, str):
            return [Use(member.value, member)]
        if isinstance(member.value, dict) and len(member.value) == 1:
            return [Use(name, part, part.items(self.faults)) for name, part in member.items(self.faults).items()]
        self.faults.add(member.fault(say("each of `{}` is a name, or `name: {{option: value}}`", key)))
        return []
