"""Why a train is withdrawn: the first cause that is enough by itself."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from yardwright import Say
from yardwright import say as in_this_run
from yardwright_plugins.stage.model import Departure, Group, StageCase, Train
from yardwright_plugins.stage.timing import last_start

if TYPE_CHECKING:
    from yardwright_plugins.stage.plan import StagePlan

_MOST_NAMES = 5


def why_withdrawn(plan: StagePlan, train: Departure, say: Say = in_this_run) -> str:
    case, needs = plan.case, train.min_wagons
    last, reach = last_start(case, train), plan.book.within_reach(train)
    if last < 0:
        return say("its make-up would have to start at {}, before the stage does", case.when(last))
    if _wagons(reach) < needs:
        first = say("at most {} of {} wagons can reach it", _wagons(reach), needs)
        return say("; ").join([first, *_out_of_reach(plan, train, say)])
    reached = set(reach)
    ahead = {
        (taker, group): n for (taker, group), n in plan.takes.items() if group in reached and taker.time <= train.time
    }
    if (wagons := _wagons(reach) - sum(ahead.values())) < needs:
        return _taken(wagons, train, ahead, say)
    in_time = dict.fromkeys(group for group in reach if plan.schedule.sorted_at(group) <= last)
    if (wagons := _wagons(in_time) - sum(n for (_, group), n in ahead.items() if group in in_time)) < needs:
        queue = names((group.arrival for group in reach if group.arrival and group not in in_time), say)
        phrase = "only {} of the {} wagons that it needs are sorted and free by {}; the break-up of {} comes too late"
        return say(phrase, wagons, needs, case.when(last), queue)
    spare = {group: plan.left[group] for group in in_time if group in plan.left}
    if sum(spare.values()) < needs:
        return _taken(sum(spare.values()), train, [pair for pair in plan.takes if pair[1] in in_time], say)
    return _no_engine(plan, train, spare, say)


def _taken(left: int, train: Departure, takes: Iterable[tuple[Departure, Group]], say: Say) -> str:
    rivals = names((taker for taker, _ in takes), say, near=train.time)
    return say("{} of the {} wagons that it needs are left; the others go on {}", left, train.min_wagons, rivals)


def _out_of_reach(plan: StagePlan, train: Departure, say: Say) -> Iterator[str]:
    book = plan.book
    refused: Counter[tuple[str, str]] = Counter()
    for (taker, group), refusal in book.refusals.items():
        if taker is train:
            refused[refusal] += group.wagons
    for (rule, reason), wagons in refused.items():
        yield say("{} keeps {} more from it ({})", rule, wagons, reason)
    last = last_start(plan.case, train)
    late = [g for g in book.groups_for[train] if g.wagons and book.first_sorted[g] > last]
    if late:
        first = min(late, key=book.first_sorted.__getitem__)
        phrase = "the next are on {}, which cannot be sorted until {}, {} min too late"
        yield say(phrase, first.source, plan.case.when(book.first_sorted[first]), book.first_sorted[first] - last)


def _no_engine(plan: StagePlan, train: Departure, spare: dict[Group, int], say: Say) -> str:
    """The spare wagons are enough. Is an engine free between their sorting and the train's inspection?"""
    case, jobs = plan.case, plan.schedule.make_up
    gathered, wagons = 0.0, 0
    for group in sorted(spare, key=plan.schedule.sorted_at):
        if wagons < train.min_wagons:
            gathered, wagons = plan.schedule.sorted_at(group), wagons + spare[group]
    closed = case.closed("make_up")
    for start in (gathered, *(job.finish for job in jobs.values()), *(end for _, end in closed)):
        finish = start + train.minutes
        if start < gathered or finish > train.due:
            continue
        busy = {job.engine for job in jobs.values() if job.start < finish and start < job.finish}
        free = len(busy) < case.engines["make_up"] and not any(a < finish and start < b for a, b in closed)
        in_turn = not any(
            (other.goes_before(train) and job.start > start) or (train.goes_before(other) and job.start < start)
            for other, job in jobs.items()
        )
        if free and in_turn:
            return say("the plan leaves it out, though wagons and an engine are free at {}", case.when(start))
    between = case.when(gathered), case.when(train.due)
    return say("it has no turn on a make-up engine between {}, when its wagons are sorted, and {}", *between)


def names(trains: Iterable[Train], say: Say, near: float = 0) -> str:
    """Of many trains, only those nearest to this time are named."""
    listed = sorted(dict.fromkeys(trains), key=lambda train: abs(train.time - near))
    shown = say(", ").join(train.label for train in sorted(listed[:_MOST_NAMES], key=lambda train: train.time))
    return say("{} and {} more", shown, len(listed) - _MOST_NAMES) if len(listed) > _MOST_NAMES else shown


def train_names(case: StageCase) -> list[str]:
    """Every name by which a user may ask about a train."""
    trains = (*case.arrivals, *case.departures)
    dated = [f"{train.name}@{train.day}" for train in trains if train.day is not None]
    return [*(train.name for train in trains), *(train.label for train in trains if train.comes_back), *dated]


def _wagons(groups: Iterable[Group]) -> int:
    return sum(group.wagons for group in groups)
