"""Wagons whose brakes are cut out, and how near the engine they may be."""

from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Wagon, Wagons, YardCase, answer, say, warn
from yardwright_dangerous_goods.columns import flag, found, read_all
from yardwright_dangerous_goods.options import EngineOption, KindsOption, from_engine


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
    kinds: KindsOption = ("delivery", "return", "train")
    engine_at: EngineOption = "head"

    def prepare(self, case: YardCase) -> None:
        if case.wagons and not (found(case, "关门车") or found(case, "brakes_cut_out")):
            warn(say("the wagon list has no column `brakes_cut_out` or `关门车`, so every wagon is taken to brake"))
        self._cut_out = read_all(case, _cut_out)

    @answer
    def check_haul(self, wagons: Wagons) -> str | None:
        if not self._cut_out[wagons[0]]:
            return None
        if len(wagons) > self.short_string:
            return say("{} has its brakes cut out, and leads more than {} wagons", wagons[0].number, self.short_string)
        if any(wagon.loaded for wagon in wagons):
            return say("{} has its brakes cut out, and leads a string with a loaded wagon", wagons[0].number)
        return None

    @answer
    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        if order.kind in self.kinds:
            for wagon in from_engine(wagons, self.engine_at)[: self.first_wagons]:
                if self._cut_out[wagon]:
                    phrase = "{} has its brakes cut out, and is among the first {} wagons"
                    return say(phrase, wagon.number, self.first_wagons)
        return None


def _cut_out(wagon: Wagon) -> bool:
    return flag(wagon, "brakes_cut_out") or flag(wagon, "关门车")
