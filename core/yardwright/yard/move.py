"""A move: one step of a plan, as plain values that can go from one process to another."""

from typing import NamedTuple

from yardwright.yard.survey import Reversal


class Move(NamedTuple):
    """`do` is as in a `Step`. Tracks, orders, engines, services and trains are given by their place in the case."""

    do: str
    track: int
    size: int = 0
    """How many wagons a pick or a drop moves."""
    route: tuple[str, ...] = ()
    """Only a hook or a run has one."""
    order: int = -1
    engine: int = 0
    service: int = -1
    wagons: tuple[int, ...] = ()
    """The wagons that a service is done to."""
    train: int = -1
    reversals: tuple[Reversal, ...] = ()
