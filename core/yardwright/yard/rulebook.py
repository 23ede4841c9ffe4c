"""A ruleset's rules bound to one case, with their answers cached."""

from math import inf
from typing import Final

from yardwright.base.errors import PluginError
from yardwright.base.language import say
from yardwright.host.asking import Answerer, Refusal, add_costs, answerers, answers, bound_rules, first_refusal
from yardwright.yard.blocks import Block, Rake, shared_out
from yardwright.yard.model import SELECTORS, Order, Track, Wagon, Wagons, YardCase
from yardwright.yard.rule import Rule
from yardwright.yard.stops import booked_stops

URGENT_TIER: Final = 10
UNDONE_TIER: Final = 20
MINUTES_TIER: Final = 100
COSTS: Final = ("cost", "final_cost", "hook_cost", "wagon_cost", "finish_cost")
MOST_REMEMBERED: Final = 150_000
HORIZON: Final = 10_000.0  # a week: the latest minute that a rule is asked about by a search that is only looking ahead


class Rulebook:
    """Each `on_…` lists the rules that answer one question. Wagons, tracks and orders are mostly given by number.

    Costs are lists with one figure for each of `tiers`. An audit asks every question afresh, and compares.
    """

    def __init__(self, case: YardCase, audit: bool = False, cache: bool = True) -> None:
        self.case = case
        self.wagons: list[Wagon] = list(case.every_form)
        self.loads = [float(wagon.load) for wagon in self.wagons]
        self.tracks: list[Track] = list(case.station.tracks)
        self.orders: list[Order] = list(case.orders)
        self.rules = rules = bound_rules(case, Rule)
        costing: set[float] = {rule.tier for rule in rules if any(answers(rule, question) for question in COSTS)}
        self.tiers: list[float] = sorted(costing | {URGENT_TIER, UNDONE_TIER, MINUTES_TIER})
        self.urgent_tier = self.tiers.index(URGENT_TIER)
        self.undone_tier = self.tiers.index(UNDONE_TIER)
        self.minutes_tier = self.tiers.index(MINUTES_TIER)
        self.urgent = [bool(order.urgent) for order in case.orders]
        self.nothing = [0.0] * len(self.tiers)
        self.on_selection = answerers(rules, "check_selection", self.tiers, audit)
        self.on_target = answerers(rules, "check_target", self.tiers, audit)
        self.on_standing = answerers(rules, "check_standing", self.tiers, audit)
        self.on_haul = answerers(rules, "check_haul", self.tiers, audit)
        self.on_train = answerers(rules, "check_train", self.tiers, audit)
        self.on_wagon_cost = answerers(rules, "wagon_cost", self.tiers, audit)
        self.on_finish_cost = answerers(rules, "finish_cost", self.tiers, audit)
        self.on_step = answerers(rules, "check_step", self.tiers)
        self.on_cost = answerers(rules, "cost", self.tiers)
        self.on_final_cost = answerers(rules, "final_cost", self.tiers)
        self.on_extra = answerers(rules, "extra_minutes")
        self.on_earliest = answerers(rules, "earliest")
        self.on_remember = answerers(rules, "remember")
        self.on_holds = answerers(rules, "also_holds")
        self.on_service_extra = answerers(rules, "extra_service_minutes")
        self.on_wait = answerers(rules, "reason_to_wait")
        booking = answerers(rules, "earliest_departure")
        # For each order, the minute before which its train may not leave.
        self.departures = [_departure(booking, order) for order in self.orders]
        self.trains_stand = any(self.departures) or bool(case.closed_until)
        self.stops = booked_stops(answerers(rules, "engine_stops"), case.station)
        self.retimes = bool(self.on_extra or self.on_service_extra or self.on_earliest or self.stops)
        self.memory_of = {answerer.label: index for index, answerer in enumerate(self.on_remember)}
        self.on_hook_cost = answerers(rules, "hook_cost", self.tiers, audit)
        self.hook_costs = add_costs(self.nothing, self.on_hook_cost, ())
        # These see the yard, so the proof may drop the later of two ways to one yard only if all are `monotone`.
        self.watchers: list[Answerer] = (
            self.on_step + self.on_cost + self.on_final_cost + self.on_extra + self.on_earliest
        )
        self.watchers += self.on_remember + self.on_service_extra
        self.monotone = all(answerer.monotone for answerer in self.watchers)
        self._timed: list[bool] | None = None
        self.cache = cache and not audit
        self._order_number = {order.name: number for number, order in enumerate(self.orders)}
        self._wagon_number = {wagon.number: number for number, wagon in enumerate(case.wagons)}
        self._form_number = {wagon: form for form, wagon in enumerate(self.wagons)}
        # For each wagon, the first that is the same to `Order.mismatch`, but for its number.
        firsts: dict[tuple[object, ...], int] = {}
        rows = [row for order in case.orders for row in order.blocks]
        columns = [
            "loaded",
            "to",
            "services",
            "assigned_to",
            *[name for name in SELECTORS if name != "number" and any(getattr(row, name) for row in rows)],
        ]
        self._first_like = [
            firsts.setdefault(tuple([getattr(wagon, column) for column in columns]), form)
            for form, wagon in enumerate(self.wagons)
        ]
        self._blocks: list[list[Block] | None] = [None] * len(self.orders)
        self._targets: dict[tuple[Order, Track], Refusal | None] = {}
        self._allowed: dict[int, list[int]] = {}
        self._standing: list[dict[Rake, Refusal | None]] = [{} for _ in self.tracks]
        self._hauls: dict[Rake, Refusal | None] = {}
        self._wagon_costs: dict[tuple[int, int], list[float]] = {}
        self._rakes: dict[Rake, Wagons] = {}

    def answerers(self) -> list[Answerer]:
        """All that a search may ask, so that a slow rule can be named."""
        checks = self.on_selection + self.on_target + self.on_standing + self.on_haul + self.on_train
        return checks + self.on_holds + self.on_wagon_cost + self.on_finish_cost + self.watchers

    def is_monotone(self, label: str) -> bool:
        return any(answerer.label == label and answerer.monotone for answerer in self.watchers)

    def wagons_in(self, rake: Rake) -> Wagons:
        wagons = self._rakes.get(rake)
        if wagons is None:
            if len(self._rakes) > MOST_REMEMBERED:
                self._forget()
            wagons = self._rakes[rake] = tuple([self.wagons[ord(rake[i])] for i in range(len(rake))])
        return wagons

    def _forget(self) -> None:
        self._rakes.clear()
        self._hauls.clear()
        for known in self._standing:
            known.clear()

    def selection(self, row: Order, wagon: Wagon) -> Refusal | None:
        """Why the wagon may not be used for this row of an order."""
        mismatch = row.mismatch(wagon)
        return Refusal("", mismatch) if mismatch else first_refusal(self.on_selection, (row, wagon))

    def blocks(self, order: int) -> list[Block]:
        blocks = self._blocks[order]
        if blocks is None:
            rows = enumerate(self.orders[order].blocks, 1)
            blocks = self._blocks[order] = [self._block(row, (row.name, number)) for number, row in rows]
        return blocks

    def _block(self, row: Order, key: tuple[str, int]) -> Block:
        assigned_to = key if row.services else None
        matches: list[bool] = []
        for form, wagon in enumerate(self.wagons):
            like = form if row.number else self._first_like[form]
            matches.append(
                matches[like] if like < form else wagon.assigned_to == assigned_to and not row.mismatch(wagon)
            )
        suited = [
            matches[form] and first_refusal(self.on_selection, (row, wagon)) is None
            for form, wagon in enumerate(self.wagons)
        ]
        at_first = self.case.wagons
        if row.services:
            return Block(row, suited, self.loads, sum([self.case.forms.may_assign(wagon, row) for wagon in at_first]))
        return Block(row, suited, self.loads, sum(suited[: len(at_first)]))

    def suits(self, order: Order, wagon: Wagon) -> bool:
        number = self._form_number.get(wagon, -1)
        number = number if number >= 0 else self._wagon_number[wagon.number]
        for block in self.blocks(self._order_number[order.name]):  # noqa: SIM110 - a loop compiles to faster code
            if block.suited[number]:
                return True
        return False

    def target(self, order: Order, track: Track) -> Refusal | None:
        """Why the order may not be formed on the track."""
        if self.cache and (order, track) in self._targets:
            return self._targets[order, track]
        if order.track and track.name not in order.track:
            refusal: Refusal | None = Refusal(
                "", say("{} may be formed only on {}", order.name, say(" or ").join(order.track))
            )
        else:
            refusal = first_refusal(self.on_target, (order, track))
        self._targets[order, track] = refusal
        return refusal

    def targets(self, order: int) -> list[int]:
        """The tracks on which the order may be formed."""
        if not self.cache or order not in self._allowed:
            asked = self.orders[order]
            self._allowed[order] = [number for number, track in enumerate(self.tracks) if not self.target(asked, track)]
        return self._allowed[order]

    def standing(self, track: int, rake: Rake) -> Refusal | None:
        if not rake or not self.on_standing:
            return None
        known = self._standing[track]
        if self.cache and rake in known:
            return known[rake]
        refusal = known[rake] = first_refusal(self.on_standing, (self.tracks[track], self.wagons_in(rake)))
        return refusal

    def haul(self, rake: Rake) -> Refusal | None:
        if not rake or not self.on_haul:
            return None
        if self.cache and rake in self._hauls:
            return self._hauls[rake]
        refusal = self._hauls[rake] = first_refusal(self.on_haul, (self.wagons_in(rake),))
        return refusal

    def train(self, order: int, rake: Rake) -> Refusal | None:
        return first_refusal(self.on_train, (self.orders[order], self.wagons_in(rake)))

    def wagon_cost(self, order: int, wagon: int) -> list[float]:
        if not self.on_wagon_cost:
            return self.nothing
        if not self.cache or (order, wagon) not in self._wagon_costs:
            arguments = (self.orders[order], self.wagons[wagon])
            self._wagon_costs[order, wagon] = add_costs(self.nothing, self.on_wagon_cost, arguments)
        return self._wagon_costs[order, wagon]

    def after_finish(self, costs: list[float], order: int, minute: float) -> list[float]:
        """`costs`, one for each of `on_finish_cost`, once this order has completed at this minute."""
        after = costs.copy()
        for index, answerer in enumerate(self.on_finish_cost):
            cost = answerer.cost((self.orders[order], minute))
            after[index] = max(after[index], cost) if answerer.last_only else after[index] + cost
        return after

    def late_costs(self, order: int) -> list[float]:
        """What finishing this order very late would cost."""
        return self.after_finish([0.0] * len(self.on_finish_cost), order, HORIZON)

    def timed(self, order: int) -> bool:
        """Whether any rule puts a cost on when the order completes."""
        if self._timed is None:
            self._timed = [any(self.late_costs(other)) for other in range(len(self.orders))]
        return self._timed[order]

    def remembered(self, arguments: tuple[object, ...]) -> tuple[object, ...]:
        """What each of `on_remember` will know after a step."""
        return tuple([answerer.hashable(arguments) for answerer in self.on_remember])

    def fills(self, order: int, rake: Rake) -> bool:
        """Whether these wagons, from the head, are exactly the order's blocks."""
        return self.split(order, rake) is not None

    def split(self, order: int, rake: Rake, first_block: int = 0) -> list[Rake] | None:
        """The wagons of each block, if they are."""
        blocks = self.blocks(order)
        if len(blocks) > 1 and self.orders[order].mixed:
            return shared_out(blocks, rake)
        if first_block == len(blocks):
            return None if rake else []
        block = blocks[first_block]
        for size in range(len(rake) + 1):
            if size and not block.suited[ord(rake[size - 1])]:
                break
            if block.filled_by(rake[:size]) and (rest := self.split(order, rake[size:], first_block + 1)) is not None:
                return [rake[:size], *rest]
        return None


def _departure(asked: list[Answerer], order: Order) -> float:
    latest = 0.0
    for answerer in asked if order.leaves else []:
        latest = max(latest, answerer.minute((order,)))
        if latest == inf:
            raise PluginError(f"rule `{answerer.label}`: earliest_departure must return None or a minute, not infinity")
    return latest
