"""Finding durable-rules, the policies' engine. It is outside `policies`, which is too slow to load for `--version`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from typing import Any


@cache
def durable_rules() -> Any:
    """The build that a wheel carries, or else one that is installed, or `None`."""
    for module in ("yardwright_plugins.durable_rules_engine", "durable_rules_engine"):
        with suppress(ImportError), _lazy_binding():
            return import_module(module)
    return None


def in_use() -> str:
    return "durable-rules" if durable_rules() else "built-in joins"


@contextmanager
def _lazy_binding() -> Iterator[None]:
    """Python 3.13 dropped a function that the engine names, but never calls for us. This lets it load."""
    if not hasattr(sys, "setdlopenflags"):
        yield
        return
    flags = sys.getdlopenflags()
    sys.setdlopenflags(os.RTLD_LAZY)
    try:
        yield
    finally:
        sys.setdlopenflags(flags)
