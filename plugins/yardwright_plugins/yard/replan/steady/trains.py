"""The wagons for each order: those that the old list gave it, with a spare one for any that will no longer do."""

from collections import defaultdict
from math import inf
from random import Random

from yardwright.provisional.moves import Block, Rake, Shunting, State
from yardwright_plugins.yard.replan.steady.old_list import Draft


class Trains:
    def __init__(self, shunting: Shunting, start: State) -> None:
        self.rules, self.layout, self.start = shunting.rules, shunting.layout, start
        self.depth: dict[int, int] = {}  # for each wagon that can be had: how many stand before it
        tracks = [rake for rake, reopens in zip(start.rakes, start.ledger.reopens, strict=True) if reopens < inf]
        self._form: dict[int, int] = {}
        for rake in (*tracks, *start.strings(), *start.outside().values()):
            for depth, wagon in enumerate(rake):
                if wagon not in shunting.pinned:
                    self.depth[self.layout.base[ord(wagon)]] = depth
                    self._form[self.layout.base[ord(wagon)]] = ord(wagon)
        self._alike: dict[tuple[object, ...], list[int]] = defaultdict(list)
        for number in self.depth:
            self._alike[self._kind(number)].append(number)
        self._suiting: dict[Block, dict[int, str]] = {}

    def _kind(self, number: int) -> tuple[object, ...]:
        wagon = self.rules.wagons[number]
        return wagon.loaded, wagon.commodity, wagon.type, wagon.block, wagon.to

    def alike(self, wagon: int) -> list[int]:
        return self._alike[self._kind(wagon)]

    def wagons(self, order: int, draft: Draft, random: Random) -> list[int]:
        return [self.layout.base[ord(wagon)] for wagon in self._train(order, draft, _taken(draft), random)]

    def for_all(self, draft: Draft, random: Random) -> dict[int, Rake]:
        """Each train in the forms in which it would be complete. An order that none was found for is left out."""
        taken = _taken(draft)
        return {order: train for order in self.start.ledger.open if (train := self._train(order, draft, taken, random))}

    def _train(self, order: int, draft: Draft, taken: set[int], random: Random) -> Rake:
        own = next((list(move.wagons) for move in draft.moves if move.do == "complete" and move.order == order), [])
        train = ""
        for block in self.rules.blocks(order):
            suiting, part = self._suited(block), ""
            spare = sorted((w for w in suiting if w not in taken), key=lambda w: (self.depth[w] + 2) * random.random())
            for wagon in [*(wagon for wagon in own if wagon in suiting), *spare]:
                if not block.filled_by(part):
                    part += suiting[wagon]
                    taken.add(wagon)
                    own = [other for other in own if other != wagon]
            train += part
        return train if self.rules.fills(order, train) else ""

    def _suited(self, block: Block) -> dict[int, str]:
        """Each wagon that could fill the block, with the nearest form in which it would."""
        if block not in self._suiting:
            forms, found = self.layout.forms, dict[int, str]()
            rows = [key for key, row in forms.rows.items() if row is block.row]
            for wagon, form in self._form.items():
                reached = [form, *(forms.assigned[form, row] for row in rows if (form, row) in forms.assigned)]
                for later in reached:
                    reached += forms.served[later].values()
                if suited := [later for later in reached if block.suited[later]]:
                    found[wagon] = chr(suited[0])
            self._suiting[block] = found
        return self._suiting[block]


def _taken(draft: Draft) -> set[int]:
    return {wagon for move in draft.moves if move.do == "complete" for wagon in move.wagons}
