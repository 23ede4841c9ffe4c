"""What a dispatcher reads: the break-up, make-up and allocation tables of Zhao et al. (2010)."""

from collections import Counter
from collections.abc import Iterator

from yardwright import Cell, Report, Say, Table, plain, speaker
from yardwright_plugins.stage.model import Group
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.reasons import why_withdrawn
from yardwright_plugins.stage.timing import by_start


def report(plan: StagePlan, lang: str) -> Report:
    say = speaker(lang, "stage")
    tables = [table(plan, say) for table in (_break_up, _make_up, _allocation, _takes, _blocks)]
    notes = [say("{} is withdrawn: {}", train.label, why_withdrawn(plan, train, say)) for train in plan.withdrawn]
    return Report(plan.case.name, [(say(label), value) for label, value in _facts(plan, say)], tables, notes)


def _facts(plan: StagePlan, say: Say) -> Iterator[tuple[str, Cell]]:
    case, search = plan.case, plan.search
    if plan.status == "optimal":
        yield "Status", say("optimal: no legal plan is better")
    elif search.get("proved"):
        yield "Status", say("feasible; proved best in {}", say(", ").join(map(say, search["proved"])))
    else:
        yield "Status", say("feasible")
    yield "Stage", say("{} to {}", *map(case.dated_clock if case.start_date else case.clock, (0, case.end)))
    yield "Trains run", say("{} of {}", plan.trains, len(case.departures))
    yield "Wagons sent", say("{} of {}", plan.wagons, sum(group.wagons for group in case.groups))
    if "wagons_bound" in search:
        yield "Bound", say("no plan sends more than {} wagons", search["wagons_bound"])
    yield "Mean dwell", say("{} h", plan.mean_dwell_hours)
    yield "Ruleset", case.ruleset.name
    if "name" in search:
        yield "Search", say("{}, {} s", search["name"], search.get("seconds", 0))


def table(name: str, title: str, columns: list[str], rows: list[list[Cell]], say: Say, detail: bool = False) -> Table:
    return Table(name, say(title), [say(column) for column in columns], rows, detail=detail)


def _break_up(plan: StagePlan, say: Say) -> Table:
    clock = plan.case.when
    columns = ["Turn", "Train", "Arrives", "Engine", "Start", "Finish", "Wait to break up", "Latest finish"]
    rows: list[list[Cell]] = [
        [turn, t.name, clock(t.time), j.engine, clock(j.start), clock(j.finish), j.wait, clock(plan.latest_finish(t))]
        for turn, (t, j) in enumerate(by_start(plan.schedule.break_up), 1)
    ]
    return table("break_up", "Break-up, as early as can be", columns, rows, say)


def _make_up(plan: StagePlan, say: Say) -> Table:
    clock = plan.case.when
    columns = ["Turn", "Train", "Leaves", "Engine", "Start", "Finish", "Wait to leave", "Earliest start"]
    rows: list[list[Cell]] = [
        [turn, t.name, clock(t.time), j.engine, clock(j.start), clock(j.finish), j.wait, clock(plan.earliest_start(t))]
        for turn, (t, j) in enumerate(by_start(plan.schedule.make_up), 1)
    ]
    return table("make_up", "Make-up, as late as can be", columns, rows, say)


def _allocation(plan: StagePlan, say: Say) -> Table:
    rows: list[list[Cell]] = []
    for train in plan.case.departures:
        limits = f"{train.min_wagons}–{train.max_wagons}" if train.min_wagons < train.max_wagons else train.max_wagons
        takes = ", ".join(f"{source(group, say)}/{group.block}/{wagons}" for group, wagons in plan.load(train))
        runs = train in plan.schedule.make_up
        rows.append([train.label, plan.sizes[train], plain(limits), takes if runs else say("withdrawn")])
    return table("allocation", "Allocation", ["Train", "Wagons", "Needs", "Takes (from/block/wagons)"], rows, say)


def _takes(plan: StagePlan, say: Say) -> Table:
    """The allocation again, a row for each take, to sort and sum in a spreadsheet."""
    rows: list[list[Cell]] = [
        [train.label, source(group, say), group.block, wagons, round(train.time - group.time, 2)]
        for train in plan.case.departures
        for group, wagons in plan.load(train)
    ]
    return table("takes", "Wagon flows", ["Train", "From", "Block", "Wagons", "Dwell (min)"], rows, say, detail=True)


def _blocks(plan: StagePlan, say: Say) -> Table:
    wagons: Counter[str] = Counter()
    left: Counter[str] = Counter()
    for group in plan.case.groups:
        wagons[group.block] += group.wagons
        left[group.block] += plan.left.get(group, 0)
    rows: list[list[Cell]] = [[block, n, n - left[block], left[block]] for block, n in sorted(wagons.items())]
    return table("blocks", "Blocks", ["Block", "Wagons", "Sent", "Left behind"], rows, say, detail=True)


def source(group: Group, say: Say) -> str:
    return group.source or say("sorted")
