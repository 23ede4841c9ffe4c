"""Choosing the wagons that a pass will place, where not all of them can be."""

from yardwright.provisional.moves import Layout
from yardwright.provisional.search import Subproblem
from yardwright_plugins.estimates.allocation import FREE
from yardwright_plugins.estimates.endings import Wish, endings_of
from yardwright_plugins.estimates.survey import Survey
from yardwright_plugins.estimates.weights import Weights


class Booking:
    """Accepts wagons one by one, while their targets have the room and the spots for them."""

    def __init__(self, layout: Layout, choices: dict[int, tuple[int, ...]]) -> None:
        self.layout, self.choices = layout, choices
        kinds = list(dict.fromkeys(choices.values()))
        self.within = {kind: [other for other in kinds if set(kind) <= set(other)] for kind in kinds}
        self.places = {kind: sum([layout.sidings[track].capacity for track in kind]) for kind in kinds}
        self.metres = {kind: float(sum([layout.sidings[track].length for track in kind])) for kind in kinds}
        self.holder: dict[tuple[int, int], int] = {}

    def accept(self, wagon: int, in_place: bool) -> bool:
        kinds, length = self.within[self.choices[wagon]], self.layout.lengths[wagon]
        # A track may start overfull, and stay so.
        if not in_place and any(self.places[kind] < 1 or self.metres[kind] < length for kind in kinds):
            return False
        if all(self.layout.sidings[track].spots for track in self.choices[wagon]) and not self._seat(wagon, set()):
            return False
        for kind in kinds:
            self.places[kind] -= 1
            self.metres[kind] -= length
        return True

    def _seat(self, wagon: int, tried: set[tuple[int, int]]) -> bool:
        """Find the wagon a spot, moving others to other spots if need be."""
        spots = [(track, spot) for track in self.choices[wagon] for spot in spots_of(self.layout, wagon, track)]
        for spot in sorted(spots, key=self.holder.__contains__):
            if spot not in tried:
                tried.add(spot)
                if spot not in self.holder or self._seat(self.holder[spot], tried):
                    self.holder[spot] = wagon
                    return True
        return False


def spots_of(layout: Layout, wagon: int, track: int) -> list[int]:
    last = layout.sidings[track].spots
    return [spot for spot in layout.spots[wagon] if spot <= last] if layout.spots[wagon] else list(range(1, last + 1))


def placements(problem: Subproblem, survey: Survey, owner: list[int], weights: Weights) -> dict[int, tuple[int, ...]]:
    """The tracks for each wagon that this pass will place: as many wagons as fit."""
    layout, rules, random = survey.layout, survey.rules, problem.random
    given_up = problem.parent.unplaced if problem.parent else ""
    insist = random.random() < 0.7  # that what the parent left unplaced is tried again, if there is room
    choices: dict[int, tuple[int, ...]] = {}
    turn: dict[int, float] = {}
    in_place: set[int] = set()
    wishes = endings_of(survey.probes).wishes
    for here, rake in enumerate(survey.rakes):
        for index in range(len(rake)):
            wagon = ord(rake[index])
            tracks = [
                track
                for track in layout.bound_for[wagon] or _wished(wishes.get(wagon), weights)
                if track == here
                or (survey.usable[track] and not survey.stuck[wagon] and not rules.standing(track, rake[index]))
            ]
            if len(tracks) > 1:
                tracks = [t for t in tracks if t == here or survey.probes.may_drop(t, rake[index])] or tracks
            if tracks and owner[wagon] == FREE and (insist or rake[index] not in given_up):
                choices[wagon] = tuple(sorted(tracks))
                # It is cheapest to leave out a wagon that nothing has to be moved for: the last on its track.
                turn[wagon] = 0.0 if here in tracks else 1 + (index == len(rake) - 1) / 2
                turn[wagon] += 0.0 if problem.first else 1.2 * random.random()
                if rake[index] in given_up and (problem.intensify or random.random() < 0.6):
                    turn[wagon] += 3
                if not layout.bound_for[wagon]:
                    turn[wagon] += 6
                if survey.stuck[wagon]:
                    turn[wagon] = -1.0
                if here in tracks:
                    in_place.add(wagon)
    preferred = sorted(choices, key=turn.__getitem__)
    accepted = _accepted(layout, choices, preferred, in_place)
    if len(accepted) < len(choices):
        shortest_first = _accepted(layout, choices, sorted(preferred, key=layout.lengths.__getitem__), set())
        accepted = max(accepted, shortest_first, key=len)
    return {wagon: choices[wagon] for wagon in sorted(accepted)}


def _wished(wish: Wish | None, weights: Weights) -> list[int]:
    """The tracks where a wagon would cost less at the end, if this pass finds that worth the hooks."""
    if wish is None:
        return []
    gain = sum([gain * weights.final_tiers[tier] for tier, gain in enumerate(wish.gain)])
    return wish.tracks if gain >= 1 else []


def _accepted(layout: Layout, choices: dict[int, tuple[int, ...]], wagons: list[int], in_place: set[int]) -> list[int]:
    booking = Booking(layout, choices)
    accepted: list[int] = []
    arrivals: set[int] = set()
    for wagon in wagons:
        if booking.accept(wagon, wagon in in_place and arrivals.isdisjoint(choices[wagon])):
            accepted.append(wagon)
            arrivals.update(() if wagon in in_place else choices[wagon])
    return accepted
