from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Wagon, Wagons, YardCase
from yardwright_dangerous_goods.columns import EngineOption, KindsOption, flag, from_engine, read_all


class CutOutBrakes(Rule):
    """Keep wagons whose brakes are cut out (关门车) away from the engine.

    Such a wagon may be next to the shunting engine only in a short string of empty wagons, and is never among the first
    wagons of a departing train. It has `yes` in the column `brakes_cut_out` or `关门车`.

    The defaults are one works' practice. Check them against your own rule book.
    """

    name = "cut-out-brakes"
    example = "{short_string: 8, first_wagons: 2}"

    short_string: Annotated[int, Field(description="The most wagons in a string that it may lead.", ge=0)] = 10
    first_wagons: Annotated[int, Field(description="How many of a train's first wagons must brake.", ge=0)] = 3
    kinds: KindsOption = ("delivery", "return")
    engine_at: EngineOption = "head"

    def prepare(self, case: YardCase) -> None:
        self._cut_out = read_all(case.wagons, _cut_out)

    def check_haul(self, wagons: Wagons) -> str | None:
        if not self._cut_out[wagons[0]]:
            return None
        if len(wagons) > self.short_string:
            return f"{wagons[0].number} has its brakes cut out, and leads more than {self.short_string} wagons"
        if any(wagon.loaded for wagon in wagons):
            return f"{wagons[0].number} has its brakes cut out, and leads a string with a loaded wagon"
        return None

    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        if order.kind in self.kinds:
            for wagon in from_engine(wagons, self.engine_at)[: self.first_wagons]:
                if self._cut_out[wagon]:
                    return f"{wagon.number} has its brakes cut out, and is among the first {self.first_wagons} wagons"
        return None


def _cut_out(wagon: Wagon) -> bool:
    return flag(wagon, "brakes_cut_out") or flag(wagon, "关门车")
