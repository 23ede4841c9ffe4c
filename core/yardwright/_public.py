"""What programs and plugins may import from `yardwright`. A name that is listed here stays for good."""

from yardwright.app.api import check, load, plan
from yardwright.app.shifts import apply, resume
from yardwright.base.budget import Budget, Progress
from yardwright.base.cells import Cell, plain
from yardwright.base.compiled import restore_docstrings
from yardwright.base.errors import Fault, Faults, IllegalPlan, InputError, NoPlan, PluginError, suggest
from yardwright.base.formats import Imported, Importer, Reader, Writer
from yardwright.base.language import Say, language, say, speaker
from yardwright.base.planner import Case, Plan, Planner, Search
from yardwright.base.report import Form, Report, Table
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
from yardwright.host.component import BaseRule, BaseStrategy, bind
from yardwright.host.fitting import warn
from yardwright.host.hooks import hookimpl
from yardwright.host.questions import answer
from yardwright.host.section import RulesetEntry, RulesetSection
from yardwright.ruleset import Ruleset
from yardwright.ruleset.loading import load_alone as load_ruleset
from yardwright.search.estimate import Estimate
from yardwright.search.strategy import Group, Strategy
from yardwright.yard.known import KnownColumn, KnownCommodity, KnownTrack, KnownType, has_column
from yardwright.yard.model import Order, Station, Timing, Track, Wagon, Wagons, YardCase, alternatives
from yardwright.yard.places import KnownPlace
from yardwright.yard.plan import YardPlan
from yardwright.yard.rule import Rule
from yardwright.yard.shift import Arrival, Engine, Service, Stop
from yardwright.yard.survey import Leg, Reversal
from yardwright.yard.view import Step, Yard

restore_docstrings(Step)

__all__ = [
    "Arrival",
    "BaseRule",
    "BaseStrategy",
    "Budget",
    "Case",
    "CaseFiles",
    "Cell",
    "Choices",
    "Count",
    "Engine",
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
    "KnownColumn",
    "KnownCommodity",
    "KnownPlace",
    "KnownTrack",
    "KnownType",
    "Leg",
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
    "Reversal",
    "Row",
    "Rule",
    "Ruleset",
    "RulesetEntry",
    "RulesetSection",
    "Say",
    "Search",
    "Service",
    "Settings",
    "Spellings",
    "Station",
    "StationHead",
    "Step",
    "Stop",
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
    "answer",
    "apply",
    "bind",
    "check",
    "has_column",
    "hookimpl",
    "language",
    "load",
    "load_ruleset",
    "one_of",
    "plain",
    "plan",
    "read_json",
    "read_text",
    "resume",
    "say",
    "speaker",
    "suggest",
    "warn",
]
