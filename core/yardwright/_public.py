"""What programs and plugins may import from `yardwright`. A name that is listed here stays for good."""

from yardwright.api import check, load, plan
from yardwright.budget import Budget, Progress
from yardwright.component import BaseRule, BaseStrategy, bind
from yardwright.errors import Fault, Faults, IllegalPlan, InputError, NoPlan, PluginError, suggest
from yardwright.files import (
    CaseFiles,
    Choices,
    Count,
    Flag,
    Name,
    Number,
    Row,
    Settings,
    Spellings,
    StationHead,
    Time,
    TrackName,
    TrackNames,
    one_of,
    read_json,
    read_text,
)
from yardwright.formats import Imported, Importer, Reader, Writer
from yardwright.hooks import hookimpl
from yardwright.planner import Case, Plan, Planner
from yardwright.report import Form, Report, Table, plain
from yardwright.ruleset import Ruleset
from yardwright.ruleset.loading import load_alone as load_ruleset
from yardwright.search.estimate import Estimate
from yardwright.search.strategy import Group, Strategy
from yardwright.section import RulesetEntry, RulesetSection
from yardwright.yard.handover import apply
from yardwright.yard.model import Order, Station, Timing, Track, Wagon, Wagons, YardCase, alternatives
from yardwright.yard.plan import YardPlan
from yardwright.yard.resume import resume
from yardwright.yard.rule import Rule
from yardwright.yard.view import Step, Yard

__all__ = [
    "BaseRule",
    "BaseStrategy",
    "Budget",
    "Case",
    "CaseFiles",
    "Choices",
    "Count",
    "Estimate",
    "Fault",
    "Faults",
    "Flag",
    "Form",
    "Group",
    "IllegalPlan",
    "Imported",
    "Importer",
    "InputError",
    "Name",
    "NoPlan",
    "Number",
    "Order",
    "Plan",
    "Planner",
    "PluginError",
    "Progress",
    "Reader",
    "Report",
    "Row",
    "Rule",
    "Ruleset",
    "RulesetEntry",
    "RulesetSection",
    "Settings",
    "Spellings",
    "Station",
    "StationHead",
    "Step",
    "Strategy",
    "Table",
    "Time",
    "Timing",
    "Track",
    "TrackName",
    "TrackNames",
    "Wagon",
    "Wagons",
    "Writer",
    "Yard",
    "YardCase",
    "YardPlan",
    "alternatives",
    "apply",
    "bind",
    "check",
    "hookimpl",
    "load",
    "load_ruleset",
    "one_of",
    "plain",
    "plan",
    "read_json",
    "read_text",
    "resume",
    "suggest",
]
