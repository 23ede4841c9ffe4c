"""The names that a crew gives its tracks. One short name may stand for a track of several sections."""

import re
from collections.abc import Collection
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from yardwright import Spellings, Station, Track
from yardwright.provisional.files import fold
from yardwright_plugins.yard.reading.spellings import track_names

if TYPE_CHECKING:
    import networkx as nx

TRACK_WORDS = "道股线"
_CAUTION = re.compile(r"^(注意|caution:?|note:?) ?", re.IGNORECASE)


def engine_of(file: str, station: Station) -> str:
    """The engine that a list's file is named after, as `north.txt` and `monday-north.csv` are."""
    engines, stem = Spellings(engine.name for engine in station.engines), Path(file).stem
    return engines.find(stem) or engines.find(re.split("[-_ ]", stem)[-1]) or ""


class Names:
    def __init__(self, station: Station) -> None:
        self.station, self.spellings = station, track_names(station)

    def track(self, name: str) -> str | None:
        """The one track that has this name or nickname. The word for "track" may be added or left out."""
        # Spellings pay no heed to spaces, but `1 10` is not track 110.
        if re.search(r"\d \d", name):
            return self.spellings.meaning.get(name)
        stem = _CAUTION.sub("", name)
        spellings = [name, stem, stem.rstrip(TRACK_WORDS) or stem, *(stem + word for word in TRACK_WORDS)]
        return next(filter(None, map(self.spellings.find, spellings)), None)

    def place(self, name: str) -> str | None:
        """The junction or the track's end that a light engine runs to."""
        station = self.station
        places = [*station.junctions, *(f"{track.name}.{end}" for track in station.tracks for end in track.ends)]
        track = self.track(name)
        return Spellings(places).find(name) or (track and station.place(track))

    def rests(self, name: str) -> dict[str, str]:
        """The tracks whose names start with this one, or else end with it, each with the rest of its name."""
        stem = _CAUTION.sub("", name).casefold().rstrip(TRACK_WORDS)
        if not stem:
            return {}
        # `P3` is short for `P3a` and `P3 north`, but not for `P33`; and `P` is not short for `P3`.
        stop = r"(?!\d)" if stem[-1].isdigit() else r"(?![a-z\d])" if stem[-1].isascii() else ""
        patterns = [rf"{re.escape(stem)}{stop}(.*)"]
        patterns += [rf"(.*){re.escape(stem)}[{TRACK_WORDS}]?"] * (not stem[0].isascii())
        for pattern in patterns:
            found = {t.name: re.fullmatch(pattern, t.name.casefold()) for t in self.station.tracks}
            if rests := {track: fold(m[1]).strip(f"{TRACK_WORDS}-./()") for track, m in found.items() if m}:
                return rests
        return {}

    def chains(self, tracks: Collection[str]) -> list[list[Track]]:
        """Those of these tracks that are joined end to end, each chain from its head inward."""
        import networkx as nx  # It is slow to import, and many runs never come here.

        joined = nx.DiGraph(self._beyond.subgraph(tracks))
        named = self.station.track_named
        # Where a track forks, the crew's name for it follows the branch whose name is most like the one before.
        for fork in list(joined):
            branches = sorted(joined.successors(fork), key=lambda track: -len(set(track) & set(fork)))
            joined.remove_edges_from((fork, branch) for branch in branches[1:])
        chains, seen = [], set[str]()
        for head in sorted(tracks, key=lambda track: joined.in_degree(track)):
            if chain := [track for track in nx.dfs_preorder_nodes(joined, head) if track not in seen]:
                chains.append([named[track] for track in chain])
                seen.update(chain)
        return chains

    def beyond(self, track: str) -> list[str]:
        return list(self._beyond.successors(track))

    @cached_property
    def _beyond(self) -> "nx.DiGraph[str]":
        """Each track that can be run through, with those whose heads are at its far end."""
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.station.track_named)
        heads = {f"{track.name}.{track.head}": track.name for track in self.station.tracks}
        far_ends = {
            f"{track.name}.{'right' if track.head == 'left' else 'left'}": track.name
            for track in self.station.tracks
            if track.through_minutes is not None
        }
        for one, other, _ in self.station.links:
            graph.add_edges_from(
                (far_ends[a], heads[b]) for a, b in ((one, other), (other, one)) if a in far_ends and b in heads
            )
        return graph
