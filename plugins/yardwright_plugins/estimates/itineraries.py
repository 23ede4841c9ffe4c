"""The services that take a wagon from what it is to what an order asks for."""

from yardwright.provisional.moves import Block
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.probes import Probes, allowed


class Call:
    """One service on a wagon's way: the wagon's form before it, and the tracks where the rules would allow it."""

    def __init__(self, form: int, service: int, tracks: list[int]) -> None:
        self.form = form
        self.service = service
        self.tracks = tracks


class Itinerary:
    """A wagon's forms from `first`, through its `calls`, to `last`. `first` is assigned to the order, if need be."""

    def __init__(self, first: int, calls: list[Call], last: int) -> None:
        self.first = first
        self.calls = calls
        self.last = last


class Itineraries:
    """Each has as few services as the rules allow, so a wagon is washed only where it could not be loaded otherwise.

    Without `probing`, `check_step` is not asked. It may have refused only because the probe's yard is not real.
    """

    def __init__(self, probes: Probes, probing: bool) -> None:
        self.probes, self.probing = probes, probing
        self.rules, self.layout = probes.rules, probes.layout
        self.served: list[dict[str, int]] = self.layout.forms.served
        self.unassigned: dict[int, int] = self.layout.forms.unassigned
        self._tracks: dict[tuple[int, int], list[int]] = {}
        self._blocks: dict[int, list[Block]] = {}
        self._spared: dict[Block, set[int]] = {}
        self._ways: dict[Block, dict[int, Itinerary]] = {}

    def blocks(self, order: int) -> list[Block]:
        """The order's blocks, in which a wagon is suited if services could make it so, with the load it then has."""
        if order not in self._blocks:
            self._blocks[order] = [self._block(block, n) for n, block in enumerate(self.rules.blocks(order), 1)]
        return self._blocks[order]

    def to_fill(self, block: Block, form: int) -> Itinerary:
        """For a wagon that suits one of `blocks`."""
        return self._ways[block][form]

    def spares(self, block: Block, form: int) -> int:
        """For how many other blocks this wagon needs fewer services than some that suit them do."""
        if not self._spared:
            for other in [other for order in range(len(self.rules.orders)) for other in self.blocks(order)]:
                fresh = {n: len(way.calls) for n, way in self._ways[other].items() if self.layout.base[n] == n}
                most = max(fresh.values(), default=0)
                self._spared[other] = {n for n, calls in fresh.items() if calls < most}
        return sum([form in forms for other, forms in self._spared.items() if other is not block])

    def of_its_own(self, form: int) -> Itinerary:
        """The services that a wagon needs for its own sake. None, if it cannot get them."""
        return self._shortest(form, self.layout.unserved, False) or Itinerary(form, [], form)

    def _block(self, final: Block, number: int) -> Block:
        row, count = (final.row.name, number), len(self.rules.wagons)
        ways: dict[int, Itinerary] = {}
        for form, wagon in enumerate(self.rules.wagons):
            first = form
            if final.row.services and wagon.assigned_to is None:
                first = self.layout.forms.assigned.get((form, row), -1)
            if first >= 0 and self.rules.wagons[first].assigned_to == (row if final.row.services else None):
                way = self._shortest(first, final.suited, True)
                if way is not None:
                    ways[form] = way
        loads = [final.loads[ways[form].last] if form in ways else 0.0 for form in range(count)]
        block = Block(final.row, [form in ways for form in range(count)], loads, final.count)
        self._ways[block] = ways
        return block

    def _shortest(self, first: int, marks: list[bool], wanted: bool) -> Itinerary | None:
        ways = [Itinerary(first, [], first)]
        while ways:
            way = ways.pop(0)
            if marks[way.last] == wanted:
                return way
            for name, after in self.served[way.last].items():
                service = self.layout.service_number[name]
                if tracks := self._allowing(way.last, service, after):
                    ways.append(Itinerary(first, [*way.calls, Call(way.last, service, tracks)], after))
        return None

    def _allowing(self, form: int, service: int, after: int) -> list[int]:
        if (form, service) not in self._tracks:
            offered = [self.layout.track_number[name] for name in self.layout.services[service].tracks]
            self._tracks[form, service] = [t for t in offered if self._allows(t, service, chr(form), chr(after))]
        return self._tracks[form, service]

    def _allows(self, track: int, number: int, wagon: str, served: str) -> bool:
        rules, service = self.rules, self.layout.services[number]
        if not service.coupled:
            already_there = self.layout.sidings[track].name == rules.wagons[ord(wagon)].track
            if not self.layout.fits(track, wagon) or (rules.standing(track, wagon) and not already_there):
                return False
            if service.effect and rules.standing(track, served):
                return False
        if not self.probing or not rules.on_step:
            return True
        step = self.probes.step("service", track, wagon, is_hook=bool(service.coupled))
        step.service, step.served = service, rules.wagons_in(served)
        yard = self.probes.yard(track, "", wagon) if service.coupled else self.probes.yard(track, wagon)
        return allowed(rules.on_step, (step, yard))


@per_search()
def itineraries_of(probes: Probes, probing: bool) -> Itineraries:
    return Itineraries(probes, probing)
