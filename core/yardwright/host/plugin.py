"""Loading one plugin: a pack's entry point, or a file that a ruleset lists."""

import hashlib
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout
from dataclasses import dataclass, field, replace
from importlib.metadata import EntryPoint
from pathlib import Path
from typing import Any

import click
import pluggy

from yardwright.base.errors import PluginError, describe, suggest
from yardwright.base.language import add_catalogues, say
from yardwright.host import hooks
from yardwright.host.neighbours import run_file

INTERFACE = 3
"""The version of the plugin interface. It only grows, so a plugin that needs an earlier one still loads."""

HOOKS = tuple(name for name, value in vars(hooks).items() if hasattr(value, "yardwright_spec"))


@dataclass(frozen=True)
class Plugin:
    """What a module offers, hook by hook, or else why it is broken. A ruleset's own file belongs to no pack."""

    name: str
    pack: str = ""
    version: str = ""
    """The pack's version, or a digest of the file."""
    file: str = ""
    offers: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    broken: str = ""
    folder: Path | None = None
    """Where a ruleset's own file lies."""
    earlier: tuple[Path, ...] = ()
    """The folders of the files that its ruleset loaded before it."""

    def __getstate__(self) -> dict[str, Any]:
        """A case can be pickled with its ruleset's plugins. Click's commands cannot, and no case needs them."""
        return vars(self) | {"offers": {hook: items for hook, items in self.offers.items() if hook != "commands"}}

    def __str__(self) -> str:
        return say("pack `{}` ({})", self.pack, self.name) if self.pack else say("plugin `{}`", self.name)


def from_entry_point(entry: EntryPoint) -> Plugin:
    pack, version = (entry.dist.name, entry.dist.version) if entry.dist else (entry.name, "")
    return _load(Plugin(entry.value, pack, version), entry.load)


def from_file(path: Path, earlier: Sequence[Path] = ()) -> Plugin:
    """`earlier` are the folders of the files that its ruleset has already loaded."""
    source = path.read_bytes()
    digest = hashlib.sha256(source).hexdigest()
    folders = tuple(dict.fromkeys(earlier))
    plugin = Plugin(path.name, version=f"sha256:{digest[:16]}", file=str(path), folder=path.resolve().parent)
    return _load(replace(plugin, earlier=folders), lambda: run_file(path, source, folders))


@contextmanager
def _printing_aside() -> Iterator[None]:
    """Standard output is for the result alone. But it is the whole process's, so other threads must not lose it."""
    with redirect_stdout(sys.stderr) if threading.active_count() == 1 else nullcontext():
        yield


def _load(plugin: Plugin, importing: Callable[[], object]) -> Plugin:
    try:
        with _printing_aside():
            module = importing()
            plugin = replace(plugin, file=plugin.file or getattr(module, "__file__", None) or "")
            offers = _offers(module, _interface_of(module))
            if plugin.pack != "yardwright":  # Tests cover our own, which spares every start the time.
                from yardwright.host.vetting import vet_options

                vet_options(item for items in offers.values() for item in items)
            for folder in offers.get("translations", ()):
                add_catalogues(folder, None if plugin.pack == "yardwright" else Path(plugin.file).absolute().parent)
            return replace(plugin, offers=offers)
    except (PluginError, pluggy.PluginValidationError) as error:
        return replace(plugin, broken=" ".join(str(error).split()))
    except (Exception, SystemExit) as error:
        return replace(plugin, broken=describe(error))


def _interface_of(module: object) -> int:
    needed = getattr(module, "INTERFACE", 1)
    if not isinstance(needed, int):
        raise PluginError(f"`INTERFACE` must be a whole number, not {needed!r}")
    if needed > INTERFACE:
        raise PluginError(
            f"it needs plugin interface {needed}, and this Yardwright has {INTERFACE}; upgrade Yardwright"
        )
    return needed


def _offers(module: object, version: int) -> dict[str, tuple[Any, ...]]:
    # A manager for each plugin: one that is broken leaves nothing behind, and each offer's source is known.
    manager = pluggy.PluginManager("yardwright")
    manager.add_hookspecs(hooks)
    manager.register(module, "plugin")
    callers = manager.get_hookcallers(module) or []
    if not callers:
        raise PluginError("it has no hook; mark a function such as `rules` with `@hookimpl`")
    offers = {}
    for caller in callers:
        if not caller.has_spec():
            hint = suggest(caller.name, HOOKS) or f"; the hooks are {', '.join(HOOKS)}"
            raise PluginError(f"there is no hook `{caller.name}`{hint}")
        answers = caller()
        if not answers or not all(isinstance(answer, list | tuple) for answer in answers):
            raise PluginError(f"the hook `{caller.name}` must return a list")
        items = [item for answer in answers for item in answer]
        for item in items:
            _vet(caller.name, item, version)
        offers[caller.name] = tuple(dict.fromkeys(items))
    return offers


def _vet(hook: str, item: object, version: int) -> None:
    if hook == "translations" and isinstance(item, Path) and item.is_dir():
        return
    if hook != "commands":
        from yardwright.host.vetting import vet  # It loads pydantic, which `--help` has no time for.

        vet(hook, item, version)
    elif not (isinstance(item, click.Command) and item.name):
        raise PluginError(f"the hook `commands` must return click's commands, and {item!r} is not one")
