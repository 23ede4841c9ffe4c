"""What the evaluator makes of one row of wagons, worked out once."""

from random import Random
from typing import Final

from yardwright.provisional.moves import NO_ORDER, Rake
from yardwright_plugins.estimates.goals import Goal, Goals, Label
from yardwright_plugins.estimates.survey import Survey
from yardwright_plugins.estimates.trips import Trips

ENGINE: Final = -1
OTHER_SIDE: Final = 2.0  # a drop and a pick, to get wagons round to the side from which their target is worked
A_WAGON: Final = 0.002  # so that moving part of a run counts as progress
MOST_REMEMBERED: Final = 300_000


class Cut:
    """A place to uncouple. `count` wagons come off, worth `taken`; `least` would still include some of the last run."""

    def __init__(self, count: int, least: int, taken: float, left: float, metres: float, tip: int) -> None:
        self.tip = tip  # the label of the wagon that is then at the far end of the string
        self.count = count
        self.least = least
        self.taken = taken
        self.left = left
        self.metres = metres


class Share:
    """One goal's wagons among those that must move: how many, in how many runs, and where the first and last stand."""

    def __init__(self, goal: Goal, first: int) -> None:
        self.goal = goal
        self.first = first
        self.depth = first + 1
        self.count = 1
        self.runs = 1
        self.trip = 0  # how many can go at once, if not all
        self.more_minutes = 0.0  # for the trips after the first


class Profile:
    """The `movers` nearest the head must move; the rest are settled. `value` is the work that the movers stand for.

    In a surveyed station, a track's other end counts as its head if that means less work. `rake` is then reversed.
    """

    def __init__(self, rake: Rake) -> None:
        self.rake = rake
        self.is_reversed = False
        self.place = -1  # of the end at which the movers stand
        self.movers = len(rake)
        self.value = 0.0
        self.carry = 0.0
        self.onward = 0.0  # the minutes from here to the farthest of the movers' targets
        self.metres = 0.0
        self.ready = 0.0
        self.signature = 0
        self.base_signature = 0  # of the settled wagons alone
        self.room = 0  # the spots or places ahead of them
        self.train: Goal | None = None  # the order that they belong to
        self.visit: Goal | None = None  # or the service for which they wait
        self.more_trips = 0.0  # the part of `carry` that is for the trips after each goal's first
        self.links = 0  # a bit for each block that stands just ahead of the next, and can stay so
        self.head: Label | None = None
        self.shares: list[Share] = []
        self.cuts: list[Cut] | None = None


class Owed:
    """The wagons that have only this track to go to. `from_spot[n]` counts those that need spot n or a deeper one."""

    def __init__(self, spots: int) -> None:
        self.count = 0
        self.metres = 0.0
        self.from_spot = [0] * (spots + 1)


