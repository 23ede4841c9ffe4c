"""A true lower bound on the cost of any plan that goes through a state.

Rules can only forbid and add cost, so whatever the bare moves need is needed under any plugin.
"""

from itertools import pairwise
from math import inf
from typing import Final

from yardwright.search.allotments import NOBODY, Allotment, allotments, fewest_wagons
from yardwright.yard.blocks import Rake
from yardwright.yard.rulebook import HORIZON
from yardwright.yard.shunting import Costs, Shunting, exact
from yardwright.yard.state import Ledger, State

NEVER: Final = 1e9


class Need:
    """What one order needs at the least, in one state and allotment."""

    def __init__(self, now: float, train: Rake) -> None:
        self.finish = now
        self.picking = 0.0  # the minutes of the picks that must come before it completes
        self.travel = 0.0
        self.gathered = not train  # its wagons are all on one track where it may form
        self.homes = 0  # tracks where it may form that hold its wagons and no others


class Least:
    """What all the orders and placements need at the least, as it is added up."""

    def __init__(self, state: State) -> None:
        self.hooks = 0  # those that are not counted in `drops`
        self.drops = 0
        self.minutes = 0.0
        self.travel = 0.0
        self.finish = state.now
        self.finish_costs = state.ledger.finish_costs
        self.spare = False  # some wagon that no order takes must be moved


