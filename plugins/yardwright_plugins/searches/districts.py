"""Dividing a large works into districts that can do without each other, and sharing out its engines and orders."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby
from math import ceil, inf
from random import Random

from yardwright import Order, YardCase
from yardwright.provisional.moves import Block, Shunting
from yardwright_plugins.estimates.itineraries import Itineraries
from yardwright_plugins.estimates.probes import Probes

FEW_WAGONS = 70  # A district with no more is not divided.
DRAWS = 8
MOST_DRAWS = 300
SOON = 60  # Orders that are due within this many minutes of each other compete for the engines.


@dataclass
class District:
    tracks: set[str]
    engines: list[int]
    orders: list[Order] = field(default_factory=list)


def districts_of(shunting: Shunting) -> list[District]:
    """Just one, if the works is small, or cannot be divided."""
    case = shunting.case
    districts = _divided(shunting, District({track.name for track in case.station.tracks}, shunting.engines))
    if len(districts) > 1:
        offers = [_offers(case_of(case, replace(district, orders=list(case.orders)))) for district in districts]
        for district, share in zip(districts, _shared(case, districts, offers).orders, strict=True):
            district.orders = [order for order in case.orders if order in share]
    return districts


def case_of(case: YardCase, district: District) -> YardCase:
    """The station stays whole, since rules may name any of it. Other districts' tracks and engines are out of use."""
    station, tracks = case.station, district.tracks
    arrivals = tuple(arrival for arrival in case.arrivals if arrival.tracks[0] in tracks)
    here = tracks | {arrival.train for arrival in arrivals}
    services = {}
    for name, service in station.services.items():
        own = tuple(track for track in service.tracks if track in tracks) or service.tracks
        crews = service.crews and ceil(service.crews * len(own) / len(service.tracks))
        services[name] = replace(service, tracks=own, crews=crews)
    return replace(
        case,
        station=replace(station, services=services),
        wagons=tuple(wagon for wagon in case.wagons if wagon.track in here),
        orders=tuple(district.orders),
        arrivals=arrivals,
        out_of_use=case.out_of_use | {track.name for track in station.tracks if track.name not in tracks},
        failed=frozenset(e.name for number, e in enumerate(station.engines) if number not in district.engines),
    )


def _divided(shunting: Shunting, whole: District) -> list[District]:
    """Cut at the link that leaves each engine the fewest wagons, and then cut each side again."""
    case, routes = shunting.case, shunting.routes
    comes_to = {arrival.train: arrival.tracks[0] for arrival in case.arrivals}
    wagons = Counter(comes_to.get(wagon.track, wagon.track) for wagon in case.wagons)
    total, fleet = sum(wagons[track] for track in whole.tracks), len(whole.engines)
    if fleet < 2 or total <= FEW_WAGONS:
        return [whole]
    heads = {siding.name: siding.ends[0].place for siding in shunting.layout.sidings if siding.name in whole.tracks}
    best, least = [whole], (inf, inf)
    for a, b, _ in case.station.links:
        if a in case.station.junctions and b in case.station.junctions:
            from_a, from_b = routes.distances(routes.number[a]), routes.distances(routes.number[b])
            near = {track for track, place in heads.items() if from_a[place] < from_b[place]}
            count = sum(wagons[track] for track in near)
            engines = min(max(round(fleet * count / total), 1), fleet - 1)
            load = (max(count / engines, (total - count) / (fleet - engines)), abs(total - 2 * count))
            if 0 < count < total and load < least and _stand_alone(case, near, whole.tracks - near):
                starts = {number: routes.number[shunting.layout.engines[number].at] for number in whole.engines}
                ours, theirs = ([heads[track] for track in side] for side in (near, whole.tracks - near))
                to_ours, to_theirs = routes.distances_from_any(ours), routes.distances_from_any(theirs)
                turns = sorted(starts, key=lambda number: to_ours[starts[number]] - to_theirs[starts[number]])
                best = [District(near, sorted(turns[:engines])), District(whole.tracks - near, sorted(turns[engines:]))]
                least = load
    return best if len(best) == 1 else [district for side in best for district in _divided(shunting, side)]