class Profiles:
    def __init__(self, survey: Survey, goals: Goals, random: Random) -> None:
        self.layout, self.goals, self.weights, self.stuck = survey.layout, goals, goals.weights, survey.stuck
        self.any_stuck = True in survey.stuck
        self.trips = Trips(survey.lessons, goals, survey.passages)
        self.passages = survey.passages
        self._either_end = [survey.either_end(track) for track in range(len(self.layout.sidings))] + [False]
        self.known: list[dict[Rake, Profile]] = [{} for _ in range(len(self.layout.sidings) + 1)]
        self.made = 0
        self._salts = [random.getrandbits(48) for _ in self.known]
        self._owed = [Owed(siding.spots) for siding in self.layout.sidings]
        for label in goals.labels:
            if (goal := label.goal) in goals.places and goal is not None and len(goal.tracks) == 1:
                owed = self._owed[goal.tracks[0]]
                owed.count += label.count
                owed.metres += self.layout.metres(label.wagons)
                for spot in range(1, min(label.lowest + 1, len(owed.from_spot))):
                    owed.from_spot[spot] += label.count

    def of(self, track: int, rake: Rake) -> Profile:
        profile = self.known[track].get(rake)
        if profile is None:
            self.made += 1
            if self.made % MOST_REMEMBERED == 0:
                self.known = [{} for _ in self.known]
            profile = self.known[track][rake] = self.make(track, rake)
        return profile

    def after(self, track: int, before: Profile, rake: Rake) -> Profile:
        """For a rake that is listed from the same end as that of `before`."""
        return self.of(track, rake[::-1] if before.is_reversed else rake)

    def make(self, track: int, rake: Rake) -> Profile:
        profile = self._from_one_end(track, rake, False)
        if self._either_end[track] and profile.movers:
            other = self._from_one_end(track, rake[::-1], True)
            in_any_order = other.train is None or len(other.train.block_sizes) == 1
            if in_any_order and other.value + other.carry < profile.value + profile.carry:
                return other
        return profile

    def _from_one_end(self, track: int, rake: Rake, is_reversed: bool) -> Profile:
        profile, labels = Profile(rake), self.goals.of
        profile.metres = self.layout.metres(rake)
        if track != ENGINE:
            profile.is_reversed, profile.place = is_reversed, self.layout.sidings[track].ends[is_reversed].place
            profile.head = labels[ord(rake[0])] if rake else None
            profile.ready = self.layout.ready_at(rake) if self.layout.all_ready else 0.0
            self._settle(track, profile)
        self._sign(track, profile)
        previous: Label | None = None
        share: Share | None = None
        linked_at = -1
        for index in range(profile.movers):
            label = labels[ord(rake[index])]
            if label is not previous:
                # A run between two links must be the whole of its block, or one of them will have to be cut.
                if (
                    previous is not None
                    and previous.next is label
                    and (linked_at < 0 or index - linked_at == previous.count)
                ):
                    profile.links, linked_at = profile.links | previous.bit, index
                else:
                    linked_at = -1
                profile.value += self.weights.run if previous is None else self.goals.joint(previous, label)
                previous = label
            if label.goal is None:
                share = None
            elif share is not None and share.goal is label.goal:
                share.count, share.depth = share.count + 1, index + 1
            else:
                share = _another_run(profile.shares, label.goal, index)
        profile.carry = A_WAGON * profile.movers
        if track != ENGINE and profile.movers:
            profile.carry += self.weights.overload * max(profile.movers - self.weights.most_hauled, 0)
            ends = self.layout.sidings[track].ends
            profile.value += self.weights.picks[track]
            for share in profile.shares:
                way = share.goal.home[profile.place]
                profile.carry += self.weights.carry * share.count * way
                profile.onward = max(profile.onward, way)
                if len(ends) == 1 and ends[0].side not in share.goal.sides:
                    profile.carry += OTHER_SIDE
                if self.trips.matter and share.count > 1:
                    self._divide(profile, share, profile.place)
        return profile

    def _divide(self, profile: Profile, share: Share, place: int) -> None:
        goal, labels = share.goal, self.goals.of
        wagons = "".join([wagon for wagon in profile.rake[: share.depth] if labels[ord(wagon)].goal is goal])
        size = self.trips.size(place, goal, wagons)
        if size < share.count:
            share.trip, share.more_minutes = size, self.trips.more_minutes(place, goal, share.count, size)
            value = self.trips_value(share.count, size, share.more_minutes)
            profile.more_trips, profile.carry = profile.more_trips + value, profile.carry + value

    def trips_value(self, wagons: int, size: int, minutes: float) -> float:
        """The work that the trips after the first stand for."""
        return (wagons - 1) // size * self.weights.run + self.weights.minute * minutes

    def overload(self, held: Profile, place: int) -> float:
        """What it costs that a string cannot go on as it is: some of it must be set down, and fetched later."""
        value = 0.0
        for share in held.shares:
            if share.depth > 1 and not self.trips.carries(place, share.goal, held.rake[: share.depth]):
                size = self.trips.size(place, share.goal, held.rake[: share.depth][::-1])
                if size < share.depth:
                    minutes = self.trips.more_minutes(place, share.goal, share.depth, size)
                    value += 2 * (self.weights.run + self.trips_value(share.depth, size, minutes))
        return value

    def _sign(self, track: int, profile: Profile) -> None:
        """Hash the labels from the far end. States add their tracks' hashes up, so the hash must not be linear."""
        rake, signature = profile.rake, self._salts[track] + profile.is_reversed
        profile.base_signature = signature
        for index in range(len(rake) - 1, -1, -1):
            code = (self.goals.of[ord(rake[index])].number + 1) * 0x9E3779B
            signature = (signature ^ (code + (signature << 6) + (signature >> 2))) & 0xFFFF_FFFF_FFFF
            if index == profile.movers:
                profile.base_signature = signature
        profile.signature = signature

    def _settle(self, track: int, profile: Profile) -> None:
        rake, siding = profile.rake, self.layout.sidings[track]
        goal = self.goals.of[ord(rake[-1])].goal if rake else None
        profile.room = min(siding.spots or siding.capacity, siding.capacity)
        if goal is not None and goal.order != NO_ORDER:
            if goal.allows[track]:
                self._settle_train(goal, profile)
        elif goal is not None and self.weights.unhurried and goal.service >= 0:
            while profile.movers and goal.allows[track] and not goal.coupled:
                if self.goals.of[ord(rake[profile.movers - 1])].goal is not goal:
                    break
                profile.movers, profile.visit = profile.movers - 1, goal
        else:
            self._settle_placed(track, profile)
        if self.any_stuck:
            profile.movers = min([profile.movers, *[i for i in range(len(rake)) if self.stuck[ord(rake[i])]]])

    def _settle_train(self, goal: Goal, profile: Profile) -> None:
        """A train is built from its last block to its first."""
        block = len(goal.block_sizes) - 1
        missing = goal.block_sizes[block]
        while profile.movers:
            label = self.goals.of[ord(profile.rake[profile.movers - 1])]
            if not missing and block:
                block -= 1
                missing = goal.block_sizes[block]
            if label.goal is not goal or label.block != block:
                return
            profile.movers, profile.train, missing = profile.movers - 1, goal, missing - 1

    def _settle_placed(self, track: int, profile: Profile) -> None:
        """Wagons may stay at the far end while all that the track is owed can still go ahead of them."""
        rake, siding, owed, labels = profile.rake, self.layout.sidings[track], self._owed[track], self.goals.of
        places, metres = siding.capacity - owed.count, siding.length - owed.metres
        spot, from_spot = siding.spots + 1, owed.from_spot.copy() if siding.spots else owed.from_spot
        for index in range(len(rake) - 1, -1, -1):
            wagon = ord(rake[index])
            label = labels[wagon]
            goal = label.goal
            if goal is not None and (goal.order != NO_ORDER or goal.service >= 0 or not goal.allows[track]):
                return
            is_owed = goal is not None and len(goal.tracks) == 1
            if not is_owed:
                places, metres = places - 1, metres - self.layout.lengths[wagon]
                if (places < 0 or metres < 0) and self._awaits_more(track, rake):
                    return
            if siding.spots:
                spot -= 1
                while label.spots and spot > 0 and spot not in label.spots:
                    spot -= 1
                if spot < 1:
                    return
                for deeper in range(1, len(from_spot)):
                    if is_owed and deeper <= label.lowest:
                        from_spot[deeper] -= 1
                    if from_spot[deeper] > max(spot - deeper, 0):
                        return
            profile.movers = index
            profile.room = min(spot - 1, profile.room - 1) if siding.spots else profile.room - 1

    def _awaits_more(self, track: int, rake: Rake) -> bool:
        here = 0
        for index in range(len(rake)):
            goal = self.goals.of[ord(rake[index])].goal
            if goal is not None and goal.order == NO_ORDER and goal.service < 0:
                here += len(goal.tracks) == 1 and goal.allows[track]
        return here < self._owed[track].count

    def pick_cuts(self, track: int, profile: Profile) -> list[Cut]:
        """From the head: between unlike wagons, and ahead of the settled ones."""
        if profile.cuts is None:
            profile.cuts = self.cuts(profile.rake, profile.movers, profile.value, False)
        return profile.cuts

    def drop_cuts(self, held: Profile) -> list[Cut]:
        """From the far end of the engine's string."""
        if held.cuts is None:
            held.cuts = self.cuts(held.rake[::-1], held.movers, held.value, True)
        return held.cuts

    def cuts(self, rake: Rake, movers: int, value: float, backwards: bool) -> list[Cut]:
        labels, run = self.goals.of, self.weights.run
        cuts: list[Cut] = []
        taken, metres, least = run, 0.0, 1
        for count in range(1, len(rake) + 1):
            label = labels[ord(rake[count - 1])]
            metres += self.layout.lengths[ord(rake[count - 1])]
            following = labels[ord(rake[count])] if count < len(rake) else None
            if following is label and count != movers:
                continue
            joint = 0.0
            if following is not None:
                joint = self.goals.joint(following, label) if backwards else self.goals.joint(label, following)
            tip = (following or self.goals.free) if backwards else label
            left = value - taken - joint + run if count < movers else 0.0
            cuts.append(Cut(count, least, taken, left, metres, tip.number))
            taken, least = taken + joint, count + 1
        return cuts


def _another_run(shares: list[Share], goal: Goal, index: int) -> Share:
    for share in shares:
        if share.goal is goal:
            share.count, share.runs, share.depth = share.count + 1, share.runs + 1, index + 1
            return share
    shares.append(Share(goal, index))
    return shares[-1]
