"""Problems and solutions of the INFORMS RAS 2024 competition, for stub yards."""

from pathlib import Path

from yardwright import Reader, Writer, hookimpl
from yardwright_plugins.ras.formats import RasReader, RasWriter


@hookimpl
def readers() -> list[type[Reader]]:
    return [RasReader]


@hookimpl
def writers() -> list[type[Writer]]:
    return [RasWriter]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
