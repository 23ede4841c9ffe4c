"""Why a stage's plan is as it is: for a withdrawn train, for any other train, or for a block."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from yardwright import Budget, Cell, Fault, InputError, Progress, Report, Spellings, plain, say, suggest
from yardwright_plugins.stage.greedy import planned
from yardwright_plugins.stage.model import Arrival, Departure, StageCase, Train, Work
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.reasons import names, train_names, why_withdrawn
from yardwright_plugins.stage.timing import Job

_EFFORT = 0.15
"""Of a usual search, for each withdrawn train."""


def explain(plan: StagePlan, about: Sequence[str], budget: Budget) -> Report:
    case = plan.case
    known = train_names(case) + [group.block for group in case.groups]
    about = [Spellings(known).find(name) or name for name in about]
    if unknown := [name for name in about if name not in known]:
        causes = (say("no train or block `{}`", name) + suggest(name, known) for name in unknown)
        raise InputError(*(Fault("", "", cause) for cause in causes))
    withdrawn = [train for train in plan.withdrawn if not about or any(map(train.is_called, about))]
    notes = []
    for done, train in enumerate(withdrawn):
        notes.append(say("{} is withdrawn: {}.", train.label, why_withdrawn(plan, train)))
        notes.append(_price(plan, train, _share(budget, done, len(withdrawn))))
    for name in about:
        notes += [line for t in plan.schedule.make_up if t.is_called(name) for line in _departure(plan, t)]
        notes += [line for t in case.arrivals if t.is_called(name) for line in _arrival(plan, t)]
        notes += _block(plan, name)
    facts: list[tuple[str, Cell]] = [
        (say("Trains run"), say("{} of {}", plan.trains, len(case.departures))),
        (say("Wagons sent"), plain(plan.wagons)),
    ]
    return Report(case.name, facts, notes=notes or [say("Every train runs. Name a train or a block to ask about it.")])


def _share(budget: Budget, done: int, searches: int) -> Budget:
    """An even part of what is left. Its search stops when the whole does."""
    seconds = None if budget.seconds is None else max(0, budget.seconds - budget.elapsed) / (searches - done)

    def relay(progress: Progress) -> bool:
        budget.tell((done + progress.done) / searches, {})
        return budget.expired()

    share = replace(budget, seconds=seconds, effort=budget.effort * _EFFORT, progress=relay)
    share.stopped = budget.stopped
    return share


def _price(plan: StagePlan, train: Departure, budget: Budget) -> str:
    """Plan again with this train ranked above all else, and say what is lost."""
    if not plan.book.can_run(train):
        return say("No order of work lets {} run.", train.label)
    if plan.case.is_large and budget.expired():
        return say("There was no time left to find what running {} would cost.", train.label)
    from yardwright_plugins.stage.joint import joint

    other = joint(planned(plan.book.insisting_on(train), plan.schedule), budget)
    if train not in other.schedule.make_up:
        phrase = "No order of work lets {} run." if other.search["proved"] else "No order was found that lets {} run."
        return say(phrase, train.label)
    lost = [rival for rival in plan.schedule.make_up if rival not in other.schedule.make_up]
    phrase = "{} can run if {} is withdrawn." if len(lost) == 1 else "{} can run if {} are withdrawn."
    condition = say(phrase, train.label, names(lost, say)) if lost else say("{} can run.", train.label)
    return f"{condition} " + say("The best such plan found has {}, against {} now.", _outcome(other), _outcome(plan))


def _outcome(plan: StagePlan) -> str:
    return say("{} wagons on {} trains with {} h of mean dwell", plan.wagons, plan.trains, plan.mean_dwell_hours)


def _departure(plan: StagePlan, train: Departure) -> Iterator[str]:
    job, clock = plan.schedule.make_up[train], plan.case.when
    phrase = "{} leaves at {} with {} wagons. It is made up from {} to {}, and its last wagons are sorted at {}."
    times = map(clock, (job.start, job.finish, plan.earliest_start(train)))
    yield say(phrase, train.label, clock(train.time), plan.sizes[train], *times)
    if job.wait:
        after = [t for t, j in plan.schedule.make_up.items() if t is not train and _meets(j, job.finish, train.due)]
        cause = _in_the_way(plan.case, "make_up", after, job.finish, train.due)
        yield say("{} then waits {} min for its inspection: {}.", train.label, job.wait, cause)
    if room := train.max_wagons - plan.sizes[train]:
        yield say("{} has room for {} more: {}.", train.label, room, _why_not_full(plan, train))


def _why_not_full(plan: StagePlan, train: Departure) -> str:
    start = plan.schedule.make_up[train].start
    its = plan.book.groups_for[train]
    in_time = [group for group in its if plan.schedule.sorted_at(group) <= start]
    wagons = sum(group.wagons for group in in_time)
    text = say("{} wagons that it may take are sorted when its make-up starts", wagons)
    if rivals := [taker for taker, group in plan.takes if group in in_time and taker is not train]:
        text += say("; it shares them with {}", names(rivals, say, near=train.time))
    return text


def _arrival(plan: StagePlan, train: Arrival) -> Iterator[str]:
    job, clock = plan.schedule.break_up[train], plan.case.when
    yield say(
        "{} arrives at {}, and is broken up from {} to {}.",
        train.label,
        *map(clock, (train.time, job.start, job.finish)),
    )
    if job.wait:
        ahead = [t for t, j in plan.schedule.break_up.items() if t is not train and _meets(j, train.ready, job.start)]
        cause = _in_the_way(plan.case, "break_up", ahead, train.ready, job.start)
        yield say("{} waits {} min after its inspection: {}.", train.label, job.wait, cause)
    if takers := [taker for taker, group in plan.takes if group.arrival is train]:
        phrase = "The wagons of {} go on {}, so its break-up must finish by {}."
        yield say(phrase, train.label, names(takers, say), clock(plan.latest_finish(train)))
    if left := [say("{} of block {}", n, group.block) for group, n in plan.left.items() if group.arrival is train]:
        yield say("Of the wagons of {}, {} stay to the end.", train.label, say(", ").join(left))


def _meets(job: Job, begin: float, end: float) -> bool:
    return job.start < end and begin < job.finish


def _in_the_way(case: StageCase, work: Work, others: Sequence[Train], begin: float, end: float) -> str:
    causes = [say("the stage starts at {}", case.when(0))] if begin < 0 else []
    causes += [
        say("work stops from {} until {}", case.when(a), case.when(b))
        for a, b in case.closed(work)
        if a < end and begin < b
    ]
    causes += [say("that time goes to {}", names(others, say))] if others else []
    return say("; ").join(causes) or say("the plan has it so")


def _block(plan: StagePlan, block: str) -> Iterator[str]:
    groups = [group for group in plan.case.groups if group.block == block]
    if not groups:
        return
    wagons, left = sum(group.wagons for group in groups), sum(plan.left.get(group, 0) for group in groups)
    takers = [taker for taker, group in plan.takes if group.block == block]
    if takers:
        phrase = "Block {} has {} wagons: {} are sent, on {}, and {} stay to the end."
        yield say(phrase, block, wagons, wagons - left, names(takers, say), left)
    else:
        yield say("Block {} has {} wagons: 0 are sent, and {} stay to the end.", block, wagons, left)
    if not any(map(plan.case.takers, groups)):
        yield say("No departure takes block {}.", block)
