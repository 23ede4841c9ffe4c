"""What a plugin can offer. Each hook returns a list of classes."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from yardwright.component import BaseRule, BaseStrategy
    from yardwright.formats import Importer, Reader, Writer
    from yardwright.planner import Planner
    from yardwright.search.estimate import Estimate
    from yardwright.section import RulesetSection

hookimpl = pluggy.HookimplMarker("yardwright")
hookspec = pluggy.HookspecMarker("yardwright")


@hookspec
def rules() -> list[type[BaseRule]]:
    """Rules, for a ruleset's `rules`."""
    raise NotImplementedError


@hookspec
def strategies() -> list[type[BaseStrategy]]:
    """Strategies, for a ruleset's `strategies`."""
    raise NotImplementedError


@hookspec
def estimates() -> list[type[Estimate]]:
    """Estimates that guide `joint`, for a ruleset's `estimates`."""
    raise NotImplementedError


@hookspec
def planners() -> list[type[Planner]]:
    """Planners, each for one `kind` of station."""
    raise NotImplementedError


@hookspec
def readers() -> list[type[Reader]]:
    """Readers of cases and plans in other formats."""
    raise NotImplementedError


@hookspec
def writers() -> list[type[Writer]]:
    """Writers, each for one `--format`."""
    raise NotImplementedError


@hookspec
def importers() -> list[type[Importer]]:
    """Converters for `yardwright import`."""
    raise NotImplementedError


@hookspec
def rulesets() -> list[Path]:
    """Ruleset files, each known by its name without `.yaml`."""
    raise NotImplementedError


@hookspec
def sections() -> list[type[RulesetSection]]:
    """Owners of further top-level keys in a ruleset."""
    raise NotImplementedError
