from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Wagon, Wagons, YardCase
from yardwright_dangerous_goods.columns import (
    EngineOption,
    KindsOption,
    PlacardsOption,
    cell,
    flag,
    from_engine,
    placards,
    read_all,
)

BUFFER = 5
"""The cars ahead of one that must be sixth from the engine."""


@dataclass(frozen=True)
class Hazard:
    """What the regulation makes of one car."""

    number: str
    placarded: bool
    groups: frozenset[int]
    placarded_tank: bool
    loaded: bool

    @property
    def keeps_back(self) -> bool:
        return 1 in self.groups or (self.placarded_tank and self.loaded and bool(self.groups & {2, 3}))


class CfrPlacement(Rule):
    """Place placarded cars in a train by 49 CFR 174.85, and shunt explosives by 174.83.

    Group 1 is divisions 1.1 and 1.2, group 3 is 2.3 and 6.1 in hazard zone A, and group 4 is class 7. Group 2 is 1.3
    to 1.5 and all else in classes 2 to 6 and 8. In a train, no car is next to one of another group.

    Group 1 cars, and loaded tank cars of groups 2 and 3, have five cars between them and the engine. If the train has
    fewer than five other cars, they stand in its middle and never first. An empty placarded tank car is kept from the
    engine by a car that is not a placarded tank. A class 7 car is kept from it by a car with no placard, and so is a
    group 1 car while it is shunted.

    The rule reads the wagon columns `placard`, `hazard_zone` and `tank`. A placarded car counts as a tank car unless
    its `tank` is `no`.

    This follows a summary of the regulation. Check it against the edition in force.
    """

    name = "cfr-placement"
    example = "{placards: {ethanol: [3], sulfuric acid: [8]}, engine_at: tail}"

    placards: PlacardsOption = {}
    kinds: KindsOption = ("delivery", "return", "form")
    engine_at: EngineOption = "head"
    while_shunting: Annotated[bool, Field(description="Keep group 1 cars from the shunting engine (174.83).")] = True

    def prepare(self, case: YardCase) -> None:
        self._hazards = read_all(case.wagons, self._hazard)

    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        if order.kind not in self.kinds:
            return None
        cars = [self._hazards[wagon] for wagon in from_engine(wagons, self.engine_at)]
        reason = _neighbours(cars) or _too_far_forward(cars) or _unshielded_residue(cars) or _unshielded(cars, 4)
        return reason and f"49 CFR 174.85: {reason}"

    def check_haul(self, wagons: Wagons) -> str | None:
        reason = _unshielded([self._hazards[wagon] for wagon in wagons], 1) if self.while_shunting else None
        return reason and f"49 CFR 174.83: {reason}"

    def _hazard(self, wagon: Wagon) -> Hazard:
        shown, zone = placards(wagon, self.placards), cell(wagon, "hazard_zone").upper()
        if "1" in shown:
            raise ValueError("placard `1` needs its division, such as `1.1`")
        if zone not in ("", "A", "B", "C", "D"):
            raise ValueError(f"`hazard_zone` is A, B, C or D, not `{zone}`")
        groups = frozenset(_group(placard, zone) for placard in shown if placard not in ("1.6", "9"))
        tank = flag(wagon, "tank", blank=True)
        # A lesser, second placard does not put a car into group 2 as well.
        return Hazard(wagon.number, bool(shown), groups - {2} or groups, bool(shown) and tank, wagon.loaded)


def _group(placard: str, zone: str) -> int:
    if placard in ("1.1", "1.2"):
        return 1
    if placard in ("2.3", "6.1") and zone == "A":
        return 3
    return 4 if placard == "7" else 2


def _neighbours(cars: list[Hazard]) -> str | None:
    for one, other in pairwise(cars):
        if one.groups and other.groups and one.groups != other.groups:
            return f"{one.number} and {other.number} are of different placard groups, and may not be neighbours"
    return None


def _too_far_forward(cars: list[Hazard]) -> str | None:
    places = [at for at, car in enumerate(cars) if car.keeps_back]
    if not places or places[0] >= BUFFER:
        return None
    ahead, behind = places[0], len(cars) - 1 - places[-1]
    if len(cars) - len(places) >= BUFFER:
        return f"{cars[ahead].number} must be no nearer than sixth from the engine"
    if not ahead:
        return f"{cars[ahead].number} must be no nearer than second from the engine"
    if abs(ahead - behind) > 1:
        return f"the train is too short for {cars[ahead].number} to be sixth, so it must be near the middle"
    return None


def _unshielded_residue(cars: list[Hazard]) -> str | None:
    for car in cars:
        if not car.placarded_tank:
            break
        if not car.loaded:
            return f"the residue tank car {car.number} needs a car that is no placarded tank between it and the engine"
    return None


def _unshielded(cars: list[Hazard], group: int) -> str | None:
    for car in cars:
        if not car.placarded:
            break
        if group in car.groups:
            return f"{car.number} needs a car with no placard between it and the engine"
    return None
