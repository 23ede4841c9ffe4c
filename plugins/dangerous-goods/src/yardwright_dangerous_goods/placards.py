"""The placards that each wagon shows, with the cargo that it has at the start or gets during the shift."""

from collections.abc import Mapping, Sequence

from yardwright import Wagon, YardCase, say, warn
from yardwright_dangerous_goods.columns import cell, found

PLACARDS = (
    *("1", "1.1", "1.2", "1.3", "1.4", "1.5", "1.6", "2.1", "2.2", "2.3", "3"),
    *("4.1", "4.2", "4.3", "5.1", "5.2", "6.1", "6.2", "7", "8", "9", "combustible"),
)


def known(placard: str) -> str:
    """A spreadsheet may have written 3 as `3.0`, or 6.1 as `6,1`."""
    spelt = placard.strip().casefold().replace(",", ".").removesuffix(".0")
    if spelt not in PLACARDS:
        raise ValueError(say("`{}` is not a placard; use one of {}", placard.strip(), ", ".join(PLACARDS)))
    return spelt


class Placards:
    """Raises `ValueError` if nothing says which wagons are placarded, since every train would then pass."""

    def __init__(self, case: YardCase, by_commodity: Mapping[str, Sequence[str]]) -> None:
        listed = found(case, "placard")
        if case.wagons and not listed and not (by_commodity and any(wagon.commodity for wagon in case.every_form)):
            raise ValueError(
                say(
                    "the wagon list has no column `placard`; add it, blank if no wagon is placarded, "
                    "or give the placards of each commodity under `placards`"
                )
            )
        self._by_commodity = by_commodity
        self._at_start = {wagon.number: wagon for wagon in case.wagons}
        self._placarded = {w.commodity: w for w in case.wagons if w.commodity and cell(w, "placard")}
        told = {*by_commodity, *(wagon.commodity for wagon in case.wagons if wagon.loaded), *self._placarded}
        for commodity in sorted({wagon.commodity for wagon in case.every_form if wagon.loaded} - told):
            warn(say("wagons are loaded with {}, whose placards are not known; give them under `placards`", commodity))

    def of(self, wagon: Wagon) -> frozenset[str]:
        if given := self.cell(wagon, "placard"):
            return frozenset(known(placard) for placard in given.split("|") if placard.strip())
        return frozenset(self._by_commodity.get(wagon.commodity, ()))

    def cell(self, wagon: Wagon, column: str) -> str:
        """A cell about the cargo. A wagon that gets another cargo goes by a wagon that has it at the start."""
        first, own = self._at_start[wagon.number], cell(wagon, column)
        if wagon.commodity == first.commodity and (own or first.loaded or not wagon.loaded):
            return own
        if column == "placard" and wagon.commodity in self._by_commodity:
            return ""
        if like := self._placarded.get(wagon.commodity):
            return cell(like, column)
        # With nothing known of the new cargo, the old placard is the safer guess. A cleaned wagon has none.
        return own if wagon.commodity else ""
