"""OpenStreetMap data, as a surveyed station.

`reading` streams the files into an `extract`, `graph` finds the pieces of sidings in that, `survey` makes junctions,
tracks and links of one piece, and `writing` and `merging` put those into station.yaml.
"""

from collections.abc import Sequence
from pathlib import Path

from yardwright import Case, Importer, YardCase, hookimpl
from yardwright.provisional.maps import ImportedMap, MapImporter, MapRequest


class OpenStreetMap(MapImporter):
    """The sidings in .osm, .osm.pbf or Overpass JSON files."""

    name = "openstreetmap"

    def convert_map(self, paths: Sequence[Path], request: MapRequest) -> ImportedMap | None:
        from yardwright_plugins.osm.convert import convert

        return convert(paths, request)

    def pictures(self, case: Case) -> dict[str, str]:
        from yardwright_plugins.yard.chart.true_map import true_map

        assert isinstance(case, YardCase)
        return {"map.svg": true_map(case.station)}


@hookimpl
def importers() -> list[type[Importer]]:
    return [OpenStreetMap]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
