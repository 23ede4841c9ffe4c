"""Pydantic's errors in a dispatcher's words."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from yardwright.base.errors import suggest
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


def cause_of(error: ErrorDetails, model: type[BaseModel]) -> str:
    kind, value, last = error["type"], error["input"], (error["loc"] or ("",))[-1]
    if kind == "missing":
        return f"{quoted(last)} is missing" if isinstance(last, str) else f"item {last + 1} of this list is missing"
    if kind == "extra_forbidden":
        known = _keys_at(model, error["loc"][:-1])
        hint = suggest(str(last), known) or (f"; the keys are {listed(known, 'and')}" if known else "")
        return f"unknown key {quoted(last)}{hint}"
    if kind in ("value_error", "assertion_error"):
        return str(error["ctx"]["error"])
    if kind.endswith(("_type", "_parsing", "_number", "_from_float")) and kind.split("_")[0] in _EXPECTED:
        return f"expected {_EXPECTED[kind.split('_')[0]]}, not {quoted(value)}"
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
