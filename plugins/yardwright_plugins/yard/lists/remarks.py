"""What a list's remarks say in a whole shift: which order wagons are for, and whose hook goes first."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from yardwright import Spellings, Wagons, YardCase, say
from yardwright.provisional.files import quoted
from yardwright_plugins.yard.cargo import numbers

_AFTER = re.compile(
    r"(?:after |等 ?)(.+?)(?:'s)?(?: hook | ?第 ?| )(\d{1,6})(?!\S*\d)(?: has .*| ?钩.*)?", re.IGNORECASE
)
_FOR = re.compile(r"^(?:for|train|车次|用于) ?", re.IGNORECASE)
_MOST_WORDS = 4  # in one wagon's number


@dataclass
class Said:
    order: str = ""
    """The order for all the wagons that the line moves or serves."""
    assigned: dict[str, tuple[str, int]] = field(default_factory=dict)
    wagons: list[str] = field(default_factory=list)
    after: list[tuple[str, int]] = field(default_factory=list)
    train: str = ""
    rest: str = ""


def as_written(wagons: Wagons, assigned: Mapping[str, tuple[str, int]]) -> str:
    """Such as `D1: 0611 0612; D2/2: 0613`, where `/2` is the order's second row."""
    rows = defaultdict(list)
    for wagon in wagons:
        if wagon.number in assigned:
            rows[assigned[wagon.number]].append(wagon)
    return "; ".join(f"{order}{f'/{row}' * (row > 1)}: {numbers(some)}" for (order, row), some in rows.items())


class Remarks:
    def __init__(self, case: YardCase) -> None:
        self.engines = Spellings(engine.name for engine in case.station.engines)
        self.orders = Spellings(order.name for order in case.orders)
        self.trains = Spellings(arrival.train for arrival in case.arrivals)
        self.services = Spellings(case.station.services)
        self._numbers = {wagon.number for wagon in case.wagons}

    def read(self, remark: str) -> Said:
        """Raises `ValueError` for a part that is meant for us, and cannot be read."""
        said = Said()
        parts = [part.strip() for part in re.split("[,;]", remark)]
        said.rest = ", ".join(part for part in parts if part and not self._read(part, said))
        return said

    def _read(self, part: str, said: Said) -> bool:
        head, colon, tail = part.rpartition(":")
        if after := _AFTER.fullmatch(part):
            if engine := self.engines.find(after[1]):
                said.after.append((engine, int(after[2])))
            return bool(engine)
        if colon and (row := self._row(head)):
            said.assigned |= dict.fromkeys(self.wagons_in(tail), row)
        elif order := self.orders.find(part) or self.orders.find(_FOR.sub("", part)):
            said.order = order
        elif train := self.trains.find(part) or self.trains.find(_FOR.sub("", part)):
            said.train = train
        else:
            try:
                said.wagons += self.wagons_in(part)
            except ValueError:
                return False
        return True

    def _row(self, text: str) -> tuple[str, int] | None:
        if order := self.orders.find(text):
            return order, 1
        later = re.fullmatch(r"(.+)/(\d{1,4})", text.strip())
        return (order, int(later[2])) if later and (order := self.orders.find(later[1])) else None

    def wagons_in(self, text: str) -> list[str]:
        """A wagon's number may itself have spaces in it."""
        words, found = text.split(), []
        while words:
            size = next((n for n in _sizes(words) if " ".join(words[:n]) in self._numbers), 0)
            if not size:
                raise ValueError(say("there is no wagon {}", quoted(words[0])))
            found.append(" ".join(words[:size]))
            words = words[size:]
        return found


def _sizes(words: list[str]) -> Iterable[int]:
    return range(min(len(words), _MOST_WORDS), 0, -1)
