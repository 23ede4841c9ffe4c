"""A ruleset with its files merged and its names looked up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from pydantic_core import to_jsonable_python

from yardwright.base.errors import Fault, Faults
from yardwright.base.language import say
from yardwright.base.planner import Case
from yardwright.host.calls import call_plugin
from yardwright.host.component import BaseRule, BaseStrategy, Component, bind, fitted, options_model
from yardwright.host.fitting import gathering_warnings
from yardwright.host.plugin import INTERFACE, Plugin
from yardwright.host.registry import Registry, installed, singular
from yardwright.host.section import RulesetEntry, RulesetSection
from yardwright.host.vetting import vet_added
from yardwright.ruleset.layers import Use

C = TypeVar("C", bound=Case)


@dataclass(frozen=True, kw_only=True, eq=False)
class Ruleset:
    """A ruleset with its files merged. Its rules are not yet prepared for a case: `bind` makes a copy that is."""

    name: str = "none"
    rules: tuple[BaseRule, ...] = ()
    strategies: tuple[BaseStrategy, ...] = ()
    estimates: tuple[Component, ...] = ()
    sections: Mapping[type[RulesetSection], tuple[RulesetEntry, ...]] = field(default_factory=dict)
    uses: Mapping[tuple[str, str], Use] = field(default_factory=dict)
    """What the files say of each rule, strategy, estimate and entry, by its top-level key and its label."""
    plugins: tuple[Plugin, ...] = ()
    """Those that it draws on."""
    settings: Any = None
    """The values of its planner's `ruleset_settings`."""
    files: tuple[Path, ...] = ()
    """The YAML files that were read, its own first."""
    loaded: Registry | None = None

    @property
    def registry(self) -> Registry:
        """The installed packs, and the files under its `plugins`."""
        return self.loaded or installed()

    def without(self, label: str) -> "Ruleset":
        """The same with one rule or entry switched off. What an entry has already done to a case stays done."""
        sections = {owner: tuple(e for e in entries if e.label != label) for owner, entries in self.sections.items()}
        return replace(self, rules=tuple(rule for rule in self.rules if rule.label != label), sections=sections)

    def apply(self, case: C) -> C:
        """The case under this ruleset: its sections have run, and every rule is known to fit."""
        faults = Faults()
        derived = {entry.label for entries in self.sections.values() for entry in entries}
        rules = [rule for rule in self.rules if rule.label not in derived]
        changed: Any = case
        for section, entries in self.sections.items():
            changed, added = call_plugin(f"`{section.name}`", section().apply, changed, entries, faults)
            for kind in dict.fromkeys(map(type, added)):
                vet_added(kind)
            rules += added
        ruled: C = replace(changed, ruleset=replace(self, rules=tuple(rules)))
        for rule in rules:
            self._fit("rules", rule, ruled, faults)
        ruleset = replace(
            ruled.ruleset,
            strategies=tuple(self._fit("strategies", one, ruled, faults) for one in self.strategies),
            estimates=tuple(self._fit("estimates", one, ruled, faults) for one in self.estimates),
        )
        faults.stop_if_any()
        warnings = tuple(dict.fromkeys((*ruled.warnings, *map(str, faults.warnings))))
        return replace(ruled, ruleset=ruleset, warnings=warnings)

    def revised(self, case: Case, things: Sequence[Any]) -> Sequence[Any]:
        """Things of the case that a plan has changed, such as wagons with a new cargo, as its sections now see them."""
        for section, entries in self.sections.items():
            things = call_plugin(f"`{section.name}`", section().revise_changed, case, entries, things)
        return things

    def _fit(self, hook: str, component: Any, case: Case, faults: Faults) -> Any:
        """The component as the case reads its options. What does not fit is laid at its line in the ruleset."""
        who, use = f"{say(singular(hook))} `{component.label}`", self.uses.get((hook, component.label))

        def fault(cause: object) -> Fault:
            told = say(": ").join([who, str(cause)])
            return use.last_set.fault(told) if use else Fault(self.name, "", told)

        def prepare() -> Any:
            try:
                return bind(component, case) if hook == "rules" else fitted(component, case)
            except ValueError as error:
                faults.add(fault(error))
                return component

        with gathering_warnings() as causes:
            fit = call_plugin(who, prepare)
        faults.warnings += map(fault, causes)
        return fit

    def record(self) -> dict[str, Any]:
        """What a plan keeps of how it was made. It names no folder, so it is the same on every machine."""
        packs = {plugin.pack: plugin.version for plugin in self.plugins if plugin.pack}
        record = {
            "ruleset": self.name,
            "interface": INTERFACE,
            "packs": {"yardwright": version("yardwright")} | dict(sorted(packs.items())),
            "plugins": [{"file": plugin.name, "digest": plugin.version} for plugin in self.plugins if not plugin.pack],
            "rules": {rule.label: {"use": rule.name} | options_of(rule) for rule in self.rules if self._listed(rule)},
            "strategies": [{one.name: options_of(one)} for one in self.strategies],
            "estimates": [{one.name: options_of(one)} for one in self.estimates],
        }
        for section, entries in self.sections.items():
            record[section.name] = {
                entry.label: entry.value.model_dump(mode="json", by_alias=True, exclude_unset=True) for entry in entries
            }
        return record

    def _listed(self, rule: BaseRule) -> bool:
        return all(entry.label != rule.label for entries in self.sections.values() for entry in entries)


def options_of(component: Component) -> dict[str, Any]:
    """Every option's value, defaults included, as JSON."""
    values = {name: getattr(component, name) for name in options_model(type(component)).model_fields}
    values |= getattr(component, "_paths_as_written", {}) | getattr(component, "_as_written", {})
    return {name: plain(value) for name, value in values.items()}


def plain(value: Any) -> Any:
    """A value as JSON, with its sets in order."""
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=str)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return to_jsonable_python(value, serialize_unknown=True, inf_nan_mode="null")
