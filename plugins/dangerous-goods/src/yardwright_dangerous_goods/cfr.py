"""The United States' rules for placarded cars, from 49 CFR 174."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Wagon, Wagons, YardCase, answer, has_column, say, warn
from yardwright_dangerous_goods.columns import flag, found, read_all
from yardwright_dangerous_goods.options import EngineOption, KindsOption, PlacardsOption, from_engine
from yardwright_dangerous_goods.placards import Placards

BUFFER = 5
"""The cars ahead of one that must be sixth from the engine."""
EXEMPT = ("1.6", "9", "combustible")
"""By 174.82(a), as is division 6.1 in packing group III."""
LOAD_COLUMNS = ("load", "loaded", "empty")
PACKING_GROUPS = {"": "", "I": "I", "II": "II", "III": "III", "1": "I", "2": "II", "3": "III"}


@dataclass(frozen=True)
class Hazard:
    """What the regulation makes of one car."""

    number: str
    placarded: bool
    groups: frozenset[int]
    placarded_tank: bool
    loaded: bool
    empty: bool
    """Where the list does not tell, a car is both loaded and empty."""

    @property
    def placed(self) -> frozenset[int]:
        """The groups by which the table places it: by 174.85(a) and (b), those of a loaded car, and class 7."""
        return self.groups if self.loaded else self.groups & {4}

    @property
    def keeps_back(self) -> bool:
        return 1 in self.placed or (self.placarded_tank and bool(self.placed & {2, 3}))


class CfrPlacement(Rule):
    """Place placarded cars in a train by 49 CFR 174.85, and shunt explosives by 174.83.

    Group 1 is divisions 1.1 and 1.2, group 3 is 2.3 and 6.1 in hazard zone A, and group 4 is class 7. Group 2 is 1.3
    to 1.5 and all else in classes 2 to 6 and 8. Division 1.6, class 9, combustible liquids and 6.1 in packing group
    III are in no group, and may stand anywhere. In a train, no loaded car is next to one of another group.

    Loaded group 1 cars and tank cars of groups 2 and 3 have five cars between them and the engine. If the train has
    fewer than five other cars, they stand in its middle and never first. An empty placarded tank car is kept from the
    engine by a car that is not a placarded tank. A class 7 car is kept from it by a car with no placard, and so is a
    group 1 car while it is shunted.

    The rule reads the wagon columns `placard`, `hazard_zone`, `packing_group` and `tank`. A placarded car counts as a
    tank car unless its `tank` is `no`. If the list does not say which cars are loaded, each is held to both sets of
    limits, for loaded cars and for empty ones.

    This follows a summary of the regulation. Check it against the edition in force.
    """

    name = "cfr-placement"
    example = "{placards: {ethanol: [3], sulfuric acid: [8]}, engine_at: tail}"

    placards: PlacardsOption = {}
    kinds: KindsOption = ("delivery", "return", "train", "form")
    engine_at: EngineOption = "head"
    while_shunting: Annotated[bool, Field(description="Keep group 1 cars from the shunting engine (174.83).")] = True

    def prepare(self, case: YardCase) -> None:
        self._placards = Placards(case, self.placards)
        self._loads_known = any(w.loaded for w in case.wagons) or any(has_column(case, c) for c in LOAD_COLUMNS)
        self._hazards = read_all(case, self._hazard)
        if not self._loads_known and any(car.groups for car in self._hazards.values()):
            warn(
                say(
                    "the wagon list has no `load` or `loaded`, so each placarded car is placed as if it might be loaded"
                )
            )
        poisons = [wagon for wagon in case.wagons if self._placards.of(wagon) & {"2.3", "6.1"}]
        if poisons and not found(case, "hazard_zone"):
            warn(say("the wagon list has no column `hazard_zone`, so {} is taken not to be zone A", poisons[0].number))

    @answer
    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        if order.kind not in self.kinds:
            return None
        cars = [self._hazards[wagon] for wagon in from_engine(wagons, self.engine_at)]
        reason = _neighbours(cars) or _unshielded_residue(cars) or _too_far_forward(cars) or _unshielded(cars, 4)
        return reason and f"49 CFR 174.85: {reason}"

    @answer
    def check_haul(self, wagons: Wagons) -> str | None:
        reason = _unshielded([self._hazards[wagon] for wagon in wagons], 1) if self.while_shunting else None
        return reason and f"49 CFR 174.83: {reason}"

    def _hazard(self, wagon: Wagon) -> Hazard:
        shown = self._placards.of(wagon)
        zone, packing = (self._placards.cell(wagon, column).upper() for column in ("hazard_zone", "packing_group"))
        if "1" in shown:
            raise ValueError(say("placard `1` needs its division, such as `1.1`"))
        if zone not in ("", "A", "B", "C", "D"):
            raise ValueError(say("`hazard_zone` is A, B, C or D, not `{}`", zone))
        if "6.1" in shown and packing not in PACKING_GROUPS:
            raise ValueError(say("`packing_group` is I, II or III, not `{}`", packing))
        exempt = (*EXEMPT, "6.1") if PACKING_GROUPS.get(packing) == "III" and zone != "A" else EXEMPT
        groups = frozenset(_group(placard, zone) for placard in shown if placard not in exempt)
        tank = flag(wagon, "tank", blank=True) and bool(shown)
        # A lesser, second placard does not put a car into group 2 as well.
        groups = groups - {2} or groups
        return Hazard(wagon.number, bool(shown), groups, tank, wagon.loaded or not self._loads_known, not wagon.loaded)


def _group(placard: str, zone: str) -> int:
    if placard in ("1.1", "1.2"):
        return 1
    if placard in ("2.3", "6.1") and zone == "A":
        return 3
    return 4 if placard == "7" else 2


def _neighbours(cars: list[Hazard]) -> str | None:
    for one, other in pairwise(cars):
        if one.placed and other.placed and one.placed != other.placed:
            return say("{} and {} are of different placard groups, and may not be neighbours", one.number, other.number)
    return None


def _too_far_forward(cars: list[Hazard]) -> str | None:
    places = [at for at, car in enumerate(cars) if car.keeps_back]
    if not places or places[0] >= BUFFER:
        return None
    first, others = cars[places[0]], len(cars) - len(places)
    if others >= BUFFER:
        return say("{} must be no nearer than sixth from the engine", first.number)
    if not places[0]:
        return say("{} must be no nearer than second from the engine", first.number)
    for count, at in enumerate(places):
        ahead = at - count  # Of the other cars, so that several may stand together in the middle.
        if at < BUFFER and abs(ahead - (others - ahead)) > 1:
            return say("the train is too short for {} to be sixth, so it must be near the middle", cars[at].number)
    return None


def _unshielded_residue(cars: list[Hazard]) -> str | None:
    for car in cars:
        if not car.placarded_tank:
            break
        if car.empty and car.groups:
            phrase = "the residue tank car {} needs a car that is no placarded tank between it and the engine"
            return say(phrase, car.number)
    return None


def _unshielded(cars: list[Hazard], group: int) -> str | None:
    for car in cars:
        if not car.placarded:
            break
        if group in car.groups:
            return say("{} needs a car with no placard between it and the engine", car.number)
    return None
