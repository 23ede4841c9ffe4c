"""What programs and plugins may import from `yardwright`. A name that is listed here stays for good."""

from yardwright.api import check, load, plan
from yardwright.budget import Budget, Progress
from yardwright.component import BaseRule, BaseStrategy
from yardwright.errors import Fault, Faults, IllegalPlan, InputError, PluginError, suggest
from yardwright.formats import Importer, Reader, Writer
from yardwright.hooks import hookimpl
from yardwright.planner import Case, Plan, Planner
from yardwright.report import Form, Report, Table, plain
from yardwright.section import Entry, Section
from yardwright.yard.model import Order, Station, Track, Wagon, Wagons, YardCase, alternatives
from yardwright.yard.rule import Rule
from yardwright.yard.view import Step, Yard

__all__ = [
    "BaseRule",
    "BaseStrategy",
    "Budget",
    "Case",
    "Entry",
    "Fault",
    "Faults",
    "Form",
    "IllegalPlan",
    "Importer",
    "InputError",
    "Order",
    "Plan",
    "Planner",
    "PluginError",
    "Progress",
    "Reader",
    "Report",
    "Rule",
    "Section",
    "Station",
    "Step",
    "Table",
    "Track",
    "Wagon",
    "Wagons",
    "Writer",
    "Yard",
    "YardCase",
    "alternatives",
    "check",
    "hookimpl",
    "load",
    "plain",
    "plan",
    "suggest",
]
