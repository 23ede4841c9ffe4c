"""What a plugin can offer. Each hook returns a list, most of them of classes."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import pluggy

from yardwright.base.planner import Planner, Search

if TYPE_CHECKING:
    import click

    from yardwright.base.formats import Importer, Reader, Writer
    from yardwright.host.component import BaseRule, BaseStrategy, Component
    from yardwright.host.section import RulesetSection

hookimpl = pluggy.HookimplMarker("yardwright")
"""Marks a plugin's function as one of its hooks, such as `rules`."""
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
def estimates() -> list[type[Component]]:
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


@hookspec
def searches() -> list[type[Search]]:
    """Searches, each for one `--search`."""
    raise NotImplementedError


@hookspec
def commands() -> list[click.Command]:
    """Further commands of `yardwright`."""
    raise NotImplementedError


@hookspec
def translations() -> list[Path]:
    """Folders of gettext catalogues, each laid out as `LANGUAGE/NAME.po`."""
    raise NotImplementedError


def name_of(item: Any) -> Any:
    """The word by which users ask for something that a hook returned."""
    if isinstance(item, Path):
        return item.stem
    return getattr(item, "kind" if isinstance(item, type) and issubclass(item, Planner) else "name", None)
