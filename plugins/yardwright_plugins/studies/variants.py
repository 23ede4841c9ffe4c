"""A study's file, and its variants laid over a station's files."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import Field

from yardwright import Count, Fault, Faults, InputError, Name, Number, Settings, say
from yardwright.provisional.files import Document, Loc, fold, parse_yaml, read_document
from yardwright_plugins.log.copies import Contents, Copy

BASE = "base"
OWN_FOLDER = "variant"
"""In a case's files: where a variant's ruleset lies, with the files that it names."""


class Variant(Settings):
    station: dict[str, Any] = {}
    ruleset: dict[str, Any] = {}
    traffic: Annotated[Number, Field(le=5)] = 0
    """How much more work there is, as a share of the shift's own."""


class StudyFile(Settings):
    format: Literal["1"] = "1"
    shifts: Annotated[list[Name], Field(min_length=1)]
    effort: Annotated[Number, Field(gt=0)] = 1
    seed: Count = 0
    variants: dict[Name, Variant | None] = {}


def read_study(path: Path) -> tuple[StudyFile, Document]:
    document, faults = read_document(path), Faults()
    study = document.validate(StudyFile, faults)
    for name, variant in study.variants.items() if study else ():
        if fold(name) == BASE:
            faults.add(document.fault(("variants", name), say("`base` is the shift as it is; choose another name")))
        elif not (variant and (variant.station or variant.ruleset or variant.traffic)):
            faults.add(
                document.fault(("variants", name), say("it names nothing; give `station`, `ruleset` or `traffic`"))
            )
    faults.stop_if_any()
    assert study is not None
    return study, document


class Overlay:
    """One variant over one station. `origins` says which part of the variant each changed part of the station is."""

    def __init__(self, document: Document, name: str, variant: Variant) -> None:
        self.document, self.at, self.variant = document, ("variants", name), variant
        self.origins: dict[Loc, Loc] = {}
        self.faults, self.changes_station = Faults(), False

    def files(self, copy: Copy, files: Mapping[str, bytes]) -> tuple[Contents, dict[str, bytes]]:
        """The case's files with the variant in them. Raises `InputError`."""
        contents, laid, station = copy.contents, dict(files), read_document(copy.station).data
        if self.variant.station:
            before = _with_named_engines(station, self.variant.station)
            station = self._merged(before, self.variant.station, (), ("station",))
            self.changes_station = station != before
            laid[contents.station] = _dumped(_without_loose_links(station, self.variant.station))
        if self.variant.ruleset:
            own = dict(self.variant.ruleset)
            laid |= {f"{OWN_FOLDER}/{name}": content for name, content in self._named_files(own)}
            old = f"../{contents.ruleset}" if contents.ruleset_is_file else contents.ruleset or copy.case.ruleset.name
            laid[f"{OWN_FOLDER}/{OWN_FOLDER}.yaml"] = _dumped(own | {"extends": [old, *_listed(own.get("extends"))]})
            contents = contents.model_copy(
                update={"ruleset": f"{OWN_FOLDER}/{OWN_FOLDER}.yaml", "ruleset_is_file": True}
            )
        self.faults.stop_if_any()
        return contents, laid

    def _named_files(self, ruleset: Mapping[str, Any]) -> Iterator[tuple[str, bytes]]:
        """The plugins and rulesets that lie beside the study, and the modules beside those."""
        folder = self.document.path.parent
        for name in [*_listed(ruleset.get("plugins")), *_listed(ruleset.get("extends"))]:
            if (
                isinstance(name, str)
                and (folder / name).is_file()
                and ".." not in Path(name).parts
                and not Path(name).is_absolute()
            ):
                for file in {folder / name, *(folder / name).parent.glob("*.py")}:
                    yield file.relative_to(folder).as_posix(), file.read_bytes()

    def _merged(self, old: Any, new: Any, loc: Loc, origin: Loc) -> Any:
        self.origins[loc] = origin
        if isinstance(old, dict) and isinstance(new, dict):
            keys, merged = {fold(key): key for key in old}, dict(old)
            for typed, value in new.items():
                key = keys.get(fold(typed)) or typed
                merged[key] = self._merged(old.get(key), value, (*loc, key), (*origin, typed))
            return merged
        if isinstance(old, list) and isinstance(new, list) and (len(loc) == 1 or all(map(_is_named, old + new))):
            return self._joined(old, new, loc, origin)
        return new

    def _joined(self, old: list[Any], new: list[Any], loc: Loc, origin: Loc) -> list[Any]:
        """Things of one name merge, and links between the same places; the others are added."""
        gone = {_identity(item): index for index, item in enumerate(new) if _is_removed(item)}
        for name in gone.keys() - set(map(_identity, old)):
            self.faults.add(
                self.document.fault((*self.at, *origin, gone[name]), say("there is no such thing to remove"))
            )
        joined = [item for item in old if _identity(item) not in gone]
        for index, item in enumerate(new):
            if not _is_removed(item):
                place = next((n for n, other in enumerate(joined) if _identity(other) == _identity(item)), len(joined))
                was = joined[place] if place < len(joined) else None
                joined[place : place + 1] = [self._merged(was, item, (*loc, place), (*origin, index))]
        return joined

    def blamed(self, error: InputError, contents: Contents, files: Mapping[str, bytes], shift: str) -> InputError:
        """The faults of the files that were made, each at its line in the study."""
        faults = []
        for fault in error.faults:
            name = next(
                (n for n in (contents.station, contents.ruleset) if n and Path(fault.file).as_posix().endswith(n)), ""
            )
            origin: Loc = ()
            if name in files and fault.place.startswith("line "):
                lines = parse_yaml(files[name].decode(), Path(name))[1]
                loc = max(
                    (one for one, line in lines.items() if f"line {line}" == fault.place.split(",")[0]),
                    key=len,
                    default=(),
                )
                known = max((one for one in self.origins if loc[: len(one)] == one), key=len, default=())
                in_station = (*self.origins.get(known, ()), *loc[len(known) :]) if known else ("station",)
                origin = in_station if name == contents.station else ("ruleset", *loc)
            cause = fault.cause if origin else str(Fault(Path(fault.file).name, fault.place, fault.cause))
            faults.append(self.document.fault((*self.at, *origin), say("{} (in the shift {})", cause, shift)))
        return InputError(*dict.fromkeys(faults))


