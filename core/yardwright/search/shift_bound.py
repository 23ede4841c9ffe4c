"""A true lower bound where there are services, arrivals or several engines. Like `bound`, it counts the bare moves.

The plan lasts at least as long as each wagon's way, each service's load on its tracks and crews, and the hooks shared
among the engines.
"""

from math import ceil, inf

from yardwright.search.steps import as_assigned
from yardwright.search.ways import Way, Ways
from yardwright.yard.blocks import EPSILON, Block
from yardwright.yard.rulebook import HORIZON
from yardwright.yard.shunting import Costs, Shunting, exact
from yardwright.yard.state import State


class Site:
    """Where a wagon is: on one of `tracks` from the minute `ready`, or `held` by an engine that stands there."""

    def __init__(self, form: int, tracks: list[int], held: bool, ready: float) -> None:
        self.form = form
        self.tracks = tracks
        self.held = held
        self.ready = ready


class Demand:
    """`count` wagons are needed. `ways` has, by the number of its site, the way of each that could be one of them."""

    def __init__(self, count: int, ways: dict[int, Way]) -> None:
        self.count = count
        self.ways = ways


class ShiftBound:
    def __init__(self, shunting: Shunting) -> None:
        self.shunting, self.layout, self.rules = shunting, shunting.layout, shunting.rules
        self.ways = Ways(self.layout)
        self.work = 0.0
        self.quickest_pick, self.quickest_drop = min(self.ways.picks), min(self.ways.drops)
        self._served = [not unserved for unserved in self.layout.unserved]
        self._shapes: dict[Block, dict[int, int]] = {}

    def __call__(self, state: State) -> Costs:
        rules, costs = self.rules, self.shunting.spent(state)
        giving_up = costs.copy()
        giving_up[rules.undone_tier] += 1
        sites = self._sites(state)
        self.work += 1 + len(sites) * (1 + len(state.ledger.open)) / 4
        last, finish_costs = state.minutes(), state.ledger.finish_costs
        demands: list[Demand] = []
        drops = 0  # one for each order whose wagons cannot all be on its track already
        for order in state.ledger.open:
            own = [self._demand(order, number, block, sites) for number, block in enumerate(rules.blocks(order), 1)]
            finish = max([self._finish(demand, sites, state) for demand in own])
            if rules.timed(order):
                finish_costs = rules.after_finish(finish_costs, order, min(finish, HORIZON))
            size = sum([demand.count for demand in own])
            drops += all(len(state.rakes[track]) < size for track in rules.targets(order)) and not state.outside()
            last, demands = max(last, finish), demands + own
        for demand in demands if len(demands) > 1 else []:
            last = max(last, self._finish(_with_rivals(demand, demands, len(self.layout.services)), sites, state))
        own_work = {n: self._own_way(site) for n, site in enumerate(sites) if self._has_own_work(site.form)}
        last = max(last, self._finish(Demand(len(own_work), own_work), sites, state))
        for train in state.outside():
            last = max(last, float(self.layout.arrivals[train].time) if state.outside()[train] else 0.0)
        hooks, minutes = self._hooks(state, drops, [sites[n] for n in own_work])
        if hooks:
            engines = [state.for_engine(number).now for number in self.shunting.engines]
            last = max(last, (sum(engines) + minutes) / len(engines)) if engines else inf
        if last == inf:
            return exact(giving_up)
        for tier in range(len(costs)):
            costs[tier] += rules.hook_costs[tier] * hooks
        for index, answerer in enumerate(rules.on_finish_cost):
            costs[answerer.tier] += finish_costs[index] - state.ledger.finish_costs[index]
        costs[rules.minutes_tier] += last - state.minutes()
        return min(exact(costs), exact(giving_up))

    def _sites(self, state: State) -> list[Site]:
        layout, sites = self.layout, list[Site]()
        assert state.resources is not None
        for track, rake in enumerate(state.rakes):
            if rake:
                # What a hook has just set down is ready when that hook has finished.
                ready = max(state.ready_at(track), state.resources.worked[track])
                sites += [Site(ord(wagon), [track], False, ready) for wagon in rake]
        for engine in state.resources.engines:
            sites += [Site(ord(wagon), [layout.ends[engine.at].track], True, engine.free) for wagon in engine.string]
        for train, rake in state.outside().items():
            ready = max(float(layout.arrivals[train].time), state.resources.now)
            sites += [Site(ord(wagon), layout.receptions[train], False, ready) for wagon in rake]
        return sites

    def _way(self, shape: int, site: Site, targets: tuple[int, ...]) -> Way:
        if len(site.tracks) == 1:
            return self.ways.of(shape, site.tracks[0], site.held, targets)
        way = Way(len(self.layout.services))
        for track in site.tracks:
            way.allow(0.0, self.ways.of(shape, track, site.held, targets), 0)
        return way

    def _has_own_work(self, form: int) -> bool:
        return self.layout.unserved[form] or bool(self.layout.bound_for[form])

    def _own_way(self, site: Site) -> Way:
        """A wagon that must not move, or need not, does not hold up the plan's end by being ready late."""
        way = self._way(self.ways.shape(site.form, self._served), site, tuple(self.layout.bound_for[site.form]))
        if way.minutes == 0:
            way = Way(len(self.layout.services))
            way.minutes, way.needs = -inf, 0
        return way

    def _demand(self, order: int, number: int, block: Block, sites: list[Site]) -> Demand:
        shapes, targets, ways = self._shapes.setdefault(block, {}), tuple(self.rules.targets(order)), dict[int, Way]()
        for index, site in enumerate(sites if targets else []):
            if site.form not in shapes:
                first = as_assigned(self.layout, site.form, block, number)
                shapes[site.form] = -1 if first < 0 else self.ways.shape(first, block.suited)
            if shapes[site.form] >= 0 and (way := self._way(shapes[site.form], site, targets)).minutes < inf:
                ways[index] = way
        if block.count >= 0:
            return Demand(block.count, ways)
        most = max([EPSILON, *[load for form, load in enumerate(block.loads) if block.suited[form]]])
        return Demand(max(ceil((block.tonnes - 2 * EPSILON) / most), 1), ways)

    def _finish(self, demand: Demand, sites: list[Site], state: State) -> float:
        """When enough wagons could have gone their ways."""
        if len(demand.ways) < demand.count:
            return inf
        if not demand.count:
            return 0.0
        finish = sorted([sites[n].ready + way.minutes for n, way in demand.ways.items()])[demand.count - 1]
        for service in range(len(self.layout.services) if finish < inf else 0):
            needing = [(sites[n].ready, way) for n, way in demand.ways.items() if way.needs >> service & 1]
            count = demand.count - (len(demand.ways) - len(needing))
            if count > 1:
                heads = sorted([ready + way.heads[service] for ready, way in needing])
                tail = min([way.tails[service] for _, way in needing])
                for index in range(count):
                    finish = max(finish, heads[index] + self._load(service, count - index, state) + tail)
        return max(finish, 0.0)

    def _load(self, number: int, wagons: int, state: State) -> float:
        """The minutes for which the busiest track or crew serves, if so many wagons are served."""
        service, tracks = self.layout.services[number], self.ways.offered[number]
        share = -(-wagons // min(len(tracks), int(service.crews or len(tracks))))
        most = int(service.at_once or wagons)
        if not service.coupled:
            most = min(most, max([max(self.layout.sidings[t].capacity, len(state.rakes[t]), 1) for t in tracks]))
        return -(-share // most) * float(service.minutes) + share * float(service.per_wagon)

    def _hooks(self, state: State, drops: int, own_work: list[Site]) -> tuple[int, float]:
        """The fewest hooks and their least minutes: a pick for each track that a wagon must leave, and the drops."""
        layout, sources, used, placing = self.layout, set[int](), set[int](), 0
        for site in own_work:
            bound_for = layout.bound_for[site.form]
            if bound_for and (site.held or all(track not in bound_for for track in site.tracks)):
                sources.update(site.tracks if len(site.tracks) == 1 and not site.held else [])
                placing += used.isdisjoint(bound_for)
                used.update(bound_for)
        holding = len([string for string in state.strings() if string])
        drops = max(drops, placing, holding)
        picks = max(len(sources), int(drops > 0 and not holding))
        return picks + drops, picks * self.quickest_pick + drops * self.quickest_drop


def _with_rivals(demand: Demand, demands: list[Demand], services: int) -> Demand:
    """Together with all others that can take only wagons which this one could: Hall's condition."""
    rivals = [
        other for other in demands if len(other.ways) <= len(demand.ways) and other.ways.keys() <= demand.ways.keys()
    ]
    if len(rivals) == 1 or any(len(other.ways) == len(demand.ways) for other in rivals[: rivals.index(demand)]):
        return demand
    ways: dict[int, Way] = {}
    for other in rivals:
        for site, way in other.ways.items():
            if site not in ways:
                ways[site] = Way(services)
            ways[site].allow(0.0, way, 0)
    return Demand(sum([other.count for other in rivals]), ways)
