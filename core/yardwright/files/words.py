"""Names as people type them: any letter case, stray spaces, full-width letters."""

import json
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import islice
from typing import Any

from yardwright.base.errors import suggest
from yardwright.base.language import say

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad\u202a-\u202e\u2066-\u2069]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_PLAIN = {code + 0xFEE0: code for code in range(128) if chr(code).isalnum()}


def visible(text: str) -> str:
    """Text without the zero-width marks that come with pasting."""
    return _INVISIBLE.sub("", text)


def tidy(text: str) -> str:
    """The text with no invisible marks, no spaces round it and single spaces inside."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", visible(text))
    return " ".join(text.split())


def plain_letters(text: str) -> str:
    """Text with full-width letters and digits in their plain forms. Chinese punctuation stays."""
    return text if text.isascii() else text.translate(_PLAIN)


def has_control(text: str) -> bool:
    return bool(_CONTROL.search(text))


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
        return say("a mapping") if isinstance(value, dict) else say("a list")
    if value is None or value == "":
        return say("a blank")
    text = str(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:60])
    return f"`{shown}{'…' if len(text) > 60 else ''}`"


def counted(count: float, thing: str) -> str:
    return say("{} " + thing + "s" * (count != 1), f"{count:g}")


def listed(names: Iterable[str], joint: str = "or") -> str:
    *others, last = [quoted(name) for name in names] or [say("nothing")]
    return say("{} " + joint + " {}", say(", ").join(others), last) if others else last


def some(names: Iterable[str], most: int = 8) -> str:
    """The first few of a list that may be long."""
    first = list(islice(names, most + 1))
    return ", ".join(first[:most]) + (", …" if len(first) > most else "")


def rows_named(numbers: Iterable[int]) -> str:
    """`row 3`, or `rows 3, 5, 6`."""
    rows = [str(row) for row in sorted(set(numbers))]
    return say("row {}", rows[0]) if len(rows) == 1 else say("rows {}", some(rows))


def station_line(key: str, value: Mapping[str, Any]) -> str:
    """A line for a message to offer, which can be pasted into station.yaml."""

    def written(item: Any) -> str:
        if isinstance(item, Mapping):
            return "{" + ", ".join(f"{written(name)}: {written(inner)}" for name, inner in item.items()) + "}"
        if isinstance(item, list):
            return "[" + ", ".join(map(written, item)) + "]"
        if isinstance(item, int | float):
            return f"{item:g}"
        plain = re.fullmatch(r"\w[\w ./-]*", item) and item.lower() != "null"
        return str(item) if plain else json.dumps(item, ensure_ascii=not item.isprintable())

    return f"`{key}: {written(value)}`"


def there_are(known: Collection[str], most: int = 12) -> str:
    """The hint for an unknown name that is close to none."""
    names = [quoted(name) for name in islice(known, most)]
    if len(known) > most:
        return say("; there are {} and {} more", say(", ").join(names), len(known) - most)
    return say("; there is {}" if len(names) == 1 else "; there are {}", say(", ").join(names)) if names else ""


class Spellings:
    """Known names, each found in any letter case: `Spellings(["P1"]).find("p1")` is "P1"."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.meaning: dict[str, str] = {}
        self._folded: dict[str, set[str]] = {}
        self._hints: dict[str, str] = {}
        for name in names:
            self.add(name)

    def add(self, spelling: str, name: str | None = None) -> None:
        name = self.meaning.setdefault(spelling, name or spelling)
        self._folded.setdefault(self._key(spelling), set()).add(name)

    def find(self, text: str) -> str | None:
        """The only name that this text fits, or `None`."""
        if text in self.meaning:
            return self.meaning[text]
        names = self._folded.get(self._key(text), ())
        return next(iter(names)) if len(names) == 1 else None

    def hint(self, text: str) -> str:
        """The end of a message about an unknown name. Each is a search of all names, so only so many are made."""
        if text not in self._hints and len(self._hints) < 30:
            self._hints[text] = suggest(text[:60], self.meaning)
        return self._hints.get(text, "")

    def adopt(self, text: str) -> str:
        """The known spelling of this text, which becomes the known one if there is none."""
        found = self.find(text)
        if found is None:
            self.add(text)
        return found or text

    @staticmethod
    def _key(text: str) -> str:
        # A spreadsheet turns `010` into `10`.
        key = fold(text)
        return key.removesuffix(".0").lstrip("0") or "0" if key.removesuffix(".0").isdigit() else key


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
    """The known name that this word may be a slip for."""
    return next((name for name in known if _is_slip(word[:60].casefold(), name.casefold())), None)


def _is_slip(word: str, name: str) -> bool:
    """A letter or two off, letters swapped, or a word added or left out, such as a unit."""
    a, b = fold(word), fold(name)
    if sorted(a) == sorted(b) or SequenceMatcher(None, a, b).ratio() >= 0.8:
        return True
    if len(a) == len(b) > 3 and sum(x != y for x, y in zip(a, b, strict=True)) == 1:
        return True
    if not name.isascii():
        return len(b) > 1 and b in a
    return word == name.split("_")[0] or (len(name) > 3 and name in re.findall(r"[^\W_]+", word))