def _listed(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def _is_named(item: Any) -> bool:
    return isinstance(item, dict) and "name" in item


def _is_removed(item: Any) -> bool:
    return isinstance(item, dict) and str(item.get("remove")).lower() in ("true", "yes")


def _ends(link: Any) -> list[str]:
    places = (
        link[:2] if isinstance(link, list) else [link.get("from"), link.get("to")] if isinstance(link, dict) else []
    )
    return [str(place) for place in places]


def _identity(item: Any) -> object:
    if isinstance(item, str) or _is_named(item):
        return fold(str(item if isinstance(item, str) else item["name"]))
    return frozenset(map(fold, _ends(item)))


def _with_named_engines(station: dict[str, Any], variant: Mapping[str, Any]) -> dict[str, Any]:
    """A station's lone engine is called `main` once it has company."""
    lone = next((key for key in station if fold(key) == "engine"), None)
    if lone is None or "engines" not in map(fold, variant):
        return station
    return {key: value for key, value in station.items() if key != lone} | {
        "engines": [{"name": "main", **station[lone]}]
    }


def _without_loose_links(station: dict[str, Any], variant: Mapping[str, Any]) -> dict[str, Any]:
    """The links to a track that is removed go with it."""
    gone = {_identity(track) for track in _listed(variant.get("tracks")) if _is_removed(track)}
    links = [
        link
        for link in _listed(station.get("links"))
        if not any(fold(end.removesuffix(".left").removesuffix(".right")) in gone for end in _ends(link))
    ]
    return station | {"links": links} if gone else station


def _dumped(data: Any) -> bytes:
    """With a line for each value, so that a fault's line says which it is."""
    return yaml.safe_dump(data, allow_unicode=True, sort_keys=False, width=10**6).encode()
