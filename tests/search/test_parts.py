"""A large works, planned district by district. It is invented."""

from dataclasses import replace

import pytest

import yardwright
from yards import rule, track, wagon, yard
from yardwright import Engine, Order, Service
from yardwright.yard.shunting import Shunting
from yardwright_plugins.searches.districts import districts_of


def works(to=()):
    """Two districts, far apart. Only the west has six wagons of ore."""
    tracks, links, wagons = [], [("west", "east", 20)], []
    for side, ore in (("west", 6), ("east", 4)):
        own = [track(f"{side}-M"), track(f"{side}-U", "works"), *(track(f"{side}-P{n}", "parking") for n in (1, 2))]
        tracks, links = tracks + own, links + [(side, f"{one.name}.left", 1) for one in own]
        wagons += [wagon(f"{side}{n}", f"{side}-P1", commodity="ore", load=50) for n in range(ore)]
        wagons += [wagon(f"{side}-x{n}", f"{side}-P2", to=to * (n == 0)) for n in range(32)]
    orders = [Order(name=f"E{n}", kind="return", commodity="ore", wagons=n, services=("unload",)) for n in (4, 6)]
    case = yard(
        tracks,
        wagons,
        orders,
        [rule("target-tracks")],
        [*links, ("lead", "west", 1)],
        junctions=("lead", "west", "east"),
    )
    unload = Service(name="unload", tracks=("west-U", "east-U"), minutes=30, effect="unload")
    engines = (Engine(name="a", at="east"), Engine(name="b", at="west"))
    return replace(case, station=replace(case.station, services={"unload": unload}, engines=engines))


def test_each_district_gets_its_nearest_engine_and_the_orders_that_it_can_fill():
    found = {
        min(one.tracks): (one.engines, [order.name for order in one.orders]) for one in districts_of(Shunting(works()))
    }
    assert found == {"west-M": ([1], ["E6"]), "east-M": ([0], ["E4"])}


@pytest.mark.parametrize(("to", "parts"), [((), 2), (("west-M",), None)])
def test_a_works_is_planned_in_parts_unless_a_wagon_must_cross(to, parts):
    plan = yardwright.plan(works(to), effort=0.004, cores=1)
    assert (plan.search.get("parts"), plan.unfilled, plan.unplaced) == (parts, {}, {})
