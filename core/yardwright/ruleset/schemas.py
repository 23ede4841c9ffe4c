"""JSON Schemas for station and ruleset files, made from the models that read them."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema

from yardwright.host.component import Component, options_model
from yardwright.host.registry import Offer, Registry
from yardwright.ruleset.layers import LISTS
from yardwright.ruleset.reading import known_rulesets

Schema = dict[str, Any]
DIALECT = "https://json-schema.org/draft/2020-12/schema"
SWITCH = {"type": ["boolean", "null"], "description": "false switches it off"}


class AsTyped(GenerateJsonSchema):
    """Yardwright reads each scalar as it was typed, while an editor takes a track named 10 for a number."""

    ignored_warning_kinds = {"skipped-choice", "non-serializable-default"}

    def str_schema(self, schema: Any) -> JsonSchemaValue:
        return super().str_schema(schema) | {"type": ["string", "number", "boolean"]}

    def bool_schema(self, schema: Any) -> JsonSchemaValue:
        return {"anyOf": [{"type": "boolean"}, {"enum": ["yes", "no"]}]}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        # A field with a reader of its own takes other spellings: `a|b` for a list, a clock time for minutes.
        inner = super().function_before_schema(schema)
        return (
            inner
            if "ref" in schema or schema["schema"]["type"] == "model-fields"
            else {"anyOf": [inner, {"type": "string"}]}
        )

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> JsonSchemaValue:
        return {}


def station_schema(registry: Registry) -> Schema:
    """One schema for every kind of station: the file's `kind` chooses among them."""
    models = {kind: planner.station_model for kind, planner in registry.planners.items()}
    refs, definitions = _definitions(models.values())
    choices = [
        {
            "if": {"properties": {"kind": {"const": kind}}, "required": [] if kind == Component.kind else ["kind"]},
            "then": refs[model],
        }
        for kind, model in models.items()
    ]
    properties = {"kind": {"enum": list(models)}, "ruleset": _some_of(known_rulesets(registry))}
    head = {"$schema": DIALECT, "title": "Yardwright station", "type": "object"}
    return head | {"properties": properties, "allOf": choices, "$defs": definitions}


def ruleset_schema(registry: Registry) -> Schema:
    offers = {hook: registry.offers(hook) for hook in ("rules", *LISTS)}
    models = {offer: options_model(offer.item) for listed in offers.values() for offer in listed}
    sections = registry.offers("sections")
    refs, definitions = _definitions([*models.values(), *(offer.item.entry_model for offer in sections)])
    options = {offer: refs[model] for offer, model in models.items()}
    for offer in offers["rules"]:
        own = definitions[options[offer]["$ref"].rpartition("/")[2]]
        own["properties"]["use"] = {"const": offer.name}
        own.pop("required", None)  # An extended file may have given them.
    properties = {
        "format": {"const": 1},
        "extends": _one_or_more(
            _some_of(known_rulesets(registry)), "Rulesets to build on; later ones override earlier."
        ),
        "requires": {
            "type": "object",
            "description": "Packs that must be installed, each with its range of versions.",
            "additionalProperties": {"type": ["string", "number", "null"]},
        },
        "plugins": _one_or_more({"type": "string"}, "Python files beside this one. Loading the ruleset runs them."),
        "rules": _rules(_by_name(offers["rules"], options)),
        **{key: _listed(_by_name(offers[key], options)) for key in LISTS},
    }
    for planner in registry.planners.values():
        if planner.ruleset_settings:
            properties |= planner.ruleset_settings.model_json_schema(schema_generator=AsTyped)["properties"]
    for offer in sections:
        entry = {"anyOf": [{"const": False}, refs[offer.item.entry_model]]}
        properties[offer.name] = {
            "type": "object",
            "description": offer.item.__doc__ or "",
            "additionalProperties": entry,
        }
    head = {"$schema": DIALECT, "title": "Yardwright ruleset", "type": "object", "additionalProperties": False}
    return head | {"properties": properties, "$defs": definitions}


def _definitions(models: Iterable[type[BaseModel]]) -> tuple[dict[Any, Schema], Schema]:
    refs, whole = models_json_schema([(model, "validation") for model in models], schema_generator=AsTyped)
    return {model: ref for (model, _), ref in refs.items()}, whole.get("$defs", {})


def _by_name(offers: list[Offer], options: dict[Offer, Schema]) -> dict[str, Schema]:
    """Two kinds of station may each have one of a name."""
    return {one.name: {"anyOf": [SWITCH, *(options[o] for o in offers if o.name == one.name)]} for one in offers}


def _rules(known: dict[str, Schema]) -> Schema:
    """A name that is not known here may be a second use, or a rule of the ruleset's own plugin."""
    uses = [
        {"if": {"type": "object", "properties": {"use": {"const": name}}, "required": ["use"]}, "then": options}
        for name, options in known.items()
    ]
    other = {"type": ["object", "boolean", "null"], "properties": {"use": _some_of(known)}, "allOf": uses or [{}]}
    return {"type": ["object", "null"], "properties": known, "additionalProperties": other}


def _listed(known: dict[str, Schema]) -> Schema:
    with_options = {"type": "object", "properties": known, "minProperties": 1, "maxProperties": 1}
    return _one_or_more({"anyOf": [_some_of(known), with_options]}, "In order: names, or `name: {option: value}`.")


def _one_or_more(item: Schema, description: str) -> Schema:
    return {"description": description, "anyOf": [{"type": ["array", "null"], "items": item}, {"type": "string"}]}


def _some_of(names: Iterable[str]) -> Schema:
    """Any text, with these to choose from."""
    return {"type": "string", "examples": list(names)}
