"""The manual of a rule, strategy or estimate, drawn from its class. The command and docs/rules.md both show it."""

import inspect
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from yardwright.host.component import Component, options_model
from yardwright.host.registry import Offer, Registry, singular
from yardwright.ruleset.resolved import plain

COMPONENTS = ("rules", "strategies", "estimates")
OPTION_COLUMNS = ("Option", "Type", "Default", "Meaning")
_TYPE_NAMES = {bool: "true or false", int: "whole number", float: "number", str: "text"}


@dataclass(frozen=True)
class Page:
    hook: str
    offer: Offer

    @property
    def component(self) -> type[Component]:
        component: type[Component] = self.offer.item
        return component

    @property
    def paragraphs(self) -> list[str]:
        """Its own docstring: one that it merely inherits would describe something else."""
        text = inspect.cleandoc(self.component.__doc__ or "")
        return [" ".join(paragraph.split()) for paragraph in text.split("\n\n") if paragraph.strip()]

    @property
    def summary(self) -> str:
        return next(iter(self.paragraphs), "")

    @property
    def role(self) -> str:
        return f"{self.offer.kind} {singular(self.hook)}"

    @property
    def tier(self) -> int | None:
        """Only for a rule that adds a cost."""
        costs = (name for name in dir(self.component) if name.endswith("cost") and not name.startswith("_"))
        adds = any(sum(name in vars(base) for base in self.component.__mro__) > 1 for name in costs)
        return getattr(self.component, "tier", None) if adds else None

    @property
    def options(self) -> list[tuple[str, str, str, str]]:
        """A row of `OPTION_COLUMNS` for each."""
        return [
            (
                name,
                _type_name(field.annotation),
                "required" if field.is_required() else as_yaml(field.get_default(call_default_factory=True)),
                field.description or "",
            )
            for name, field in options_model(self.component).model_fields.items()
        ]

    @property
    def example(self) -> str:
        """Lines for a ruleset. Without an `example` of its own, they show each default, or else the type."""
        fields = options_model(self.component).model_fields
        defaults = {
            name: _type_name(field.annotation).upper()
            if field.is_required()
            else field.get_default(call_default_factory=True)
            for name, field in fields.items()
        }
        options = inspect.cleandoc(self.component.example) or as_yaml(defaults)
        if self.hook != "rules" and options == "{}":
            return f"{self.hook}: [{self.offer.name}]"
        key = f"  {self.offer.name}:" if self.hook == "rules" else f"  - {self.offer.name}:"
        if options.startswith("{") and "\n" not in options:
            return f"{self.hook}:\n{key} {options}"
        indent = " " * (key.index(self.offer.name) + 2)
        return "\n".join([f"{self.hook}:", key, *(indent + line for line in options.splitlines())])


def pages_of(registry: Registry) -> list[Page]:
    """Kind by kind, the yard first."""
    pages = [Page(hook, offer) for hook in COMPONENTS for offer in registry.offers(hook)]
    return sorted(pages, key=lambda page: (page.offer.kind != Component.kind, page.offer.kind))


def as_yaml(value: Any) -> str:
    """A value on one line, as a ruleset would give it. Text needs no quotes for looking like a number."""
    match value := plain(value):
        case dict():
            return "{" + ", ".join(f"{as_yaml(key)}: {as_yaml(item)}" for key, item in value.items()) + "}"
        case list():
            return "[" + ", ".join(map(as_yaml, value)) + "]"
        case str() if value != "null" and re.fullmatch(r"\w([\w .&/|+-]*\w)?", value):
            return value
    text = json.dumps(value, ensure_ascii=False)
    return text.removesuffix(".0")


def _type_name(hint: Any) -> str:
    origin, inner = get_origin(hint), [arg for arg in get_args(hint) if arg not in (NoneType, ...)]
    if origin is Annotated:
        return _type_name(inner[0])
    if origin is Literal:
        return " or ".join(map(str, inner))
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(map(_type_name, inner)))
    if (origin or hint) in (list, tuple, set, frozenset, Sequence):
        return "list"
    return _TYPE_NAMES.get(hint, "mapping" if origin or hint is dict or hasattr(hint, "model_fields") else "value")


def markdown(pages: Sequence[Page], command: str) -> str:
    """The whole reference, as one page."""
    lines = ["# Rule reference", "", f"Made from the classes themselves by `{command}`. Edit those, not this page.", ""]
    lines += _table(("Name", "What it is", "What it does"), [(_link(p), p.role, p.summary) for p in pages])
    for page in pages:
        lines += _section(page)
    return "\n".join(lines)


def _section(page: Page) -> Iterator[str]:
    yield from (f"## {_heading(page)}", "")
    for paragraph in page.paragraphs:
        yield from (paragraph, "")
    if page.tier is not None:
        yield from (f"Its cost counts in tier {page.tier}.", "")
    if page.options:
        rows = [(f"`{name}`", type, f"`{default}`", meaning) for name, type, default, meaning in page.options]
        yield from _table(OPTION_COLUMNS, rows)
    yield from ("```yaml", page.example, "```", "")


def _heading(page: Page) -> str:
    return f"{page.offer.name} ({page.role})"


def _link(page: Page) -> str:
    return f"[`{page.offer.name}`](#{page.offer.name}-{page.role.replace(' ', '-')})"


def _table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    lines = [columns, ["---"] * len(columns), *rows]
    return [*("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines), ""]
