"""`yardwright plugins`."""

from collections.abc import Iterator

import click

from yardwright.base.language import language
from yardwright.base.report import Report
from yardwright.cli.common import show
from yardwright.host.hooks import name_of
from yardwright.host.plugin import HOOKS, INTERFACE, Plugin
from yardwright.host.registry import Registry, clash, installed


@click.command("plugins", short_help="List the plugins, and where each comes from.")
@click.option("--ruleset", metavar="NAME|FILE", help="Also run and list the files under this ruleset's `plugins`.")
@language("en")
def command(ruleset: str | None) -> None:
    """List each plugin, where it comes from and what it offers, or why it failed to load."""
    from yardwright.ruleset.loading import load_alone

    registry = load_alone(ruleset).registry if ruleset else installed()
    broken = sum(bool(plugin.broken) for plugin in registry.plugins)
    facts = [("Interface", INTERFACE), ("Loaded", len(registry.plugins) - broken), ("Broken", broken)]
    show(Report("Plugins", facts, notes=list(_clashes(registry))))
    for plugin in sorted(
        registry.plugins, key=lambda plugin: (plugin.pack != "yardwright", not plugin.pack, plugin.pack)
    ):
        click.echo()
        show(_report(plugin))


def _report(plugin: Plugin) -> Report:
    facts = [("from", plugin.file)] if plugin.file else []
    facts += [(hook, ", ".join(map(name_of, items))) for hook, items in plugin.offers.items()]
    facts += [("BROKEN", plugin.broken)] if plugin.broken else []
    return Report(f"{plugin.pack} {plugin.version}: {plugin.name}" if plugin.pack else plugin.name, facts)


def _clashes(registry: Registry) -> Iterator[str]:
    return (clash(hook, offers) for hook in HOOKS for offers in registry.clashes(hook))
