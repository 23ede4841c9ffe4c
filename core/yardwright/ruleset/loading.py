"""From a ruleset's name to its rules, made with their options."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from yardwright.base.errors import Fault, Faults, InputError, describe, suggest
from yardwright.base.language import say
from yardwright.base.planner import Planner
from yardwright.files.causes import cause_of, details_of
from yardwright.host.component import Component, anchor_paths, class_variables, options_model
from yardwright.host.registry import NotOffered, installed, singular
from yardwright.host.section import RulesetEntry, RulesetSection
from yardwright.ruleset.layers import LISTS, OFF, Setting, Use
from yardwright.ruleset.reading import Blame, Reading
from yardwright.ruleset.resolved import Ruleset

KEYS = ("format", "extends", "requires", "plugins", "rules", *LISTS)


def load_ruleset(
    name_or_path: str | PathLike[str] | None,
    planner: Planner,
    base: Path,
    faults: Faults,
    blame: Blame = lambda cause: Fault("", "", cause),
) -> Ruleset:
    """The ruleset of this name, or in this file relative to `base`, or else the planner's default.

    Faults go to `faults`, and the result is then not fit to plan with. `blame` places the fault of a wrong name.
    """
    name = str(name_or_path or planner.default_ruleset)
    reading = Reading(installed(), faults)
    reading.read(name, base, blame)
    return _assembled(reading, planner, Path(name).name, base, blame)


def inline_ruleset(layers: list[dict[str, Setting]], planner: Planner, file: Path, faults: Faults) -> Ruleset:
    """A ruleset whose keys stand within another file. Each layer overrides those before it."""
    reading = Reading(installed(), faults)
    for keys in layers:
        reading.lay(keys, file.parent)
    return _assembled(reading, planner, file.name, file.parent, lambda cause: Fault(str(file), "", cause))


def _assembled(reading: Reading, planner: Planner, name: str, base: Path, blame: Blame) -> Ruleset:
    if reading.complete and not all(key in reading.layers.lists for key in LISTS):
        default = Reading(reading.registry, reading.faults)
        default.read(planner.default_ruleset, base, blame)
        reading.layers.lists = default.layers.lists | reading.layers.lists
    return Assembly(reading, planner).ruleset(name)


def load_alone(name_or_path: str) -> Ruleset:
    """A ruleset with no station to say its kind: it is taken for the kind that it fits best. Raises `InputError`."""
    tries = []
    for planner in sorted(installed().planners.values(), key=lambda planner: planner.kind != Component.kind):
        faults = Faults()
        ruleset = load_ruleset(name_or_path, planner, Path(), faults)
        if not faults.errors:
            return ruleset
        tries.append((-len(ruleset.rules), len(faults.errors), faults))
    raise InputError(*dict.fromkeys(min(tries, key=lambda one: one[:2])[2].errors))


class Assembly:
    """Looks up what the merged files name."""

    def __init__(self, reading: Reading, planner: Planner) -> None:
        self.reading, self.kind, self.bases = reading, planner.kind, planner.component_bases
        self.registry, self.layers, self.faults = reading.registry, reading.layers, reading.faults
        self.plugins = list(reading.plugins)
        self.uses: dict[tuple[str, str], Use] = {}
        self.settings_model = planner.ruleset_settings
        self.plain_keys = list(self.settings_model.model_fields) if self.settings_model else []

    def ruleset(self, name: str) -> Ruleset:
        rules = self._components("rules", list(self.layers.rules.items()))
        lists = {key: self._components(key, [(u.name, u) for u in self.layers.lists.get(key, ())]) for key in LISTS}
        sections = {section: tuple(self._entries(section, settings)) for section, settings in self._sections()}
        self._warn_of_idle_files()
        return Ruleset(
            name=name,
            rules=rules,
            strategies=lists["strategies"],
            estimates=lists["estimates"],
            sections=sections,
            uses=self.uses,
            plugins=tuple({id(plugin): plugin for plugin in self.plugins}.values()),
            settings=self._settings(),
            files=tuple(self.reading.files),
            loaded=self.registry,
        )

    def _settings(self) -> Any:
        """A plugin that owns a section of the same name keeps it."""
        owned = {offer.name for offer in self.registry.offers("sections")}
        given = {
            key: said[-1] for key, said in self.layers.others.items() if key in self.plain_keys and key not in owned
        }
        try:
            return self.settings_model and self.settings_model.model_validate({k: s.value for k, s in given.items()})
        except ValidationError as error:
            for detail in details_of(error):
                key = str(detail["loc"][0])
                self.faults.add(given[key].fault(say("`{}`: {}", key, cause_of(detail, BaseModel))))
            return None

    def _warn_of_idle_files(self) -> None:
        """Listing a file only makes its rules known, and it is easy to think that it switches them on."""
        named = {use.name for use in self.layers.rules.values()}
        for plugin, setting in self.reading.listed:
            offered = [rule.name for rule in plugin.offers.get("rules", ())]
            if offered and named.isdisjoint(offered):
                cause = say("no rule of {} is switched on; add `{}: {{}}` under `rules`", str(plugin), offered[0])
                self.faults.warn(setting.fault(cause))

    def _components(self, hook: str, uses: list[tuple[str, Use]]) -> tuple[Any, ...]:
        made = []
        for label, use in uses:
            self.uses[hook, label] = use
            # One that is off is looked up too: a misspelt name would leave the intended rule on.
            component = self._find(hook, use.name, use.named, used=use.on)
            if component and use.on and (one := self._make(hook, component, label, use)):
                made.append(one)
        return tuple(made)

    def _find(self, hook: str, name: str, setting: Setting, used: bool = True) -> Any:
        try:
            offer = self.registry.find(hook, name, self.kind)
        except NotOffered as error:
            known = any(offer.name == name for offer in self.registry.offers(hook))
            if self.reading.complete and (used or not known):
                self.faults.add(setting.fault(str(error)))
            return None
        if used and not issubclass(offer.item, base := self.bases.get(hook, object)):
            cause = f"a {self.kind} would never ask {offer.item.__name__}, which is not a subclass of {base.__name__}"
            self.faults.add(setting.fault(cause))
            return None
        if used:
            self.plugins.append(offer.plugin)
            if offer.gives_way and (suspects := self.registry.suspects()):
                cause = say("the built-in `{}` is used, though a broken pack may have its own", name)
                self.faults.warn(setting.fault(cause + suspects))
        return offer.item

    def _make(self, hook: str, component: type[Component], label: str, use: Use) -> Component | None:
        try:
            made = component(**{option: setting.value for option, setting in use.options.items()})
        except ValidationError as error:
            for detail in details_of(error):
                self.faults.add(_option_fault(component, label, use, detail))
        except (Exception, SystemExit) as error:
            self.faults.add(use.named.fault(f"{singular(hook)} `{label}` raised {describe(error)}"))
        else:
            if "_label" in vars(made):
                made._label = label
                anchor_paths(made, {key: Path(one.document.path).parent for key, one in use.options.items()})
                return made
            cause = "its typed fields are its options, so it needs no `@dataclass`, and set-up goes in `prepare`"
            cause = f"`{label}` has an `__init__` that leaves its options unchecked; {cause}"
            self.faults.add(use.named.fault(cause))
        return None

    def _sections(self) -> Iterator[tuple[type[RulesetSection], list[Setting]]]:
        owned = {offer.name for offer in self.registry.offers("sections")}
        for key, settings in self.layers.others.items():
            if key in owned:
                if section := self._find("sections", key, settings[-1]):
                    yield section, settings
            elif self.reading.complete and key not in self.plain_keys:
                known = [*KEYS, *sorted(owned), *self.plain_keys]
                hint = suggest(key, known) or say("; the keys are {}", ", ".join(known))
                for setting in settings:
                    self.faults.add(
                        setting.fault(say("a ruleset has no key `{}`", key) + hint + self.registry.suspects())
                    )

    def _entries(self, section: type[RulesetSection], settings: list[Setting]) -> Iterator[RulesetEntry]:
        merged: dict[str, Setting] = {}
        for label, setting in (pair for one in settings for pair in one.items(self.faults).items()):
            if setting.word in OFF and label not in merged and self.reading.complete:
                cause = say("no `{}` is inherited under `{}` to switch off", label, section.name) + suggest(
                    label, merged
                )
                self.faults.add(setting.fault(cause))
            merged[label] = setting
        for label, setting in merged.items():
            self.uses[section.name, label] = Use(label, setting, on=setting.word not in OFF)
            if setting.word in OFF:
                continue
            if label in self.layers.rules:
                self.faults.add(setting.fault(say("`{}` is also the name of a rule; rename one", label)))
            if value := setting.document.validate(section.entry_model, self.faults, at=setting.at):
                yield RulesetEntry(label, value, setting.fault)


def _option_fault(component: type[Component], label: str, use: Use, detail: ErrorDetails) -> Fault:
    model, option, within = options_model(component), str(next(iter(detail["loc"]), "")), detail["loc"][1:]
    if option not in use.options:
        cause = say("needs the option `{}`", option) if detail["type"] == "missing" else cause_of(detail, model)
        return use.named.fault(say("`{}`: {}", label, cause))
    if detail["type"] == "extra_forbidden" and not within:
        known = list(model.model_fields)
        hint = suggest(option, known) or say("; it has {}", ", ".join(known) or say("none"))
        if hasattr(component, option) and option not in class_variables(component):
            hint = f"; a field of {component.__name__} is an option only if it has a type, as in `{option}: int`"
        return use.options[option].fault(say("`{}` has no option `{}`", label, option) + hint)
    return use.options[option].fault(say("`{}`: {}", label, cause_of(detail, model)), *within)
