"""Letting a ruleset's plugin import the files that lie beside it."""

import os
import sys
from importlib import invalidate_caches
from pathlib import Path

_opened: dict[Path, bytes] = {}
"""Each folder that was put on the import path, with its `stamp` at that time. The latest comes last."""


def stamp(folder: Path) -> bytes:
    """It changes when a Python file in the folder does."""
    files = [file for file in sorted(folder.glob("*.py")) if file.is_file()]
    return repr([(file.name, file.stat().st_mtime_ns, file.stat().st_size) for file in files]).encode()


def open_to_imports(folder: Path) -> None:
    """The folder comes after the installed packages, so that none of its files can hide one of them.

    Two sites may each have a `helpers.py`. So this folder comes before those opened earlier, and a module of theirs
    that it has too is forgotten. Their plugins keep what they have imported.
    """
    now = stamp(folder)
    if next(reversed(_opened.items()), None) == (folder, now):
        return
    if folder not in _opened and str(folder) in sys.path:
        return
    changed = _opened.pop(folder, now) != now
    for name, module in list(sys.modules.items()):
        top = name.partition(".")[0]
        if (home := _home(top, module)) and (changed if home == folder else home in _opened and _has(folder, top)):
            del sys.modules[name]
    _opened[folder] = now
    ours = [str(opened) for opened in reversed(_opened)]
    sys.path[:] = [entry for entry in sys.path if entry not in ours] + ours
    invalidate_caches()


def opened_folders() -> list[str]:
    return list(map(str, _opened))


def _has(folder: Path, name: str) -> bool:
    return (folder / f"{name}.py").is_file() or (folder / name).is_dir()


def _home(top: str, module: object) -> Path | None:
    """The folder from which the module, or the package `top` that holds it, was imported."""
    file = str(getattr(module, "__dict__", {}).get("__file__"))
    cut = max(file.rfind(f"{os.sep}{top}{ending}") for ending in (".py", os.sep))
    return Path(file[:cut]) if cut > 0 else None
