"""Letting a ruleset's plugin import the files that lie beside it.

Two sites may each have a `helpers.py`, and `sys.modules` has room for one of that name. So each folder is a package of
its own, and its modules get an `__import__` that looks there. The process's import path is left alone.
"""

import builtins
import hashlib
import importlib
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

_running = threading.RLock()
"""Held while a plugin's file runs, so that no other thread finds it half made."""
_sites: dict[str, "_Site"] = {}
"""By the name of the folder's package, and by that of each plugin in it."""
_added: dict[Path, list[Path]] = {}
"""For each site's folder, those inside it that its plugins have put on the import path themselves."""


def run_file(path: Path, source: bytes, earlier: Sequence[Path] = ()) -> ModuleType:
    """A file runs once, and again when it or a neighbour changes. It stays in `sys.modules`, for hints and pickle.

    `earlier` are the folders of the plugins that its ruleset has already loaded. It may import their files too.
    """
    with _running:
        folder, site = path.resolve().parent, None
        for each in [*(other for other in earlier if other != folder), folder]:
            site = _open(each, site)
        assert site
        name = _name(site.package, path.resolve(), source)
        if name not in sys.modules:
            # As a package, it can also write `from . import neighbour`.
            module = site.new_package(name)
            module.__file__ = str(path.absolute())
            site.path_before = set(sys.path)
            try:
                exec(compile(source, path, "exec"), vars(module))
            except BaseException:
                del sys.modules[name]
                raise
            finally:
                site.note_added_folders()
                site.path_before = None
        return sys.modules[name]


def _open(folder: Path, earlier: "_Site | None") -> "_Site":
    stamps = []
    for file in sorted(_sources(folder)):
        with suppress(OSError):
            stamps.append((file, file.stat().st_mtime_ns, file.stat().st_size))
    package = _name(folder, stamps, earlier and earlier.package)
    if not _sites:
        sys.meta_path.insert(0, _Finder())
    if package not in _sites:
        importlib.invalidate_caches()
        _Site(package, folder, earlier).new_package(package)
    return _sites[package]


def _sources(folder: Path) -> Iterator[Path]:
    yield from folder.glob("*.py")
    for marker in folder.glob("*/__init__.py"):
        yield from marker.parent.rglob("*.py")


def _name(*parts: object) -> str:
    """The same in every process, since a pickled case names its rules by their module."""
    return "yardwright_site_" + hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


class _Builtins(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        """One that was added later, as `gettext.install` adds `_`."""
        return vars(builtins)[name]


class _Site:
    """One folder, as its Python files were when it was opened."""

    def __init__(self, package: str, folder: Path, earlier: "_Site | None") -> None:
        self.package, self.folder, self.earlier = package, folder, earlier
        self.builtins = _Builtins(vars(builtins), __import__=self._import)
        self.path_before: set[str] | None = None  # the import path as a plugin's file began to run, while it runs
        self._added = _added.setdefault(folder, [])
        self._prefixes: dict[str, str] = {}
        self._importlib = ModuleType("importlib")
        vars(self._importlib).update(import_module=self._import_module, __getattr__=lambda n: getattr(importlib, n))

    def new_package(self, name: str) -> ModuleType:
        module = module_from_spec(ModuleSpec(name, None, is_package=True))
        vars(module).update(__path__=[str(self.folder)], __builtins__=self.builtins)
        sys.modules[name], _sites[name] = module, self
        return module

    def note_added_folders(self) -> None:
        before = self.path_before
        new = [] if before is None else [Path(entry).resolve() for entry in sys.path if entry not in before]
        self._added += [one for one in new if one.is_relative_to(self.folder) and one not in self._added]

    def folders(self) -> list[str]:
        return list(map(str, dict.fromkeys([self.folder, *self._added])))

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        top = name.partition(".")[0]
        prefix = "" if level else self._prefix(top)
        module = builtins.__import__(prefix + name, globals, locals, fromlist, level)
        if prefix and not fromlist:
            return sys.modules[prefix + top]
        return self._importlib if module is importlib else module

    def _import_module(self, name: str, package: str | None = None) -> ModuleType:
        top = name.partition(".")[0]
        return importlib.import_module(self._prefix(top) + name if top else name, package)

    def _prefix(self, top: str) -> str:
        """What goes before the name of a neighbour, and nothing for any other module."""
        if top not in self._prefixes:
            if top in sys.stdlib_module_names:
                self._prefixes[top] = ""
            elif self._has(top):
                self._prefixes[top] = f"{self.package}."
            else:
                return self.earlier._prefix(top) if self.earlier else ""
        return self._prefixes[top]

    def _has(self, top: str) -> bool:
        """No file can hide an installed package. It does hide another site's file, or the program's own."""
        self.note_added_folders()
        ours = PathFinder.find_spec(top, self.folders())
        if ours is None:
            return False
        try:
            theirs = find_spec(top)
        except ValueError:  # It was put into `sys.modules` by hand.
            return False
        if theirs is None or theirs.origin is None:
            return theirs is None or ours.origin is not None
        if ours.origin is None:  # A plain folder, such as one of tables.
            return False
        home = Path(theirs.origin).resolve().parents[1 if theirs.submodule_search_locations else 0]
        if home == self.folder and home not in self._added:
            return False  # The program can import it too, and they share it.
        script = Path(getattr(sys.modules["__main__"], "__file__", None) or "-").resolve()
        added = (folder for folders in list(_added.values()) for folder in folders)
        return home in (Path.cwd(), script.parent, *_added, *added)


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        top, _, rest = name.partition(".")
        if top not in _sites or not rest:
            return None
        spec = PathFinder.find_spec(name, path if "." in rest else _sites[top].folders())
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.origin)
        return spec


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = _sites[self.name.partition(".")[0]].builtins
        # From its source: cached bytecode would miss an edit that keeps the file's size and its second.
        exec(self.source_to_code(self.get_data(self.path), self.path), vars(module))
