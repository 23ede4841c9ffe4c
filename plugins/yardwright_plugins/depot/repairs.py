"""The built-in repairs."""

from collections.abc import Iterable, Sequence
from math import inf
from random import Random
from typing import TypeVar

from yardwright import answer
from yardwright_plugins.depot.model import Action, track_of
from yardwright_plugins.depot.repair import Change, Draft, Repair

T = TypeVar("T")


class ChangeTrack(Repair):
    """Send a train to another track, and find new places for some of the trains that are there."""

    name = "change-track"

    @answer
    def propose(self, draft: Draft, unit: str, dice: Random) -> Change | None:
        own = _parked_on(draft, unit)
        others = _sharing(draft, unit, [dice.choice(list(draft.case.tracks))])
        return Change(units=[unit, *_some(others, dice)], avoid_tracks=_some(own, dice, 1))


class ChangeRoute(Repair):
    """Send one of a train's moves another way, or free a track so that it can be run through."""

    name = "change-route"

    @answer
    def propose(self, draft: Draft, unit: str, dice: Random) -> Change | None:
        routes = [action.route for action in draft.actions(unit) if action.route]
        through = [name for name, track in draft.case.tracks.items() if track.through_minutes is not None]
        others = _sharing(draft, unit, _some(through, dice, 1))
        return Change(units=[unit, *_some(others, dice)], avoid_routes=_some(routes, dice, 1))


class SwapWorks(Repair):
    """Let a unit's work go before others that take the same crew or workplace, or turn its own works round."""

    name = "swap-works"

    @answer
    def propose(self, draft: Draft, unit: str, dice: Random) -> Change | None:
        needed = draft.case.units[unit].works
        if not needed:
            return None
        done = [action for action in draft.actions(unit) if action.work]
        minute = dice.choice(done).start if done else _presence(draft, unit)[0]
        rivals = [name for name, other in draft.case.units.items() if other.works.keys() & needed.keys()]
        works = [action for name in rivals for action in draft.actions(name) if action.work in needed]
        order = [action.work for action in reversed(done) if action.work]
        return Change(units=[unit, *_nearest(works, minute, dice)], works=order if dice.random() < 0.5 else ())


class SwapUnits(Repair):
    """Let two units of one type take each other's departure."""

    name = "swap-units"

    @answer
    def propose(self, draft: Draft, unit: str, dice: Random) -> Change | None:
        alike = [other for other in draft.case.units if draft.may_swap(unit, other)]
        if not alike:
            return None
        other = dice.choice(alike)
        near = _sharing(draft, unit, _parked_on(draft, dice.choice((unit, other))))
        return Change(units=[unit, other, *_some(near, dice, dice.randrange(3))], swap=(unit, other))


class ReorderMoves(Repair):
    """Let a train go before those that it waits for on the critical path, or that move at about the same time."""

    name = "reorder-moves"

    @answer
    def propose(self, draft: Draft, unit: str, dice: Random) -> Change | None:
        path = draft.critical_path(unit) if dice.random() < 0.3 else ()
        ahead = [wait.after.units[0] for wait in path if wait.after and unit not in wait.after.units]
        if ahead:
            return Change(units=[unit, *_some(ahead[-6:], dice)])
        minutes = [action.start for action in draft.actions(unit) if action.do == "move"] or _presence(draft, unit)
        moves = [action for name in draft.case.units for action in draft.actions(name) if action.do == "move"]
        return Change(units=[unit, *_nearest(moves, dice.choice(minutes), dice)])


class ClearTheWay(Repair):
    """Give a train the first claim on its tracks, so that those in its way move aside, or else move it aside."""

    name = "clear-the-way"

    @answer
    def propose(self, draft: Draft, unit: str, dice: Random) -> Change | None:
        moves = [action for action in draft.actions(unit) if action.route]
        passed = [track_of(place) for move in moves for place in move.route if track_of(place) in draft.case.tracks]
        tracks = _some([*_parked_on(draft, unit), *passed[1:-1]], dice, 1)
        others = _some(_sharing(draft, unit, [*tracks, dice.choice(list(draft.case.tracks))]), dice, 5)
        return Change(units=[unit, *others], least_moves=len(moves) + 1 if dice.random() < 0.1 else 0)


class SplitTrain(Repair):
    """Split units that could have stayed coupled, so that they fit shorter gaps, or keep them coupled again."""

    name = "split-train"

    @answer
    def propose(self, draft: Draft, unit: str, dice: Random) -> Change | None:
        train = next(train.units for train in draft.case.arrivals if draft.case.units[unit] in train.units)
        return Change(units=[unit], uncouple=[dice.choice(train[:-1]).name]) if len(train) > 1 else None


def _some(items: Iterable[T], dice: Random, most: int = 4) -> list[T]:
    distinct = list(dict.fromkeys(items))
    return dice.sample(distinct, min(most, len(distinct)))


def _nearest(actions: Sequence[Action], minute: float, dice: Random) -> list[str]:
    """A few of the units whose actions come nearest to a time, in any order."""
    near = sorted(actions, key=lambda action: abs(action.start - minute) * dice.uniform(1, 3))
    return _some([action.units[0] for action in near[: dice.randint(2, 6)]], dice, 6)


def _parked_on(draft: Draft, unit: str) -> list[str]:
    actions = draft.actions(unit)
    tracks = [action.track for action in actions if action.do == "move"]
    return tracks[:-1] if actions and actions[-1].do == "depart" else tracks


def _presence(draft: Draft, unit: str) -> list[float]:
    """When a unit is due in, and when it leaves if it does."""
    due = next(train.time or 0 for train in draft.case.arrivals if draft.case.units[unit] in train.units)
    return [due, *(action.start for action in draft.actions(unit) if action.do == "depart")]


def _sharing(draft: Draft, unit: str, tracks: Iterable[str]) -> list[str]:
    """A unit of each train that is on these tracks while this unit is in the depot."""
    since, until, *_ = *_presence(draft, unit), inf
    stands = [stand for track in tracks for stand in draft.stands(track)]
    return [s.units[0] for s in stands if s.since <= until and s.until >= since and unit not in s.units]
