"""A crew may work several sections as one track, where a hook works one at a time.

To tell which sections a line means, the wagons are followed from line to line. Whether that is legal is for the replay.
"""

from collections.abc import Callable, Iterator, Sequence
from math import inf

from yardwright import Station, Track, Wagon


class Sections:
    def __init__(self, station: Station, wagons: Sequence[Wagon]) -> None:
        self.standing = {name: [wagon for wagon in wagons if wagon.track == name] for name in station.track_named}
        self.held: list[Wagon] = []
        self.overdrawn = False
        """Whether the last line picked more wagons than there were."""

    def work(
        self, do: str, count: int | None, chain: list[Track], section: Track | None, more: int, end: str
    ) -> Iterator[tuple[Track, int]]:
        """Each section that a line works, with its count. The wagons are moved as each is given.

        `section` is the one that the remark names, and `more` any further wagons that the remark gives it.
        """
        inward = chain if end in ("", chain[0].head) else chain[::-1]
        extra = [(section, more)] if section and more else []
        if extra:
            inward = [track for track in inward if track is not section] or inward
        elif section:
            inward = self._around(section, inward, do)
        there = sum(len(self.standing[track.name]) for track in inward)
        count = (there if do == "pick" else len(self.held)) if count is None else count
        self.overdrawn = do == "pick" and count > there
        if do == "pick":
            parts = extra + self._shares(count, inward, lambda track, _: len(self.standing[track.name]))
        else:
            reach = next((i for i, track in enumerate(inward) if self.standing[track.name]), len(inward))
            outward = inward[: reach + 1][::-1]
            # Wagons that are all bound for one section go no further in than that.
            bound = [i for i, t in enumerate(outward) if all(t.name in wagon.to for wagon in self.held[-count:])]
            parts = self._shares(count, outward[0 if section else min(bound, default=0) :], self._room) + extra
        for track, size in parts:
            self._move(track, size if do == "pick" else -size, end)
            yield track, size

    def _around(self, section: Track, inward: list[Track], do: str) -> list[Track]:
        """A pick that starts at a section may go on further in. A drop may spill back over empty sections."""
        if section not in inward:
            return [section]
        at = inward.index(section)
        if do == "pick":
            return inward[at:]
        return [section] if any(self.standing[track.name] for track in inward[:at]) else inward[: at + 1]

    def _shares(self, count: int, sections: list[Track], most: Callable[[Track, int], int]) -> list[tuple[Track, int]]:
        """Each section in turn takes as many as it can, and the last takes what is left."""
        shares, given = [], 0
        for track in sections:
            size = count - given if track is sections[-1] else min(count - given, most(track, given))
            shares += [(track, size)] * (size > 0)
            given += size
        return shares

    def _room(self, track: Track, gone: int) -> int:
        """How many wagons the track can take from the far end of the string, once so many have gone."""
        there, size = self.standing[track.name], 0
        metres = sum(wagon.length for wagon in there)
        for wagon in self.held[::-1][gone:]:
            metres += wagon.length
            if metres > (track.length_m or inf) or len(there) + size >= (track.capacity or inf):
                break
            size += 1
        return size

    def _move(self, track: Track, count: int, end: str) -> None:
        step = 1 if end in ("", track.head) else -1
        there = self.standing[track.name][::step]
        if count > 0:
            self.held, there = self.held + there[:count], there[count:]
        else:
            self.held, there = self.held[:count], self.held[count:] + there
        self.standing[track.name] = there[::step]
