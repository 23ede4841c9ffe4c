"""Choosing each order's wagons for one pass."""

from math import inf
from typing import Final

from yardwright.provisional.moves import EPSILON, Block, Rake
from yardwright.provisional.search import Subproblem
from yardwright_plugins.estimates.arranging import arranged, unlike_one
from yardwright_plugins.estimates.endings import endings_of
from yardwright_plugins.estimates.itineraries import Itinerary
from yardwright_plugins.estimates.survey import Survey
from yardwright_plugins.estimates.weights import Weights

FREE: Final = -1
TRIES: Final = 12
MOST_DRAWS: Final = 12
# What it adds to a choice, in hooks, that the strategies would not make it: in a steered pass, and in any other.
AGAINST_STRATEGIES: Final = 30.0
TIE_BREAK: Final = 0.01
A_SERVICE: Final = 2.0  # hooks
A_FIXED_COUPLING: Final = 10.0

# What a choice costs: a figure for each tier before that of the minutes, and last about how many hooks it takes.
Price = list[float]


class Allocation:
    """`trains` has the blocks of each order that this pass will fill, from the head.

    Most are the parent plan's. The rest are chosen group by group, the handiest first, with some noise.
    """

    def __init__(self, problem: Subproblem, survey: Survey, weights: Weights) -> None:
        self.problem, self.survey, self.weights = problem, survey, weights
        self.rules, self.random = problem.shunting.rules, problem.random
        self.owner = [FREE] * len(self.rules.wagons)
        self.part = [0] * len(self.owner)  # which part of its train each wagon is in
        self.ways: dict[int, list[Itinerary]] = {}  # for the wagons of each train, where there are services
        self.trains: dict[int, list[Rake]] = {}
        self.noise = self.work = 0.0
        self.a_service = A_SERVICE * (1.0 if problem.first or survey.itineraries is None else 4 * self.random.random())
        self.shunned: set[str] = set()
        self._grades: dict[int, list[Price]] = {}
        orders = [order for order in problem.orders if survey.targets(order)]
        fresh = self._inherit(orders)
        wagons = "".join(survey.rakes)
        supply = {
            order: min([sum([block.suited[ord(wagon)] for wagon in wagons]) for block in self.survey.blocks(order)])
            for order in fresh
        }
        unfilled = endings_of(survey.probes).unfilled
        # Choosy orders go first. In a shortage, those go first that cost most to leave unfilled.
        fresh.sort(key=lambda order: (supply[order], not self._leading(order), [-cost for cost in unfilled[order]]))
        if not self._has_enough(fresh):
            fresh.sort(key=lambda order: (not self._leading(order), [-cost for cost in unfilled[order]]))
        if not problem.first and self.random.random() < 0.4:
            self.random.shuffle(fresh)
        self._allocate(fresh)
        if any(self._leading(order) and order not in self.trains for order in fresh):
            for order in fresh:
                self._release(order)
            self._allocate(sorted(fresh, key=lambda order: not self._leading(order)))

    def cost(self) -> Price:
        """The price of these trains. Before all else, more trains are better."""
        total, cost = [0.0] * (self.rules.minutes_tier + 2), 0.0
        for place, rake in enumerate(self.survey.rakes):
            previous, runs, needed, passed, remote = FREE - 1, 0, 0, 0, 0.0
            for i in range(len(rake)):
                wagon = ord(rake[i])
                order = self.owner[wagon]
                runs += order != previous or (order != FREE and self.part[wagon] < self.part[ord(rake[i - 1])])
                previous = order
                if order != FREE:
                    needed, passed = runs, passed if needed else runs - 1
                    for tier, price in enumerate(self._price(order, wagon)):
                        total[tier] += price
                    if self.survey.sites[place] >= 0:
                        remote = max(remote, self.survey.remoteness(order, place))
            if needed and self.survey.either_end(place):
                needed = min(needed, runs - passed)
            cost += needed + (1 + remote * self.weights.minute if needed else 0.0)
        return [-float(len(self.trains)), *total[:-1], total[-1] + cost]

    def _has_enough(self, orders: list[int]) -> bool:
        """False if the blocks that ask for the same wagons want more of them than there are."""
        wanted: dict[Rake, int] = {}
        wagons = "".join(self.survey.rakes)
        for order in orders:
            for block in self.survey.blocks(order):
                suited = "".join([wagon for wagon in wagons if block.suited[ord(wagon)]])
                wanted[suited] = wanted.get(suited, 0) + max(block.count, 1)
        return all(count <= len(suited) for suited, count in wanted.items())

    def is_parents(self) -> bool:
        parent = self.problem.parent
        return parent is not None and all(
            sorted("".join(blocks)) == sorted(parent.trains.get(order, "")) for order, blocks in self.trains.items()
        )

    def _leading(self, order: int) -> bool:
        return self.rules.urgent[order]

    def _inherit(self, orders: list[int]) -> list[int]:
        """Keep most of the parent's trains, and return the orders that are left to choose for."""
        parent, random = self.problem.parent, self.random
        if parent is None or not orders:
            return orders
        unfilled = [order for order in orders if order not in parent.trains]
        fresh = [order for order in unfilled if random.random() < 0.7]
        if not self.problem.intensify and random.random() < 0.7:
            fresh += [random.choice(orders) for _ in range(1 + int(random.random() ** 2 * (2 + len(orders) / 5)))]
        here = {wagon for rake in self.survey.rakes for wagon in rake if not self.survey.stuck[ord(wagon)]}
        fresh += [order for order in orders if not self._still_here(order, parent.trains.get(order, ""), here)]
        for order in fresh.copy():
            blocks = self.survey.blocks(order)
            rivals = [
                o
                for o, train in parent.trains.items()
                if any(b.suited[ord(w)] for b in blocks for w in self.survey.as_shown(train))
            ]
            if rivals and not self.problem.intensify and random.random() < 0.6:
                fresh += random.sample(rivals, min(len(rivals), 3))
        # What could not all be done may go better with something else left out.
        left_out = random.choice(orders) if unfilled and random.random() < 0.3 else FREE
        for order in orders:
            if order in parent.trains and order not in fresh and order != left_out:
                blocks_served = self.rules.split(order, parent.trains[order]) or []
                self._adopt(order, [self.survey.as_shown(block) for block in blocks_served], True, True)
        return [order for order in orders if order in fresh and order != left_out]

    def _still_here(self, order: int, train: Rake, here: set[str]) -> bool:
        """Whether the parent's wagons can still make this train."""
        shown = self.survey.as_shown(train)
        if len(shown) < len(train) or not here.issuperset(shown):
            return False
        if self.survey.itineraries is None or not train:
            return True
        parts = zip(self.survey.blocks(order), self.rules.split(order, train) or [], strict=True)
        return all(block.suited[ord(wagon)] for block, part in parts for wagon in self.survey.as_shown(part))

    def _allocate(self, orders: list[int]) -> None:
        probes = self.survey.probes
        for order in orders:
            for attempt in range(TRIES):
                self.noise = attempt if self.problem.first else attempt + 3 * self.random.random() ** 2
                # The rules keep refusing the train, and may want its wagons alike.
                alike = attempt >= TRIES // 2 and probes.minds_train(order)
                self.shunned = unlike_one(self.rules, order, self.random) if alike else set()
                if attempt == 1 or (attempt == 0 and not probes.is_ordered(order)):
                    self.shunned = self.survey.unwanted(order)
                blocks = [self._choose(order, block) for block in self.survey.blocks(order)]
                full = all(block.filled_by(rake) for block, rake in zip(self.survey.blocks(order), blocks, strict=True))
                self._release(order)
                hopeless = not full and len(blocks) == 1 and not self.shunned
                if hopeless or (full and self._adopt(order, blocks, False, attempt < TRIES - 2)):
                    break

    def _release(self, order: int) -> None:
        self.trains.pop(order, None)
        self.ways.pop(order, None)
        for wagon in self.survey.shown.values():
            if self.owner[ord(wagon)] == order:
                self.owner[ord(wagon)] = FREE

    def _adopt(self, order: int, blocks: list[Rake], known_good: bool, probing: bool) -> bool:
        chosen = list(zip(self.survey.blocks(order), blocks, strict=True))
        blocks = [self.survey.served(block, rake) for block, rake in chosen]
        blocks = ["".join(blocks)] if self.rules.orders[order].mixed else blocks
        parts = arranged(self.survey.probes, order, self.survey.targets(order), blocks, self.random, probing)
        train = "".join(parts or blocks)
        self.work += 0 if parts is blocks else len(train) / 2
        if not (parts is not None or known_good or self._stands_ready(order, train)):
            return False
        if not self.survey.targets_for(order, train):
            return False
        self.trains[order] = parts or blocks
        for index, part in enumerate(self.trains[order]):
            for wagon in self.survey.as_shown(part):
                self.owner[ord(wagon)], self.part[ord(wagon)] = order, index
        if (itineraries := self.survey.itineraries) is not None:
            self.ways[order] = [itineraries.to_fill(block, ord(wagon)) for block, rake in chosen for wagon in rake]
        return True

    def _stands_ready(self, order: int, train: Rake) -> bool:
        """A train that needs no drop may stand where a rule would not let it be dropped."""
        return any(self.survey.rakes[track] == train for track in self.survey.targets(order))

    def _choose(self, order: int, block: Block) -> Rake:
        chosen, need = "", block.tonnes - EPSILON if block.count < 0 else float(block.count)
        while need > 0:
            best, least = "", [inf]
            for place, rake in enumerate(self.survey.rakes):
                for first, last in self._runs(order, block, rake):
                    part, cost = self._part(order, block, place, first, last, need)
                    if cost < least:
                        best, least = part, cost
            if not best:
                break
            chosen += best
            for wagon in best:
                self.owner[ord(wagon)] = order
                need -= block.loads[ord(wagon)] if block.count < 0 else 1
        while block.count < 0 and (spare := [w for w in chosen if block.loads[ord(w)] <= -need]):
            wagon = max(spare[::-1], key=lambda w: self._price(order, ord(w)))
            chosen, need = chosen.replace(wagon, ""), need + block.loads[ord(wagon)]
            self.owner[ord(wagon)] = FREE
        return chosen

    def _runs(self, order: int, block: Block, rake: Rake) -> list[tuple[int, int]]:
        """The stretches of free, suited wagons that are alike before the minutes, and may stay in their order."""
        runs: list[tuple[int, int]] = []
        first, grade = -1, self.rules.nothing
        probes, preferred = self.survey.probes, self.survey.preferred(block) if self.problem.first else ""
        ordered = probes.is_ordered(order)
        for index in range(len(rake)):
            wagon = ord(rake[index])
            usable = block.suited[wagon] and self.owner[wagon] == FREE and not self.survey.stuck[wagon]
            usable = usable and rake[index] not in self.shunned
            joins = first >= 0 and usable and self._grade(order, wagon) == grade
            if joins:
                joins = self.survey.calls(block, wagon) == self.survey.calls(block, ord(rake[index - 1]))
            if joins and preferred:
                joins = (rake[index] in preferred) == (rake[index - 1] in preferred)
            if joins and ordered:
                joins = not probes.goes_behind(order, rake[index - 1], rake[index])
            if first >= 0 and not joins:
                runs.append((first, index))
                first = -1
            if usable and first < 0:
                first, grade = index, self._grade(order, wagon)
        return [*runs, (first, len(rake))] if first >= 0 else runs

    def _grade(self, order: int, wagon: int) -> Price:
        """What using the wagon costs before the minutes. First comes whether that would leave it unplaced."""
        grades = self._grades.get(order)
        if grades is None:
            grades = self._grades[order] = [[]] * len(self.owner)
        if not grades[wagon]:
            bound_for = self.survey.layout.bound_for[wagon]
            unplaced = bool(bound_for) and set(bound_for).isdisjoint(self.survey.targets(order))
            # A wagon that has had one of the order's services is of no use to any other.
            begun = self.rules.wagons[wagon].assigned_to is not None
            grades[wagon] = [
                float(unplaced) - float(begun),
                *self.rules.wagon_cost(order, wagon)[: self.rules.minutes_tier],
            ]
        return grades[wagon]

    def _price(self, order: int, wagon: int) -> Price:
        charge = self.rules.wagon_cost(order, wagon)[self.rules.minutes_tier]
        return [*self._grade(order, wagon), charge * self.weights.minute]

    def _part(self, order: int, block: Block, place: int, first: int, last: int, need: float) -> tuple[Rake, Price]:
        """What to take of one run, and roughly what that costs with the rest that the order will then need."""
        rake, owner, random, survey = self.survey.rakes[place], self.owner, self.random, self.survey
        joins_ahead = first > 0 and owner[ord(rake[first - 1])] == order
        joins_behind = last < len(rake) and owner[ord(rake[last])] == order
        run, wanted = rake[first:last], need
        from_tail = survey.either_end(place) and self._to_dig(rake[::-1], len(rake) - last) < self._to_dig(rake, first)
        if not joins_ahead and (joins_behind or from_tail or random.random() < 0.1 * self.noise):
            run = run[::-1]
        if random.random() < 0.1 * self.noise:
            run = run[random.randrange(len(run)) :]
        size, cost = 0, 0.0
        while size < len(run) and need > 0:
            need -= block.loads[ord(run[size])] if block.count < 0 else 1
            cost += self.rules.wagon_cost(order, ord(run[size]))[self.rules.minutes_tier] * self.weights.minute
            size += 1
        # Rather less of this run, and the rest elsewhere, than half of a set that must stay coupled.
        while 1 < size < len(run) and survey.probes.is_fixed(run[size - 1], run[size]):
            size -= 1
            need += block.loads[ord(run[size])] if block.count < 0 else 1
        cost *= wanted / max(wanted - max(need, 0), EPSILON)
        cost += self.noise * random.random()
        if survey.itineraries is not None:
            # A wagon that would spare another order a service is better left to that one.
            services = survey.calls(block, ord(run[0])) + survey.itineraries.spares(block, ord(run[0])) / 2
            cost += self.a_service * services
        preferred = survey.preferred(block)
        if preferred and run[0] not in preferred:
            cost += AGAINST_STRATEGIES if self.problem.first else TIE_BREAK
        if survey.probes.couplings:
            cost += A_FIXED_COUPLING * self._fixed_couplings_cut(rake, run[:size])
        cost += 0.0 if joins_ahead or joins_behind else 1.0
        cost += 0.0 if need <= 0 else 2.0 + 2.0 * need / wanted
        if survey.sites[place] >= 0:
            cost += 0.0 if any(owner[ord(wagon)] != FREE for wagon in rake) else 1.0
            cost += self._to_dig(rake[::-1], len(rake) - last) if from_tail else self._to_dig(rake, first)
            cost += survey.remoteness(order, place) * self.weights.minute
        return run[:size], [*self._grade(order, ord(run[0])), cost]

    def _to_dig(self, rake: Rake, first: int) -> float:
        """What it costs to get at the wagon in this place, past those that no order takes."""
        deepest = max([i + 1 for i in range(len(rake)) if self.owner[ord(rake[i])] != FREE], default=0)
        return 0.0 if first <= deepest else 1.0 + 0.1 * (first - deepest)

    def _fixed_couplings_cut(self, rake: Rake, part: Rake) -> int:
        pairs = [rake[i : i + 2] for i in range(len(rake) - 1) if (rake[i] in part) != (rake[i + 1] in part)]
        return sum([pair in self.survey.probes.couplings for pair in pairs])


def allocate(problem: Subproblem, survey: Survey, weights: Weights) -> tuple[Allocation, int]:
    """The handiest of a few allocations that differ from the parent's, and how many were drawn."""
    # Where there are services, the forecast is the better judge, and it is asked of several allocations in turn.
    is_plain = problem.first or problem.intensify or not problem.orders or survey.itineraries is not None
    if is_plain or problem.random.random() < 0.25:
        return Allocation(problem, survey, weights), 1
    drawn = [Allocation(problem, survey, weights) for _ in range(1 + problem.random.randrange(MOST_DRAWS))]
    return min([one for one in drawn if not one.is_parents()] or drawn, key=Allocation.cost), len(drawn)
