"""The next shift's station.yaml: this shift's, with its comments, and with the few values changed that must be."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from yardwright import Fault, Faults, InputError, YardCase, read_text, say
from yardwright.provisional.files import Loc, fold, parse_yaml, read_document

Span = tuple[int, int, str]
Value = str | dict[str, str] | None
# Spaces that the reader takes as plain ones. Each gives way to one letter, so that places in the text stay the same.
_SPACES = str.maketrans("\t\xa0\u3000", "   ")


def station_text(station: Path, case: YardCase, folder: Path, faults: Faults, rules: str | None = None) -> str:
    """With the new `start`, engine's place and closed tracks. The ruleset is not copied, so there is only one."""
    data = read_document(station).data
    changes: dict[Loc, Value] = {("engines", n, "at"): e.at for n, e in enumerate(case.station.engines)}
    changes = changes or {("engine", "at"): case.station.engine_at}
    if case.start is not None:
        changes["start",] = case.dated_clock(0)
    if rules:  # The folder gets a ruleset of its own.
        changes["ruleset",] = rules
    elif (ruleset := data.get(_key(data, "ruleset"))) and (file := station.parent / ruleset).is_file():
        changes["ruleset",] = _way_to(file.resolve(), folder.resolve())
    if data.get(_key(data, "sheets")):
        changes["sheets",] = None  # The folder's tables are not workbooks.
    added = ""
    closed = {track: str(m) if case.start is None else case.clock(m) for track, m in case.closed_until.items()}
    if _key(data, "closed_until") in data:
        changes["closed_until",] = closed or None
    elif closed:
        data, added = {**data, "closed_until": closed}, f"closed_until: {json.dumps(closed, ensure_ascii=False)}\n"
    for loc, value in changes.items():
        data = _changed(data, loc, value)
    with suppress(yaml.YAMLError, InputError):
        text = _edited(read_text(station), {_folded(loc): value for loc, value in changes.items()})
        text = f"{text.rstrip()}\n{added}" if added else text
        if _filled(parse_yaml(text, station)[0]) == _filled(data):
            return text
    faults.warn(Fault(str(station), "", say("its copy for the next shift has the same values, but no comments")))
    return yaml.safe_dump(_filled(data), allow_unicode=True, sort_keys=False, default_flow_style=None)


def _folded(loc: Loc) -> Loc:
    return tuple(fold(part) if isinstance(part, str) else part for part in loc)


def _key(data: Mapping[str, Any], name: int | str) -> str:
    return next((key for key in data if fold(key) == fold(str(name))), str(name))


def _changed(data: Any, loc: Loc, value: Value) -> Any:
    """A copy, since an alias may share a mapping with another key."""
    if isinstance(data, list):
        return [_changed(item, loc[1:], value) if n == loc[0] else item for n, item in enumerate(data)]
    key = _key(data, loc[0])
    return {**data, key: _changed(data[key], loc[1:], value) if loc[1:] else value}


def _filled(data: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if value is not None}


def _edited(text: str, changes: Mapping[Loc, Value]) -> str:
    events = iter(yaml.parse(text.translate(_SPACES), yaml.SafeLoader))
    root = next(event for event in events if isinstance(event, yaml.NodeEvent))
    for first, last, new in sorted(_spans(root, (), events, changes, {}), reverse=True):
        kept = re.search(r"\s*$", text[first:last])
        text = text[:first] + new + (kept[0] if kept else "") + text[last:]
    return text


def _spans(
    event: Any, loc: Loc, events: Iterator[Any], changes: Mapping[Loc, Value], unanchored: dict[str, str]
) -> list[Span]:
    """What to replace in the value that starts with this event. An alias of a changed value gets the old one."""
    spans, last, items = [], event, count()
    if isinstance(event, yaml.CollectionStartEvent):
        while not isinstance(last := next(events), yaml.CollectionEndEvent):
            if isinstance(event, yaml.MappingStartEvent):
                spans += _spans(next(events), (*loc, fold(getattr(last, "value", ""))), events, changes, unanchored)
            else:
                spans += _spans(last, (*loc, next(items)), events, changes, unanchored)
    first, end = event.start_mark.index, last.end_mark.index
    if loc in changes:
        if isinstance(event, yaml.ScalarEvent) and event.anchor:
            unanchored[event.anchor] = event.value
        return [(first, end, json.dumps(changes[loc], ensure_ascii=False))]
    if isinstance(event, yaml.AliasEvent) and event.anchor in unanchored:
        return [(first, end, json.dumps(unanchored[event.anchor], ensure_ascii=False))]
    return spans


def _way_to(file: Path, folder: Path) -> str:
    """Relative where the two lie close, and so are likely to be moved together. Then they are on one drive, too."""
    near = file.is_relative_to(folder.parent)
    return Path(os.path.relpath(file, folder) if near else file).as_posix()