class Bound:
    def __init__(self, shunting: Shunting) -> None:
        self.shunting = shunting
        self.layout = layout = shunting.layout
        self.rules = rules = shunting.rules
        self.work = 0.0
        self.picks = [siding.minutes + layout.couple for siding in layout.sidings]
        self.drops = [siding.minutes + layout.uncouple for siding in layout.sidings]
        self.quickest_pick, self.quickest_drop = min(self.picks), min(self.drops)
        self.may_form = [[False] * len(layout.sidings) for _ in rules.orders]
        self.orderable = [False] * len(rules.wagons)
        for number in range(len(rules.orders)):
            for track in rules.targets(number):
                self.may_form[number][track] = True
            for block in rules.blocks(number):
                self.orderable = [one or block.suited[wagon] for wagon, one in enumerate(self.orderable)]
        self.order_drop = [
            min([drop for track, drop in enumerate(self.drops) if allowed[track]], default=NEVER)
            for allowed in self.may_form
        ]
        self.timed = [rules.timed(order) for order in range(len(rules.orders))]
        # For each wagon, a bit for each track where it may end. One that an order may take could end anywhere.
        self.may_end = [
            -1 if self.orderable[wagon] or not tracks else sum([1 << track for track in set(tracks)])
            for wagon, tracks in enumerate(layout.bound_for)
        ]
        self.block_of: dict[int, list[int]] = {}  # for each order whose wagons suit only one of its several blocks
        for number, order in enumerate(rules.orders):
            blocks = rules.blocks(number)
            if order.later and not order.mixed:
                suited = [[n for n, b in enumerate(blocks) if b.suited[wagon]] for wagon in range(len(rules.wagons))]
                if all(len(some) <= 1 for some in suited):
                    self.block_of[number] = [some[0] if some else NOBODY for some in suited]
        self._reach: dict[int, list[float]] = {}
        self._homeward: dict[tuple[int, int], float] = {}
        self._by_ledger: dict[Ledger, list[Allotment]] = {}
        self._by_wagons: dict[tuple[Rake, tuple[int, ...]], list[Allotment]] = {}

    def __call__(self, state: State) -> Costs:
        rules, spent = self.rules, self.shunting.spent(state)
        giving_up = spent.copy()
        giving_up[rules.undone_tier] += 1
        best = giving_up
        for allotment in self._allotments(state):
            costs = [cost + allotment.costs[tier] for tier, cost in enumerate(spent)]
            if exact(costs) >= exact(best):
                break
            if self._add_work(state, allotment, costs) and exact(costs) < exact(best):
                best = costs
        return exact(best)

    def _allotments(self, state: State) -> list[Allotment]:
        found = self._by_ledger.get(state.ledger)
        if found is None:
            ledger = state.ledger
            standing = "".join([rake for track, rake in enumerate(state.rakes) if ledger.reopens[track] < inf])
            key = ("".join(sorted(standing + state.string)), tuple(ledger.open))
            if key not in self._by_wagons:
                orders = sorted(ledger.open, key=lambda order: not self.timed[order])
                self._by_wagons[key] = allotments(self.rules, orders, key[0])
                self.work += 2 * len(self._by_wagons[key])
            found = self._by_ledger[ledger] = self._by_wagons[key]
        return found

    def _add_work(self, state: State, allotment: Allotment, costs: list[float]) -> bool:
        """Add what doing everything must cost with these wagons. False if it cannot be done."""
        rules = self.rules
        self.work += 0.2 + len(rules.wagons) / 30
        needs = {order: Need(state.now, train) for order, train in allotment.trains.items()}
        least = Least(state)
        self._add_picks(state, allotment, needs, least)
        self._add_trains(state, allotment, needs, least)
        self._add_last_hooks(state, allotment, least)
        last = max(least.finish, state.now + least.minutes + least.travel)
        if last >= NEVER:
            return False
        for tier in range(len(costs)):
            costs[tier] += rules.hook_costs[tier] * (least.hooks + least.drops)
        for index, answerer in enumerate(rules.on_finish_cost):
            costs[answerer.tier] += least.finish_costs[index] - state.ledger.finish_costs[index]
        costs[rules.minutes_tier] += last - state.now
        return True

    def _add_picks(self, state: State, allotment: Allotment, needs: dict[int, Need], least: Least) -> None:
        """The wagons in hand, and a pick from each track that has wagons to give up."""
        layout, owner = self.layout, allotment.owner
        for i in range(len(state.string)):
            order = owner[ord(state.string[i])]
            least.spare |= order == NOBODY
            least.minutes += layout.per_wagon
            if order != NOBODY:
                needs[order].travel = self._home(order, state.at)
        for track, rake in enumerate(state.rakes):
            if rake and (self._note(state, track, allotment, needs) or self._holds_strays(track, rake)):
                least.hooks += 1
                least.minutes += self.picks[track]
                depth = self._depth(track, rake, owner)
                least.minutes += 2 * layout.per_wagon * abs(depth)
                least.spare |= depth < 0

    def _add_trains(self, state: State, allotment: Allotment, needs: dict[int, Need], least: Least) -> None:
        """A drop for each order that is not yet gathered, and the cost of its earliest finish."""
        for order, need in needs.items():
            own = need.picking + need.travel
            if not need.gathered:
                extra_picks = max(need.homes - 1, 0)
                own += self.order_drop[order] + extra_picks * self.quickest_pick
                least.minutes += self.order_drop[order] + extra_picks * self.quickest_pick
                least.hooks += extra_picks
                least.drops += 1
            finish = max(need.finish, state.now + own)
            least.travel, least.finish = max(least.travel, need.travel), max(least.finish, finish)
            if self.timed[order]:
                least.finish_costs = self.rules.after_finish(least.finish_costs, order, min(finish, HORIZON))
        for order in allotment.loose:
            finish = state.now
            if not self._may_be_gathered(state, order):
                finish += self.order_drop[order]
                least.minutes += self.order_drop[order]
                least.drops += 1
            if self.timed[order]:
                least.finish_costs = self.rules.after_finish(least.finish_costs, order, min(finish, HORIZON))

    def _add_last_hooks(self, state: State, allotment: Allotment, least: Least) -> None:
        """Those for placements and spare wagons, and for the cuts that the hooks so far cannot all make."""
        layout = self.layout
        if layout.has_placements:
            placing = self._placing_drops(state)
            least.drops += placing
            least.minutes += placing * self.quickest_drop
            least.spare = least.spare and not placing and not any(layout.bound_for)
        # The last drop of a wagon that no order takes cannot be the last drop of an order.
        if (least.spare and not allotment.loose) or (not least.drops and (least.hooks or state.string)):
            least.drops += 1
            least.minutes += self.quickest_drop
        if least.drops and not least.hooks and not state.string:
            least.hooks = 1
            least.minutes += self.quickest_pick
        cuts = sum(
            [self._breaks(state, order, allotment.owner) for order in allotment.trains if order in self.block_of]
        )
        if layout.has_placements:
            cuts = max(cuts, self._cuts(state))
        more = cuts - least.hooks - least.drops
        if more > 0:
            least.hooks += more
            least.minutes += more * min(self.quickest_pick, self.quickest_drop)

    def _note(self, state: State, track: int, allotment: Allotment, needs: dict[int, Need]) -> bool:
        """Note what the orders with wagons on this track need, and say whether it must be picked from."""
        rake, must_pick, seen = state.rakes[track], False, [NOBODY]
        for i in range(len(rake)):
            order = allotment.owner[ord(rake[i])]
            if order in seen:
                continue
            seen.append(order)
            need, own = needs[order], 0
            for j in range(i, len(rake)):
                own += allotment.owner[ord(rake[j])] == order
            ready = self.layout.ready_at(rake)
            at_home = self.may_form[order][track]
            need.gathered = at_home and own == len(allotment.trains[order])
            if at_home and own == len(rake):
                # A track with strays has its pick counted already.
                need.homes += not self._holds_strays(track, rake)
                need.finish = max(need.finish, ready)
                continue
            must_pick = True
            there, wagons = self._distances(state.at)[track], self.layout.per_wagon * (1 if at_home else 2 * own)
            onward = 0.0 if at_home else min([self._home(order, end.place) for end in self.layout.sidings[track].ends])
            need.picking += self.picks[track] + wagons
            need.travel = max(need.travel, there + onward)
            after = self.picks[track] + wagons + (0.0 if at_home else onward + self.order_drop[order])
            need.finish = max(need.finish, max(state.now + there, ready) + after)
        return must_pick

    def _breaks(self, state: State, order: int, owner: list[int]) -> int:
        """The joints that a train of several blocks still lacks. A hook makes only one."""
        block_of, runs = self.block_of[order], 0
        blocks: set[int] = set()
        joints: set[tuple[int, int]] = set()
        for rake in [state.string, *state.rakes]:
            previous = NOBODY
            for i in range(len(rake)):
                block = block_of[ord(rake[i])] if owner[ord(rake[i])] == order else NOBODY
                if block not in (previous, NOBODY):
                    runs += 1
                    blocks.add(block)
                    joints.add((min(previous, block), max(previous, block)))
                previous = block
        return runs - len(blocks) + sum([pair not in joints for pair in pairwise(sorted(blocks))])

    def _depth(self, track: int, rake: Rake, owner: list[int]) -> int:
        """How many wagons must come off a track that is picked from; negative if one that no order takes is sure to."""
        if len(self.layout.sidings[track].ends) > 1:
            return 1
        depth, spare = 1, False
        for i in range(len(rake)):
            order = owner[ord(rake[i])]
            if order != NOBODY and not self.may_form[order][track]:
                depth = i + 1
        for i in range(depth):
            spare |= owner[ord(rake[i])] == NOBODY
        return -depth if spare else depth

    def _holds_strays(self, track: int, rake: Rake) -> bool:
        if not self.layout.has_placements:
            return False
        return any(self.layout.bound_for[ord(wagon)] for wagon in self.layout.unplaced(track, rake))

    def _placing_drops(self, state: State) -> int:
        """Wagons bound for sets of tracks that share none need a drop each."""
        strays = [state.string]
        for track, rake in enumerate(state.rakes):
            strays += [w for w in self.layout.unplaced(track, rake) if track not in self.layout.bound_for[ord(w)]]
        wagons = [ord(wagon) for wagon in "".join(strays) if self.may_end[ord(wagon)] > 0]
        used = drops = 0
        for tracks in sorted({self.may_end[wagon] for wagon in wagons}, key=_size_then_value):
            if not tracks & used:
                used |= tracks
                drops += self._tracks_needed([wagon for wagon in wagons if not self.may_end[wagon] & ~tracks], tracks)
        return drops

    def _tracks_needed(self, wagons: list[int], tracks: int) -> int:
        """How few of these tracks could hold the wagons, by their places or by their length."""
        if tracks.bit_count() == 1:
            return 1
        sidings = [siding for track, siding in enumerate(self.layout.sidings) if tracks >> track & 1]
        places = [float(min(siding.capacity, siding.spots or siding.capacity)) for siding in sidings]
        metres = sum([self.layout.lengths[wagon] for wagon in wagons])
        return max(_fewest(places, float(len(wagons))), _fewest([siding.length for siding in sidings], metres), 1)

    def _cuts(self, state: State) -> int:
        """A hook uncouples in one place, and neighbours that may not end on one track must be uncoupled.

        So must the last wagon of a dead end that may not stay there, and at last the engine itself.
        """
        cuts = self._cuts_in(state.string, -1)
        for track, rake in enumerate(state.rakes):
            cuts += self._cuts_in(rake, 1 << track if len(self.layout.sidings[track].ends) == 1 else -1)
        return cuts + 1 if cuts else 0

    def _cuts_in(self, rake: Rake, shared: int) -> int:
        cuts = 0
        for i in range(len(rake) - 1, -1, -1):
            tracks = self.may_end[ord(rake[i])]
            cuts, shared = (cuts, shared & tracks) if shared & tracks else (cuts + 1, tracks)
        return cuts

    def _may_be_gathered(self, state: State, order: int) -> bool:
        blocks = self.rules.blocks(order)
        least = max([block.count for block in blocks])
        return any(
            all(fewest_wagons(self.rules, block, rake) < inf for block in blocks)
            for track, rake in enumerate(state.rakes)
            if len(rake) >= least and self.may_form[order][track]
        )

    def _distances(self, place: int) -> list[float]:
        """The least minutes from a place to each track."""
        found = self._reach.get(place)
        if found is None:
            places = self.layout.routes.distances(place)
            found = [min(NEVER, *[places[end.place] for end in siding.ends]) for siding in self.layout.sidings]
            self._reach[place] = found
        return found

    def _home(self, order: int, place: int) -> float:
        """The least minutes from a place to a track where the order may form."""
        key = (order, place)
        if key not in self._homeward:
            allowed = self.may_form[order]
            homes = [minutes for track, minutes in enumerate(self._distances(place)) if allowed[track]]
            self._homeward[key] = min(homes, default=NEVER)
        return self._homeward[key]


def _size_then_value(bits: int) -> tuple[int, int]:
    return bits.bit_count(), bits


def _fewest(sizes: list[float], wanted: float) -> int:
    """How few of the sizes add up to what is wanted."""
    count = 0
    for size in sorted(sizes, reverse=True):
        if wanted > 0:
            count, wanted = count + 1, wanted - size
    return count
