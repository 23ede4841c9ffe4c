"""Translation. Phrases are written in English in the source, and looked up in gettext catalogues.

A catalogue is a file `LANGUAGE/NAME.po`. The core has a folder of them, and a plugin adds its own through the hook
`translations`. A phrase that no catalogue has, such as a word of the station's own, is left as it is.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path

from yardwright.base.cells import Cell, plain

Say = Callable[..., str]
"""The type of `say`, and of what `speaker` returns."""
LANGUAGES = ("en", "zh")

_folders = [Path(__file__).parent.parent / "locale"]
_current = ContextVar("language", default="en")
_plain_number = lru_cache(maxsize=4096)(plain)


def say(english: str, *values: Cell) -> str:
    """A message in the language of this run, with a value for each `{}`: `say("{} is closed", track.name)`."""
    # A search refuses millions of steps, so the usual values skip every call that they can.
    lang = _current.get()
    phrase = english if lang == "en" else phrases(lang, "").get(english, english)
    for value in values:
        if type(value) is not int and not (type(value) is str and value.isprintable()):
            return phrase.format(*map(_plain, values))
    return phrase.format(*values) if values else phrase


def speaker(lang: str, catalogue: str = "") -> Say:
    """Like `say`, for a given language. Where two catalogues differ on a phrase, the one that is named wins."""
    return lambda english, *values: _filled(_translated(english, lang, catalogue), values)


@contextmanager
def language(lang: str) -> Iterator[None]:
    """Have `say` use this language inside the block."""
    token = _current.set(lang)
    try:
        yield
    finally:
        _current.reset(token)


def current_language() -> str:
    return _current.get()


def add_catalogues(folder: Path) -> None:
    if folder not in _folders:
        _folders.append(folder)
        phrases.cache_clear()


@cache
def phrases(lang: str, catalogue: str = "") -> dict[str, str]:
    """Every translation into a language, by its English. A later plugin cannot change an earlier one's."""
    files = [file for folder in _folders for file in sorted((folder / lang).glob("*.po"))]
    known: dict[str, str] = {}
    for file in sorted(files, key=lambda file: file.stem != catalogue):
        known = _catalogue(file) | known
    return known


@cache
def _catalogue(file: Path) -> dict[str, str]:
    import polib

    return {entry.msgid: entry.msgstr for entry in polib.pofile(str(file), encoding="utf-8").translated_entries()}


def _translated(english: str, lang: str, catalogue: str) -> str:
    return english if lang == "en" else phrases(lang, catalogue).get(english, english)


def _plain(value: Cell) -> str:
    return _plain_number(value) if type(value) is float else plain(value)


def _filled(phrase: str, values: tuple[Cell, ...]) -> str:
    return phrase.format(*map(plain, values)) if values else phrase
