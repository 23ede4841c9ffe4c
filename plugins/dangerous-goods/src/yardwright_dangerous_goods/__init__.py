"""Yardwright rules for dangerous goods, and for wagons with their brakes cut out."""

from pathlib import Path

from yardwright import Rule, hookimpl
from yardwright_dangerous_goods.brakes import CutOutBrakes
from yardwright_dangerous_goods.cfr import CfrPlacement
from yardwright_dangerous_goods.rid import RidDistance

INTERFACE = 3


@hookimpl
def rules() -> list[type[Rule]]:
    return [RidDistance, CfrPlacement, CutOutBrakes]


@hookimpl
def rulesets() -> list[Path]:
    return sorted((Path(__file__).parent / "rulesets").glob("*.yaml"))


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
