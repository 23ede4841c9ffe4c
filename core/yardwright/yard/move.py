"""A move: one step of a plan, as plain values that can go from one process to another."""

from typing import NamedTuple


class Move(NamedTuple):
    """`do` is as in a `Step`. Tracks and orders are given by their place in the case's lists."""

    do: str
    track: int
    size: int = 0
    """How many wagons a pick or a drop moves."""
    route: tuple[str, ...] = ()
    order: int = -1
