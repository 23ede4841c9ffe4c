"""The base of a yard's dataclasses, which a program may build or vary for itself."""

from collections.abc import Callable
from dataclasses import fields
from functools import cache
from numbers import Real
from typing import Any, get_origin


class Typed:
    """Gives each field the type that it is annotated with.

    A program may pass a list for a tuple, or NumPy's numbers and flags. Python makes do with those, but the compiled
    search refuses them.
    """

    def __post_init__(self) -> None:
        owner: type = type(self)
        for name, kind, convert in _conversions(owner):
            if not isinstance(value := getattr(self, name), kind) and value is not None:
                object.__setattr__(self, name, convert(value))


def _tuple(value: Any) -> tuple[Any, ...]:
    return (value,) if isinstance(value, str) else tuple(tuple(v) if isinstance(v, list) else v for v in value)


def _whole(value: Any) -> Any:
    return int(float(value)) if isinstance(value, Real) and float(value).is_integer() else value


_CONVERSIONS: dict[object, tuple[type, Callable[[Any], Any]]] = {
    tuple: (tuple, _tuple),
    frozenset: (frozenset, lambda value: frozenset(_tuple(value))),
    bool: (bool, bool),
    int: (int, _whole),
    int | None: (int, _whole),
}


@cache
def _conversions(owner: Any) -> list[tuple[str, type, Callable[[Any], Any]]]:
    return [
        (field.name, *conversion)
        for field in fields(owner)
        for annotation, conversion in _CONVERSIONS.items()
        if annotation in (field.type, get_origin(field.type))
    ]
