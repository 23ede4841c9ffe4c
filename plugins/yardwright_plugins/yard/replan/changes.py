"""Changing a case in mid-shift, and reading back the changes that a replanned plan carries."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from yardwright import Fault, Faults, InputError, Order, Spellings, TrackName, YardCase, say
from yardwright.provisional.files import Context, Extra, quoted, there_are
from yardwright.provisional.moves import REPLANNED, rows_of
from yardwright_plugins.yard.reading.order_table import OrderRow, ServedOrderRow, check_orders, orders_from
from yardwright_plugins.yard.reading.spellings import track_names


def with_orders(case: YardCase, orders: Sequence[Order], cancelled: Collection[str] = ()) -> YardCase:
    """The case with these orders added, each in the place of any namesake, and with its policies applied to them."""
    old = {order.name: order for order in case.orders}
    gone = [name for name in old if name in cancelled]
    if not orders and not gone:
        return case
    new = old | {order.name: order for order in orders}
    # The steps that are done cannot be worked through without an order for which they served wagons.
    dropped = set(cancelled) - {order for order, _ in case.assigned.values()}
    ruled = case.ruleset.apply(replace(case, orders=tuple(o for o in new.values() if o.name not in dropped)))
    changed = [
        order.name
        for order in ruled.orders
        if order.name in case.changed or order.name not in old or rows_of(order) != rows_of(old[order.name])
    ]
    anew = {order.name for order in orders} - set(cancelled)
    gone = [name for name in dict.fromkeys((*case.cancelled, *gone)) if name not in anew]
    return replace(ruled, changed=tuple(changed), cancelled=tuple(gone))


def with_late(case: YardCase, late: Mapping[str, float]) -> YardCase:
    """The case with these trains expected at other times."""
    arrivals = [replace(arrival, time=late.get(arrival.train, arrival.time)) for arrival in case.arrivals]
    return replace(case, arrivals=tuple(sorted(arrivals, key=lambda one: one.time)), late=case.late.union(late))


class _CarriedOrder(ServedOrderRow):
    model_config = ConfigDict(extra="forbid")

    others: Annotated[dict[str, str], Field(alias="extra")] = {}

    @property
    def extra(self) -> Mapping[str, str]:
        return Extra(self.others)


class _Changes(BaseModel):
    # A key from a later release may be a restriction, so it must not be passed over.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True)

    done: Annotated[int, Field(ge=0)] = 0
    now: Annotated[float, Field(ge=0)] = 0
    out_of_use: list[TrackName] = []
    pinned: list[str] = []
    orders: list[_CarriedOrder] = []
    cancelled: list[str] = []
    late: dict[str, float] = {}
    failed: list[str] = []
    assigned: dict[str, tuple[str, int]] = {}

    @field_validator("orders")
    @classmethod
    def _are_orders(cls, rows: list[OrderRow]) -> list[OrderRow]:
        check_orders(rows, faults := Faults(), whole=True)
        if faults.errors:
            raise ValueError("; ".join(fault.cause for fault in faults.errors))
        return rows


class _Replanned(BaseModel):
    model_config = ConfigDict(defer_build=True)

    steps: list[dict[str, Any]]
    replanned: _Changes

    @field_validator("replanned")
    @classmethod
    def _has_the_steps(cls, changes: _Changes, info: ValidationInfo) -> _Changes:
        if changes.done > len(steps := info.data.get("steps", ())):
            raise ValueError(say("{} steps are done, and the plan has {}", changes.done, len(steps)))
        return changes


def restored(case: YardCase, document: Mapping[str, Any]) -> YardCase:
    """The case as the plan found it. A plan cannot lift what the case itself lays down."""
    if REPLANNED not in document:
        return case
    plan = _Replanned.model_validate(document, context=Context(start=case.start, tracks=track_names(case.station)))
    changes = plan.replanned
    orders = orders_from(list(changes.orders), case.wagons, Spellings(), Faults())
    causes: list[str] = []
    found(changes.late, Spellings(arrival.train for arrival in case.arrivals), "train", causes)
    failed = found(changes.failed, Spellings(engine.name for engine in case.station.engines), "engine", causes)
    services = [name.removesuffix("?") for row in changes.orders for name in row.services]
    causes += [say("no service {}", quoted(name)) for name in services if name not in case.station.services]
    if causes:
        raise InputError(*(Fault("", REPLANNED, cause) for cause in causes))
    case = replace(case, assigned=case.assigned if case.done else changes.assigned)
    return replace(
        with_late(with_orders(case, orders, changes.cancelled), changes.late),
        failed=case.failed | failed,
        done=case.done or tuple(plan.steps[: changes.done]),
        now=max(case.now, changes.now),
        out_of_use=case.out_of_use.union(changes.out_of_use),
        pinned=case.pinned.union(changes.pinned),
    )


def found(typed: Iterable[str], known: Spellings, what: str, complain: list[str]) -> set[str]:
    """The known names for what was typed. Each of the others adds a complaint."""
    names = {text: known.find(text) for text in typed}
    unknown = [text for text, name in names.items() if not name]
    complain += [
        say("no {} {}", say(what), quoted(text)) + (known.hint(text) or there_are(known.meaning)) for text in unknown
    ]
    return set(filter(None, names.values()))
