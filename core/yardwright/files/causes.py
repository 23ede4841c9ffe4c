"""Pydantic's errors in a dispatcher's words."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from yardwright.base.errors import suggest
from yardwright.base.language import current_language, say
from yardwright.files.words import listed, quoted

_EXPECTED = {
    "bool": "`true` or `false`",
    "dataclass": "a mapping of keys to values",
    "dict": "a mapping of keys to values",
    "finite": "a finite number",
    "float": "a number",
    "frozen": "a list",
    "int": "a whole number",
    "list": "a list",
    "model": "a mapping of keys to values",
    "set": "a list",
    "string": "text",
    "tuple": "a list",
}
_LIMITS = {
    "greater_than": "{} should be greater than {}",
    "greater_than_equal": "{} should be greater than or equal to {}",
    "less_than": "{} should be less than {}",
    "less_than_equal": "{} should be less than or equal to {}",
    "multiple_of": "{} should be a multiple of {}",
}


def details_of(error: ValidationError) -> list[ErrorDetails]:
    """Pydantic does not count a list's faulty items, and so also calls the list too short. That is left out."""
    details = error.errors()
    faulty = {detail["loc"][:depth] for detail in details for depth in range(len(detail["loc"]))}
    return [detail for detail in details if detail["type"] != "too_short" or detail["loc"] not in faulty]


def cause_of(error: ErrorDetails, model: type[BaseModel]) -> str:
    kind, value, last = error["type"], error["input"], (error["loc"] or ("",))[-1]
    if kind == "missing":
        return (
            say("{} is missing", quoted(last))
            if isinstance(last, str)
            else say("item {} of this list is missing", last + 1)
        )
    if kind == "extra_forbidden":
        known = _keys_at(model, error["loc"][:-1])
        hint = suggest(str(last), known) or (say("; the keys are {}", listed(known, "and")) if known else "")
        return say("unknown key {}", quoted(last)) + hint
    if kind in ("value_error", "assertion_error"):
        return str(error["ctx"]["error"])
    if kind.endswith(("_type", "_parsing", "_number", "_from_float")) and kind.split("_")[0] in _EXPECTED:
        return say("expected {}, not {}", say(_EXPECTED[kind.split("_")[0]]), quoted(value))
    limits = error.get("ctx", {})
    if kind in _LIMITS:
        return say(_LIMITS[kind], quoted(value), str(next(iter(limits.values()))))
    if kind in ("literal_error", "enum"):
        return say("{} should be {}", quoted(value), limits["expected"].replace("'", "`").replace(" or ", say(" or ")))
    if kind == "too_short":
        return say("it needs at least {}, and has {}", limits["min_length"], limits["actual_length"])
    if kind == "too_long":
        return say("it takes at most {}, and has {}", limits["max_length"], limits["actual_length"])
    if current_language() != "en":
        return say("{} is not valid here ({})", quoted(value), kind)
    if error["msg"].startswith("Input should"):
        return f"{quoted(value)}{error['msg'].removeprefix('Input').replace(chr(39), '`')}"
    return error["msg"][:1].lower() + error["msg"][1:]


def _keys_at(model: type[BaseModel], loc: tuple[int | str, ...]) -> list[str]:
    """The keys that the model at this place knows."""
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for depth, part in enumerate(loc):
        if part in fields and (inner := next(_models_in(fields[str(part)].annotation), None)):
            return _keys_at(inner, loc[depth + 1 :])
    return list(fields)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _models_in(inner)
