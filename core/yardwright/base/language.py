"""Translation. Phrases are written in English in the source, and looked up in gettext catalogues.

A catalogue is a file `LANGUAGE/NAME.po`. The core has a folder of them, and a plugin adds its own through the hook
`translations`. A phrase that no catalogue has, such as a word of the station's own, is left as it is.
"""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from traceback import walk_stack

from yardwright.base.catalogues import fits, read_catalogue
from yardwright.base.cells import Cell, plain

Say = Callable[..., str]
"""The type of `say`, and of what `speaker` returns."""
LANGUAGES = ("en", "zh")

_folders = [Path(__file__).parent.parent / "locale"]
"""Yardwright's own."""
_others: dict[tuple[Path, Path], dict[str, dict[str, dict[str, str]]]] = {}
"""Other plugins' translations: by their folder and their code's, then by language, catalogue and English."""
_built_in = cache(read_catalogue)
_current = ContextVar("language", default="en")
_plain_number = lru_cache(maxsize=4096)(plain)


def say(english: str, *values: Cell) -> str:
    """A message in the language of this run, with a value for each `{}`: `say("{} is closed", track.name)`."""
    # A search refuses millions of steps, so the usual values skip every call that they can.
    lang = _current.get()
    phrase = english if lang == "en" else _translated(english, lang, "")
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


def add_catalogues(folder: Path, home: Path | None = None) -> None:
    """`home` is the folder of a site's or a vendor's code. Its catalogues are read now, so that faults are told."""
    if home is not None:
        own = {lang: _checked(folder / lang) for lang in LANGUAGES}
        if not any(any((folder / lang).glob("*.po")) for lang in LANGUAGES):
            _warn(folder, say("it has no catalogue; one is a file such as zh/site.po"))
        if _others.get((folder, home)) != own:
            _others[folder, home] = own
            _forget()
    elif folder not in _folders:
        _folders.append(folder)
        _forget()


@cache
def phrases(lang: str, catalogue: str = "") -> dict[str, str]:
    """Every translation into a language, by its English. A plugin cannot change one of Yardwright's own."""
    files = [file for folder in _folders for file in sorted((folder / lang).glob("*.po"))]
    known: dict[str, str] = {}
    for file in sorted(files, key=lambda file: file.stem != catalogue):
        known = _built_in(file) | known
    for own in list(_others.values()):
        for name, translations in own.get(lang, {}).items():
            known = known | translations if name == catalogue else translations | known
    return known


@cache
def _contested(lang: str) -> dict[str, dict[Path, str]]:
    """The phrases that two plugins translate differently, with the words of each by its home."""
    found: dict[str, dict[Path, str]] = {}
    for (_, home), own in list(_others.items()):
        for translations in own.get(lang, {}).values():
            for english, words in translations.items():
                found.setdefault(english, {}).setdefault(home, words)
    return {english: homes for english, homes in found.items() if len(set(homes.values())) > 1}


def _forget() -> None:
    phrases.cache_clear()
    _contested.cache_clear()


def _checked(folder: Path) -> dict[str, dict[str, str]]:
    """The usable translations of each catalogue in the folder, by its name."""
    found = {}
    for file in sorted(folder.glob("*.po")):
        try:
            read = read_catalogue(file)
        except (OSError, ValueError) as error:
            _warn(
                file,
                say("it cannot be read, so its phrases stay English; save it as a .po file in UTF-8 ({})", str(error)),
            )
            continue
        found[file.stem] = {english: words for english, words in read.items() if fits(english, words)}
        for english in sorted(read.keys() - found[file.stem].keys()):
            _warn(file, say("the braces in the translation of `{}` do not fit, so it stays English", english))
    return found


def _warn(path: Path, cause: str) -> None:
    logging.getLogger(__name__).warning("%s%s%s", path, say(": "), cause)


def _translated(english: str, lang: str, catalogue: str) -> str:
    if lang == "en":
        return english
    if homes := _contested(lang).get(english):
        # Each site keeps its own words, so ask whose code is speaking.
        for frame, _ in walk_stack(sys._getframe()):
            for folder in Path(frame.f_code.co_filename).absolute().parents:
                if folder in homes:
                    return homes[folder]
    return phrases(lang, catalogue).get(english, english)


def _plain(value: Cell) -> str:
    return _plain_number(value) if type(value) is float else plain(value)


def _filled(phrase: str, values: tuple[Cell, ...]) -> str:
    return phrase.format(*map(plain, values)) if values else phrase
