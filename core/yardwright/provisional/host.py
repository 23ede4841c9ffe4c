"""Loading cases and rulesets, the registry, and calling other plugins."""

from yardwright.app.api import opened
from yardwright.app.loading import load_case, locate, planner_of, read_case, station_language
from yardwright.app.shifts import AnyPlan
from yardwright.base.budget import usable_cores
from yardwright.base.planner import HookByHook
from yardwright.host.asking import Answerer, Refusal, answerers, answers, bound_rules, first_refusal
from yardwright.host.calls import call_plugin
from yardwright.host.component import times_in_minutes
from yardwright.host.plugin import INTERFACE
from yardwright.host.questions import question
from yardwright.host.registry import installed
from yardwright.ruleset.layers import Setting
from yardwright.ruleset.loading import KEYS, inline_ruleset
from yardwright.ruleset.reading import bundled_rulesets, known_rulesets

__all__ = [
    "INTERFACE",
    "KEYS",
    "Answerer",
    "AnyPlan",
    "HookByHook",
    "Refusal",
    "Setting",
    "answerers",
    "answers",
    "bound_rules",
    "bundled_rulesets",
    "call_plugin",
    "first_refusal",
    "inline_ruleset",
    "installed",
    "known_rulesets",
    "load_case",
    "locate",
    "opened",
    "planner_of",
    "question",
    "read_case",
    "station_language",
    "times_in_minutes",
    "usable_cores",
]
