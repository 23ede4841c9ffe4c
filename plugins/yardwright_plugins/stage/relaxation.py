"""Bounds on the wagons sent, from two easier problems. The solver of the whole stage is slow to find them itself.

A *direction* is a set of departures that share wagons with each other and with no other. With engines left out,
each direction is a small problem of its own, in which what counts is that a train runs whole or not at all. A linear
programme then adds the break-up engines, which all directions share, but lets trains run in part.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor

import networkx as nx
from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]
from ortools.sat.python import cp_model

from yardwright import Budget, PluginError, say
from yardwright_plugins.stage.model import Arrival, Departure, StageCase
from yardwright_plugins.stage.rulebook import Pool, Rulebook
from yardwright_plugins.stage.timing import last_start

_WORK = 0.1
"""CP-SAT's deterministic time for each direction."""
_LONGEST_WAIT = 60
"""In steps of the programme's clock. A break-up that waits longer is given an engine for nothing."""


@dataclass(frozen=True)
class Direction:
    trains: frozenset[Departure]
    most_wagons: int
    trains_needed: int
    """The fewest trains that could carry so many wagons."""
    most_trains: int | None = None
    """A limit that a search sets itself."""


def directions(book: Rulebook, budget: Budget) -> list[Direction]:
    """Those for which there was time."""
    sharing: nx.Graph[Departure] = nx.Graph()
    for pool in book.pools(0):
        nx.add_path(sharing, filter(book.can_run, pool.takers))
    groups = (frozenset(trains) for trains in nx.connected_components(sharing))
    return [_without_engines(book, trains) for trains in groups if not budget.expired()]


def _takers_in_time(case: StageCase, pool: Pool, trains: frozenset[Departure]) -> list[tuple[float, Departure]]:
    takers = [(last_start(case, train), train) for train in pool.takers if train in trains]
    return sorted(takers, key=lambda taker: taker[0])


def _without_engines(book: Rulebook, trains: frozenset[Departure]) -> Direction:
    model = cp_model.CpModel()
    loads: dict[Departure, list[cp_model.IntVar]] = defaultdict(list)
    for pool in book.pools(0):
        taken = []
        for start, train in _takers_in_time(book.case, pool, trains):
            taken.append(model.new_int_var(0, train.max_wagons, ""))
            loads[train].append(taken[-1])
            model.add(sum(taken) <= sum(group.wagons for group in pool.groups if book.first_sorted[group] <= start))
    alike: dict[tuple[int, int], list[cp_model.IntVar]] = defaultdict(list)
    for train, load in loads.items():
        runs = model.new_bool_var("")
        model.add(sum(load) >= train.min_wagons * runs)
        model.add(sum(load) <= train.max_wagons * runs)
        alike[train.min_wagons, train.max_wagons].append(runs)
    # Branching on how many like trains run saves trying each choice of them.
    for running in alike.values():
        model.add(model.new_int_var(0, len(running), "") == sum(running))
    wagons, count = sum(take for load in loads.values() for take in load), sum(map(sum, alike.values()))
    # One wagon more outweighs any number of trains fewer.
    weight = len(trains) + 1
    model.maximize(weight * wagons - count)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_deterministic_time, solver.parameters.catch_sigint_signal = _WORK, False
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise PluginError(say("CP-SAT refused the planner's model as invalid: {}", model.validate()))
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Direction(trains, sum(train.max_wagons for train in trains), len(trains))
    return Direction(trains, ceil(solver.best_objective_bound / weight - 1e-6), solver.value(count))


def most_wagons(book: Rulebook, known: Sequence[Direction], budget: Budget) -> int:
    """No plan sends more. The linear programme is left out on a large stage, where it would take many seconds."""
    covered = {train for direction in known for train in direction.trains}
    others = (train for train in book.case.departures if train not in covered and book.can_run(train))
    most = sum(direction.most_wagons for direction in known) + sum(train.max_wagons for train in others)
    most = min(most, book.most_wagons())
    return most if book.case.is_large or budget.expired() else min(most, _with_break_up_engines(book, known, budget))


def _with_break_up_engines(book: Rulebook, known: Sequence[Direction], budget: Budget) -> int:
    """Every rounding is in a plan's favour."""
    case, solver = book.case, pywraplp.Solver.CreateSolver("GLOP")
    trains = frozenset(filter(book.can_run, case.departures))
    # On this clock the shortest break-up takes about fifteen steps.
    step = max(1, min((train.minutes for train in case.arrivals), default=1) // 15)
    finishes = _break_ups(solver, case, step)
    loads = defaultdict(list)
    for pool in book.pools(0):
        stock = sum(group.wagons for group in pool.groups if not group.arrival)
        coming = [(time, g.wagons * share) for g in pool.groups if g.arrival for time, share in finishes[g.arrival]]
        coming.sort(key=lambda part: -part[0])
        for start, train in _takers_in_time(case, pool, trains):
            joining = [coming.pop()[1] for _ in range(sum(time <= start for time, _ in coming))]
            take, left = solver.NumVar(0, train.max_wagons, ""), solver.NumVar(0, solver.infinity(), "")
            solver.Add(take + left == stock + solver.Sum(joining))
            loads[train].append(take)
            stock = left
    for train, load in loads.items():
        solver.Add(solver.Sum(load) <= train.max_wagons)
    for direction in known:
        own = [take for train, load in loads.items() if train in direction.trains for take in load]
        solver.Add(solver.Sum(own) <= direction.most_wagons)
    solver.Maximize(solver.Sum([take for load in loads.values() for take in load]))
    if budget.seconds is not None:
        solver.SetTimeLimit(max(1, round(250 * (budget.seconds - budget.elapsed))))
    solved = solver.Solve() == solver.OPTIMAL
    return floor(solver.Objective().Value() + 1e-3) if solved else book.most_wagons()


def _break_ups(
    solver: pywraplp.Solver, case: StageCase, step: float
) -> dict[Arrival, list[tuple[float, pywraplp.Variable]]]:
    """For each arrival, the times at which its break-up may finish, each with the share of it that does."""
    busy, finishes = defaultdict(list), {}
    for train in case.arrivals:
        first, length = floor(max(train.ready, 0) / step), floor(train.minutes / step)
        shares = {start: solver.NumVar(0, 1, "") for start in range(first, first + _LONGEST_WAIT + 1)}
        solver.Add(solver.Sum(shares.values()) <= 1)
        finishes[train] = [(start * step + train.minutes, share) for start, share in shares.items()]
        for start in range(first, first + _LONGEST_WAIT):
            for slot in range(start, start + length):
                busy[slot].append(shares[start])
    closed = [range(ceil(begin / step), floor(end / step)) for begin, end in case.closed("break_up")]
    for slot, working in busy.items():
        solver.Add(solver.Sum(working) <= (0 if any(slot in span for span in closed) else case.engines["break_up"]))
    return finishes
