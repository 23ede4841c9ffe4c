"""Yardwright's public interface: the names in `__all__`. Every other module may change between releases."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from yardwright._public import *  # noqa: F403

# A command's module needs these, and they must not cost it the time that the others take to load.
_QUICK = {
    "errors": "Fault Faults InputError",
    "language": "language say speaker",
    "cells": "Cell plain",
    "report": "Report Table",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `yardwright --help` pays for none of it.
    if name.startswith("_") and name != "__all__":
        raise AttributeError(name)
    if name == "hookimpl":
        return import_module("yardwright.host.hooks").hookimpl
    for module, names in _QUICK.items():
        if name in names.split():
            return getattr(import_module(f"yardwright.base.{module}"), name)
    from importlib.util import find_spec

    if find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    return getattr(import_module("yardwright._public"), name)
