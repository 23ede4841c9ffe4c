"""How a crew is told the way in a surveyed station: where to reverse, and when the engine pushes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from yardwright_plugins.yard.replan.restrictions import tracks_through

if TYPE_CHECKING:
    from yardwright import Say, Step


def way_of(step: Step, has_wagons: bool, say: Say) -> list[str]:
    """Such as `pull, reverse at S1 (into H), push`. There is nothing to say of a light engine that runs straight."""
    parts = []
    for leg, reversal in zip(step.legs, (*step.reversals, None), strict=False):
        parts += [say("push") if leg.pushes else say("pull")] * has_wagons
        if reversal:
            parts.append(reverse_at(reversal.at, reversal.into, say))
    return [say(", ").join(parts)] * bool(parts)


def reverse_at(at: str, into: tuple[str, ...], say: Say) -> str:
    """Of the places beyond the junction, the tracks are named or, if there are none, the last."""
    if tracks := tracks_through(into):
        return say("reverse at {} (into {})", at, " + ".join(tracks))
    track, _, end = into[-1].rpartition(".")
    if end in ("left", "right"):
        return say("reverse at {} (short of {})", at, track)
    return say("reverse at {} (towards {})", at, into[-1])
