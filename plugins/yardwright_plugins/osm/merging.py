"""A second import: a three-way merge of the last import, the user's station.yaml and the new import.

The user's text is edited in place, and only where the map has changed, so comments and layout stay.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from yardwright import Fault, InputError, say
from yardwright.provisional.files import decode, parse_yaml, read_bytes
from yardwright_plugins.osm.notes import Note
from yardwright_plugins.osm.survey import Entry, Known
from yardwright_plugins.osm.writing import SECTIONS, Bare, entry_text, flow

AS_IMPORTED = "as-imported.yaml"
Key = str | frozenset[str]
"""What tells entries apart: a name, or the two places of a link."""
Edit = tuple[int, int, str]
_PLACES = ("from", "to", "toe", "ways")


@dataclass
class _Item:
    """An entry, and where it stands in the text."""

    entry: Entry
    start: int
    stop: int


class _File:
    def __init__(self, text: str, path: Path) -> None:
        self.text = text if text.endswith("\n") else text + "\n"
        parse_yaml(text, path)  # For its clear faults, and its limits.
        root = yaml.compose(self.text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        top = {str(key.value).lower(): value for key, value in root.value} if isinstance(root, yaml.MappingNode) else {}
        engine = top["engine"].value if isinstance(top.get("engine"), yaml.MappingNode) else ()
        self.engine_at: yaml.Node | None = next((value for key, value in engine if key.value == "at"), None)
        self.items: dict[str, list[_Item]] = {}
        for section in SECTIONS:
            node = top.get(section)
            if not isinstance(node, yaml.SequenceNode) or node.flow_style:
                cause = say("a second import needs `{}` as a list with a `-` before each entry", section)
                raise InputError(Fault(str(path), "", cause))
            self.items[section] = [_Item(_entry(_value(n)), n.start_mark.index, _end(n)) for n in node.value]

    @classmethod
    def read(cls, path: Path) -> "_File":
        return cls(decode(read_bytes(path), path), path)

    def entries(self, *sections: str) -> list[Entry]:
        return [item.entry for section in sections for item in self.items[section]]


class Earlier:
    """The folder of an earlier import."""

    def __init__(self, folder: Path) -> None:
        self._base, self._user = _File.read(folder / AS_IMPORTED), _File.read(folder / "station.yaml")
        self.text = self._user.text
        self.notes: list[Note] = []
        self._renamed = dict(self._renamings())
        # A name that was changed in its own entry alone is changed wherever else it stands.
        self._stale = {old: self._renamed[old] for old in self._renamed.keys() - _names(self._user)}
        self.known = Known()
        for section in ("tracks", "junctions"):
            for entry in self._base.entries(section):
                name = self._renamed.get(own := str(entry.get("name")), own)
                with suppress(KeyError, ValueError):
                    first, *second = map(int, str(entry["osm"]).split())
                    self.known.taken.add(name)
                    if second:
                        self.known.tracks[first, second[0]] = name
                    else:
                        self.known.junctions.setdefault(first, []).append(name)
        self.known.taken |= _names(self._user) - _names(self._base)

    def _renamings(self) -> Iterator[tuple[str, str]]:
        for section in ("tracks", "junctions"):
            was: dict[str, list[str]] = defaultdict(list)
            now: dict[str, list[str]] = defaultdict(list)
            for file, names in ((self._base, was), (self._user, now)):
                for entry in file.entries(section):
                    if "osm" in entry:
                        names[str(entry["osm"])].append(str(entry.get("name")))
            for osm, old in was.items():
                gone, new = [name for name in old if name not in now[osm]], [n for n in now[osm] if n not in old]
                yield from zip(gone, new, strict=False)

    def merged(self, text: str) -> str:
        """The user's station.yaml, with what has changed in the map."""
        new = _File(text, Path("station.yaml"))
        edits = [edit for section in SECTIONS for edit in self._edits(section, new.entries(section))]
        edits += self._engine(new)
        merged = self.text
        for start, stop, replacement in sorted(edits, key=lambda edit: edit[:2], reverse=True):
            merged = merged[:start] + replacement + merged[stop:]
        return merged

    def _engine(self, new: _File) -> Iterator[Edit]:
        """The engine follows its place's new name, and leaves one that has gone, as a boundary does in a wider box."""
        if (at := self._user.engine_at) is None or new.engine_at is None:
            return
        place = str(_renamed({"at": at.value}, self._stale, "at")["at"])
        gone = {self._renamed.get(name, name) for name in _names(self._base)} - _names(new)
        if place.removesuffix(".left").removesuffix(".right") in gone:
            place = new.engine_at.value
            self._note(say("The engine's place is no longer in the map, so it now starts here."), place)
        if place != at.value:
            yield at.start_mark.index, at.end_mark.index, flow(place)

    def _edits(self, section: str, entries: list[Entry]) -> Iterator[Edit]:
        renamed = (_renamed(entry, self._renamed, "name", *_PLACES) for entry in self._base.entries(section))
        base, new = {_key(entry): entry for entry in renamed}, {_key(entry): entry for entry in entries}
        items, seen = self._user.items[section], set()
        for item in items:
            entry = _renamed(item.entry, self._stale, *_PLACES)
            seen.add(key := _key(entry))
            first, last = self._lines(item)
            if key in base and key not in new:
                lines = self.text[first:last].splitlines(keepends=True)
                changed = entry != base[key] or key in self._renamed.values() or "#" in self.text[first:last]
                yield first, last, "".join(f"# {line}" for line in lines) if changed else ""
                if changed:
                    self._note(say("No longer in the map. Your entry is kept as a comment."), key)
                elif section != "links":
                    self._note(say("No longer in the map, so it is removed."), key)
                continue
            if key in new:
                entry = self._merge(base.get(key, {}), entry, new[key])
            if entry != item.entry:
                yield item.start, item.stop, entry_text(entry, item.start - first)
        first, last = self._lines(items[-1])
        line = self.text[first:last]
        dash = line[: len(line) - len(line.lstrip())] + "- "
        added = {key: entry for key, entry in new.items() if key not in seen and key not in base}
        yield last, last, "".join(f"{dash}{entry_text(entry, len(dash))}\n" for entry in added.values())
        for key in added if section != "links" else ():
            self._note(say("New in the map."), key)

    def _merge(self, base: Entry, user: Entry, new: Entry) -> Entry:
        merged = dict(user)
        for key in dict.fromkeys([*new, *base]):
            # Each of `toe` and `ways` stands in place of the other.
            keys = ("toe", "ways") if key in ("toe", "ways") else (key,)
            was, mine, theirs = ([entry.get(k) for k in keys] for entry in (base, user, new))
            if theirs in (was, mine):
                continue
            if mine != was:
                self._note(say("The map has changed `{}` too. Your value is kept.", key), _key(user))
            elif key in new:
                merged[key] = new[key]
            else:
                del merged[key]
        return merged

    def _lines(self, item: _Item) -> tuple[int, int]:
        """The span of the whole lines of an entry, from its dash."""
        dash = self.text.rfind("-", 0, item.start)
        return self.text.rfind("\n", 0, dash) + 1, self.text.index("\n", item.stop - 1) + 1

    def _note(self, text: str, key: Key) -> None:
        self.notes.append((text, key if isinstance(key, str) else "–".join(sorted(key))))


