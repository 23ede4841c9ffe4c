"""Learning from the hooks that rules refuse.

When a rule refuses a hook that the pass wanted, the same hook is tried with one thing changed. A change that satisfies
the rule is a lesson: the rule's label, and the remedy. Later passes ask that rule, and only that one, where else they
will need the remedy. A lesson only guides the search, since each real step is judged as it is made.
"""

from collections.abc import Hashable
from contextlib import suppress
from random import Random
from typing import Final, NamedTuple

from yardwright import PluginError, Step
from yardwright.provisional.host import Answerer
from yardwright.provisional.moves import End, Rake, Shunting, State, begin
from yardwright.provisional.search import Beam, Candidate, Subproblem, estimates_of, evaluator_of
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.probes import Probes, allowed, probes_of

# The remedies.
TRIPS: Final = "take fewer wagons at a time"
BARRIER: Final = "keep other wagons next to the engine"
FIRST_GO: Final = "get the work done before the rule remembers too much"

MOST_BARRIERS: Final = 3
MOST_SPARES: Final = 4
MOST_ROUTES: Final = 12
MOST_REMEMBERED: Final = 100_000
TRIALS: Final = 6  # how many of one rule's refusals a pass looks into


class Lesson(NamedTuple):
    """For a barrier: so many `wagons` like `spare` let the engine pick `wagon` from `track`."""

    remedy: str
    rule: str
    wagons: int = 0
    engine: int = 0
    track: int = 0
    wagon: str = ""
    spare: str = ""


class Lessons:
    """What follows from some lessons. It depends on them and the case alone, so it is the same in every process."""

    def __init__(self, probes: Probes, learnt: tuple[Hashable, ...]) -> None:
        self.probes, self.layout, rules = probes, probes.layout, probes.rules
        self.known: dict[tuple[str, str], Lesson] = {}
        for lesson in learnt:
            if isinstance(lesson, Lesson):
                self.known.setdefault((lesson.remedy, lesson.rule), lesson)
        self.on_trips = [rule for rule in rules.on_step if (TRIPS, rule.label) in self.known]
        self.on_memory = [rule for rule in rules.on_step if (FIRST_GO, rule.label) in self.known]
        self._engine = next((lesson.engine for lesson in self.known.values() if lesson.remedy == TRIPS), 0)
        self._carried: dict[int, dict[Rake, bool]] = {}
        self._asked = 0
        self.barriers = 0  # how many wagons must stand between the engine and what it may not come near
        self.needs_barrier = [False] * len(rules.wagons)
        self.shields = [True] * len(rules.wagons)  # the wagons that will do as a barrier
        self.barred: list[int] = []  # the tracks that the engine may work only through one
        for lesson in self.known.values():
            if lesson.remedy == BARRIER:
                self._find_barriers(lesson, [r for r in rules.on_haul + rules.on_step if r.label == lesson.rule])

    def _find_barriers(self, lesson: Lesson, rules: list[Answerer]) -> None:
        spares, tracks = lesson.spare * lesson.wagons, range(len(self.layout.sidings))

        def may_pick(track: int, held: Rake, wagon: str) -> bool:
            hauled = (self.probes.rules.wagons_in(held + wagon),)
            picked = (self.probes.step("pick", track, wagon), self.probes.yard(track, wagon, held))
            return all(allowed([rule], hauled if rule.question == "check_haul" else picked) for rule in rules)

        self.barriers = max(self.barriers, lesson.wagons)
        free = [track for track in tracks if may_pick(track, "", lesson.spare)]
        self.barred += [track for track in tracks if track not in free and may_pick(track, spares, lesson.spare)]
        for form in range(len(self.shields)):
            wagon = chr(form)
            self.shields[form] &= may_pick(lesson.track, wagon + spares[1:], lesson.wagon)
            if free and not may_pick(free[0], "", wagon):
                self.needs_barrier[form] |= may_pick(free[0], spares, wagon)

    def carries(self, place: int, track: int, string: Rake) -> bool:
        """Whether the rules about trips would let this string be taken from a place to a track."""
        leg = place * len(self.layout.sidings) + track
        known = self._carried.get(leg)
        if known is None:
            known = self._carried[leg] = {}
        found = known.get(string)
        if found is None:
            self._asked += 1
            if self._asked % MOST_REMEMBERED == 0:
                self._carried = {}
            found = known[string] = _carries(self.probes, self.on_trips, self._engine, place, track, string)
        return found

    def hooks_left(self, state: State, track: int, picked: Rake, dropped: Rake) -> int:
        """Of what the rules that remember would now allow on a track: 1 for the pick, 2 for the drop, 4 for both."""
        pick, drop = self.probes.step("pick", track, picked or dropped), self.probes.step("drop", track, dropped)
        pick.start = pick.finish = drop.start = drop.finish = state.now
        found = allowed(self.on_memory, (pick, state)) + 2 * allowed(self.on_memory, (drop, state))
        if found == 3:
            later = state.copy()
            with suppress(PluginError):
                later.memory = state.rules.remembered((pick, state))
            found += 4 * allowed(self.on_memory, (drop, later))
        return found


