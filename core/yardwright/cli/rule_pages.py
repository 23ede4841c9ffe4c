"""What `yardwright rules` shows."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

import click

from yardwright.base.cells import plain
from yardwright.base.errors import suggest
from yardwright.base.language import say
from yardwright.base.report import Report, Table
from yardwright.cli.common import show, warn
from yardwright.host.registry import NotOffered, Registry, installed
from yardwright.ruleset import Ruleset
from yardwright.ruleset.layers import Setting
from yardwright.ruleset.loading import load_alone
from yardwright.ruleset.manual import COMPONENTS, OPTION_COLUMNS, Page, as_yaml, markdown, pages_of
from yardwright.ruleset.reading import known_rulesets
from yardwright.ruleset.resolved import options_of


def show_rules(name: str | None, ruleset: str | None, pack: str | None, as_markdown: bool) -> None:
    resolved = load_alone(ruleset) if ruleset else None
    registry = resolved.registry if resolved else installed()
    pages = _pages(registry, pack)
    if name:
        pages = _named(name, pages, resolved, registry)
    if as_markdown:
        click.echo(markdown(pages, "yardwright rules --markdown" + (f" --pack {pack}" if pack else "")), nl=False)
    elif name:
        for page in pages:
            _show_page(page)
    elif resolved:
        show(_resolved(resolved, Path(ruleset or "").parent))
    else:
        for plugin in registry.plugins:
            if plugin.broken:
                warn(say("{} failed to load: {}", str(plugin), plugin.broken))
        show(_listing(pages, registry))


def _pages(registry: Registry, pack: str | None) -> list[Page]:
    pages = pages_of(registry)
    if pack:
        if not (plugins := registry.pack(pack)):
            raise NotOffered(say("no pack `{}`", pack) + suggest(pack, (plugin.pack for plugin in registry.plugins)))
        pages = [page for page in pages if page.offer.plugin in plugins]
    return pages


def _named(name: str, pages: list[Page], ruleset: Ruleset | None, registry: Registry) -> list[Page]:
    use = ruleset.uses.get(("rules", name)) if ruleset else None
    found = [page for page in pages if page.offer.name == (use.name if use else name)]
    if not found:
        hint = suggest(name, (page.offer.name for page in pages)) or say("; for a ruleset's own rule, give --ruleset")
        raise NotOffered(say("no rule `{}`", name) + hint + registry.suspects())
    return found


def _listing(pages: list[Page], registry: Registry) -> Report:
    groups: dict[str, list[tuple[str, str]]] = {}
    for page in pages:
        groups.setdefault(f"{page.hook.capitalize()} for a {page.offer.kind}", []).append(
            (page.offer.name, page.summary)
        )
    rulesets = known_rulesets(registry)
    return Report(
        "Installed rules",
        tables=[Table(title, title, ["Name", "What it does"], rows) for title, rows in groups.items()],
        notes=[f"Rulesets: {', '.join(rulesets)}", "`yardwright rules NAME` shows one's options and an example."],
    )


def _show_page(page: Page) -> None:
    plugin = page.offer.plugin
    facts = [("What", page.role), ("From", f"{plugin.pack} {plugin.version}" if plugin.pack else plugin.file)]
    facts += [("Cost tier", str(page.tier))] if page.tier is not None else []
    text = [line for paragraph in page.paragraphs for line in ("", paragraph)][1:]
    show(Report(page.offer.name, facts, notes=text))
    if page.options:
        click.echo(Report("", tables=[Table("options", "Options", OPTION_COLUMNS, page.options)]).text()[1:], nl=False)
    click.echo("\n".join(["", "In a ruleset:", *(f"  {plain(line)}" for line in page.example.splitlines()), ""]))


def _seen_from(folder: Path, path: Path) -> str:
    try:
        return os.path.relpath(path, folder)
    except ValueError:  # On Windows, no relative path leads to another drive.
        return str(path)


def _resolved(ruleset: Ruleset, folder: Path) -> Report:
    installed_files = set(known_rulesets(ruleset.registry).values())

    def place(setting: Setting) -> str:
        path = setting.document.path
        file = path.name if path in installed_files else _seen_from(folder, path)
        return f"{file}:{setting.document.lines.get(setting.at, 1)}"

    record, columns = ruleset.record(), ["Name", "Option", "Value", "Set by"]
    tables = [Table(hook, hook.capitalize(), columns, list(_rows(ruleset, hook, place))) for hook in COMPONENTS]
    for key in (section.name for section in ruleset.sections):
        rows = [(label, as_yaml(says), place(ruleset.uses[key, label].named)) for label, says in record[key].items()]
        tables.append(Table(key, key.capitalize(), ["Name", "Says", "Set by"], rows))
    off = [(label, place(use.named)) for (_, label), use in ruleset.uses.items() if not use.on]
    tables.append(Table("off", "Switched off", ["Name", "Set by"], off))
    packs = ", ".join(f"{pack} {version}" for pack, version in record["packs"].items())
    facts = [("Packs", packs), *(("Runs", plugin.file) for plugin in ruleset.plugins if not plugin.pack)]
    return Report(f"Ruleset {ruleset.name}", facts, tables)


def _rows(ruleset: Ruleset, hook: str, place: Callable[[Setting], str]) -> Iterator[tuple[str, ...]]:
    for component in getattr(ruleset, hook):
        use = ruleset.uses[hook, component.label]
        second = ("use", component.name) if component.label != component.name else ("", "")
        yield component.label, *second, place(use.named)
        for option, value in options_of(component).items():
            yield "", option, as_yaml(value), place(use.options[option]) if option in use.options else "default"
