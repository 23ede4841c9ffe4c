"""Stage plans for marshalling stations. The names in `__all__` are public, for a station's own rules and strategies."""

from pathlib import Path

from yardwright import Planner, hookimpl
from yardwright_plugins.stage.model import Arrival, Departure, Group, StageCase
from yardwright_plugins.stage.rule import EmptiesFirst, NearestFirst, StageRule
from yardwright_plugins.stage.strategy import Draft, StageStrategy

__all__ = ["Arrival", "Departure", "Draft", "Group", "StageCase", "StageRule", "StageStrategy"]


@hookimpl
def planners() -> list[type[Planner]]:
    from yardwright_plugins.stage.planner import StagePlanner

    return [StagePlanner]


@hookimpl
def rules() -> list[type[StageRule]]:
    return [EmptiesFirst, NearestFirst]


@hookimpl
def strategies() -> list[type[StageStrategy]]:
    from yardwright_plugins.stage.adjustments import AdjacentSwaps, LocalNeighbourhood, SteppingSwaps

    return [LocalNeighbourhood, AdjacentSwaps, SteppingSwaps]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
