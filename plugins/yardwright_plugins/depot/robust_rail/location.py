"""A Robust-Rail location as tracks, junctions and links. Side A is the left."""

from collections.abc import Iterator
from typing import Any

from yardwright import Fault, InputError, say
from yardwright_plugins.depot.robust_rail.files import Location, Part

SWITCHES = {"Switch": 1, "EnglishSwitch": 2, "HalfEnglishSwitch": 2}
"""How many plain switches each takes as long as."""


def minutes(seconds: float) -> float:
    """Whole minutes are written with no point."""
    return int(seconds // 60) if seconds % 60 == 0 else round(seconds / 60, 4)


class Layout:
    def __init__(self, location: Location, file: str) -> None:
        self.location = location
        self.parts = {part.id: part for part in location.track_parts}
        if faults := [Fault(file, say("track part `{}`", part.name), cause) for part, cause in self._faults()]:
            raise InputError(*faults)
        self.tracks = [part for part in self.parts.values() if part.type == "RailRoad" and part.length]

    def station(self) -> dict[str, Any]:
        diamonds = [[f"{p.name}a", f"{p.name}b"] for p in self.parts.values() if p.type == "Intersection"]
        switches = [part.name for part in self.parts.values() if part.type in SWITCHES]
        through = minutes(self.location.movement_track_coefficient)
        return {
            "junctions": [*switches, *(name for pair in diamonds for name in pair)],
            "crossings": diamonds,
            "tracks": [
                {"name": part.name, "length_m": part.length, "through_minutes": through}
                | ({} if part.saw_movement_allowed else {"reversing": False})
                for part in self.tracks
            ],
            "links": list(map(list, dict.fromkeys(self._links()))),
        }

    def left_out(self) -> Iterator[str]:
        bare = [part for part in self.parts.values() if part.type == "RailRoad" and not part.length]
        if bare:
            yield say("{} track parts with no length: their neighbours are linked directly", len(bare))
        for part in self.parts.values():
            if part.type == "HalfEnglishSwitch":
                yield say("which ways the single slip {} lacks: it is taken as a double slip", part.name)
            if part.type != "RailRoad" and part.length:
                yield say("the length of {}, which is not a track", part.name)

    def end_facing(self, track: Part, other: str) -> str | None:
        """The end of a track that leads to another part, by way of nothing but parts with no length."""
        for end, side in (("left", "a_side"), ("right", "b_side")):
            ids, seen = getattr(track, side), set()
            while ids and other not in ids and ids[0] not in seen and self._is_skipped(self.parts[ids[0]]):
                seen.add(ids[0])
                ids = getattr(self.parts[ids[0]], side)
            if other in ids:
                return end
        return None

    def _faults(self) -> Iterator[tuple[Part, str]]:
        for part in self.location.track_parts:
            if self.parts[part.id] is not part:
                yield part, say("its id {} is used twice", part.id)
            if part.type == "Intersection" and not len(part.a_side) == len(part.b_side) == 2:
                yield part, say("an intersection has two parts on each side")
            for other in (*part.a_side, *part.b_side):
                if other not in self.parts:
                    yield part, say("no track part has the id {}", other)
            for other in part.b_side:
                if other in self.parts and part.id not in self.parts[other].a_side:
                    yield (
                        part,
                        say("its B side must meet the A side of `{}`, as right meets left", self.parts[other].name),
                    )

    def _links(self) -> Iterator[tuple[str, str, float]]:
        for part in self.parts.values():
            for index, onward in enumerate(part.b_side if not self._is_skipped(part) else ()):
                for before, target in self._beyond(part, self.parts[onward], set()):
                    seconds = SWITCHES.get(target.type, 0) * self.location.movement_switch_coefficient
                    entry = target.a_side.index(before.id)
                    yield self._place(part, "right", index), self._place(target, "left", entry), minutes(seconds)

    def _beyond(self, before: Part, part: Part, seen: set[str]) -> Iterator[tuple[Part, Part]]:
        """The next parts to the right that are not skipped, each with the part just before it."""
        if not self._is_skipped(part):
            yield before, part
        elif part.id not in seen:
            for onward in part.b_side:
                yield from self._beyond(part, self.parts[onward], seen | {part.id})

    @staticmethod
    def _is_skipped(part: Part) -> bool:
        return part.type in ("Bumper", "Building") or (part.type == "RailRoad" and not part.length)

    @staticmethod
    def _place(part: Part, end: str, index: int) -> str:
        if part.type == "Intersection":
            return part.name + "ab"[index]
        return f"{part.name}.{end}" if part.type == "RailRoad" else part.name
