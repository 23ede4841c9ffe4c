"""What would follow if the dispatcher exchanged two trains' turns (Chen et al. 2017)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

from yardwright import Budget, Cell, Fault, InputError, Report, Spellings, Table, say, suggest
from yardwright_plugins.stage.greedy import Adviser, planned, readmitted, repaired, with_turn
from yardwright_plugins.stage.model import Arrival, Departure, StageCase, Train, tidy
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.reasons import names, train_names
from yardwright_plugins.stage.strategy import Draft
from yardwright_plugins.stage.timing import Job, T, by_start, in_sequence, swapped


def explain_swap(plan: StagePlan, pair: tuple[str, str], budget: Budget) -> Report:
    one, other = _trains(plan.case, pair)
    now = Draft(plan.book, plan.schedule)
    early = isinstance(one, Arrival)
    if early:
        then = now.reordered(arrivals=swapped(now.arrivals, one, other))
    else:
        absent = [train for train in plan.withdrawn if train in (one, other)]
        then = now.reordered(departures=swapped(reduce(with_turn, absent, now).departures, one, other))
    before: Mapping[Any, Job] = now.schedule.break_up if early else now.schedule.make_up
    after: Mapping[Any, Job] = then.schedule.break_up if early else then.schedule.make_up

    unaided = Adviser((), budget, plan.case)
    outcome = repaired(then, unaided)
    rescued = readmitted(outcome, [train for train in plan.withdrawn if train not in then.short], unaided)
    result = planned(plan.book, rescued.schedule, tighten=False)
    short = [train for train in then.departures if train not in outcome.departures]
    phrase = "the break-ups of {} and {}" if early else "the make-ups of {} and {}"
    facts: list[tuple[str, Cell]] = [
        (say("Swap"), say(phrase, one.label, other.label)),
        (say("Knock-on delay"), say("{} min", knock_on(before, after, (one, other), early))),
        (say("Left short"), names(short, say) or say("none")),
        (say("Trains run"), say("{}, against {} now", result.trains, plan.trains)),
        (say("Wagons sent"), say("{}, against {} now", result.wagons, plan.wagons)),
    ]
    notes = [*_shortages(then, short), *_remarks(plan, then, result)]
    return Report(plan.case.name, facts, [_changes(plan.case, before, after, (one, other))], notes)


def _trains(case: StageCase, pair: tuple[str, str]) -> tuple[Train, Train]:
    known = train_names(case)
    spellings = Spellings(known)
    pair = (spellings.find(pair[0]) or pair[0], spellings.find(pair[1]) or pair[1])
    causes = [say("no train `{}`", name) + suggest(name, known) for name in pair if name not in known]
    for trains in (case.arrivals, case.departures):
        ones, others = ([train for train in trains if train.is_called(name)] for name in pair)
        if len(ones) == len(others) == 1 and ones != others:
            return ones[0], others[0]
        for found in (found for found in (ones, others) if ones and others and len(found) > 1):
            labels = say(", ").join(train.label for train in found)
            causes.append(say("train `{}` runs on several days; name one of these: {}", found[0].name, labels))
    causes = causes or [say("name two different arrivals, or two different departures")]
    raise InputError(*(Fault("", "--swap", cause) for cause in causes))


def knock_on(before: Mapping[T, Job], after: Mapping[T, Job], pair: tuple[T, T], early: bool) -> float:
    """The most by which the pair's work as a whole, or any other train's, is pushed: later if `early`, else earlier."""

    def edge(jobs: Mapping[T, Job], trains: Iterable[T]) -> float:
        return max(jobs[train].finish if early else -jobs[train].start for train in trains if train in jobs)

    units: list[tuple[T, ...]] = [(train,) for train in before if train not in pair]
    if any(train in before for train in pair):
        units.append(pair)
    return tidy(max([0, *(edge(after, unit) - edge(before, unit) for unit in units)]))


def _changes(case: StageCase, before: Mapping[T, Job], after: Mapping[T, Job], pair: tuple[T, T]) -> Table:
    rows: list[list[Cell]] = []
    for turn, (train, job) in enumerate(by_start(after), 1):
        old = before.get(train)
        if old is None:
            rows.append([turn, train.label, say("withdrawn"), case.when(job.start), None, None, job.wait])
        elif old.start != job.start or train in pair:
            starts = case.when(old.start), case.when(job.start)
            rows.append([turn, train.label, *starts, tidy(job.start - old.start), old.wait, job.wait])
    columns = ["New turn", "Train", "Start", "New start", "Moved (min)", "Wait", "New wait"]
    return Table("swap", say("Trains that move"), list(map(say, columns)), rows)


def _shortages(draft: Draft, short: Sequence[Departure]) -> Iterator[str]:
    for train in short:
        start = draft.schedule.make_up[train].start
        if start < 0:
            yield say("{} would be withdrawn: its make-up would start before the stage does.", train.label)
        else:
            phrase = "{} would be short, and so withdrawn: it would have {} of {} wagons at {}."
            wagons = train.min_wagons - draft.short.get(train, 0)
            yield say(phrase, train.label, wagons, train.min_wagons, draft.case.when(start))


def _remarks(plan: StagePlan, draft: Draft, result: StagePlan) -> Iterator[str]:
    if gained := [train for train in plan.withdrawn if train in result.schedule.make_up]:
        yield say("{} could then run.", names(gained, say))
    if not (in_sequence(draft.arrivals) and in_sequence(draft.departures)):
        yield say("The swap goes against the trains' `sequence`, which would have to change.")
