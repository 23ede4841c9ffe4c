"""Fitting a block into a schedule, with the legs that it shares on its way in and out."""

from random import Random

from yardwright_plugins.depot.model import ENDS
from yardwright_plugins.depot.search.board import Leg
from yardwright_plugins.depot.search.goals import Depart, Goal, Join, Remain, Split
from yardwright_plugins.depot.search.grid import LEFT, NEITHER, Units
from yardwright_plugins.depot.search.reach import Reach, Spot, rank_of
from yardwright_plugins.depot.search.schedule import INWARD, OUTWARD, OWN, Schedule
from yardwright_plugins.depot.search.slots import first, span, waited, without
from yardwright_plugins.depot.search.trace import Origin, Tracer

SPARE_MOVES = 4
"""Moves that a leg may make besides one for each work. A train that has found no place may make twice as many."""
TRACES = 3
BESIDE = 1e-9
"""The step in rank between the parts of a split train. A combined train's rank keeps well clear of such steps."""


class Wishes:
    """What a repair asks of one block: tracks and paths to avoid, and the order of its works."""

    def __init__(self) -> None:
        self.tracks: set[int] = set()
        self.paths: set[int] = set()
        self.works: list[str] = []
        self.least_moves = 0


class Fitter:
    """`slack` is the most slots by which a leg may be late, and `move` the slots that a middling move takes."""

    def __init__(self, schedule: Schedule, dice: Random) -> None:
        self.schedule = schedule
        self.grid = grid = schedule.grid
        self.board = schedule.board
        self.dice = dice
        self.reset()
        self.move = max([run.slots for run in grid.runs], default=1) / 2
        gates = {t.track for t in grid.case.departures} | {t.track for t in grid.case.arrivals if t.end}
        self.gates = sorted(grid.track_number[name] for name in gates)
        places = [place.tracks for place in grid.case.workplaces if 4 * len(place.tracks) <= len(grid.tracks) + 4]
        self.scarce = sorted({grid.track_number[name] for tracks in places for name in tracks})

    def reset(self, give_way: float = 1, hold_back: float = 0) -> None:
        """Forget all wishes and limits. `give_way` scales the chance that a train clears the tracks that others need.

        `hold_back` is the chance that splitting or combining is put off until some other train has left.
        """
        self.give_way, self.hold_back, self.slack = give_way, hold_back, self.grid.horizon
        self.spare_moves = 2 * SPARE_MOVES if hold_back else SPARE_MOVES
        self.only_tracks: set[int] | None = None
        self.wishes: dict[int, Wishes] = {}

    def fit(self, unit: int) -> bool:
        """Give the unit's block a leg, if it has none."""
        schedule = self.schedule
        block = schedule.block_of(unit)
        if (OWN, block[0]) in schedule.legs:
            return True
        together = schedule.leaving_with(unit)
        if not all(self._inward(part) for part in together or [block]):
            return False
        if len(together) < 2 or (OUTWARD, schedule.duty[unit]) in schedule.legs:
            return self._own(block, together)
        whole = self._outward(schedule.duty[unit], together)
        if whole is None:
            return False
        # Parts that come in by one end must come in order, the farthest first.
        order = together[::-1] if whole.entered == LEFT else together
        if self.dice.random() < 0.2:
            order = self.dice.sample(order, len(order))
        return all(self._own(part, together) for part in order)

    def _own(self, block: Units, together: list[Units]) -> bool:
        works = self._works(block)
        while True:
            leg = self._best(block, works, together)
            if leg is not None:
                leg.undone = sum(len(self.grid.units[u].works) for u in block) - len(leg.jobs)
                self.schedule.put((OWN, block[0]), leg)
                return True
            if together or not works:
                return False
            works.pop()

    def cost(self, leg: Leg) -> float:
        """How much a leg hinders other trains, counted in moves. It decides between plans that are equally late."""
        running = sum([run.slots for run, _ in leg.moves])
        standing = sum([min(stay.end - stay.begin, 20 * self.move) for stay in leg.stays if stay.track in self.gates])
        return len(leg.moves) + (0.5 * running + 0.1 * standing) / self.move

    def _works(self, block: Units) -> list[str]:
        works = [work for work, where in self.grid.train(block).works.items() if where]
        self.dice.shuffle(works)
        wanted = self.wishes[block[0]].works if block[0] in self.wishes else []
        return sorted(works, key=lambda work: wanted.index(work) if work in wanted else len(wanted))

    def _best(self, block: Units, works: list[str], together: list[Units]) -> Leg | None:
        """On time if that can be, and else as little late as can be."""
        for slack in (0, self.slack) if self.slack else (0,):
            goal = self._goal(block, together, slack)
            reach = self._reach(block, works, goal.deadline)
            if isinstance(goal, Join) and self.dice.random() < 0.7:
                reach.longest_wait[goal.stay.track] = reach.train.longest_stand[goal.stay.track]
            leg = self._search(reach, self._start(reach, block, slack), goal)
            if leg is not None:
                return leg
        return None

    def _goal(self, block: Units, together: list[Units], slack: int) -> Goal:
        if not together:
            return Remain(self.grid.horizon)
        departure, legs = self.schedule.duty[block[0]], self.schedule.legs
        if len(together) == 1:
            return self._depart(departure, slack)
        index = together.index(block)
        left = [legs[OWN, part[0]].stays[-1] for part in together[:index] if (OWN, part[0]) in legs]
        right = [legs[OWN, part[0]].stays[-1] for part in together[index + 1 :] if (OWN, part[0]) in legs]
        return Join(self.board, legs[OUTWARD, departure], left, right)

    def _depart(self, number: int, slack: int) -> Depart:
        grid, departure = self.grid, self.grid.case.departures[number]
        due = grid.slot(departure.time)
        return Depart(grid.end(departure.track, departure.end), due, min(due + slack, grid.horizon))

    def _reach(self, units: Units, works: list[str], deadline: int) -> Reach:
        reach = Reach(self.board, self.grid.train(units), works, deadline)
        if (only := self.only_tracks) is not None:
            reach.runs = [[run for run in runs if run.target >> 1 in only] for runs in reach.runs]
        wishes = self.wishes.get(units[0])
        if wishes is not None:
            reach.least_moves = wishes.least_moves
            if wishes.tracks or wishes.paths:
                reach.runs = [
                    [run for run in runs if run.target >> 1 not in wishes.tracks and run.path not in wishes.paths]
                    for runs in reach.runs
                ]
        # Others need the gateways and the few tracks of a workplace, so a train is usually made to leave them soon.
        reach.longest_wait = list(reach.longest_wait)
        for tracks, share in ((self.gates, 0.9), (self.scarce, 0.6)):
            if tracks and self.dice.random() < share * self.give_way:
                for track in tracks:
                    if reach.longest_wait[track] is None:
                        reach.longest_wait[track] = 2 * self.grid.reverse + int(self.dice.uniform(2, 12) * self.move)
        return reach

    def _start(self, reach: Reach, units: Units, slack: int, not_before: int = 0) -> Origin:
        """Begin the reach where the train arrives, stands at the start, or is split off."""
        grid = self.grid
        number = grid.arrival_of[units[0]]
        arrival = grid.case.arrivals[number]
        if units != grid.arriving[number]:
            whole = self.schedule.legs[INWARD, number]
            stay = whole.stays[-1]
            rank = stay.rank + BESIDE * (1 + units[0] - whole.units[0])
            reach.stand(stay.track, rank, whole.came, 1 << stay.end, stood=stay.end - whole.rested)
            return Origin(None, stay.end, rested=whole.rested)
        if arrival.time is None or arrival.end is None:
            reach.stand(grid.track_number[arrival.track], (number + 1) / (len(grid.arriving) + 2), NEITHER, 1)
            return Origin(None, 0)
        gate, due = 2 * grid.track_number[arrival.track] + ENDS.index(arrival.end), grid.slot(arrival.time)
        reach.arrive(gate, span(max(due, not_before), due + slack + 1))
        return Origin(gate, due)

    def _inward(self, block: Units) -> bool:
        grid, schedule = self.grid, self.schedule
        number, parts = grid.arrival_of[block[0]], len(schedule.arriving_with(block[0]))
        if parts == 1 or (INWARD, number) in schedule.legs:
            return True
        extra_slots = 1 + int(self.dice.choice((1, 2, 4, 12)) * parts * self.move)
        not_before, avoided = self._after_a_departure(), self._tracks_to_avoid(grid.arriving[number])
        for slack, wait in ((0, extra_slots), (self.slack, min(extra_slots, int(2 * self.move) + 1))):
            reach = self._reach(grid.arriving[number], [], grid.horizon)
            reach.least_moves = int(self.dice.random() < 0.6)
            origin = self._start(reach, grid.arriving[number], slack, not_before)
            leg = self._search(reach, origin, Split(grid.split * (parts - 1), wait, grid.horizon, avoided))
            if leg is not None:
                schedule.put((INWARD, number), leg)
                return True
        return False

    def _outward(self, number: int, blocks: list[Units]) -> Leg | None:
        """Choose a track for combining that every block could reach in time, with a margin for the other blocks."""
        schedule, grid, dice = self.schedule, self.grid, self.dice
        goal = self._depart(number, self.slack)
        margin = int(dice.choice((0.5, 1, 2, 4, 8, 20)) * (len(blocks) - 1) * self.move)
        gathered = [span(self._after_a_departure(), grid.horizon)] * len(grid.tracks)
        for track in self._tracks_to_avoid(schedule.formed[number]):
            gathered[track] = 0
        for (kind, _), other in schedule.legs.items():
            if kind == OUTWARD:
                # Were two trains to begin combining on one track in one slot, their parts could slip past each other.
                stay = other.stays[0]
                gathered[stay.track] = without(gathered[stay.track], 1 << stay.begin)
        spots: list[Spot] = []
        for block in dice.sample(blocks, len(blocks)):
            spots = self._everywhere(block, goal.deadline)
            present = [0] * len(grid.tracks)
            for spot in spots:
                present[spot.track] |= waited(spot.ready, spot.free, 1 + margin, None)
            gathered = [times & more for times, more in zip(gathered, present, strict=True)]
        reach = self._reach(schedule.formed[number], [], goal.deadline)
        reach.least_moves = int(dice.random() < 0.6)
        busy = grid.combine * (len(blocks) - 1)
        for spot in spots:
            times = gathered[spot.track] & waited(spot.ready, spot.free, 1, None)
            if times:
                rank = _rank(spot) + dice.choice((-1, 1)) * dice.uniform(1e-6, 1e-5)
                reach.stand(spot.track, rank, spot.came, times, busy=busy)
        leg = self._search(reach, Origin(None, 0, busy=busy), goal)
        if leg is not None:
            schedule.put((OUTWARD, number), leg)
        return leg

    def _after_a_departure(self) -> int:
        """With the chance `hold_back`, the slot at which some train leaves, so that there is more room; else 0."""
        if not self.hold_back or self.dice.random() > self.hold_back:
            return 0
        gone = sorted([leg.departs for leg in self.schedule.legs.values() if leg.departs is not None])
        return max(self.dice.choices(gone, k=2)) if gone else 0

    def _tracks_to_avoid(self, units: Units) -> set[int]:
        """With the chance `hold_back`, the tracks with a standing limit: split parts seldom clear them in time."""
        limited = {track for track, limit in enumerate(self.grid.train(units).longest_stand) if limit is not None}
        return limited if limited and self.hold_back and self.dice.random() < self.hold_back else set()

    def _everywhere(self, block: Units, deadline: int) -> list[Spot]:
        works = self._works(block)
        self.wishes.setdefault(block[0], Wishes()).works = works
        reach = self._reach(block, works, deadline)
        self._start(reach, block, self.slack if self.slack == self.grid.horizon else 0)
        for moves in range(1, len(works) + self.spare_moves - 1):
            reach.moves = moves
            reach.spread()
        return reach.done

    def _search(self, reach: Reach, origin: Origin, goal: Goal) -> Leg | None:
        """The least late leg, in the fewest moves."""
        best: Leg | None = None
        seen = 0
        for moves in range(len(reach.works) + self.spare_moves + 1):
            reach.moves = moves
            going = moves == 0 or reach.spread(goal.track)
            leg = self._trace(reach, origin, goal, reach.done[seen:])
            if leg is not None and (best is None or leg.late < best.late or len(best.moves) < reach.least_moves):
                best = leg
            if best is not None and best.late == 0 and len(best.moves) >= reach.least_moves:
                break
            if moves > 0 and goal.track is not None and moves < len(reach.works) + self.spare_moves:
                going = reach.spread() or going
            seen = len(reach.done)
            if not going:
                break
        return best if best is not None and best.late <= self.slack else None

    def _trace(self, reach: Reach, origin: Origin, goal: Goal, spots: list[Spot]) -> Leg | None:
        ends: list[tuple[int, Spot]] = []
        for spot in spots:
            time = goal.earliest(reach, spot)
            if time is not None:
                ends.append((time, spot))
        if not ends:
            return None
        best: Leg | None = None
        lowest = (0, 0.0)
        for _ in range(TRACES):
            noise = self.move * self.dice.choice((2, 6, 20))
            luck = noise if goal.track is None else 0
            time, end = min(ends, key=lambda end: end[0] + luck * self.dice.random())
            choices = [(spot, goal.ready_for(spot, time)) for t, spot in ends if t == time and spot.track == end.track]
            leg = Tracer(reach, origin, goal, self.dice, noise).trace(choices, time)
            score = (leg.late, self.cost(leg) + self.dice.random())
            if best is None or score < lowest:
                best, lowest = leg, score
        return best


def _rank(spot: Spot) -> float:
    while spot.before is not None:
        spot = spot.before
    return rank_of(first(spot.ready) - (spot.moves > 0), spot.came) if spot.rank is None else spot.rank
