"""Putting the steps of several engines in the order in which they can start.

No hook starts before the one before it in the list. So a hook that is listed late waits for nothing, and the same plan
gets shorter when it is moved up.
"""

from yardwright.yard.move import Move
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import State


def compacted(shunting: Shunting, start: State, moves: list[Move]) -> State | None:
    """The yard after the same moves, with each engine's and each track's kept in order. `None` if they get stuck."""
    state, left = start, moves.copy()
    while left:
        tried = {index: shunting.make(state, left[index]) for index in _next_in_line(left, len(shunting.engines))}
        made = {index: after for index, after in tried.items() if isinstance(after, State)}
        if not made:
            return None
        # A step that needs no hook holds up no engine, so it goes at once.
        first = min(made, key=lambda index: (bool(left[index].route), made[index].start))
        state = made[first]
        del left[first]
    return state


def _next_in_line(moves: list[Move], engines: int) -> list[int]:
    """The moves that follow no other of the same engine, on the same track, or of the same service."""
    found: list[int] = []
    busy: set[int] = set()
    tracks: set[int] = set()
    services: set[int] = set()
    for index, move in enumerate(moves):
        has_engine = bool(move.route) or move.do == "complete"
        if move.track not in tracks and move.service not in services and not (has_engine and move.engine in busy):
            found.append(index)
        tracks.add(move.track)
        services.update([move.service] if move.service >= 0 else [])
        busy.update([move.engine] if has_engine else [])
        if len(busy) >= engines and index > found[-1] + engines:
            break
    return found