def _carries(probes: Probes, rules: list[Answerer], engine: int, place: int, track: int, string: Rake) -> bool:
    """It asks about a yard with no other wagons, so that the answer holds all through a plan."""
    layout, siding = probes.layout, probes.layout.sidings[track]
    yard = State(layout, probes.rules, [""] * len(layout.sidings), place, probes.outset.ledger)
    yard.string, wagons = string, probes.rules.wagons_in(string[-1])
    for end in siding.ends:
        yard.side = end.side
        for route in layout.routes.open(place, end.place, 0, yard.movement())[:MOST_ROUTES]:
            step = Step("drop", siding.track, wagons, 0.0, end.name, route.places)
            if route.course is not None:
                step = probes.hook_step("drop", yard, end, route, string[-1])
            step.engine = layout.engines[engine].name
            if allowed(rules, (step, yard)):
                return True
    return False


class Pupil:
    """Looks into the refusals of one pass."""

    def __init__(self, shunting: Shunting, lessons: Lessons) -> None:
        self.shunting, self.probes, self.known = shunting, lessons.probes, set(lessons.known)
        self._trials: dict[str, int] = {}

    def lesson_from(self, candidate: Candidate, rule: str) -> Lesson | None:
        trials = self._trials[rule] = self._trials.get(rule, 0) + 1
        if trials > TRIALS:
            return None
        state, end, count = candidate.node.state, candidate.end, candidate.count
        lesson = self._fewer(state, end, rule) if (TRIPS, rule) not in self.known else None
        if lesson is None and count and (FIRST_GO, rule) not in self.known and rule in state.rules.memory_of:
            afresh = state.copy()
            afresh.memory = ()
            lesson = Lesson(FIRST_GO, rule) if self._is_allowed(afresh, end, count) else None
        if lesson is None and count and (BARRIER, rule) not in self.known:
            lesson = self._behind_spares(state, end, count, rule)
        if lesson is not None:
            self.known.add((lesson.remedy, rule))
        return lesson

    def _fewer(self, state: State, end: End, label: str) -> Lesson | None:
        rules, string = [rule for rule in state.rules.on_step if rule.label == label], state.string
        if len(string) < 2 or not rules or _carries(self.probes, rules, state.engine, state.at, end.track, string):
            return None
        for size in range(len(string) - 1, 0, -1):
            if _carries(self.probes, rules, state.engine, state.at, end.track, string[-size:]):
                return Lesson(TRIPS, label, engine=state.engine)
        return None

    def _behind_spares(self, state: State, end: End, count: int, rule: str) -> Lesson | None:
        rake = state.rakes[end.track] if end.is_head else state.rakes[end.track][::-1]
        if len(state.string) + min(count, 0) >= MOST_BARRIERS:
            return None
        for size in range(1, MOST_BARRIERS + 1):
            for spare in _spares(self.probes):
                other = state.copy()
                other.string, other.side = spare * size + state.string, end.side
                if self._is_allowed(other, end, count):
                    # A rule that only wants the string longer, say, is not helped by a barrier before a single wagon.
                    for wagon in rake[: min(count, MOST_BARRIERS)] if count > 0 else state.string[count:][:1]:
                        if lesson := self._fewest(Lesson(BARRIER, rule, track=end.track, wagon=wagon, spare=spare)):
                            return lesson
                    return None
        return None

    def _fewest(self, lesson: Lesson) -> Lesson | None:
        """The same with the shortest barrier that lets its wagon be picked, if that needs one at all."""
        probes, end = self.probes, self.probes.layout.sidings[lesson.track].ends[0]
        for size in range(MOST_BARRIERS + 1):
            if self._is_allowed(probes.yard(lesson.track, lesson.wagon, lesson.spare * size), end, 1):
                return lesson._replace(wagons=size) if size else None
        return None

    def _is_allowed(self, state: State, end: End, count: int) -> bool:
        route = self.shunting.routes.first(state.at, end.place, state.blocked, state.movement())
        try:
            return route is not None and isinstance(self.shunting.hook_by(state, end, count, route), State)
        except PluginError:
            return False


@per_search()
def _spares(probes: Probes) -> list[str]:
    """A few wagons that are unlike each other, the lightest first."""
    kinds: dict[tuple[object, ...], str] = {}
    for code in sorted(probes.everything, key=lambda code: float(probes.rules.wagons[ord(code)].tonnes)):
        wagon = probes.rules.wagons[ord(code)]
        kinds.setdefault((wagon.loaded, wagon.type, bool(wagon.commodity), wagon.tags), code)
    return list(kinds.values())[:MOST_SPARES]


def lessons_for(problem: Subproblem) -> Lessons:
    learnt = _scouted(problem.shunting) if problem.lessons is None else problem.lessons
    return _lessons(probes_of(problem.shunting), learnt)


@per_search()
def _lessons(probes: Probes, learnt: tuple[Hashable, ...]) -> Lessons:
    return Lessons(probes, learnt)


@per_search()
def _scouted(shunting: Shunting) -> tuple[Hashable, ...]:
    """For a caller that hands on no lessons: those of one narrow pass. It must not count as any other pass's work."""
    if not shunting.rules.on_step and not shunting.rules.on_haul:
        return ()
    tried, problem = shunting.tried, Subproblem(shunting, begin(shunting), Random(0))
    problem.lessons, problem.orders = (), problem.orders[:12]
    evaluator = evaluator_of(estimates_of(shunting.case)[0], problem)
    Beam(shunting, evaluator, 1, lambda _: False).run(problem.start)
    shunting.tried = tried
    return tuple(evaluator.learnt)
