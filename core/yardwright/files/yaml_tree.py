"""YAML as plain lists, dicts and text. Built from the parser's events, so that limits hold before any work is done."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from yardwright.base.errors import Fault, InputError
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.text import refusal
from yardwright.files.words import quoted, tidy, visible

Loc = tuple[int | str, ...]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TOO_DEEP = "nested deeper than the limit of {} levels"
_NULLS = ("", "~", "null", "Null", "NULL")
_TAGS = {None, "!", *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "null", "seq", "map"))}


def parse(text: str, path: Path) -> tuple[Any, dict[Loc, int]]:
    """The data, and the line of each value in it."""
    if wide := re.search(r"^ *+\u3000[ \u3000]*+[^\s#]", text, re.MULTILINE):
        line = text.count("\n", 0, wide.start()) + 1
        raise refusal(
            path, say("indented with a full-width space, whose depth is unclear; use plain spaces"), f"line {line}"
        )
    text = visible(text).replace("\xa0", " ").replace("\u3000", " ")
    try:
        tree = _Tree(text, path)
        return tree.document(), tree.lines
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_fault(error, text, path)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise refusal(path, say("not valid YAML: {}", str(error).splitlines()[0])) from None


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, path: Path) -> Fault:
    marks = [mark for mark in (error.problem_mark, error.context_mark) if mark]
    cause = say("not valid YAML: {}", say(str(error.problem)))
    if "nesting depth" in cause:  # libyaml looks ahead, and may meet its own limit first.
        cause = say(_TOO_DEEP, limits.NESTING)
    elif len(marks) > 1 and marks[1].line != marks[0].line:
        cause = say("{} {} from line {}", cause, say(str(error.context)), marks[1].line + 1)
    lines = text.split("\n")
    near = [line for mark in marks for line in lines[mark.line : mark.line + 1]]
    if any("\t" in line for line in near):
        cause += say("; indent with spaces, not tabs")
    elif any(sign in line for line in near for sign in "：，【】"):
        cause += say("; use plain `:`, `,` and brackets, not full-width ones")
    return Fault(str(path), f"line {min(marks[0].line + 1, len(lines))}" if marks else "", cause)


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


@dataclass(frozen=True)
class _Anchored:
    value: Any
    size: int
    height: int


class _Tree:
    def __init__(self, text: str, path: Path) -> None:
        self.events = yaml.parse(text, _LOADER)
        self.path = path
        self.lines: dict[Loc, int] = {}
        self.anchors: dict[str, _Anchored] = {}
        self.faults: list[Fault] = []
        self.size = self.deepest = 0

    def document(self) -> Any:
        data = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                if data is not None and getattr(event, "value", None) != "":
                    raise self.refusal(event, say("a second document begins here; a file holds one"))
                data = self.value(event, ()) if data is None else data
        if self.faults:
            raise InputError(*self.faults)
        return data

    def refusal(self, event: Any, cause: str) -> InputError:
        return InputError(*self.faults, Fault(str(self.path), f"line {_line(event)}", cause))

    def grow(self, event: Any, size: int, depth: int) -> None:
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > limits.NESTING:
            raise self.refusal(event, say(_TOO_DEEP, limits.NESTING))
        if self.size > limits.VALUES:
            raise self.refusal(
                event, say("more than the limit of {} values, with aliases written out", f"{limits.VALUES:,}")
            )

    def value(self, event: Any, loc: Loc) -> Any:
        self.lines.setdefault(loc, _line(event))
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event, loc)
        if not event.anchor:
            return self.node(event, loc)
        size, deepest, self.deepest = self.size, self.deepest, 0
        value = self.node(event, loc)
        self.anchors[event.anchor] = _Anchored(value, self.size - size, self.deepest - len(loc))
        self.deepest = max(self.deepest, deepest)
        return value

    def alias(self, event: Any, loc: Loc) -> Any:
        anchored = self.anchors.get(event.anchor)
        if not anchored:
            raise self.refusal(event, say("the alias {} has no finished anchor above it", quoted(event.anchor)))
        self.grow(event, anchored.size, len(loc) + anchored.height)
        return anchored.value

    def node(self, event: Any, loc: Loc) -> Any:
        self.grow(event, 1 + len(getattr(event, "value", "")) // 100, len(loc))
        if event.tag not in _TAGS:
            raise self.refusal(event, say("the tag {} is not read; put the value in quotes", quoted(event.tag)))
        if isinstance(event, yaml.ScalarEvent):
            return None if event.implicit[0] and event.value in _NULLS else event.value
        if isinstance(event, yaml.MappingStartEvent):
            return self.mapping(loc)
        items: list[Any] = []
        while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
            items.append(self.value(item, (*loc, len(items))))
        return items

    def mapping(self, loc: Loc) -> dict[str, Any]:
        own: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.refusal(event, say("a key must be plain text"))
            key = tidy(event.value)
            if key in own:
                cause = say("{} is given twice; the first is on line {}", quoted(key), self.lines[*loc, key])
                self.faults = list(self.refusal(event, cause).faults[: limits.FAULTS])
            self.lines.setdefault((*loc, key), _line(event))
            own[key] = self.value(next(self.events), (*loc, key))
        if "<<" not in own:
            return own
        merged = own.pop("<<")
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise refusal(self.path, say("`<<` merges only mappings"), f"line {self.lines[*loc, '<<']}")
            own = defaults | own
        return own
