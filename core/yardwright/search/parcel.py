"""Packing a function for a spawned worker, with the plugins that it needs.

cloudpickle sends the code of whatever the worker could not import, such as a rule in a script's `__main__`.
"""

import logging
import pickle
import sys
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import cloudpickle

from yardwright.base.errors import PluginError
from yardwright.base.language import current_language, language
from yardwright.host.neighbours import opened_folders
from yardwright.host.plugin import Plugin, from_file
from yardwright.host.registry import installed


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    """It notes each plugin that is a ruleset's own file."""

    def __init__(self, file: BytesIO) -> None:
        super().__init__(file)
        self.files: dict[str, str] = {}

    def reducer_override(self, thing: object) -> Any:
        if isinstance(thing, Plugin) and thing.file and not thing.pack and not thing.broken:
            self.files[thing.file] = thing.version
        return super().reducer_override(thing)


def packed(function: object) -> bytes:
    packer = _Packer(body := BytesIO())
    packer.dump(function)
    return pickle.dumps((packer.files, opened_folders(), current_language(), body.getvalue()))


def unpacked(parcel: bytes) -> Callable[[Any], object]:
    """The function, with its plugins loaded, speaking its sender's language."""
    files, folders, lang, body = pickle.loads(parcel)
    # The import path is the parent's, where another site's folder may come first. Each plugin opens its own again.
    sys.path[:] = [entry for entry in sys.path if entry not in folders]
    # The parent has given the warnings that come of loading the plugins and binding their rules.
    logging.disable()
    installed()
    for file, version in files.items():
        plugin = from_file(Path(file))
        if plugin.broken or plugin.version != version:
            raise PluginError(f"{plugin}: {plugin.broken or 'it has changed since it was loaded'}")
    with language(lang):
        function: Callable[[Any], object] = pickle.loads(body)
    logging.disable(logging.NOTSET)
    return language(lang)(function)
