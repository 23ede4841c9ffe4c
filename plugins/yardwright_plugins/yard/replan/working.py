"""What a step that is done does to the yard. No rule is asked: what has happened has happened."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from yardwright import Step, Wagon, YardCase, say
from yardwright.provisional.files import DAY
from yardwright.provisional.moves import step_json
from yardwright_plugins.yard.replan.situation import EngineNow, Filled, Situation, StepJSON

MOST_CREWS = 20


class Untrue(Exception):
    """A fact cannot be true of the yard as it stands. `field` is the report's key that is to blame."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field, self.cause = field, cause


def is_hook(step: StepJSON) -> bool:
    return "end" in step


def is_standing(step: StepJSON) -> bool:
    return step["do"] == "service" and "end" not in step


def with_rows(step: Step, case: YardCase) -> StepJSON:
    """A plan's step, with all that `work` needs to know of it."""
    rows = {w.number: [*row, case.forms.rows[row].commodity] for w in step.wagons if (row := w.assigned_to)}
    return step_json(step) | ({"rows": rows} if step.service and rows else {})


def work(yard: Situation, step: StepJSON, at: float) -> None:
    """Raises `Untrue`, and may by then have changed the yard."""
    do, track = step["do"], step["track"]
    if do != "run" and track not in yard.ground.heads:
        raise Untrue("step", say("the station has no track {} any more", track))
    if "route" in step or is_hook(step):
        _move_engine(yard, step)
    if do == "service":
        _end_service(yard, step, at)
    elif do == "arrive":
        _arrive(yard, step, at)
    elif do == "complete":
        _complete(yard, step, at)
    if do != "run":
        yard.worked[track] = max(at, yard.worked.get(track, at))
    if "id" in step:
        yard.done[step["id"]] = at
        yard.overruns.pop(step["id"], None)
    stop_services_without_wagons(yard)


def in_reach(yard: Situation, engine: str, do: str, track: str, end: str, count: int) -> tuple[str, ...]:
    """The wagons that a pick or a drop of so many would move, from the engine outward."""
    there, held = _from_end(yard, track, end), yard.engines[engine].held
    if count > len(there if do == "pick" else held):
        holder = say("{} holds {}", track, len(there)) if do == "pick" else say("the engine holds {}", len(held))
        raise Untrue("count", say("it cannot pick {}: {}" if do == "pick" else "it cannot drop {}: {}", count, holder))
    return there[:count] if do == "pick" else held[len(held) - count :]


def _from_end(yard: Situation, track: str, end: str) -> tuple[str, ...]:
    return yard.rakes[track][:: 1 if end == yard.ground.heads[track] else -1]


def _move_engine(yard: Situation, step: StepJSON) -> None:
    name, do, track, wagons = step.get("engine", ""), step["do"], step["track"], tuple(step["wagons"])
    if name not in yard.engines:
        raise Untrue("step", say("the station has no engine {} any more", name))
    held = yard.engines[name].held
    if do == "run":
        _expect((), held, say("the engine holds {}", _few(held)))
        yard.engines[name] = EngineNow(at=step["route"][-1])
        return
    if do in ("pick", "drop"):
        moved, there = in_reach(yard, name, do, track, step["end"], len(wagons)), _from_end(yard, track, step["end"])
        _expect(wagons, moved, say("the wagons are {}, not {}", _few(moved), _few(wagons)))
        held, there = (held + moved, there[len(moved) :]) if do == "pick" else (held[: -len(moved)], moved + there)
        yard.rakes[track] = there[:: 1 if step["end"] == yard.ground.heads[track] else -1]
    yard.engines[name] = EngineNow(at=f"{track}.{step['end']}", held=held, track=track)
    yard.hooks += 1


def _expect(wanted: object, found: object, cause: str) -> None:
    if wanted != found:
        raise Untrue("step", cause)


def _few(numbers: Iterable[str]) -> str:
    return " ".join(numbers) or say("none")


def _all_among(wagons: Iterable[str], there: Collection[str], where: str) -> None:
    if missing := [number for number in wagons if number not in there]:
        raise Untrue("step", say("{} is not at {}", _few(missing), where))


def begin_service(yard: Situation, step: StepJSON) -> None:
    """That it has begun is only inferred from the list, so one that no longer fits is passed over."""
    if step["id"] not in yard.done and set(step["wagons"]) <= set(yard.rakes.get(step["track"], ())):
        yard.running.setdefault(step["id"], step)


def stop_services_without_wagons(yard: Situation) -> None:
    for name, step in list(yard.running.items()):
        if not set(step["wagons"]) <= set(yard.rakes[step["track"]]):
            del yard.running[name]


def _end_service(yard: Situation, step: StepJSON, at: float) -> None:
    there = yard.engines[step.get("engine", "")].held if is_hook(step) else yard.rakes[step["track"]]
    _all_among(step["wagons"], there, step["track"])
    serve(yard, step, at)
    yard.running.pop(step.get("id", ""), None)


