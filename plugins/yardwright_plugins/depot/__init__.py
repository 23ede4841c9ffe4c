"""The planner for a car depot. A depot's own rules and repairs import the names in `__all__`, which are kept stable."""

from yardwright_plugins.depot.model import Action, Crew, Departure, DepotCase, Need, Stand, Track, Unit, Wait, Workplace
from yardwright_plugins.depot.repair import Change, Draft, Repair
from yardwright_plugins.depot.rule import DepotRule

__all__ = [
    "Action",
    "Change",
    "Crew",
    "Departure",
    "DepotCase",
    "DepotRule",
    "Draft",
    "Need",
    "Repair",
    "Stand",
    "Track",
    "Unit",
    "Wait",
    "Workplace",
]
