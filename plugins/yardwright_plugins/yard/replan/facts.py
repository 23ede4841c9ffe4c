"""The facts that change a yard. A log's reports become these, and so do the options of `replan` and `apply`.

Each has its names spelt as the station does, and its times in minutes. `apply` changes the yard, and returns what
the dispatcher should be told, in words that are translated only when they are shown.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field

from yardwright import Cell, Wagon, say
from yardwright.provisional.files import Extra, fold
from yardwright_plugins.yard.replan.situation import (
    EngineNow,
    Ground,
    Kind,
    Restriction,
    Situation,
    StepJSON,
    StoredArrival,
    StoredOrder,
    StoredWagon,
    Value,
    as_data,
    from_data,
    key,
)
from yardwright_plugins.yard.replan.working import (
    Untrue,
    forget,
    is_hook,
    is_ruled_out,
    release,
    remove_wagon,
    stop_services_without_wagons,
    work,
)

Flag = tuple[Cell, ...]
"""A phrase, and a value for each `{}` in it."""
ON_A_RACK = ("load", "unload")


class BaseFact(Value):
    def about(self, yard: Situation) -> list[str]:
        """The keys of the things of which a newer fact would know better."""
        return []

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        """Raises `Untrue`, and may by then have changed the yard."""
        return []


class Steps(BaseFact):
    """These steps have ended. The last is the one that was reported, and it needed the others."""

    type: Literal["steps"] = "steps"
    steps: tuple[StepJSON, ...]
    revision: int = 0
    """The list that the last step was new in, which its crew must therefore have."""

    def about(self, yard: Situation) -> list[str]:
        step = self.steps[-1]
        moved = [key("engine", step.get("engine", "")), *(key("wagon", number) for number in step["wagons"])]
        return [key("track", step["track"]), *moved * is_hook(step)]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        for step in self.steps[:-1]:
            work(yard, step, max(min(step["finish"], at), yard.worked.get(step["track"], yard.zero)))
        work(yard, last := self.steps[-1], at)
        if "id" not in last:
            yard.disturbed[last["track"]] = at
        elif "route" in last:
            Acknowledge(engines=(last.get("engine", ""),), revision=self.revision).apply(yard, at)
        return []


class TrackCheck(BaseFact):
    """These wagons stand on the track, from its head. `new` has those that the yard does not know."""

    type: Literal["track"] = "track"
    track: str
    wagons: tuple[str, ...]
    new: tuple[StoredWagon, ...] = ()

    def about(self, yard: Situation) -> list[str]:
        return [key("track", self.track), *(key("wagon", number) for number in self.wagons)]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        yard.doubtful.pop(self.track, None)
        before, places = yard.rakes[self.track], yard.whereabouts()
        _enter(yard, self.wagons, self.new)
        # A train that is complete may still stand there, waiting for its time.
        waiting = [f for f in yard.filled.values() if f.track == self.track and (f.reopens or 0) > at]
        listed = tuple(number for number in self.wagons if not any(number in train.wagons for train in waiting))
        flags: list[Flag] = []
        for number in (number for number in listed if number not in before):
            how, where = places.get(number, ("new", ""))
            flags += [("wagon {} was taken to have left with {}", number, where)] * (how == "left")
            flags += [("wagon {} was taken to be on the engine {}", number, where)] * (how == "engine")
            wagon = yard.unassigned(yard.wagons[number]) if how == "left" else yard.wagons[number]
            came = {"state": "standing", "ready": 0} if wagon.state == "arriving" else {}
            yard.wagons[number] = replace(wagon, track=self.track, **came)  # type: ignore[arg-type]
            yard.since[number] = at if how == "left" else yard.since.get(number, at)
        _take_away(yard, set(listed) - set(before), at)
        if missing := [number for number in before if number not in listed]:
            yard.lost |= dict.fromkeys(missing, self.track)
            flags.append(("{} should be on {}, and is lost until it is reported again", " ".join(missing), self.track))
        if listed != before:
            yard.rakes[self.track], yard.worked[self.track], yard.disturbed[self.track] = listed, at, at
        stop_services_without_wagons(yard)
        return flags


def _enter(yard: Situation, numbers: Collection[str], new: Collection[Wagon]) -> None:
    yard.wagons |= {wagon.number: wagon for wagon in new if wagon.number not in yard.wagons}
    if unknown := [number for number in numbers if number not in yard.wagons]:
        raise Untrue("wagons", say("there is no wagon {}", unknown[0]))


def _take_away(yard: Situation, numbers: set[str], at: float) -> None:
    """Take wagons from wherever they were. A train that has none left is no longer awaited."""
    for name, rake in list(yard.rakes.items()):
        if not numbers.isdisjoint(rake):
            yard.rakes[name] = tuple(number for number in rake if number not in numbers)
            if name not in yard.trains:
                yard.disturbed[name] = at
            elif not yard.rakes[name]:
                del yard.trains[name], yard.rakes[name]
    for name, engine in yard.engines.items():
        if not numbers.isdisjoint(engine.held):
            yard.engines[name] = engine.model_copy(update={"held": tuple(n for n in engine.held if n not in numbers)})
    for name, filled in yard.filled.items():
        if not numbers.isdisjoint(filled.wagons):
            yard.filled[name] = filled.model_copy(
                update={"wagons": tuple(n for n in filled.wagons if n not in numbers)}
            )
    yard.lost = {number: track for number, track in yard.lost.items() if number not in numbers}


class WagonChange(BaseFact):
    """`fields` are those of a `Wagon`. `defect` says what is wrong with it, and is blank if nothing is any longer."""

    type: Literal["wagon"] = "wagon"
    number: str
    fields: dict[str, Any] = {}
    defect: str | None = None

    def about(self, yard: Situation) -> list[str]:
        columns = {*self.fields, *self.fields.get("extra", ())} - {"extra"}
        return [key(f"{column} of", self.number) for column in sorted(columns)]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        _enter(yard, [self.number], ())
        old = wagon = yard.wagons[self.number]
        if self.defect:
            yard.defects[self.number] = self.defect
        elif self.defect is not None:
            yard.defects.pop(self.number, None)
        if "services" in self.fields:
            wagon = yard.unassigned(wagon)
        extra = Extra(wagon.extra)
        for heading, cell in self.fields.get("extra", {}).items():
            extra[next((known for known in extra if fold(known) == fold(heading)), heading)] = cell
        wagon = from_data(Wagon, as_data(wagon) | self.fields | {"extra": extra})
        if wagon.assigned_to and is_ruled_out(yard, wagon, wagon.assigned_to[0]):
            wagon = yard.unassigned(wagon)
        yard.wagons[self.number] = wagon
        yard.disturbed |= {name: at for name in yard.ground.heads if self.number in yard.rakes[name]}
        if old.assigned_to and not wagon.assigned_to:
            return [("wagon {} had been served for {}, and no longer counts for it", self.number, old.assigned_to[0])]
        return []


class TrainChange(BaseFact):
    """A train as it is now expected. Its `wagons` are as before, unless they are given."""

    type: Literal["train"] = "train"
    arrival: StoredArrival
    wagons: tuple[str, ...] | None = None
    new: tuple[StoredWagon, ...] = ()

    def about(self, yard: Situation) -> list[str]:
        return [key("train", self.arrival.train)]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        train, places = self.arrival.train, yard.whereabouts()
        before = yard.rakes.get(train, ())
        wagons = before if self.wagons is None else self.wagons
        if self.wagons is None and train not in yard.trains:
            raise Untrue("train", say("{} has already arrived", train))
        if here := [number for number in wagons if places.get(number, ("",))[0] in ("track", "engine")]:
            raise Untrue("wagons", say("wagon {} is in the yard, so it cannot be on {}", here[0], train))
        _take_away(yard, set(wagons) - set(before), at)
        yard.wagons |= {wagon.number: wagon for wagon in self.new}
        _enter(yard, wagons, ())
        for number in set(before) - set(wagons):
            remove_wagon(yard, number)
        for number in (number for number in wagons if number not in before):
            yard.wagons[number] = replace(yard.unassigned(yard.wagons[number]), track=train)
            yard.since.pop(number, None)
        yard.trains[train], yard.rakes[train] = self.arrival, wagons
        if self.wagons == ():
            del yard.trains[train], yard.rakes[train]
        return []


class NewOrders(BaseFact):
    """Each takes the place of any namesake."""

    type: Literal["order"] = "order"
    orders: tuple[StoredOrder, ...]

    def about(self, yard: Situation) -> list[str]:
        return [key("order", order.name) for order in self.orders]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        flags: list[Flag] = []
        for order in self.orders:
            if order.name in yard.filled:
                flags.append(("an order {} has already been filled, so this is another of that name", order.name))
                forget(yard, order.name)
            old = yard.orders.get(order.name)
            rows = zip(old.blocks if old else (), order.blocks, strict=False)
            same = {n for n, (a, b) in enumerate(rows, 1) if (a.commodity, a.services) == (b.commodity, b.services)}
            kept = [number for number, w in yard.wagons.items() if w.assigned_to and w.assigned_to[1] in same]
            flags += _freed(release(yard, order.name, but=kept), order.name)
            yard.orders[order.name] = order
            yard.cancelled.pop(order.name, None)
        return flags


def _freed(wagons: list[str], order: str) -> list[Flag]:
    return [("{} had been served for {}, and stays as it is, free for other orders", " ".join(wagons), order)] * bool(
        wagons
    )


class Cancel(BaseFact):
    type: Literal["cancel"] = "cancel"
    order: str

    def about(self, yard: Situation) -> list[str]:
        return [key("order", self.order)]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        if self.order in yard.cancelled:
            return [("{} was already cancelled", self.order)]
        if self.order not in yard.orders:
            raise Untrue("order", say("no order `{}`", self.order))
        if self.order in yard.filled and yard.orders[self.order].leaves:
            return [("order {} is already filled, and its wagons are taken to have left", self.order)]
        busy = [n for step in yard.running.values() for n, row in step.get("rows", {}).items() if row[0] == self.order]
        freed = release(yard, self.order)
        yard.filled.pop(self.order, None)
        yard.cancelled[self.order] = yard.orders.pop(self.order)
        return _freed(list(dict.fromkeys([*freed, *busy])), self.order)


class OutOfUse(BaseFact):
    """`place` is where a dead engine stands, if that is not where its last hook left it."""

    type: Literal["out-of-use"] = "out-of-use"
    restriction: Restriction
    place: str = ""

    def about(self, yard: Situation) -> list[str]:
        return [key(f"use of {self.restriction.kind}", self.restriction.name)]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        kind, name = self.restriction.kind, self.restriction.name
        if kind == "wagon":
            _enter(yard, [name], ())
        yard.out_of_use[key(kind, name)] = self.restriction
        _put_engine(yard, name, self.place)
        return []


class InUse(BaseFact):
    """`place` is where an engine starts again, if it has been moved meanwhile."""

    type: Literal["in-use"] = "in-use"
    kind: Kind
    name: str
    place: str = ""

    def about(self, yard: Situation) -> list[str]:
        return [key(f"use of {self.kind}", self.name)]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        _put_engine(yard, self.name, self.place)
        if yard.out_of_use.pop(key(self.kind, self.name), None) is None:
            return [] if self.place else [("{} was not out of use", self.name)]
        # No service that was held up can have begun before this.
        freed = [name for name in yard.ground.heads if self.name in (name, *yard.rakes[name])]
        yard.worked |= dict.fromkeys(freed, at)
        return []


def _put_engine(yard: Situation, name: str, place: str) -> None:
    if place:
        track = place.rpartition(".")[0]
        yard.engines[name] = EngineNow(at=place, held=yard.engines[name].held, track=track * (track in yard.rakes))


class Overrun(BaseFact):
    """The step will end at its `finish`. A standing service has therefore begun."""

    type: Literal["overrun"] = "overrun"
    step: StepJSON

    def about(self, yard: Situation) -> list[str]:
        return [key("step", self.step["id"])]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        step = self.step
        if step["id"] in yard.done:
            raise Untrue("step", say("{} has already ended", step["id"]))
        if not is_hook(step) and not set(step["wagons"]) <= set(yard.rakes[step["track"]]):
            raise Untrue("step", say("it cannot have begun, since its wagons are not on {}", step["track"]))
        (yard.overruns if is_hook(step) else yard.running)[step["id"]] = step
        return []


class Acknowledge(BaseFact):
    """These crews have this revision of the list."""

    type: Literal["acknowledge"] = "acknowledge"
    engines: tuple[str, ...]
    revision: int

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        yard.acknowledged |= {name: max(self.revision, yard.acknowledged.get(name, 0)) for name in self.engines}
        return []


class HandOver(BaseFact):
    """A new shift starts. `on_the_list` are the steps of the list that runs on into it."""

    type: Literal["hand-over"] = "hand-over"
    on_the_list: tuple[str, ...] = ()

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        yard.wagons |= dict(self._racked(yard))
        for name, filled in list(yard.filled.items()):
            if (filled.reopens or 0) <= at:
                forget(yard, name)
        for name, rake in yard.rakes.items():
            for position, number in enumerate(rake, 1):
                ready = {"state": "standing", "ready": 0} if yard.wagons[number].ready <= at else {}
                yard.wagons[number] = replace(yard.wagons[number], track=name, position=position, **ready)  # type: ignore[arg-type]
        yard.shift, yard.zero, yard.hooks, yard.cancelled, yard.served = yard.shift + 1, at, 0, {}, {}
        yard.done = {step: minute for step, minute in yard.done.items() if step in self.on_the_list}
        yard.reported = {thing: minute for thing, minute in yard.reported.items() if minute >= at - 60}
        return []

    def _racked(self, yard: Situation) -> Iterator[tuple[str, Wagon]]:
        """The wagons that were set for loading or unloading cannot be touched until that is over."""
        for name, filled in yard.filled.items():
            if (order := yard.orders[name]).kind in ON_A_RACK and not order.services:
                wagons = [yard.wagons[number] for number in filled.wagons]
                over = max([filled.set_at, *(wagon.ready for wagon in wagons)]) + yard.ground.handling
                yield from ((wagon.number, replace(wagon, state="handling", ready=over)) for wagon in wagons)


class NewStation(BaseFact):
    """Another copy of the station and its ruleset is in force. `engines` has the place at which each would start."""

    type: Literal["station"] = "station"
    station: int
    ground: Ground
    engines: dict[str, str]
    places: tuple[str, ...]

    def apply(self, yard: Situation, at: float) -> list[Flag]:
        if causes := list(self._misfits(yard)):
            raise Untrue("", "; ".join(dict.fromkeys(causes)))
        yard.rakes = {name: yard.rakes.get(name, ()) for name in (*self.ground.heads, *yard.trains)}
        for name, head in self.ground.heads.items():
            if yard.ground.heads.get(name, head) != head:
                yard.rakes[name] = yard.rakes[name][::-1]
        yard.engines = {name: yard.engines.get(name) or EngineNow(at=at) for name, at in self.engines.items()}
        known = {"track": self.ground.heads, "junction": self.places, "engine": self.engines, "wagon": yard.wagons}
        yard.out_of_use = {name: one for name, one in yard.out_of_use.items() if one.name in known[one.kind]}
        yard.disturbed = {name: at for name, rake in yard.rakes.items() if rake and name in self.ground.heads}
        yard.station, yard.ground = self.station, self.ground
        return []

    def _misfits(self, yard: Situation) -> Iterator[str]:
        tracks = {name for name in yard.ground.heads if yard.rakes[name]} | {f.track for f in yard.filled.values()}
        tracks |= {name for wagon in yard.wagons.values() for name in wagon.to}
        tracks |= {name for order in yard.orders.values() for name in order.track}
        tracks |= {name for train in yard.trains.values() for name in train.tracks}
        for name in sorted(tracks - self.ground.heads.keys()):
            yield say("it has no track {}, which a wagon, an order or a train still needs", name)
        services = [name for wagon in yard.wagons.values() for name in wagon.services]
        services += [name for order in yard.orders.values() for row in order.blocks for name in row.services]
        for name in sorted({name.removesuffix("?") for name in services} - self.ground.effects.keys()):
            yield say("it has no service {}, which a wagon or an order still needs", name)
        for name, engine in yard.engines.items():
            if engine.held and name not in self.engines:
                yield say("it has no engine {}, which holds wagons", name)
            elif name in self.engines and engine.at not in self.places:
                yield say("it has no place {}, where an engine stands", engine.at)


class Undo(BaseFact):
    """The report with this number in its log was a mistake. The log works the yard out again without it."""

    type: Literal["undo"] = "undo"
    seq: int


Fact = Annotated[
    Steps
    | TrackCheck
    | WagonChange
    | TrainChange
    | NewOrders
    | Cancel
    | OutOfUse
    | InUse
    | Overrun
    | Acknowledge
    | HandOver
    | NewStation
    | Undo,
    Field(discriminator="type"),
]


def tell(yard: Situation, fact: BaseFact, at: float) -> list[Flag]:
    """Apply a fact, and note how new it is."""
    for thing in fact.about(yard):
        yard.reported[thing] = max(at, yard.reported.get(thing, at))
    yard.now = max(yard.now, at)
    return fact.apply(yard, at)
