"""Map files as streams: once through for the railway's ways, and again for the nodes of its sidings."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from time import monotonic
from typing import Any

from yardwright import Fault, InputError, Progress, say
from yardwright.provisional.files import quoted
from yardwright.provisional.maps import MapRequest
from yardwright_plugins.osm.extract import NODE_KEYS, WAY_KEYS, Extract

SMALL_BYTES = 1_000_000
"""Up to this size, looking at every node is quicker than setting up a filter."""
BLOCK_BITS, BLOCKS = 25, 64
"""Osmium's filter takes 4 MB for each block of 2**25 ids that it touches. One pass looks for this many blocks."""
_SIGNS = {
    "pbf": rb"(?s)\A.{4,8}OSMHeader",
    "osm": rb"(?s)\A(\xef\xbb\xbf)?\s*(?=<).*?<osm[\s>]",
    "json": rb'(?s)\A(\xef\xbb\xbf)?\s*\{.*?"(osm3s|elements)"\s*:',
}
_PACKED = {"osm.gz": b"\x1f\x8b", "osm.bz2": b"BZh"}


def format_of(path: Path) -> str | None:
    """A map's format, by its content, since Overpass's answers are saved under any name."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        head = file.read(4096)
    for name, sign in _SIGNS.items():
        if re.match(sign, head):
            return name
    for name, sign in _PACKED.items():
        if path.name.lower().endswith(name) and head.startswith(sign):
            return name
    if path.suffix.lower() in (".osm", ".pbf"):
        raise _refusal(path, say("it is not OpenStreetMap data") if head else say("it is empty"))
    return None


def read(files: Sequence[tuple[Path, str]], request: MapRequest) -> Extract:
    """The sidings in these files, each given with its format."""
    extract, began = Extract(request.bbox), monotonic()

    def tell(done: float) -> None:
        if request.progress:
            request.progress(Progress(done, monotonic() - began, {"sidings": len(extract.sidings)}))

    for path, form in files:
        with _naming(path):
            for _ in _json_ways(path, extract) if form == "json" else _ways(path, form, extract):
                tell(0)
    extract.index()
    found = 0
    for path, form in files if extract.ids else ():
        with _naming(path):
            for _ in _json_nodes(path, extract) if form == "json" else _nodes(path, form, extract):
                found += 1
                tell(min(found / len(extract.ids), 1))
    return extract


def _ways(path: Path, form: str, extract: Extract) -> Iterator[None]:
    import osmium

    for way in _objects(path, form, osmium.osm.WAY, osmium.filter.KeyFilter("railway")):
        placed = ((node.ref, (node.lon, node.lat)) for node in way.nodes if node.location.valid())
        extract.add_way((node.ref for node in way.nodes), _tags(way.tags.get, WAY_KEYS), placed)
        yield
    if form == "osm":
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - 2000, 0))
            if remark := re.search(rb"(?s)<remark>(.*?)</remark>", file.read()):
                _check_remark(path, remark[1].decode(errors="replace"))


def _nodes(path: Path, form: str, extract: Extract) -> Iterator[None]:
    import osmium

    def take(*filters: Any) -> Iterator[None]:
        for node in _objects(path, form, osmium.osm.NODE, *filters):
            if node.id in extract and node.location.valid():
                extract.add_node(node.id, (node.lon, node.lat), _tags(node.tags.get, NODE_KEYS) if node.tags else {})
                yield

    # An editor gives new nodes ids below 0, which the filter cannot hold.
    if path.stat().st_size <= SMALL_BYTES or extract.ids[0] < 0:
        yield from take()
        return
    blocks = [block for block, _ in groupby(node >> BLOCK_BITS for node in extract.ids)]
    for first in range(0, len(blocks), BLOCKS):
        wanted = set(blocks[first : first + BLOCKS])
        yield from take(osmium.filter.IdFilter(node for node in extract.ids if node >> BLOCK_BITS in wanted))


def _objects(path: Path, form: str, kind: Any, *filters: Any) -> Iterator[Any]:
    import osmium

    # Osmium would fetch a name that begins with `http:`, which an absolute path never does.
    objects: Any = osmium.FileProcessor(osmium.io.File(str(path.absolute()), form), kind)
    for only in filters:
        objects.with_filter(only)
    return (found for found in objects if found.visible)


def _json_ways(path: Path, extract: Extract) -> Iterator[None]:
    for way in _json_items(path, "elements.item"):
        if way["type"] == "way" and "railway" in way.get("tags", ()):
            if "nodes" not in way:
                raise _refusal(path, say("its ways do not list their nodes; end the Overpass query with `out body;`"))
            points = zip(way["nodes"], way.get("geometry", ()), strict=False)
            placed = ((node, (point["lon"], point["lat"])) for node, point in points if point)
            extract.add_way(way["nodes"], _tags(way["tags"].get, WAY_KEYS), placed)
        yield
    for remark in _json_items(path, "remark"):
        _check_remark(path, str(remark))


def _json_nodes(path: Path, extract: Extract) -> Iterator[None]:
    for node in _json_items(path, "elements.item"):
        if node["type"] == "node" and node["id"] in extract and "lon" in node:
            extract.add_node(node["id"], (node["lon"], node["lat"]), _tags(node.get("tags", {}).get, NODE_KEYS))
            yield


def _json_items(path: Path, prefix: str) -> Iterator[Any]:
    import ijson

    with path.open("rb") as file:
        if file.read(3) != b"\xef\xbb\xbf":
            file.seek(0)
        try:
            for item in ijson.items(file, prefix):
                yield _with_floats(item)
        except ijson.JSONError as error:
            raise ValueError(str(error)) from None


def _with_floats(item: Any) -> Any:
    """Ijson gives decimals. Its own option for floats limits whole numbers to 32 bits on Windows, too few for ids."""
    if isinstance(item, dict) and "lon" in item:
        return item | {"lon": float(item["lon"]), "lat": float(item["lat"])}
    if isinstance(item, dict) and "geometry" in item:
        return item | {"geometry": [_with_floats(point) for point in item["geometry"]]}
    return item


def _tags(get: Callable[[str], Any], keys: Sequence[str]) -> dict[str, str]:
    return {key: str(value) for key in keys if (value := get(key)) is not None}


def _check_remark(path: Path, remark: str) -> None:
    """Overpass ends an answer tidily even when it has run out of time or memory, and says so only in a remark."""
    if "error" in remark:
        raise _refusal(path, say("Overpass stopped before the end, so fetch it again: {}", quoted(remark.strip())))


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    import osmium

    try:
        yield
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        words = str(error).partition("\n")[0]
        place = re.search(r"line \d+, column \d+", words)
        cause = say("it is cut short or damaged, so fetch it again ({})", words.rpartition(": ")[2] if place else words)
        raise InputError(Fault(str(path), place[0] if place else "", cause)) from None
    except (AttributeError, KeyError, TypeError, OverflowError):
        raise _refusal(path, say("it is not OpenStreetMap data")) from None


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(Fault(str(path), "", cause))
