"""The rules' answers for one case, as tables: who may take what, and what ranks one plan above another."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from math import gcd
from typing import Any

from yardwright import PluginError, say
from yardwright.provisional.host import Answerer, answerers, bound_rules, first_refusal
from yardwright_plugins.stage.model import Departure, Group, StageCase
from yardwright_plugins.stage.rule import StageRule
from yardwright_plugins.stage.timing import first_sorted, last_start

Takes = Mapping[tuple[Departure, Group], int]
"""An allocation: how many wagons each departure takes from each group."""

WAGONS, TRAINS, DWELL = 10, 20, 30
"""The tiers that every stage counts."""

_THOUSANDTHS = 1000
_MOST_COST = 1e6


def sizes(takes: Takes) -> Counter[Departure]:
    """The wagons on each train."""
    wagons: Counter[Departure] = Counter()
    for (train, _), count in takes.items():
        wagons[train] += count
    return wagons


@dataclass
class Tier:
    """One tier of the objective: what each wagon taken and each train run adds to a plan that sends nothing.

    The costs are whole numbers of `unit`.
    """

    number: float
    names: list[str] = field(default_factory=list)
    take: Counter[tuple[Departure, Group]] = field(default_factory=Counter)
    run: Counter[Departure] = field(default_factory=Counter)
    unit: float = 1 / _THOUSANDTHS

    def cost(self, running: Collection[Departure], takes: Takes) -> int:
        return sum(self.run[train] for train in running) + sum(self.take[pair] * n for pair, n in takes.items())

    @cached_property
    def greatest(self) -> int:
        """The most that one wagon can add or save."""
        return max(map(abs, self.take.values()), default=0)

    def reduce(self) -> bool:
        """Make the costs as small as can be, which helps the solver. False if all are nil."""
        divisor = gcd(*self.take.values(), *self.run.values())
        if divisor:
            self.take = Counter({pair: cost // divisor for pair, cost in self.take.items()})
            self.run = Counter({train: cost // divisor for train, cost in self.run.items()})
            self.unit = divisor / _THOUSANDTHS
        return bool(divisor)


@dataclass(frozen=True, eq=False)
class Pool:
    """Groups that differ only in when they are sorted, and the departures that may take them."""

    groups: tuple[Group, ...]
    takers: tuple[Departure, ...]


class Rulebook:
    """Asks each rule each question once or, in an `audit`, twice to compare the answers."""

    def __init__(self, case: StageCase, audit: bool = False) -> None:
        self.case = case
        self._rules, self._audit = bound_rules(case, StageRule), audit
        pairs = [(train, group) for group in case.groups for train in case.takers(group)]
        checks = answerers(self._rules, "check_take", audit=audit)
        self.refusals = {pair: (no.rule, no.reason) for pair in pairs if (no := first_refusal(checks, pair))}
        """For each take that is forbidden, the rule and its reason."""
        self.allowed = dict.fromkeys(pair for pair in pairs if pair not in self.refusals)
        self.groups_for: dict[Departure, list[Group]] = {train: [] for train in case.departures}
        """The groups that each train may take."""
        for train, group in self.allowed:
            self.groups_for[train].append(group)
        self.least = {train: train.min_wagons for train in case.departures}
        """The wagons that each train needs in order to run."""
        self._pools: dict[int, list[Pool]] = {}
        self._reach: dict[Departure, list[Group]] = {}

    @cached_property
    def first_sorted(self) -> dict[Group, float]:
        return {group: first_sorted(self.case, group) for group in self.case.groups}

    @property
    def is_large(self) -> bool:
        """There are so many ways to take wagons that building one model of them all takes seconds."""
        return len(self.allowed) > 8000

    def rank(self, running: Collection[Departure], takes: Takes) -> tuple[int, ...]:
        """The lower, the better."""
        return tuple(tier.cost(running, takes) for tier in self.tiers)

    def insisting_on(self, train: Departure) -> "Rulebook":
        """The same, but any plan in which this train runs ranks above all that withdraw it."""
        book = copy(self)
        book.tiers, book._pools = [Tier(0, [train.label], run=Counter({train: -1})), *self.tiers], {}
        return book

    def allowing_short_trains(self) -> "Rulebook":
        """The same, but a train may run with one wagon. Its plans are steps of the search, and not legal."""
        book = copy(self)
        book.least = {train: min(1, wagons) for train, wagons in self.least.items()}
        return book

    def within_reach(self, train: Departure) -> list[Group]:
        """The groups that the train could take if no other train needed an engine."""
        if train not in self._reach:
            last, first = last_start(self.case, train), self.first_sorted
            self._reach[train] = [group for group in self.groups_for[train] if first[group] <= last]
        return self._reach[train]

    def can_run(self, train: Departure) -> bool:
        """Whether it could run if it were the only departure and every arrival had an engine to itself."""
        wagons = sum(group.wagons for group in self.within_reach(train))
        return last_start(self.case, train) >= 0 and wagons >= train.min_wagons

    def most_wagons(self) -> int:
        """A quick bound: no plan sends more than the trains can hold, or more than can reach a train."""
        trains = [train for train in self.case.departures if self.can_run(train)]
        reached = {group for train in trains for group in self.within_reach(train)}
        return min(sum(train.max_wagons for train in trains), sum(group.wagons for group in reached))

    def pools(self, depth: int) -> list[Pool]:
        """The groups, pooled as far as the refusals and the first `depth` tiers cannot tell them apart."""
        if depth not in self._pools:
            alike: dict[tuple[Any, ...], list[Group]] = defaultdict(list)
            for group in self.case.groups:
                takers = tuple(train for train in self.case.takers(group) if (train, group) in self.allowed)
                if takers and group.wagons:
                    costs = [tier.take.get((train, group), 0) for tier in self.tiers[:depth] for train in takers]
                    alike[takers, tuple(costs)].append(group)
            self._pools[depth] = [Pool(tuple(groups), takers) for (takers, _), groups in alike.items()]
        return self._pools[depth]

    @cached_property
    def tiers(self) -> list[Tier]:
        tiers: dict[float, Tier] = {
            n: Tier(n, [name]) for n, name in ((WAGONS, "wagons"), (TRAINS, "trains"), (DWELL, "dwell"))
        }
        for train in self.case.departures:
            tiers[TRAINS].run[train] = -_THOUSANDTHS
        tiers[WAGONS].take = Counter(dict.fromkeys(self.allowed, -_THOUSANDTHS))
        tiers[DWELL].take = Counter(
            {(t, group): round((t.time - max(self.case.end, group.time)) * _THOUSANDTHS) for t, group in self.allowed}
        )
        for rule in self._rules:
            self._count(rule, tiers.setdefault(rule.tier, Tier(rule.tier)))
        return [tier for _, tier in sorted(tiers.items()) if tier.reduce()]

    def _count(self, rule: StageRule, tier: Tier) -> None:
        leaving, taking, withdrawing = (
            answerers([rule], question, audit=self._audit) for question in ("left_cost", "take_cost", "withdrawal_cost")
        )
        left = {group: _cost(leaving, group) for group in self.case.groups}
        pairs = self.allowed if taking or any(left.values()) else ()
        take = {pair: _cost(taking, *pair) - left[pair[1]] for pair in pairs}
        run = {train: -_cost(withdrawing, train) for train in self.case.departures}
        if any(take.values()) or any(run.values()):
            tier.names.append(rule.label)
            tier.take.update(take)
            tier.run.update(run)


def _cost(asked: list[Answerer], *about: object) -> int:
    """The sum of the answers, in thousandths. Larger costs would overflow the solver's integers."""
    total = 0
    for answerer in asked:
        if (cost := answerer.cost(about)) > _MOST_COST:
            phrase = "rule `{}`: {} must return a number from 0 to a million, not {}"
            raise PluginError(say(phrase, answerer.label, answerer.question, cost))
        total += round(cost * _THOUSANDTHS)
    return total