def serve(yard: Situation, step: StepJSON, at: float) -> None:
    """Give the step's wagons their service. Its `rows` has the order, the row and the cargo that each was meant for."""
    service = step["service"]
    for number in step["wagons"]:
        order, row, cargo = step.get("rows", {}).get(number, ("", 0, ""))
        wagon = _after_service(_assigned(yard, yard.wagons[number], order, row, cargo), service, cargo, yard)
        if (its_row := yard.row_of(wagon)) and len(wagon.services) >= len(its_row.services):
            wagon = yard.unassigned(wagon)  # That was a service of its own, which binds it to no order.
        if not wagon.services:
            yard.defects.pop(number, None)
        yard.wagons[number], yard.served[number] = wagon, at
    yard.crews[service] = tuple(sorted((*yard.crews.get(service, ()), at))[-MOST_CREWS:])


def _assigned(yard: Situation, wagon: Wagon, name: str, number: int, cargo: str) -> Wagon:
    """The wagon with its row's services to get, unless the order has changed or the wagon has been ruled out since."""
    order = yard.orders.get(name)
    if wagon.assigned_to or order is None or name in yard.filled or is_ruled_out(yard, wagon, name):
        return wagon
    row = order.blocks[number - 1] if number <= len(order.blocks) else None
    if row is None or not row.services or row.commodity != cargo:
        return wagon
    return replace(wagon, assigned_to=(name, number), services=wagon.services + row.services)


def is_ruled_out(yard: Situation, wagon: Wagon, order: str) -> bool:
    return wagon.number in yard.defects or bool(wagon.to and yard.orders[order].leaves)


def _after_service(wagon: Wagon, service: str, cargo: str, yard: Situation) -> Wagon:
    names = [name.removesuffix("?") for name in wagon.services]
    if service in wagon.next_services:
        wagon = replace(wagon, services=wagon.services[names.index(service) + 1 :])
    effect = yard.ground.effects.get(service)
    if effect == "load":
        return replace(wagon, commodity=cargo or wagon.commodity, load=wagon.load or wagon.payload)
    if effect in ("unload", "clean"):
        return replace(wagon, commodity="" if effect == "clean" else wagon.commodity, load=0)
    return wagon


def _arrive(yard: Situation, step: StepJSON, at: float) -> None:
    train, track = step["train"], step["track"]
    if train not in yard.trains:
        raise Untrue("step", say("{} has already arrived", train))
    _expect((), yard.rakes[track], say("{} is not free", track))
    yard.rakes[track] = yard.rakes.pop(train)
    del yard.trains[train]
    yard.since |= dict.fromkeys(yard.rakes[track], at)


def _complete(yard: Situation, step: StepJSON, at: float) -> None:
    name, track, wagons = step["order"], step["track"], tuple(step["wagons"])
    order = yard.orders.get(name) or yard.cancelled.pop(name, None)
    if order is None or name in yard.filled:
        raise Untrue("step", say("{} is already filled", name))
    _all_among(wagons, yard.rakes[track], track)
    yard.orders[name] = order
    release(yard, name, but=wagons)
    reopens = max(at, step.get("leaves", at)) + yard.ground.departure if order.leaves else None
    yard.filled[name] = Filled(
        track=track, wagons=wagons, at=at, set_at=yard.worked.get(track, yard.zero), reopens=reopens
    )
    if order.leaves:
        yard.rakes[track] = tuple(number for number in yard.rakes[track] if number not in wagons)
    # A log whose shifts are never closed must not grow without end.
    for old in [old for old, filled in yard.filled.items() if filled.reopens is not None and filled.reopens < at - DAY]:
        forget(yard, old)


def release(yard: Situation, order: str, but: Collection[str] = ()) -> list[str]:
    """Free the wagons that are assigned to an order, and return their numbers."""
    freed = [n for n, wagon in yard.wagons.items() if (wagon.assigned_to or ("",))[0] == order and n not in but]
    yard.wagons |= {number: yard.unassigned(yard.wagons[number]) for number in freed}
    return freed


def forget(yard: Situation, order: str) -> None:
    """Drop an order that is filled, and those of its wagons that have left."""
    release(yard, order)
    places = yard.whereabouts()
    for number in yard.filled.pop(order).wagons:
        if places.get(number) == ("left", order):
            remove_wagon(yard, number)
    del yard.orders[order]


def remove_wagon(yard: Situation, number: str) -> None:
    for table in (yard.wagons, yard.since, yard.served, yard.defects, yard.lost):
        table.pop(number, None)
    yard.out_of_use = {name: one for name, one in yard.out_of_use.items() if (one.kind, one.name) != ("wagon", number)}
