"""From the yard as it stands to a case that can be planned."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from math import inf

from yardwright import Order, Station, Wagon, YardCase
from yardwright.provisional.files import DAY
from yardwright.provisional.moves import EngineAt, Outset, Rulebook
from yardwright_plugins.yard.replan.restrictions import Reported, closed_by
from yardwright_plugins.yard.replan.situation import Situation, StepJSON
from yardwright_plugins.yard.replan.working import serve

A_MOMENT = 0.01


def ends_at(step: StepJSON, now: float) -> float:
    """A running service that is overdue has still not ended, so nothing that waits for it can have begun."""
    return max(float(step["finish"]), now + A_MOMENT)


def starting_at(case: YardCase, zero: float) -> YardCase:
    """The case with its `start` so many minutes later."""
    start = None if case.start is None else (case.start + round(zero)) % DAY
    return replace(case, start=start, start_date=case.date_at(zero))


def wagon_at(wagon: Wagon, zero: float) -> Wagon:
    return replace(wagon, ready=max(wagon.ready - zero, 0)) if zero and wagon.ready else wagon


def order_at(order: Order, zero: float) -> Order:
    if not zero or order.due is None:
        return order
    return replace(order, due=order.due - zero, later=tuple(replace(row, due=order.due - zero) for row in order.later))


def with_running_ended(yard: Situation, now: float) -> Situation:
    """A plan cannot move a running service, so it starts with those wagons served, but not ready until it ends."""
    yard = yard.fork()
    for step in yard.running.values():
        serve(yard, step, finish := ends_at(step, now))
        for wagon in map(yard.wagons.__getitem__, step["wagons"]):
            yard.wagons[wagon.number] = replace(wagon, state="handling", ready=max(wagon.ready, finish))
    yard.running = {}
    return yard


def case_of(base: YardCase, yard: Situation, now: float, memory: Mapping[str, Hashable] | None = None) -> YardCase:
    """`base` gives the station and the ruleset. Its times, and those of the result, count from this shift's start."""
    zero, trains = yard.zero, sorted(yard.trains.values(), key=lambda train: train.time)
    case = replace(
        starting_at(base, zero),
        wagons=tuple(wagon_at(wagon, zero) for wagon in yard.wagons.values()),
        orders=tuple(order_at(order, zero) for order in yard.orders.values()),
        arrivals=tuple(replace(train, time=train.time - zero) for train in trains),
        now=max(now - zero, 0),
        outset=outset_of(yard, memory),
        closed_until=_closed(base.station, yard, now),
        out_of_use=frozenset(one.name for one in yard.restricted("track") if one.until is None),
        pinned=frozenset(one.name for one in yard.restricted("wagon") if one.until is None),
        failed=_dead(yard),
    )
    case = _with_counts(case.ruleset.apply(case), yard)
    rule = Reported().heed(yard, now)
    return case if rule.is_idle else replace(case, ruleset=replace(case.ruleset, rules=(*case.ruleset.rules, rule)))


def outset_of(yard: Situation, memory: Mapping[str, Hashable] | None) -> Outset:
    """The wagons of a dead engine go nowhere, so a plan is made without them."""
    dead, zero = _dead(yard), yard.zero
    return Outset(
        rakes=yard.rakes,
        engines={name: EngineAt(e.at, () if name in dead else e.held, e.track) for name, e in yard.engines.items()},
        filled=frozenset(yard.filled),
        hooks=yard.hooks,
        worked={track: max(minute - zero, 0) for track, minute in yard.worked.items()},
        crews={service: tuple(minute - zero for minute in ends) for service, ends in yard.crews.items()},
        memory=memory or {},
    )


def _dead(yard: Situation) -> frozenset[str]:
    return frozenset(one.name for one in yard.restricted("engine") if one.until is None)


def _closed(station: Station, yard: Situation, now: float) -> dict[str, float]:
    closed = dict.fromkeys(_cut_off(station, yard), inf)
    until = [(filled.track, inf if filled.reopens is None else filled.reopens) for filled in yard.filled.values()]
    until += [(one.name, max(one.until, now)) for one in yard.restricted("track") if one.until is not None]
    for track, minute in (*until, *yard.closed.items()):
        closed[track] = max(closed.get(track, 0), minute - yard.zero)
    return closed


def _cut_off(station: Station, yard: Situation) -> list[str]:
    """The tracks that lie behind a closed junction or a dead engine. A search would waste its time on them."""
    lasting = [one for one in yard.out_of_use.values() if one.until is None and one.kind in ("junction", "engine")]
    barred = {name for one in lasting for name in closed_by(yard, one)}
    alive = [engine.at for name, engine in yard.engines.items() if name not in _dead(yard)]
    if not barred or not alive:
        return []
    import networkx

    graph = networkx.Graph([link[:2] for link in station.links])
    graph.add_edges_from((f"{t.name}.left", f"{t.name}.right") for t in station.tracks if t.through_minutes is not None)
    graph.remove_nodes_from(barred - set(alive))
    reached = {place for at in alive if at in graph for place in networkx.node_connected_component(graph, at)} - barred
    return [t.name for t in station.tracks if t.name in barred or reached.isdisjoint(f"{t.name}.{e}" for e in t.ends)]


def _with_counts(case: YardCase, yard: Situation) -> YardCase:
    """`wagons: all` means those that matched when the shift began, not those that services have made match."""
    if not any(row.wagons is None and not row.tonnes for order in yard.open_orders for row in order.blocks):
        return case
    rules, places = Rulebook(case), yard.whereabouts()
    here = [wagon for wagon in case.wagons if places[wagon.number][0] not in ("lost", "left")]
    fresh = [w for w in here if not w.assigned_to and w.number not in yard.served and w.number not in yard.defects]

    def counted(row: Order, number: int) -> Order:
        if row.wagons is not None or row.tonnes:
            return row
        count = sum(wagon.assigned_to == (row.name, number) for wagon in here)
        count += sum(case.forms.may_assign(w, row) if row.services else not rules.selection(row, w) for w in fresh)
        return replace(row, wagons=count or None)

    rows = ([counted(row, number) for number, row in enumerate(order.blocks, 1)] for order in case.orders)
    return replace(case, orders=tuple(replace(first, later=tuple(later)) for first, *later in rows))
