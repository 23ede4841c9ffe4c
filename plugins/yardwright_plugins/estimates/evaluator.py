"""The evaluator of `runs`: which hooks are worth trying, and roughly what each would do to the rank."""

from math import inf
from typing import Final

from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import NO_ORDER, End, Rake, State
from yardwright.provisional.search import Candidate, Evaluator, Node, Shortlist, Subproblem, cut_at, preferred_parking
from yardwright_plugins.estimates.allocation import FREE, allocate
from yardwright_plugins.estimates.goals import Goal, Goals, Label
from yardwright_plugins.estimates.guide import Guide
from yardwright_plugins.estimates.lessons import Pupil
from yardwright_plugins.estimates.placements import placements
from yardwright_plugins.estimates.pools import Pool
from yardwright_plugins.estimates.profiles import ENGINE, Cut, Profile
from yardwright_plugins.estimates.ranking import Ranked, Ranking
from yardwright_plugins.estimates.survey import Survey
from yardwright_plugins.estimates.weights import Weights

DISCOUNTS: Final = [0.0, 0.9, 0.999]  # the share of time that the rank leaves out, for each degree of greed
DISSENT: Final = 0.1  # what a steered pass adds for parking where the strategies would not


class RunsEvaluator(Evaluator):
    def __init__(self, problem: Subproblem, tuning: dict[str, float]) -> None:
        super().__init__()
        self.tuning = tuning
        self.filter_ratio = self.tuning["filter_ratio"]
        self.thorough = not problem.first and problem.random.random() < 0.2
        survey = Survey(problem)
        weights = Weights(problem, survey, self.tuning)
        allocation, drawn = allocate(problem, survey, weights)
        placed = placements(problem, survey, allocation.owner, weights) if problem.place else {}
        ways = [way for ways in allocation.ways.values() for way in ways]
        if survey.itineraries is not None and problem.place:
            spare = [ord(wagon) for rake in survey.rakes for wagon in rake if allocation.owner[ord(wagon)] == FREE]
            ways += [survey.itineraries.of_its_own(form) for form in spare if survey.layout.unserved[form]]
        self.survey, self.ways = survey, ways
        self.goals = Goals(survey, weights, allocation.trains, placed, ways)
        self.ranking = self.ranking_for(problem, survey)
        self.layout, self.weights, self.profiles = survey.layout, weights, self.ranking.profiles
        self.pool_of: list[Pool | None] = [None] * len(self.layout.sidings)
        for pool in self.ranking.pools:
            for track in pool.tracks:
                self.pool_of[track] = pool
        self.shunting, self.lessons, self.steered = problem.shunting, survey.lessons, problem.first
        self.pupil = Pupil(problem.shunting, survey.lessons)
        self._parking: dict[tuple[State, int], list[int]] = {}
        self.guide = Guide(problem, self.layout, tuning["guide"])
        self.best_join: list[float] = []
        self.best_track: list[int] = []
        self.second_join: list[float] = []
        self.most_in_sight = 0.0
        self.size = len(self.layout.sidings) / 30
        self.work = len(survey.shown) * (1.0 + drawn * len(allocation.trains) / 20) + drawn * allocation.work

    def ranking_for(self, problem: Subproblem, survey: Survey) -> Ranking:
        return Ranking(problem, survey, self.goals)

    def rank_greedily(self, degree: int) -> bool:
        can = degree < len(DISCOUNTS) and not self.weights.hooks_first
        self.weights.discount = DISCOUNTS[degree] if can else 0.0
        return can

    def evaluate(self, state: State, before: Node | None) -> Node:
        self.work += self.size * (1 + len(self.ranking.timed) / 4)
        node = self.ranking.evaluate(state, before if isinstance(before, Ranked) else None)
        if (
            self.steered
            and state.count < 0
            and before is not None
            and self._parks_against_strategies(before.state.for_engine(state.engine), state)
        ):
            node.dissent += DISSENT
            node.rank += DISSENT
        if state.count and before is not None and state.hooks > before.state.hooks and self.guide.weight:
            bonus = self.guide.bonus(state.track, state.count > 0, cut_at(state))
            node.dissent -= bonus
            node.rank -= bonus
        return node

    def audit(self, node: Node) -> None:
        assert isinstance(node, Ranked)
        for track, profile in [*enumerate(node.profiles), (ENGINE, node.held)]:
            afresh = self.profiles.make(track, node.state.rakes[track] if track != ENGINE else node.state.string)
            if (profile.rake, profile.movers, profile.value) != (afresh.rake, afresh.movers, afresh.value):
                raise AssertionError(f"the profile of track {track} is not that of its wagons")
        other = self.ranking.evaluate(node.state, None)
        if (node.remaining, node.signature, node.formed) != (other.remaining, other.signature, other.formed):
            raise AssertionError(f"the work left is {node.remaining} step by step, and {other.remaining} afresh")

    def at_least(self, node: Node, spent: list[float]) -> list[float]:
        assert isinstance(node, Ranked)
        return self.ranking.at_least(node, spent)

    def refused(self, candidate: Candidate, refusal: Refusal) -> None:
        """Of drops, only those that would have brought wagons to their goal are worth a lesson."""
        if candidate.count < 0:
            goal = self.goals.of[ord(candidate.node.state.string[candidate.count])].goal
            if goal is None or not goal.allows[candidate.end.track]:
                return
        lesson = self.pupil.lesson_from(candidate, refusal.rule)
        if lesson is not None:
            self.learnt.append(lesson)

    def _parks_against_strategies(self, before: State, state: State) -> bool:
        goal = self.goals.of[ord(before.string[-1])].goal
        if goal is not None and goal.allows[state.track]:
            return False
        if (before, state.count) not in self._parking:
            self._parking[before, state.count] = preferred_parking(self.shunting, before, -state.count)
        preferred = self._parking[before, state.count]
        return bool(preferred) and state.track not in preferred

    def propose(self, node: Node, shortlist: Shortlist) -> None:
        assert isinstance(node, Ranked)
        self.work += 3 * max(self.size, 1.0) + len(node.held.rake) / 8
        state, layout, weights = node.state, self.layout, self.weights
        delay_cost = self.ranking.delay_cost(node) if node.tour is not None else 0.0
        self._look_ahead(node)
        movement = state.movement()
        for end in layout.ends:
            track = end.track
            if state.ledger.reopens[track] == inf or (state.string and end.side != state.side):
                continue
            profile = node.profiles[track]
            if not state.string and not profile.rake:
                continue
            travel = layout.routes.minutes(state.at, end.place, state.blocked, movement)
            if travel == inf:
                continue
            minutes = self.minutes_to(node, end, travel) + layout.sidings[track].minutes
            minutes += 2 * layout.per_wagon * len(state.string)
            rank = node.rank + node.foreseen + weights.hook + (1 - weights.discount) * weights.minute * minutes
            rank += self.favour(node, end)
            if weights.travels:
                rank += self._travel(node, end.place)
            delay = delay_cost * self._delay(node, end.place, minutes) if delay_cost else 0.0
            if profile.rake:
                self._picks(node, end, rank + weights.minute * layout.couple, delay, shortlist)
            if state.string:
                self._drops(node, end, rank + weights.minute * layout.uncouple, delay, shortlist)
                self.propose_services(node, end, rank, shortlist)

    # A whole shift has more to say about the next four.

    def minutes_to(self, node: Ranked, end: End, travel: float) -> float:
        """How long it would be until the engine could work this end."""
        state = node.state
        reopens = state.ledger.reopens[end.track] if state.rules.trains_stand else 0.0
        return max(travel, max(node.profiles[end.track].ready, reopens) - state.now)

    def favour(self, node: Ranked, end: End) -> float:
        return 0.0

    def propose_services(self, node: Ranked, end: End, rank: float, shortlist: Shortlist) -> None:
        """Offer the coupled services at this end."""

    def served_by(self, track: int, dropped: Rake) -> float:
        """The work that is done with because a service starts on these wagons."""
        return 0.0

    def _travel(self, node: Ranked, place: int) -> float:
        at, change = node.state.at, 0.0
        for share in node.held.shares:
            change += self.weights.carry * share.count * (share.goal.home[place] - share.goal.home[at])
        if node.farthest >= 0:
            distances = self.layout.routes.distances(node.farthest)
            change += (1 - self.weights.discount) * self.weights.far * (distances[place] - distances[at]) / 2
        return change

    def _delay(self, node: Ranked, place: int, minutes: float) -> float:
        """What the timed orders would lose by a hook that does nothing for them. Halved, for it may do something."""
        tour = node.tour
        if tour is None or tour.next_place < 0:
            return 0.0
        distances = self.layout.routes.distances(tour.next_place)
        detour = minutes + distances[place] - distances[node.state.at]
        return max(detour - tour.slack, 0.0) / 2

    def _look_ahead(self, node: Ranked) -> None:
        """For each label at the string's far end: the best saving in sight, its track, and the best elsewhere."""
        size = len(self.goals.labels)
        self.best_join, self.best_track, self.second_join = [0.0] * size, [-1] * size, [0.0] * size
        self.most_in_sight = 0.0
        for track, profile in enumerate(node.profiles):
            head = profile.head
            if head is not None and head.number:
                self._note_join(head.number, track, self.ranking.joining(node, head, head))
                if (before := self.goals.labels[head.number - 1]).next is head:
                    self._note_join(before.number, track, self.ranking.joining(node, before, head))

    def _note_join(self, tip: int, track: int, saved: float) -> None:
        saved *= self.weights.ahead[track]
        self.most_in_sight = max(self.most_in_sight, saved)
        self.second_join[tip] = max(self.second_join[tip], min(saved, self.best_join[tip]))
        if saved > self.best_join[tip]:
            self.best_join[tip], self.best_track[tip] = saved, track

    def _in_sight(self, cut: Cut, track: int) -> float:
        return self.second_join[cut.tip] if self.best_track[cut.tip] == track else self.best_join[cut.tip]

    def _picks(self, node: Ranked, end: End, rank: float, delay: float, shortlist: Shortlist) -> None:
        state, track, weights, labels = node.state, end.track, self.weights, self.goals.of
        profile = node.profiles[track]
        digging = node.digging.get(track, 0.0) if node.digging else 0.0
        barriers = self.lessons.barriers - len(state.string)
        if barriers > 0:
            ahead = (profile.rake if end.place == profile.place else profile.rake[::-1])[:barriers]
            if track in self.lessons.barred or any(self.lessons.needs_barrier[ord(wagon)] for wagon in ahead):
                return
            if node.needs_barrier and self.ranking.shields(ord((state.string + ahead)[0])):
                rank -= weights.barrier
                shortlist.offer(rank + weights.run, node, end, len(ahead), len(ahead))
        if not profile.movers and rank - digging >= shortlist.cutoff:
            return
        rake = profile.rake if end.place == profile.place else profile.rake[::-1]
        if state.string:
            rank -= self.ranking.joining(node, labels[ord(state.string[-1])], labels[ord(rake[0])])
        first_timed = len(rake)
        for share in profile.shares:
            if share.goal.timed:
                first_timed = min(first_timed, share.first if end.place == profile.place else 0)
        if profile.more_trips:
            self._pick_one_trip(node, end, rank, shortlist)
        if end.place == profile.place:
            cuts = self.profiles.pick_cuts(track, profile)
        else:
            cuts = self.profiles.cuts(rake, len(rake), 0.0, False)
        for cut in cuts:
            if len(state.string) + cut.least > max(weights.most_hauled, len(rake) if self.thorough else 0):
                return
            left = (
                cut.left
                if end.place == profile.place
                else self.profiles.after(track, profile, profile.rake[: -cut.count]).value
            )
            rise = cut.taken + left - profile.value + weights.minute * self.layout.per_wagon * cut.count
            rise -= self._in_sight(cut, track) + self.guide.bonus(track, True, ord(rake[cut.count - 1]))
            if profile.more_trips:
                rise += self.profiles.overload(self.profiles.of(ENGINE, state.string + rake[: cut.count]), end.place)
            if cut.count > profile.movers or end.place != profile.place:
                rise -= digging
            shortlist.offer(rank + rise + (0.0 if cut.count > first_timed else delay), node, end, cut.count, cut.least)

    def _pick_one_trip(self, node: Ranked, end: End, rank: float, shortlist: Shortlist) -> None:
        """As many of a goal's wagons as can go at once, or an even share of them."""
        profile = node.profiles[end.track]
        for share in profile.shares:
            if share.trip:
                ahead = share.first if end.place == profile.place else len(profile.rake) - share.depth
                trips = -(-share.count // share.trip)
                for size in range(-(-share.count // trips), share.trip + 1):
                    rise = self.weights.run * (1 if ahead else 0) - self.weights.picks[end.track]
                    shortlist.offer(rank + rise, node, end, ahead + size, ahead + size)

    def _drops(self, node: Ranked, end: End, rank: float, delay: float, shortlist: Shortlist) -> None:
        state, track, weights, held = node.state, end.track, self.weights, node.held
        profile, siding, tip = node.profiles[track], self.layout.sidings[track], self.goals.of[ord(state.string[-1])]
        goal = tip.goal
        at_home = goal is not None and goal.allows[track]
        rank = self._rank_for_dropping(node, track, at_home, rank, delay)
        if node.needs_barrier:
            self._drop_all_but_barriers(node, end, rank, shortlist)
        if not profile.rake and siding.bit & node.keep_clear:
            rank += weights.gate / 2
        may_settle = self._may_settle(node, track, goal, at_home)
        joining = self._joining_on(node, track, tip)
        hope = self._hope(node, track, goal, may_settle or at_home)
        places, metres = siding.capacity - len(profile.rake), siding.length - profile.metres
        for cut in self.profiles.drop_cuts(held):
            if cut.count > places or cut.metres > metres:
                count = self._most_that_fit(state, cut.least, cut.count, places, metres)
                # Away from its goal, part of a run is better off only by what the run's cut would have gained.
                if count and (may_settle or rank + min(cut.left + cut.taken + joining, held.value) < shortlist.cutoff):
                    self._drop_exactly(node, end, count, count, rank, shortlist)
                return
            # Most cuts are not worth working out: they would miss the shortlist with all that they could hope to gain.
            if rank + cut.left + (0.0 if may_settle or at_home else cut.taken - weights.run) >= shortlist.cutoff + hope:
                continue
            if may_settle or end.place != profile.place:
                self._drops_that_may_settle(node, end, cut, goal, rank, shortlist)
            else:
                rise = self._rise_by_parking(node, track, cut, goal, joining)
                shortlist.offer(rank + rise, node, end, -cut.count, -cut.least if self.thorough else -cut.count)

    def _rank_for_dropping(self, node: Ranked, track: int, at_home: bool, rank: float, delay: float) -> float:
        """What any drop on this track ranks at, before its cut is counted."""
        for share in node.held.shares:
            if share.goal.timed:
                delay = 0.0 if at_home else delay / 4
        rank += delay - node.held.value
        if track in self.ranking.histories.helpful:
            lacking = self.ranking.histories.lacking(node.state.memory)
            helped = sum([wagon in lacking for wagon in node.state.string])
            rank -= self.weights.history * helped + (2 * self.weights.run if helped else 0.0)
        return rank

    def _drop_all_but_barriers(self, node: Ranked, end: End, rank: float, shortlist: Shortlist) -> None:
        count = len(node.state.string) - self.lessons.barriers
        if count > 0 and self.layout.fits(end.track, node.state.string[-count:] + node.profiles[end.track].rake):
            self._drop_exactly(node, end, count, count, rank, shortlist)

    def _may_settle(self, node: Ranked, track: int, goal: Goal | None, at_home: bool) -> bool:
        """Whether the wagons at the string's far end might stay here, or be served."""
        if not node.profiles[track].movers and (at_home or (goal is None and self.pool_of[track] is not None)):
            return True
        return self.served_by(track, node.state.string[-1]) > 0

    def _joining_on(self, node: Ranked, track: int, tip: Label) -> float:
        """What it costs that the string's far end is coupled to the wagons on this track."""
        profile, weights = node.profiles[track], self.weights
        if profile.movers:
            return -self.ranking.joining(node, tip, self.goals.of[ord(profile.rake[0])])
        return weights.picks[track] - (weights.run if tip.goal is None and profile.train is None else 0.0)

    def _hope(self, node: Ranked, track: int, goal: Goal | None, may_stay: bool) -> float:
        """The most that a drop on this track could gain."""
        weights, string = self.weights, node.state.string
        hope = self.most_in_sight + self.guide.weight + weights.minute * self.layout.per_wagon * len(string)
        if may_stay:
            return hope + (weights.target + node.profiles[track].value + self.served_by(track, string))
        return hope + weights.run if goal is None else hope

    def _drops_that_may_settle(
        self, node: Ranked, end: End, cut: Cut, goal: Goal | None, rank: float, shortlist: Shortlist
    ) -> None:
        track, count, room = end.track, cut.count, node.profiles[end.track].room
        if goal is not None and goal.order == NO_ORDER and goal.service < 0 and len(goal.tracks) > 1:
            # Where several tracks share the wagons, a run may have to be divided among them.
            for part in range(cut.least, min(count, room + 1)):
                self._drop_exactly(node, end, part, part, rank, shortlist)
        elif goal is not None and goal.allows[track] and cut.least == 1 and count > 1 and self._may_halve(goal):
            self._drop_exactly(node, end, (count + 1) // 2, (count + 1) // 2, rank, shortlist)
        if cut.least <= room or not self.layout.sidings[track].spots:
            self._drop_exactly(node, end, count, cut.least, rank - self._in_sight(cut, track), shortlist)

    def _rise_by_parking(self, node: Ranked, track: int, cut: Cut, goal: Goal | None, joining: float) -> float:
        profile, weights, string = node.profiles[track], self.weights, node.state.string
        rise = cut.left + cut.taken + joining - weights.minute * self.layout.per_wagon * cut.count
        rise -= self._in_sight(cut, track) + self.guide.bonus(track, False, ord(string[len(string) - cut.count]))
        if goal is None and cut.least == 1 and not profile.movers and profile.train is None:
            rise -= weights.picks[track]
        if node.needs_barrier and cut.count == len(string):
            rise += weights.barrier
        return rise

    def _may_halve(self, goal: Goal) -> bool:
        """Whether two tracks could serve a visit's wagons sooner than one."""
        if goal.service < 0 or goal.coupled or len(goal.tracks) < 2:
            return False
        return bool(self.layout.services[goal.service].per_wagon)

    def _most_that_fit(self, state: State, least: int, most: int, places: int, metres: float) -> int:
        string, count = state.string, 0
        while count < min(most - 1, places):
            metres -= self.layout.lengths[ord(string[len(string) - 1 - count])]
            if metres < 0:
                break
            count += 1
        return count if count >= least else 0

    def _drop_exactly(self, node: Ranked, end: End, count: int, least: int, rank: float, shortlist: Shortlist) -> None:
        """For a drop that may settle wagons, which the cuts cannot foresee."""
        state, track = node.state, end.track
        before, dropped = node.profiles[track], state.string[-count:]
        rake = dropped + before.rake if end.place == before.place else before.rake + dropped[::-1]
        after = self.profiles.after(track, before, rake)
        rank += self.profiles.of(ENGINE, state.string[:-count]).value + after.value - before.value
        self.work += 0.15
        rank -= self.served_by(track, dropped) + self.guide.bonus(track, False, ord(dropped[0]))
        if node.needs_barrier and count == len(state.string):
            rank += self.weights.barrier
        if after.train is not None and len(after.rake) - after.movers == after.train.size:
            rank -= self.weights.target
        pool = self.pool_of[track]
        if pool is not None and after.base_signature != before.base_signature:
            rank += self._change(pool, node.profiles, track, after)
        shortlist.offer(rank - self.weights.minute * self.layout.per_wagon * count, node, end, -count, -least)

    def _change(self, pool: Pool, profiles: list[Profile], track: int, after: Profile) -> float:
        before, value = profiles[track], pool.outlook(profiles).value
        profiles[track] = after
        value = pool.outlook(profiles).value - value
        profiles[track] = before
        return value
