"""The built-in rules of a works yard. They use the same interface as a vendor's."""

from pathlib import Path

from yardwright import Rule, hookimpl
from yardwright_plugins.rules.anti_pollution import AntiPollution
from yardwright_plugins.rules.barrier import Barrier
from yardwright_plugins.rules.costs import CarriageSelection, DueTimes, FewestHooks, HookPrice, OrderValue, WagonCharges
from yardwright_plugins.rules.coupled_sets import CoupledSets
from yardwright_plugins.rules.engines import EngineLimits, EngineStops, OneEngineAtATime
from yardwright_plugins.rules.load_limits import LoadLimits
from yardwright_plugins.rules.oldest_first import OldestFirst
from yardwright_plugins.rules.route_limits import RouteLimits
from yardwright_plugins.rules.segregation import Segregation
from yardwright_plugins.rules.shift import Closures, Timetable, TrainWaits
from yardwright_plugins.rules.slow_moves import SlowMoves
from yardwright_plugins.rules.stage_cycle import StageCycle
from yardwright_plugins.rules.targets import EmergencyPriority, TargetTracks
from yardwright_plugins.rules.temporary_parking import TemporaryParking
from yardwright_plugins.rules.train_order import TrainOrder
from yardwright_plugins.rules.zone_limits import ZoneLimits


@hookimpl
def rules() -> list[type[Rule]]:
    return [
        CarriageSelection,
        TargetTracks,
        EmergencyPriority,
        TemporaryParking,
        LoadLimits,
        AntiPollution,
        Segregation,
        RouteLimits,
        StageCycle,
        FewestHooks,
        OrderValue,
        WagonCharges,
        DueTimes,
        Closures,
        TrainWaits,
        EngineLimits,
        OneEngineAtATime,
        Barrier,
        TrainOrder,
        OldestFirst,
        CoupledSets,
        ZoneLimits,
        SlowMoves,
        Timetable,
        HookPrice,
        EngineStops,
    ]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
