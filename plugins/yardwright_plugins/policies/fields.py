"""The fields of wagons, tracks and orders, as policies read and set them."""

import re
from decimal import Decimal
from functools import cache
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from yardwright import Count, Flag, Number, Order, Time, Track, Wagon, Wagons, YardCase, alternatives, say, suggest
from yardwright.provisional.files import cause_of

Subject = Wagon | Track | Order
Subjects = dict[str, list[Subject]]


def _typed(**fields: str) -> dict[str, str]:
    return {field: type for type, names in fields.items() for field in names.split()}


TYPES = {
    "wagon": _typed(
        text="number track type owner block commodity state tag",
        number="position load payload tare length charge tonnes",
        time="ready",
        flag="loaded reserved",
        tracks="to",
        count="spot",
        words="services",
    ),
    "track": _typed(
        text="name function tag",
        number="length_m minutes through_minutes",
        count="capacity spots",
        words="ends commodities",
    ),
    "order": _typed(
        text="order name kind destination commodity type owner block number tag",
        number="price tonnes",
        count="wagons",
        time="due",
        flag="urgent leaves mixed",
        words="services",
        tracks="track",
    ),
}
"""Any other field is a column of the station's own, kept as text in `extra`."""

LATER = {"wagon": ("payload", "services"), "track": (), "order": ("mixed", "services")}
"""A site may have a column of its own by one of these names, and it then comes first."""
CARGO = ("commodity", "load")
"""What a service changes."""

FIXED = {
    "wagon": {"number", "track", "position", "spot", "loaded", "tonnes", "tag", "services"},
    "track": {"name", "ends", "through_minutes", "spots", "tag"},
    "order": {"order", "name", "leaves", "wagons", "tonnes", "tag", "services"},
}
FOLLOWS = {
    ("wagon", "loaded"): ("load",),
    ("wagon", "tonnes"): ("load", "tare"),
    ("order", "leaves"): ("kind",),
}
"""Fields that are worked out from others."""

NUMERIC = ("number", "count", "time")
NUMBERED_WORDS = {
    ("track", "function"): ("marshalling", "emergency", "parking", "loading", "unloading"),
    ("wagon", "state"): ("standing", "handling", "arriving"),
}
ONLY = {
    ("wagon", "state"): NUMBERED_WORDS["wagon", "state"],
    ("order", "kind"): ("delivery", "return", "load", "unload", "form", "train"),
}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?")


def subjects_of(case: YardCase, wagons: Wagons | None = None) -> Subjects:
    """Each row of an order is a subject of its own."""
    rows: list[Subject] = [row for order in case.orders for row in order.blocks]
    return {"wagon": list(case.wagons if wagons is None else wagons), "track": list(case.station.tracks), "order": rows}


def name_of(subject: Subject) -> str:
    return subject.number if isinstance(subject, Wagon) else subject.name


def texts(value: Any) -> tuple[str, ...]:
    """A field's value as text. It has none if it is blank, and several if it lists alternatives."""
    match value:
        case None:
            return ()
        case str():
            return alternatives(value)
        case bool():
            return (str(value).lower(),)
        case int() | float():
            return (canonical(f"{value:.9f}"),)  # Sums such as tare + load are off in their last bits.
        case frozenset():
            return tuple(sorted(value))
    return tuple(text for item in value for text in texts(item))


def number_in(text: str) -> Decimal | None:
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def canonical(text: str) -> str:
    """One spelling for each number. Leading zeros make a code, such as a wagon's number, and that stays as it is."""
    number = None if re.match(r"0\d|.*[eE]", text) else number_in(text)
    if number is None:
        return text
    spelt = f"{number:f}"
    return "0" if not number else spelt.rstrip("0").rstrip(".") if "." in spelt else spelt


def flag_in(text: str) -> bool | None:
    try:
        return _adapter("flag").validate_python(text) if text else False
    except ValidationError:
        return None


def names_tracks(kind: str, field: str) -> bool:
    return TYPES[kind].get(field) == "tracks" or (kind, field) in (("wagon", "track"), ("track", "name"))


def read_value(kind: str, field: str, text: str, case: YardCase) -> Any:
    """One value of a built-in field, as its own file would have it. Raises `ValueError`."""
    type = TYPES[kind][field]
    if type in (*NUMERIC, "flag"):
        try:
            return _adapter(type).validate_python(text, context=case)
        except ValidationError as error:
            raise ValueError(cause_of(error.errors()[0], BaseModel)) from None
    if names_tracks(kind, field):
        return case.station.nicknames.get(text, text)
    numbered = {str(number): word for number, word in enumerate(NUMBERED_WORDS.get((kind, field), ()), 1)}
    word = numbered.get(text, text)
    if word not in (known := ONLY.get((kind, field), (word,))):
        hint = (
            say("; write `urgent: true`")
            if word == "urgent"
            else suggest(word, known) or say("; there are {}", ", ".join(known))
        )
        raise ValueError(say("no {} `{}`", field, word) + hint)
    return word


@cache
def _adapter(type: str) -> TypeAdapter[Any]:
    types: dict[str, Any] = {"flag": Flag, "time": Time, "number": Number}
    return TypeAdapter(types.get(type, Count))
