"""Packing a function for a spawned worker, with the plugins that it needs.

cloudpickle sends the code of whatever the worker could not import, such as a rule in a script's `__main__`.
"""

import logging
import pickle
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import cloudpickle

from yardwright.base.errors import PluginError
from yardwright.base.language import current_language, language
from yardwright.host.plugin import Plugin, from_file
from yardwright.host.registry import installed


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    """It notes each plugin that is a ruleset's own file."""

    def __init__(self, file: BytesIO) -> None:
        super().__init__(file)
        self.files: dict[tuple[Path, tuple[Path, ...]], str] = {}

    def reducer_override(self, thing: object) -> Any:
        if isinstance(thing, Plugin) and thing.folder and not thing.broken:
            self.files[thing.folder / Path(thing.file).resolve().name, thing.earlier] = thing.version
        return super().reducer_override(thing)


def packed(function: object) -> bytes:
    packer = _Packer(body := BytesIO())
    packer.dump(function)
    return pickle.dumps((packer.files, current_language(), body.getvalue()))


def unpacked(parcel: bytes) -> Callable[[Any], object]:
    """The function, with its plugins loaded, speaking its sender's language."""
    files, lang, body = pickle.loads(parcel)
    # The parent has given the warnings that come of loading the plugins and binding their rules.
    logging.disable()
    installed()
    for (file, earlier), version in files.items():
        plugin = from_file(file, earlier)
        if plugin.broken or plugin.version != version:
            raise PluginError(f"{plugin}: {plugin.broken or 'it has changed since it was loaded'}")
    with language(lang):
        function: Callable[[Any], object] = pickle.loads(body)
    logging.disable(logging.NOTSET)
    return language(lang)(function)
