"""Loading cases and rulesets, the registry, and calling other plugins."""

from yardwright.app.api import opened
from yardwright.app.loading import load_case, locate, planner_of
from yardwright.app.shifts import AnyPlan
from yardwright.base.budget import usable_cores
from yardwright.base.planner import HookByHook
from yardwright.host.asking import Refusal
from yardwright.host.calls import call_plugin
from yardwright.host.plugin import INTERFACE
from yardwright.host.registry import installed
from yardwright.ruleset.layers import Setting
from yardwright.ruleset.loading import KEYS, inline_ruleset
from yardwright.ruleset.reading import bundled_rulesets

__all__ = [
    "INTERFACE",
    "KEYS",
    "AnyPlan",
    "HookByHook",
    "Refusal",
    "Setting",
    "bundled_rulesets",
    "call_plugin",
    "inline_ruleset",
    "installed",
    "load_case",
    "locate",
    "opened",
    "planner_of",
    "usable_cores",
]
