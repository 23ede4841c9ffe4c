"""Names as people type them: any letter case, stray spaces, full-width letters."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad\u202a-\u202e\u2066-\u2069]")


def tidy(text: str) -> str:
    """The text with no invisible marks, no spaces round it and single spaces inside."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def narrow(text: str) -> str:
    """Tidy text with full-width letters, digits and punctuation in their plain forms."""
    return tidy(unicodedata.normalize("NFKC", text))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """What the spellings of one name have in common."""
    return narrow(text).casefold().replace(" ", "").replace("_", "").replace("’", "'")


def quoted(value: object) -> str:
    """A user's value for a message: short, and with nothing that a terminal would act on."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    if value is None or value == "":
        return "a blank"
    text = str(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:60])
    return f"`{shown}{'…' if len(text) > 60 else ''}`"


def listed(names: Iterable[str], joint: str = "or") -> str:
    *others, last = [quoted(name) for name in names] or ["nothing"]
    return f"{', '.join(others)} {joint} {last}" if others else last


class Spellings:
    """Known names, each found by any spelling that fits it alone."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.meaning: dict[str, str] = {}
        self._folded: dict[str, set[str]] = {}
        for name in names:
            self.add(name)

    def add(self, spelling: str, name: str | None = None) -> None:
        name = self.meaning.setdefault(spelling, name or spelling)
        self._folded.setdefault(self._key(spelling), set()).add(name)

    def find(self, text: str) -> str | None:
        if text in self.meaning:
            return self.meaning[text]
        names = self._folded.get(self._key(text), ())
        return next(iter(names)) if len(names) == 1 else None

    @staticmethod
    def _key(text: str) -> str:
        # A spreadsheet turns `010` into `10`.
        key = fold(text)
        return key.lstrip("0") if key.isdigit() else key


class Extra(dict[str, str]):
    """Unknown columns or keys, named as typed and found in any letter case."""

    def _typed(self, key: object) -> object:
        if dict.__contains__(self, key) or not isinstance(key, str):
            return key
        wanted = fold(key)
        return next((typed for typed in self if fold(typed) == wanted), key)

    def __getitem__(self, key: str) -> str:
        return super().__getitem__(str(self._typed(key)))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._typed(key))

    def get(self, key: str, default: Any = None) -> Any:
        return super().get(str(self._typed(key)), default)


def misspelling(word: str, known: Iterable[str]) -> str | None:
    """The known name that this word is a slip for: a letter off, two swapped, or with a word added or left out."""
    key, parts = fold(word), set(re.findall(r"[^\W_]+", word.casefold()))
    for name in known:
        other = fold(name)
        alike = SequenceMatcher(None, key[:60], other).ratio() >= 0.8 or sorted(key) == sorted(other)
        if (
            alike
            or _one_letter_off(key, other)
            or word.casefold() == name.split("_")[0]
            or (len(other) > 3 and other in parts)
        ):
            return name
    return None


def _one_letter_off(a: str, b: str) -> bool:
    return len(a) == len(b) > 3 and sum(x != y for x, y in zip(a, b, strict=True)) == 1
