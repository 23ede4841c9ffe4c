"""Getting the yard out of a state that breaks a rule: an overfull track, or a wagon where it may not stand."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from yardwright import Rule, Yard, YardCase, answer, say
from yardwright.provisional.moves import Move, Shunting, State, assigned_in, begin, with_assigned
from yardwright.provisional.search import Follower, named_moves

INTERFACE = 3
EARLY_POINTS = 3
"""At how many points of a list the clearing hooks are tried, before they go to its end."""


def breach_on(state: State, track: int) -> str:
    """What is wrong with a track as it stands, if anything."""
    siding, rake = state.layout.sidings[track], state.rakes[track]
    if len(rake) > siding.capacity:
        return say("{} holds {} wagons, and has room for {}", siding.name, len(rake), siding.capacity)
    if not state.layout.fits(track, rake):
        metres = f"{state.layout.metres(rake):.1f}", f"{siding.length:.1f}"
        return say("{} holds {} m of wagons, and is {} m long", siding.name, *metres)
    refusal = state.rules.standing(track, rake)
    return say("{} is in breach of {}", siding.name, str(refusal)) if refusal else ""


def breaches_on(state: State, tracks: Collection[str]) -> dict[str, str]:
    numbers = state.layout.track_number
    return {name: cause for name in tracks if name in numbers and (cause := breach_on(state, numbers[name]))}


class PutRight(Rule):
    """Count the tracks that are still in breach when the plan ends. That ranks before any order."""

    name = "put-right"
    tier = 5
    monotone = True

    tracks: tuple[str, ...] = ()

    @answer
    def final_cost(self, yard: Yard) -> float:
        return len(breaches_on(yard, self.tracks)) if isinstance(yard, State) else 0


def with_breaches_counted(case: YardCase, disturbed: Collection[str]) -> YardCase:
    if not disturbed or not (tracks := breaches_on(begin(Shunting(case)), disturbed)):
        return case
    return replace(case, ruleset=replace(case.ruleset, rules=(*case.ruleset.rules, PutRight(tracks=tuple(tracks)))))


def cleared(shunting: Shunting, start: State, end: State) -> State:
    """The same plan, with an errand for each track that it would leave in breach. No estimate looks for those."""
    tracks = [name for rule in shunting.rules.rules if isinstance(rule, PutRight) for name in rule.tracks]
    for name in breaches_on(end, tracks):
        first, moves = with_assigned(start, assigned_in(end)), named_moves(start, end)
        for index, engine in _points(shunting, moves):
            state = Follower(shunting, first).follow(moves[:index])
            errands = _errands(state, shunting.layout.track_number[name], engine)
            ends = (Follower(shunting, after).follow(moves[index:]) for after in _made(shunting, state, errands))
            best = min((one for one in ends if one.is_light()), key=shunting.costs, default=end)
            # An early errand must not cost an order that one at the list's end would spare.
            spoils = shunting.costs(best)[shunting.rules.undone_tier] > shunting.costs(end)[shunting.rules.undone_tier]
            if shunting.costs(best) < shunting.costs(end) and (not spoils or index == len(moves)):
                end = best
                break
    return end


def _points(shunting: Shunting, moves: list[Move]) -> list[tuple[int, int]]:
    """Each is a place in the list and an engine. A crew's next hook stays, so they come after one of its hooks."""
    hooks = [(index, move.engine) for index, move in enumerate(moves, 1) if move.route]
    return [*hooks[: EARLY_POINTS * len(shunting.engines)], *((len(moves), engine) for engine in shunting.engines)]


def _errands(state: State, track: int, engine: int) -> Iterator[list[Move]]:
    """Take so many wagons to another track; or only the last few of them, and put the others back."""
    layout = state.layout

    def hook(do: str, place: int, wagons: list[int]) -> Move:
        return Move(
            do, layout.ends[place].track, route=(layout.routes.places[place],), engine=engine, wagons=(*wagons,)
        )

    for end in layout.sidings[track].ends:
        there = [layout.base[ord(wagon)] for wagon in state.rakes[track][:: 1 if end.is_head else -1]]
        for count in range(1, len(there) + 1):
            for other in (other for other in layout.ends if other.track != track):
                pick = hook("pick", end.place, there[:count])
                yield [pick, hook("drop", other.place, there[:count])]
                if count > 1:
                    yield [pick, hook("drop", other.place, there[count - 1 : count]), hook("drop", end.place, there)]


def _made(shunting: Shunting, state: State, errands: Iterator[list[Move]]) -> Iterator[State]:
    """The yard after each errand that clears its track. Only the shortest picks that do so are tried."""
    enough = 0
    for errand in errands:
        if enough and len(errand[0].wagons) > enough:
            return
        after = Follower(shunting, state).follow(errand)
        if after.strings() == state.strings() and not breach_on(after, errand[0].track):
            enough = len(errand[0].wagons)
            yield after
