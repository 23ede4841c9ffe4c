"""Names for places: those of an earlier import, then the map's, then numbers."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain, count

from yardwright.provisional.files import fold, tidy

LONGEST = 24


class Names:
    """Gives out names that differ however they are typed."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(map(fold, taken))
        self._numbers: Counter[str] = Counter()

    def like(self, wish: str) -> str:
        """`5`, and then `5-2` and `5-3`."""
        return self._first(chain([wish], (f"{wish}-{number}" for number in count(2))))

    def numbered(self, letter: str) -> str:
        name = self._first(f"{letter}{number}" for number in count(self._numbers[letter] + 1))
        self._numbers[letter] = int(name.removeprefix(letter))
        return name

    def _first(self, wishes: Iterable[str]) -> str:
        name = next(wish for wish in wishes if fold(wish) not in self._taken)
        self._taken.add(fold(name))
        return name


def usable(tag: str) -> str:
    """A tag as a name: short, printable, and without the signs that mean something in a place or a list of tracks."""
    text = tidy("".join(sign if sign.isprintable() else " " for sign in tag))
    return re.sub(r"[|｜.．*]", "-", text)[:LONGEST].strip() if any(map(str.isalnum, text)) else ""


def natural(name: str) -> list[str | int]:
    """A key that sorts T2 before T10."""
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]+)", name))]
