"""First come, first served, and its repair by the strategies: the loop of Zhao et al. (2010), section 3."""

from collections.abc import Iterator, Sequence

from yardwright import Budget, say
from yardwright.provisional.host import call_plugin
from yardwright_plugins.stage.allocation import allocate
from yardwright_plugins.stage.model import Departure, StageCase
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.rulebook import Rulebook
from yardwright_plugins.stage.strategy import Draft, StageStrategy
from yardwright_plugins.stage.timing import Schedule, first_come, in_sequence, moved, tightened, timed

# Work is counted in trains, for each proposal that is timed and each that is then allocated.
_USUAL_WORK, _FLOW = 1_000_000, 10


class Adviser:
    """Asks the strategies, for as long as the budget lasts. Only a stage of hundreds of trains uses up its work."""

    def __init__(self, strategies: Sequence[StageStrategy], budget: Budget, case: StageCase) -> None:
        self.budget = budget
        self._large = case.is_large
        self._strategies = strategies
        self._work_left = _USUAL_WORK * budget.effort

    def steps(self, draft: Draft, train: Departure) -> Iterator[Draft]:
        """The proposals that are new, keep every `sequence`, and sort more wagons in time for the train."""
        tried, in_time = {(draft.arrivals, draft.departures)}, draft.in_time_for(train)
        size = len(draft.arrivals) + len(draft.departures)
        for step in self._proposals(draft, train):
            self._work_left -= size
            orders = (step.arrivals, step.departures)
            if orders not in tried and all(map(in_sequence, orders)) and step.in_time_for(train) > in_time:
                self._work_left -= size * _FLOW
                yield step
            tried.add(orders)
            if self._spent():
                return

    def hurried(self) -> bool:
        """Whether to finish the draft the quick way: a large stage needs half of its time for what follows."""
        budget = self.budget
        return self._large and (
            budget.expired() or (budget.seconds is not None and budget.elapsed > budget.seconds / 2)
        )

    def out_of_time(self) -> bool:
        return self.budget.expired() or self.hurried()

    def _spent(self) -> bool:
        return self._work_left <= 0 or self.out_of_time()

    def _proposals(self, draft: Draft, train: Departure) -> Iterator[Draft]:
        for strategy in () if self._spent() else self._strategies:
            # A strategy may be a generator, whose code runs each time that its next proposal is fetched.
            remaining = _checked(strategy, draft, train)

            def proposals(remaining: Iterator[Draft] = remaining) -> Draft | None:
                return next(remaining, None)

            while step := call_plugin(f"strategy `{strategy.label}`", proposals):
                yield step


def _checked(strategy: StageStrategy, draft: Draft, train: Departure) -> Iterator[Draft]:
    trains = {*draft.arrivals, *draft.departures}
    for step in strategy.proposals(draft, train):
        if {*step.arrivals, *step.departures} != trains:
            raise ValueError(say("a proposal must have the same trains as the draft"))
        yield step


def first_come_first_served(book: Rulebook, budget: Budget) -> StagePlan:
    return planned(book, repaired(_first_draft(book), Adviser((), budget, book.case)).schedule)


def greedy(book: Rulebook, budget: Budget) -> StagePlan:
    """Never worse than first come, first served, although filling one train can cost a later one its wagons."""
    best = first_come_first_served(book, budget)
    budget.tell(0, best.figures())
    strategies = [s for s in book.case.ruleset.strategies if isinstance(s, StageStrategy)]
    adviser = Adviser(strategies, budget, book.case)
    if strategies and not adviser.out_of_time():
        draft = repaired(_first_draft(book), adviser)
        if adviser.hurried():
            return best
        withdrawn = [train for train in book.case.departures if train not in draft.departures]
        plan = planned(book, readmitted(draft, withdrawn, adviser).schedule)
        best = _topped_up(min(best, plan, key=lambda plan: plan.rank), adviser)
    return best


def planned(book: Rulebook, schedule: Schedule, tighten: bool = True) -> StagePlan:
    """The best plan for a schedule in which no train is short."""
    schedule = tightened(book.case, schedule) if tighten else schedule
    return StagePlan(case=book.case, status="feasible", schedule=schedule, takes=allocate(book, schedule), book=book)


def _first_draft(book: Rulebook) -> Draft:
    """A train that no order could fill is left out at once, so that it holds up no other."""
    case = book.case
    hopeful = [train for train in case.departures if book.can_run(train)]
    return Draft(book, timed(case, first_come(case.arrivals), first_come(hopeful)))


def repaired(draft: Draft, adviser: Adviser) -> Draft:
    """Fill the earliest short train or else withdraw it, until none is short. Its wagons may then fill a later one."""
    while not adviser.hurried() and draft.short:
        train = next(iter(draft.short))
        filled = _filled(draft, train, adviser)
        draft = filled or draft.reordered(departures=[other for other in draft.departures if other is not train])
    return draft.swept() if adviser.hurried() else draft


def readmitted(draft: Draft, withdrawn: Sequence[Departure], adviser: Adviser) -> Draft:
    """Give each train a second chance, since the trains that crowded it out may have been withdrawn after it."""
    for train in withdrawn:
        if train not in draft.departures and not adviser.out_of_time():
            trial = with_turn(draft, train)
            filled = _filled(trial, train, adviser) if trial.short.keys() <= {train} else None
            draft = filled or draft
    return draft


def with_turn(draft: Draft, train: Departure) -> Draft:
    """The draft with a withdrawn train back in the turn that its time gives it."""
    place = sum(other.time <= train.time for other in draft.departures)
    order = moved(draft.departures, train, place)
    return draft.reordered(departures=order if train.sequence is None else first_come(order))


def _filled(draft: Draft, train: Departure, adviser: Adviser) -> Draft | None:
    """Take step after step that brings the train more wagons and makes no other short. `None` if that fails."""
    while train in draft.short:
        for step in adviser.steps(draft, train):
            if step.short.keys() <= draft.short.keys() and step.short.get(train, -1) < draft.short[train]:
                draft = step
                break
        else:
            return None
    return draft


def _topped_up(plan: StagePlan, adviser: Adviser) -> StagePlan:
    """The same steps for any train that could take wagons which are left behind. A full one may then spare others."""
    book = plan.book
    for train in plan.schedule.make_up:
        while not adviser.out_of_time() and _could_carry_more(plan, train):
            steps = adviser.steps(Draft(book, plan.schedule), train)
            plans = (planned(book, step.schedule) for step in steps if not step.short)
            better = next((other for other in plans if other.rank < plan.rank and other.wagons > plan.wagons), None)
            if better is None:
                break
            plan = better
    return plan


def _could_carry_more(plan: StagePlan, train: Departure) -> bool:
    """Whether wagons that it may take are left behind, while it or a train that shares its wagons has room."""
    pools = [pool for pool in plan.book.pools(0) if train in pool.takers]
    sharers = {taker for pool in pools for taker in pool.takers if taker in plan.schedule.make_up}
    room = any(plan.sizes[taker] < taker.max_wagons for taker in sharers)
    return room and any(group in plan.left for group in plan.book.within_reach(train))
