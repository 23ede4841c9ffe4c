"""Rulesets: which rules, strategies and estimates apply, and with what options."""

from yardwright.ruleset.loading import load_ruleset
from yardwright.ruleset.resolved import Ruleset

__all__ = ["Ruleset", "load_ruleset"]
