"""Every form that a wagon can take in a shift, as it is assigned to an order and then served.

A form is a `Wagon` of its own, with the cargo and the services left that the wagon then has. A service thus replaces
one form by another, and an answer that a rule gave about a form stays true.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from yardwright.yard.shift import Service, next_services, required

if TYPE_CHECKING:
    from yardwright.yard.model import Order, Wagon, YardCase

Row = tuple[str, int]
"""An order's name, and the number of one of its rows, counted from 1."""


class Forms:
    """Forms are numbered. The case's own wagons come first."""

    def __init__(self, case: YardCase) -> None:
        self._services = case.station.services
        self.rows: dict[Row, Order] = {
            (order.name, number): row
            for order in case.orders
            for number, row in enumerate(order.blocks, 1)
            if row.services
        }
        self._wagons = list(case.wagons)
        self.base = list(range(len(case.wagons)))
        """For each form, the number of the wagon as it began."""
        self.served: list[dict[str, int]] = [{} for _ in case.wagons]
        """For each form, the form that each possible next service would leave."""
        self.assigned: dict[tuple[int, Row], int] = {}
        self.unassigned: dict[int, int] = {}
        """For a form that has had none of its row's services, the same without the row, unless the case binds it."""
        self.released: dict[int, int] = {}
        """For a form that is assigned to an order since cancelled, the same with its cargo and without the row."""
        self._cancelled, self._bound = case.cancelled, case.assigned
        self._freed: set[int] = set()  # An order may select these by the cargo that they now have.
        self._known: dict[tuple[object, ...], int] = {}
        form = 0
        while self._services and form < len(self._wagons):
            self._extend(form)
            form += 1
        later = self._wagons[len(case.wagons) :]
        self.wagons = (*case.wagons, *(case.ruleset.revised(case, later) if later else ()))

    def loads(self, row: Order) -> bool:
        return any(self._services[name.removesuffix("?")].effect == "load" for name in row.services)

    def may_assign(self, wagon: Wagon, row: Order) -> bool:
        """Whether the wagon, as it began, counts for a row that asks for `all`."""
        return row.unselected(wagon, self.loads(row)) is None and not (wagon.to and row.leaves)

    def own_services(self, form: int) -> list[str]:
        """The services that the wagon must still get whatever becomes of its order."""
        wagon = self.wagons[form]
        of_row = len(self.rows[wagon.assigned_to].services) if wagon.assigned_to else 0
        return required(wagon.services[: max(len(wagon.services) - of_row, 0)])

    def _extend(self, form: int) -> None:
        wagon, base = self._wagons[form], self.base[form]
        for name, left in next_services(wagon.services).items():
            if cargo := self._cargo_after(wagon, self._services[name]):
                self.served[form][name] = self._form(base, wagon.assigned_to, left, *cargo)
        if wagon.assigned_to and wagon.assigned_to[0] in self._cancelled:
            own = wagon.services[: max(len(wagon.services) - len(self.rows[wagon.assigned_to].services), 0)]
            self.released[form] = self._form(base, None, own, wagon.commodity, wagon.load)
            self._freed.add(self.released[form])
        if wagon.assigned_to is None:
            for key, row in self.rows.items():
                if row.unselected(wagon if form in self._freed else self._wagons[base], self.loads(row)) is None:
                    given = self._form(base, key, wagon.services + row.services, wagon.commodity, wagon.load)
                    self.assigned[form, key] = given
                    if self._bound.get(wagon.number) != key:
                        self.unassigned[given] = form

    def _cargo_after(self, wagon: Wagon, service: Service) -> tuple[str, float] | None:
        """The commodity and the load that the service leaves, or `None` if it cannot be done to this wagon."""
        if not service.effect:
            return wagon.commodity, wagon.load
        if wagon.loaded != (service.effect == "unload"):
            return None
        if service.effect == "load":
            return (self.rows[wagon.assigned_to].commodity, wagon.payload) if wagon.assigned_to else None
        return ("" if service.effect == "clean" else wagon.commodity), 0

    def _form(self, base: int, row: Row | None, left: tuple[str, ...], commodity: str, load: float) -> int:
        key = (base, row, left, commodity, load)
        if key not in self._known:
            self._known[key] = len(self._wagons)
            self._wagons.append(
                replace(self._wagons[base], assigned_to=row, services=left, commodity=commodity, load=load)
            )
            self.base.append(base)
            self.served.append({})
        return self._known[key]
