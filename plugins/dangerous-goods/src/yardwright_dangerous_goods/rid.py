"""The protective distance that RID asks for between explosives and other dangerous goods."""

from itertools import product
from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Wagons, YardCase, answer, say
from yardwright_dangerous_goods.columns import count, read_all
from yardwright_dangerous_goods.options import KindsOption, PlacardsOption
from yardwright_dangerous_goods.placards import Placards

# Divisions 1.1 to 1.3 all carry placard 1.
EXPLOSIVE = {"1", "1.1", "1.2", "1.3", "1.5", "1.6"}
FLAMMABLE = {"2.1", "3", "combustible", "4.1", "4.2", "4.3", "5.1", "5.2"}
METRES = 18


class RidDistance(Rule):
    """Keep the protective distance of RID 7.5.3 between explosives and flammable or oxidising goods.

    In a train, placards 1, 1.5 and 1.6 are kept from placards 2.1, 3, 4.1, 4.2, 4.3, 5.1 and 5.2 by 18 m, by two
    wagons, or by one wagon with at least four axles. Placard 1.4 is exempt. The rule reads the wagon columns `placard`,
    `length` and `axles`; a blank `axles` is taken as 2, and a length that was guessed makes no distance.

    This follows a summary of the regulation. Check it against the edition in force.
    """

    name = "rid-distance"
    example = "{placards: {petrol: [3], blasting gel: [1]}, while_shunting: true}"

    placards: PlacardsOption = {}
    kinds: KindsOption = ("delivery", "return", "train", "form")
    while_shunting: Annotated[bool, Field(description="Keep the distance in the shunting engine's string too.")] = False

    def prepare(self, case: YardCase) -> None:
        placards = Placards(case, self.placards)
        read = read_all(case, lambda wagon: (placards.of(wagon), count(wagon, "axles", least=2)))
        self._explosive = {wagon for wagon, (shown, _) in read.items() if shown & EXPLOSIVE}
        self._flammable = {wagon for wagon, (shown, _) in read.items() if shown & FLAMMABLE}
        long = {wagon for wagon in read if wagon.length >= METRES and "length" not in wagon.guessed}
        self._enough_alone = long | {wagon for wagon, (_, axles) in read.items() if axles >= 4}

    @answer
    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        return self._too_close(wagons) if order.kind in self.kinds else None

    @answer
    def check_haul(self, wagons: Wagons) -> str | None:
        return self._too_close(wagons) if self.while_shunting else None

    def _too_close(self, wagons: Wagons) -> str | None:
        explosive = [at for at, wagon in enumerate(wagons) if wagon in self._explosive]
        flammable = [at for at, wagon in enumerate(wagons) if wagon in self._flammable]
        for one, other in product(explosive, flammable):
            apart = abs(one - other)
            if apart == 1 or (apart == 2 and wagons[(one + other) // 2] not in self._enough_alone):
                phrase = "the explosives in {} need {} m, two wagons or one with four axles between them and {}"
                return "RID 7.5.3: " + say(phrase, wagons[one].number, METRES, wagons[other].number)
        return None
