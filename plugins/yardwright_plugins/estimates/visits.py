"""The visits to services and the arrivals that are still to come: starting them, and what they add to the work."""

from math import inf
from random import Random

from yardwright.provisional.moves import Move, Shunting, State
from yardwright_plugins.estimates.goals import Goal
from yardwright_plugins.estimates.profiles import Profile, Profiles


class Visits:
    """`value` is the work that each of `goals.visits` stands for, until its wagons have been served."""

    def __init__(self, shunting: Shunting, profiles: Profiles, random: Random | None, is_short: bool) -> None:
        self.shunting, self.layout, self.goals = shunting, shunting.layout, profiles.goals
        goals = profiles.goals
        self.value = [self._value(goal, profiles) for goal in goals.visits]
        self.offered = sorted({track for goal in goals.visits if not goal.coupled for track in goal.tracks})
        self.timetable = sorted(range(len(self.layout.arrivals)), key=lambda t: float(self.layout.arrivals[t].time))
        if random is not None and len(self.timetable) > 1 and random.random() < (0.3 if is_short else 0.03):
            # One train is held outside until the next has come in.
            turn = random.randrange(len(self.timetable) - 1)
            self.timetable.insert(turn + 1, self.timetable.pop(turn))
        self.choices = [tracks.copy() for tracks in self.layout.receptions]
        for tracks in self.choices:
            tracks.sort(key=lambda track: self.layout.sidings[track].minutes + (5 * random.random() if random else 0.0))

    def _value(self, goal: Goal, profiles: Profiles) -> float:
        weights, track = self.goals.weights, goal.tracks[0]
        value = weights.visit + (0.0 if goal.coupled else weights.picks[track] + weights.run)
        then = goal.then.goal if goal.then is not None else None
        if then is not None:
            place = self.layout.sidings[track].ends[0].place
            value += weights.carry * goal.size * then.home[place]
            if profiles.trips.matter and goal.then is not None:
                size = profiles.trips.size(place, then, goal.then.wagons[: goal.size])
                goal.more_minutes = profiles.trips.more_minutes(place, then, goal.size, size)
                value += profiles.trips_value(goal.size, size, goal.more_minutes)
        return value

    def settle(self, state: State) -> State:
        """Serve wagons as soon as they stand where they can be, and let each train in as soon as it has a track."""
        for train in self.timetable if state.outside() else []:
            if train in state.outside() and not self._must_give_way(state, train):
                for track in self.choices[train]:
                    if not state.rakes[track]:
                        after = self.shunting.make(state, Move(do="arrive", track=track, train=train))
                        if isinstance(after, State):
                            state = after
                            break
        for track in self.offered:
            while state.rakes[track] and (served := self._serve(state, track)) is not None:
                state = served
        return state

    def _must_give_way(self, state: State, train: int) -> bool:
        """A train does not take a track that an earlier one is still waiting for, and would fit."""
        for other in self.timetable:
            if other == train:
                break
            rake = state.outside().get(other)
            if rake is not None and any(
                t in self.choices[train] and self.layout.fits(t, rake) for t in self.choices[other]
            ):
                return True
        return False

    def _serve(self, state: State, track: int) -> State | None:
        service, wagons = -1, list[int]()
        for wagon in state.rakes[track]:
            goal = self.goals.of[ord(wagon)].goal
            if goal is not None and goal.service >= 0 and not goal.coupled and goal.allows[track]:
                service = goal.service if service < 0 else service
                if goal.service == service:
                    wagons.append(self.layout.base[ord(wagon)])
        if service < 0 or state.ledger.reopens[track] == inf:
            return None
        if self.goals.weights.unhurried and self._should_wait(state, track, service):
            return None
        some = tuple(wagons[: self.layout.services[service].at_once])
        after = self.shunting.make(state, Move(do="service", track=track, service=service, wagons=some))
        return after if isinstance(after, State) else None

    def _should_wait(self, state: State, track: int, service: int) -> bool:
        """A service locks its track. So it waits for other wagons to be fetched, and for its own that have room."""
        labels, rake = self.goals.of, state.rakes[track]
        label = labels[ord(rake[0])]
        for wagon in rake:
            goal = labels[ord(wagon)].goal
            if goal is not None and not goal.allows[track]:
                return True
            label = labels[ord(wagon)] if goal is not None and goal.service == service else label
        if label.goal is None or len(rake) >= self.layout.room(track):
            return False
        elsewhere = [other for number, other in enumerate(state.rakes) if not label.goal.allows[number]]
        on_the_way = "".join(elsewhere + state.strings())
        return any(wagon in on_the_way for wagon in label.wagons)

    def pending(self, profiles: list[Profile]) -> list[int]:
        """For each visit, how many wagons have still to make it."""
        counts = [0] * len(self.goals.visits)
        for profile in profiles:
            for share in profile.shares:
                if share.goal.service >= 0:
                    counts[share.goal.number] += share.count
        for number in range(len(counts) - 1, -1, -1):
            then = self.goals.visits[number].then
            if counts[number] and then is not None and then.goal is not None and then.goal.service >= 0:
                counts[then.goal.number] += counts[number]
        return counts