def _value(node: yaml.Node) -> Any:
    if isinstance(node, yaml.MappingNode):
        return {str(key.value): _value(value) for key, value in node.value}
    if isinstance(node, yaml.SequenceNode):
        return [_value(item) for item in node.value]
    return node.value if getattr(node, "style", None) else Bare(node.value)


def _end(node: yaml.Node) -> int:
    """Where its last value ends. The mark of a block lies further on, past any comments."""
    while isinstance(node, yaml.CollectionNode) and not node.flow_style:
        node = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
    return int(node.end_mark.index)


def _entry(value: Any) -> Entry:
    """A junction's or a link's short form, as a mapping."""
    if isinstance(value, list):
        entry = dict(zip(("from", "to", "length_m"), value, strict=False))
        return entry | {"length_m": Bare(str(entry.get("length_m")).removesuffix("m").strip())}
    return value if isinstance(value, dict) else {"name": value}


def _key(entry: Entry) -> Key:
    return frozenset((str(entry["from"]), str(entry.get("to")))) if "from" in entry else str(entry.get("name"))


def _names(file: _File) -> set[str]:
    return {str(entry.get("name")) for entry in file.entries("tracks", "junctions")}


def _renamed(entry: Entry, names: dict[str, str], *keys: str) -> Entry:
    def place(value: Any) -> Any:
        if not isinstance(value, str):
            return [place(item) for item in value] if isinstance(value, list) else value
        track, _, end = value.rpartition(".")
        return f"{names[track]}.{end}" if track in names and end in ("left", "right") else names.get(value, value)

    return {key: place(value) if key in keys else value for key, value in entry.items()}
