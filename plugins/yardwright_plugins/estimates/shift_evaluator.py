"""The evaluator of `runs` for a whole shift: it also assigns and serves wagons, and proposes hooks for every engine."""

from collections.abc import Callable

from yardwright.provisional.moves import End, Move, Rake, State, with_forms
from yardwright.provisional.search import Node, Shortlist, Sketch, Subproblem
from yardwright_plugins.estimates.evaluator import RunsEvaluator
from yardwright_plugins.estimates.ranking import Ranked, Ranking
from yardwright_plugins.estimates.shift_ranking import ShiftRanking
from yardwright_plugins.estimates.sketch_search import Sketcher, can_sketch
from yardwright_plugins.estimates.sketch_site import Site
from yardwright_plugins.estimates.survey import Survey


class ShiftEvaluator(RunsEvaluator):
    def __init__(self, problem: Subproblem, tuning: dict[str, float]) -> None:
        super().__init__(problem, tuning)
        assert isinstance(self.ranking, ShiftRanking)
        self.shift = self.ranking
        forecast = self.shift.forecast
        self.forecast_work = 0.5 + (len(forecast.errands) * (1 + self.shift.fleet) / 20 if forecast else 0.0)
        self.random, self.keeps_wagons = problem.random, problem.intensify

    def sketches(self, start: State, work: float, stop: Callable[[], bool]) -> list[Sketch]:
        site = Site(self.survey, self.goals, self.ways, self.begin(start), self.shunting.engines)
        if not can_sketch(site):
            return []
        self.work += work
        sketcher = Sketcher(site, [cost / self.weights.minute for cost in self.shift.waiting], self.random)
        return sketcher.run(work, self.keeps_wagons, stop)

    def ranking_for(self, problem: Subproblem, survey: Survey) -> Ranking:
        return ShiftRanking(problem, survey, self.goals)

    def begin(self, start: State) -> State:
        base, actual = self.layout.base, self.survey.actual
        firsts = {base[way.first]: way.first for way in self.ways}
        return with_forms(start, {actual[shown]: firsts.get(base[shown], shown) for shown in actual})

    def settle(self, state: State) -> State:
        return self.shift.visits.settle(state)

    def evaluate(self, state: State, before: Node | None) -> Node:
        self.work += self.forecast_work
        return super().evaluate(state, before)

    def propose(self, node: Node, shortlist: Shortlist) -> None:
        assert isinstance(node, Ranked)
        for engine in self.shift.engines:
            super().propose(node if engine == node.state.engine else self._for_engine(node, engine), shortlist)

    def _for_engine(self, node: Ranked, engine: int) -> Ranked:
        view = Ranked(node.state.for_engine(engine), node.profiles, node.strings[engine])
        view.rank, view.digging, view.keep_clear, view.links = (
            node.rank + node.foreseen,
            node.digging,
            node.keep_clear,
            node.links,
        )
        view.strings, view.pending, view.first_stops = node.strings, node.pending, node.first_stops
        view.remaining, view.next_start = node.remaining, node.next_start
        view.dissent, view.needs_barrier, view.allowed = node.dissent, node.needs_barrier, node.allowed
        return view

    def minutes_to(self, node: Ranked, end: End, travel: float) -> float:
        """No hook starts before this one, so its wait also idles each other engine that is free by then."""
        state, resources = node.state, node.state.resources
        assert resources is not None
        # The node's rank already counts the wait until the next errand can start.
        idle_until = max(resources.set_off, node.next_start)
        free = max(state.now, idle_until)
        ready = max(max(node.profiles[end.track].ready, resources.ready[end.track]), state.ledger.reopens[end.track])
        start = max(max(free, ready - travel), resources.free_from[self.layout.of_track(end.track)])
        minutes = start - free + travel
        for number in self.shift.engines:
            if number != state.engine:
                minutes += max(start - max(resources.engines[number].free, idle_until), 0.0)
        return minutes

    def favour(self, node: Ranked, end: End) -> float:
        first = (
            bool(node.first_stops)
            and node.first_stops[node.state.engine] == self.layout.sidings[end.track].ends[0].place
        )
        return -self.weights.first_errand if first else 0.0

    def propose_services(self, node: Ranked, end: End, rank: float, shortlist: Shortlist) -> None:
        if node.profiles[end.track].rake:
            return
        string, offered = node.state.string, list[int]()
        for share in node.held.shares:
            goal = share.goal
            if goal.coupled and goal.allows[end.track] and goal.service not in offered:
                offered.append(goal.service)
                wagons, saved = list[int](), 0.0
                for wagon in string[-goal.at_once :]:
                    own = self.goals.of[ord(wagon)].goal
                    if own is not None and own.service == goal.service and own.allows[end.track]:
                        wagons.append(self.layout.base[ord(wagon)])
                        saved += self.shift.visits.value[own.number] / own.size
                if wagons:
                    minutes = float(self.layout.services[goal.service].duration(len(wagons)))
                    move = Move(do="service", track=end.track, service=goal.service, wagons=tuple(wagons))
                    shortlist.offer_service(
                        rank + self.weights.minute * minutes - saved - self.weights.run / 2, node, end, move
                    )

    def served_by(self, track: int, dropped: Rake) -> float:
        saved = 0.0
        for wagon in dropped:
            goal = self.goals.of[ord(wagon)].goal
            if goal is not None and goal.service >= 0 and not goal.coupled and goal.allows[track]:
                saved += self.shift.visits.value[goal.number] / goal.size
        return saved


def most_promising(problem: Subproblem, tuning: dict[str, float]) -> ShiftEvaluator:
    """Of a few evaluators, each with its own choice of wagons, the one whose forecast from the start is best.

    Which order gets the wagons of a late train, or those that must be washed, can matter more than any hook.
    """
    drawn = [ShiftEvaluator(problem, tuning)]
    if drawn[0].shift.forecast is None or not problem.shunting.has_services or problem.first or problem.intensify:
        return drawn[0]
    drawn += [ShiftEvaluator(problem, tuning) for _ in range(int(problem.random.random() * tuning["draws"]))]
    prospects = [
        (-len(one.goals.trains), one.evaluate(one.settle(one.begin(problem.start)), None).rank) for one in drawn
    ]
    best = drawn[prospects.index(min(prospects))]
    best.work = sum([one.work for one in drawn])
    return best
