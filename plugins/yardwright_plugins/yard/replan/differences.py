"""The fewest hooks to add, strike out or replace, to turn one list into another."""

from collections.abc import Hashable, Sequence


def _distances(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[list[int]]:
    rows = [list(range(len(new) + 1))]
    for i, before in enumerate(old, 1):
        above, row = rows[-1], [i]
        for j, after in enumerate(new):
            row.append(min(above[j] + (before != after), above[j + 1] + 1, row[j] + 1))
        rows.append(row)
    return rows


def distance(old: Sequence[Hashable], new: Sequence[Hashable]) -> int:
    """Levenshtein's. A search asks it of lists that mostly begin and end alike, so those parts are cut off first."""
    first, last, shorter = 0, 0, min(len(old), len(new))
    while first < shorter and old[first] == new[first]:
        first += 1
    while last < shorter - first and old[-1 - last] == new[-1 - last]:
        last += 1
    return _distances(old[first : len(old) - last], new[first : len(new) - last])[-1][-1]


def aligned(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[int | None, int | None]]:
    """The two lists side by side, as places in each. `None` stands beside what is added or struck out."""
    rows, pairs, i, j = _distances(old, new), list[tuple[int | None, int | None]](), len(old), len(new)
    while i or j:
        if i and j and old[i - 1] == new[j - 1] and (rows[i][j] <= min(rows[i - 1][j], rows[i][j - 1]) or i == j):
            pairs.append((i := i - 1, j := j - 1))
        elif j and rows[i][j] == rows[i][j - 1] + 1:
            pairs.append((None, j := j - 1))
        elif i and rows[i][j] == rows[i - 1][j] + 1:
            pairs.append((i := i - 1, None))
        else:
            pairs.append((i := i - 1, j := j - 1))
    return pairs[::-1]
