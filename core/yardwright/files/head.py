"""What every kind of station.yaml has, and the period by which its times are read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, WithJsonSchema

from yardwright.base.errors import Faults, InputError
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.clock import DAY, read_clock
from yardwright.files.dates import DateOrder
from yardwright.files.document import Document, Settings, read_document
from yardwright.files.fields import Context, Count, Name, Number, Time, as_text, one_of
from yardwright.files.text import code_page, read_text
from yardwright.files.words import fold, quoted, tidy

_LANGUAGES = {"en": ("English", "英文"), "zh": ("Chinese", "zh-CN", "zh_CN", "中文", "汉语")}


def _format(value: Any) -> int:
    if as_text(value, "1") not in ("1", "1.0"):
        raise ValueError(say("this release reads format 1, not {}", quoted(value)))
    return 1


def _start(value: Any) -> int:
    clock = read_clock(as_text(value, "a clock time"))
    if clock is None:
        raise ValueError(say("expected a clock time such as `08:00`, not {}", quoted(value)))
    if clock.date:
        DateOrder().read(clock.date)
    return round(clock.minutes) % DAY


class OwnColumn(Settings):
    """What one of a station's own headings means: our column or `extra`, and a factor for its unit."""

    column: Name
    times: Annotated[Number, Field(gt=0)] = 1
    digits: Annotated[Count, Field(le=20)] = 0
    """Puts back the leading zeros that a spreadsheet has dropped."""


def _own_column(value: Any) -> Any:
    return {"column": value} if isinstance(value, str) else value


class StationHead(Settings):
    """The pydantic base of a station.yaml, with the keys that every kind has. `start` is in minutes after midnight."""

    format: Annotated[int, BeforeValidator(_format)] = 1
    kind: Name = "yard"
    name: Name = ""
    ruleset: Name = ""
    language: Annotated[Literal["en", "zh"], one_of(_LANGUAGES)] | None = None
    """The language of the commands that are run on this station, unless `--lang` names another."""
    start: Annotated[int, BeforeValidator(_start), WithJsonSchema({"type": "string"})] | None = None
    columns: dict[str, dict[str, Annotated[OwnColumn, BeforeValidator(_own_column)]]] = {}
    """For each table, the station's own headings."""
    dialects: dict[str, Name] = {}
    """For each table that another program exports, the name of that program."""
    sheets: dict[str, Name] = {}
    """For each table in a workbook, the name of its sheet or a part of that."""
    encodings: dict[str, Annotated[Name, AfterValidator(code_page)]] = {}
    """For each table that is saved in a code page, that page."""
    nicknames: dict[str, Name] = {}
    """Other names for tracks, each with the track that it stands for."""


def any_case(mapping: Any) -> dict[str, Any]:
    """A mapping as typed, with its keys folded; empty for any other value."""
    return {fold(key): value for key, value in mapping.items()} if isinstance(mapping, dict) else {}


def sound_head(document: Document) -> StationHead:
    """The keys of the head that have no fault, so that the ruleset and the tables can be read whatever else has."""
    sound, data = {}, any_case(document.data)
    for key in StationHead.model_fields.keys() & data.keys():
        with suppress(ValueError):
            sound[key] = getattr(StationHead.model_validate({key: data[key]}), key)
    return StationHead().model_copy(update=sound)


def language_in(path: Path) -> str | None:
    """The `language` of a station's file. It is wanted before the file's faults are told, even those of its YAML."""
    text = read_text(path, limit=limits.YAML_BYTES)
    if "language" not in text.lower():
        return None
    try:
        document = read_document(path)
    except InputError:
        line = re.search(r"^language *: *[\"']?([\w-]+)", text, re.MULTILINE | re.IGNORECASE)
        document = Document(path, {"language": line and line[1]})
    return sound_head(document).language


def period_of(document: Document, faults: Faults) -> Context:
    """The station's `start` with its date and zone, its `end` if it has one, and the order in which it writes dates."""
    data, start = any_case(document.data), sound_head(document).start
    context, order = Context(start), DateOrder().shown_by(words_in(data))
    if start is None and data.get("start"):
        context.start = 0  # Its fault is enough; clock times need no warning besides.
    if start is not None and (clock := read_clock(tidy(data["start"]))):
        context.start_zone = clock.zone
        if re.search(r"\d\D+\d+\D+\d|[a-z]", clock.date):  # It has a year.
            date, doubt = order.read(clock.date)
            context.start_date = date + timedelta(days=round(clock.minutes) // DAY)
            if doubt:
                faults.warn(document.fault(("start",), doubt))
        elif clock.date:
            faults.add(document.fault(("start",), say("the date needs its year")))
    context.dates = order.shown_by(words_in(data), context.start_date)
    if "end" in data:
        with suppress(ValueError):  # The station's own model finds the faults of `end`.
            end = TypeAdapter(Time).validate_python(data["end"], context=replace(context, doubts=[]))
            context.end = end + DAY if end < 0 else end
    return context


def words_in(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for item in value:
            yield from words_in(item)
    elif isinstance(value, str) and len(value) > 1:
        yield value