def _stand_alone(case: YardCase, one: set[str], other: set[str]) -> bool:
    """Whether each side has every service and kind of track, and no train or wagon must go to the other."""
    functions = [{track.function for track in case.station.tracks if track.name in side} for side in (one, other)]
    comes_to = {arrival.train: arrival.tracks[0] for arrival in case.arrivals}
    return functions[0] == functions[1] and all(
        all(side.intersection(service.tracks) for service in case.station.services.values())
        and all(side.issuperset(arrival.tracks) for arrival in case.arrivals if arrival.tracks[0] in side)
        and all(side.intersection(w.to) for w in case.wagons if w.to and comes_to.get(w.track, w.track) in side)
        for side in (one, other)
    )


# For each order, and each of its blocks: the block, and what it would cost to use each wagon that suits it.
Offers = list[list[tuple[Block, dict[int, float]]]]


def _offers(case: YardCase) -> Offers:
    """A wagon costs one for each service that it needs, and more if it comes late for the order."""
    shunting = Shunting(case)
    itineraries, times = Itineraries(Probes(shunting), True), {arrival.train: arrival.time for arrival in case.arrivals}
    offers: Offers = []
    for number, order in enumerate(case.orders):
        may_form = any(case.station.tracks[t].name not in case.out_of_use for t in shunting.rules.targets(number))
        offers.append([])
        for block in itineraries.blocks(number):
            costs = {}
            for code, wagon in enumerate(case.wagons):
                if may_form and block.suited[code]:
                    late = times.get(wagon.track, wagon.ready) + 2 * SOON - (inf if order.due is None else order.due)
                    costs[code] = len(itineraries.to_fill(block, code).calls) + max(late, 0) / SOON
            offers[-1].append((Block(block.row, [], block.loads[: len(case.wagons)], block.count), costs))
    return offers


@dataclass
class Sharing:
    """The orders and the wagons that are spoken for in each district, how many orders found none, and a rough cost."""

    orders: list[list[Order]]
    taken: list[set[int]]
    left: int = 0
    cost: float = 0


def _shared(case: YardCase, districts: list[District], offers: list[Offers]) -> Sharing:
    """The choosiest orders go first. Those that want the same wagons may need every one, so they get many draws."""
    supply = [sum(len(costs) for some in offers for _, costs in some[number]) for number in range(len(case.orders))]
    sharing, random = Sharing([[] for _ in districts], [set() for _ in districts]), Random(0)
    for _, group in groupby(sorted(range(len(supply)), key=supply.__getitem__), supply.__getitem__):
        numbers, drawn = list(group), list[Sharing]()
        while len(drawn) < DRAWS or (len(drawn) < MOST_DRAWS and all(one.left > sharing.left for one in drawn)):
            other = Sharing([*map(list, sharing.orders)], [*map(set, sharing.taken)], sharing.left, sharing.cost)
            noise = 1 + max(len(drawn) - DRAWS, 0) / DRAWS
            for number in sorted(numbers, key=lambda n: 1.5 * random.random() - offers[0][n][0][0].count):
                _place(case.orders[number], [some[number] for some in offers], districts, other, noise, random)
            drawn.append(other)
        sharing = min(drawn, key=lambda one: (one.left, one.cost))
    return sharing


def _place(order: Order, offers: Offers, districts: list[District], to: Sharing, noise: float, random: Random) -> None:
    """Give an order to the district with the handiest wagons and the least other work. `offers` has each district's."""
    bids = []
    for index, district in enumerate(districts):
        if (train := _cheapest(offers[index], to.taken[index])) is not None:
            rivals = [2 if abs((other.due or 0) - (order.due or 0)) < SOON else 1 for other in to.orders[index]]
            cost = sum(rivals) / len(district.engines) + sum(train.values()) / 2
            bids.append((cost + noise * random.random(), cost, index, train))
    if bids:
        _, cost, index, train = min(bids, key=lambda bid: bid[0])
        to.orders[index].append(order)
        to.taken[index].update(train)
        to.cost += cost
    to.left += not bids


def _cheapest(blocks: list[tuple[Block, dict[int, float]]], taken: set[int]) -> dict[int, float] | None:
    train: dict[int, float] = {}
    for block, costs in blocks:
        part = ""
        for wagon in sorted(costs, key=costs.__getitem__):
            if wagon not in taken and wagon not in train and not block.enough(part):
                train[wagon], part = costs[wagon], part + chr(wagon)
        if not block.enough(part):
            return None
    return train
