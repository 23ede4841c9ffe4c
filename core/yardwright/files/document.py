"""YAML and JSON files, with faults that name the line."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from yardwright.base.errors import Fault, Faults
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.causes import cause_of, details_of
from yardwright.files.text import read_text, refusal
from yardwright.files.words import fold, quoted
from yardwright.files.yaml_tree import Loc, parse

M = TypeVar("M", bound=BaseModel)


class Settings(BaseModel):
    """The pydantic base of a mapping in a YAML file.

    Keys may be in any case. An unknown one is a fault, and a blank one is left out.
    """

    model_config = ConfigDict(extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = {fold(key): key for key in (field.alias or name for name, field in cls.model_fields.items())}
        tidied = {}
        for typed, value in data.items():
            key = known.get(fold(str(typed)), typed)
            if key != typed and key in data:
                raise ValueError(say("both {} and {} are given; keep one", quoted(key), quoted(typed)))
            if value is not None or key not in known.values():
                tidied[key] = value
        return tidied


@dataclass(frozen=True)
class Document:
    """A YAML file. Each scalar in `data` is the text that was typed, or `None`; models convert them."""

    path: Path
    data: Any
    lines: Mapping[Loc, int] = field(default_factory=dict)
    warnings: tuple[Fault, ...] = ()

    def fault(self, loc: Loc, cause: str) -> Fault:
        """A fault at the value that these keys and indexes lead to, or at the nearest one that is there."""
        loc = tuple(loc)
        while loc and loc not in self.lines:
            loc = loc[:-1]
        if not loc:
            return Fault(str(self.path), "", cause)
        key = next((part for part in reversed(loc) if isinstance(part, str)), "")
        named = f", {quoted(key).strip('`')}" if key and quoted(key) not in cause else ""
        return Fault(str(self.path), f"line {self.lines[loc]}{named}", cause)

    def validate(self, model: type[M], faults: Faults, at: Loc = (), context: Any = None) -> M | None:
        """The value at `at` as a model, or `None` with its faults added."""
        faults.warnings += [warning for warning in self.warnings if warning not in faults.warnings]
        data = self.data
        for part in at:
            data = data[part]
        try:
            return model.model_validate({} if data is None else data, context=context)
        except ValidationError as error:
            for detail in details_of(error)[: limits.FAULTS]:
                faults.add(self.fault((*at, *detail["loc"]), cause_of(detail, model)))
            return None


def read_document(path: Path) -> Document:
    """Raises `InputError` if the file is not YAML, repeats a key or passes a limit."""
    doubts = Faults()
    data, lines = parse(read_text(path, doubts, limits.YAML_BYTES), path)
    if isinstance(data, dict) and data.get("format", "") is None:
        del data["format"]  # In every kind of file, a blank one is as good as none.
    return Document(path, data, lines, tuple(doubts.warnings))


def read_json(path: Path) -> Any:
    """A file's JSON. Raises `InputError` if it is not JSON, repeats a key or holds a number that is not finite."""

    def unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise refusal(path, say("the key {} is given twice in one object", quoted(key)))
        return mapping

    def finite(text: str) -> float:
        if not abs(float(text)) < 1e300:
            raise refusal(path, say("{} is not a finite number", quoted(text)))
        return float(text)

    text = read_text(path)
    if not text.strip():
        raise refusal(path, say("the file is empty"))
    try:
        return json.loads(text, object_pairs_hook=unrepeated, parse_constant=finite, parse_float=finite)
    except json.JSONDecodeError as error:
        cause = say("not valid JSON: {}", say(error.msg[0].lower() + error.msg[1:].removesuffix(" at")))
        raise refusal(path, cause, f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise refusal(path, say("nested too deeply")) from None
    except ValueError:
        raise refusal(path, say("holds a number with too many digits")) from None
