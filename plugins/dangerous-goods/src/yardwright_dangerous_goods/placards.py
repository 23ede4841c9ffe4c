"""The placards that each wagon shows, with the cargo that it has at the start or gets during the shift."""

import re
from collections.abc import Mapping, Sequence

from yardwright import Wagon, YardCase, say, warn
from yardwright_dangerous_goods.columns import cell, folded, found

PLACARDS = (
    *("1", "1.1", "1.2", "1.3", "1.4", "1.5", "1.6", "2.1", "2.2", "2.3", "3"),
    *("4.1", "4.2", "4.3", "5.1", "5.2", "6.1", "6.2", "7", "8", "9", "combustible"),
)
_FURTHER = re.compile("placard|subsidiary|label|class|risk|次要|副危|类别|标志")
_DANGEROUS = re.compile(r"hazardous|hazmat|dangerous(goods)?|un(no\.?|number)?|危险品|危险货物")
_NO = ("", "no", "n", "false", "0", "否", "无")


def known(placard: str) -> str:
    spelt = _spelt(placard)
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
        headings = list(dict.fromkeys(heading for wagon in case.wagons for heading in wagon.extra))
        self._columns = ["placard", *_further_columns(case, headings)]
        self._placarded = {w.commodity: w for w in case.wagons if w.commodity and self._own(w, "placard")}
        told = {*by_commodity, *(wagon.commodity for wagon in case.wagons if wagon.loaded), *self._placarded}
        for commodity in sorted({wagon.commodity for wagon in case.every_form if wagon.loaded} - told):
            warn(say("wagons are loaded with {}, whose placards are not known; give them under `placards`", commodity))
        for wagon in case.wagons:
            if like := self._left_blank(wagon):
                phrase = "{} has no placard, but {} has one for {}, so it gets the same; fill in its cell"
                warn(say(phrase, wagon.number, like.number, wagon.commodity))
            elif not self.cell(wagon, "placard") and wagon.commodity not in by_commodity:
                for heading in filter(lambda heading: _DANGEROUS.fullmatch(folded(heading)), headings):
                    if cell(wagon, heading).casefold() not in _NO:
                        warn(
                            say(
                                "{} is marked under `{}`, but has no placard, so it counts as harmless",
                                wagon.number,
                                heading,
                            )
                        )

    def of(self, wagon: Wagon) -> frozenset[str]:
        if given := self.cell(wagon, "placard"):
            return frozenset(known(placard) for placard in given.split("|") if placard.strip())
        return frozenset(self._by_commodity.get(wagon.commodity, ()))

    def cell(self, wagon: Wagon, column: str) -> str:
        """A cell about the cargo. A wagon that gets another cargo goes by a wagon that has it at the start."""
        first, own = self._at_start[wagon.number], self._own(wagon, column)
        # The packing group can only exempt a wagon, so it is never guessed.
        if (
            not own
            and column != "packing_group"
            and wagon.commodity == first.commodity
            and (like := self._left_blank(first))
        ):
            return self._own(like, column)
        if wagon.commodity == first.commodity and (own or first.loaded or not wagon.loaded):
            return own
        if column == "placard" and wagon.commodity in self._by_commodity:
            return ""
        if like := self._placarded.get(wagon.commodity):
            return self._own(like, column)
        # With nothing known of the new cargo, the old placard is the safer guess. A cleaned wagon has none.
        return own if wagon.commodity else ""

    def _own(self, wagon: Wagon, column: str) -> str:
        columns = self._columns if column == "placard" else [column]
        return "|".join(filter(None, (cell(wagon, one) for one in columns)))

    def _left_blank(self, wagon: Wagon) -> Wagon | None:
        """The wagon that shows a placard for this one's cargo, if this one shows none. An empty one may be cleaned."""
        like = self._placarded.get(wagon.commodity)
        blank = not self._own(wagon, "placard") and wagon.commodity not in self._by_commodity
        return like if like and blank and (wagon.loaded or not like.loaded) else None


def _further_columns(case: YardCase, headings: Sequence[str]) -> list[str]:
    """Such as `placard 2`. A column that only may hold placards is not read, and draws a warning."""
    further = []
    for heading in (one for one in headings if _FURTHER.search(folded(one)) and folded(one) != "placard"):
        parts = {part for wagon in case.wagons for part in cell(wagon, heading).split("|") if part.strip()}
        fitting = {part for part in parts if _spelt(part) in PLACARDS}
        if fitting == parts and re.search("placard|subsidiary", folded(heading)):
            further.append(heading)
        elif fitting or (parts and re.fullmatch(r"placards?\W*\d*", folded(heading))):
            warn(say("the column `{}` is not read; if it holds placards, put them in `placard`, as `6.1|3`", heading))
    return further


def _spelt(placard: str) -> str:
    """A spreadsheet may have written 3 as `3.0`, or 6.1 as `6,1`."""
    return placard.strip().casefold().replace(",", ".").removesuffix(".0")
