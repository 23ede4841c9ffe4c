"""Robust-Rail's locations and scenarios, as a case folder."""

from collections.abc import Sequence
from pathlib import Path

from yardwright import Imported, Importer


class RobustRail(Importer):
    """A Robust-Rail location and one scenario for it, in either order."""

    name = "robust-rail"

    def convert(self, paths: Sequence[Path]) -> Imported | None:
        from yardwright_plugins.depot.robust_rail.convert import convert

        return convert(paths)
