from collections import Counter
from pathlib import Path
from random import Random

import pytest

import yardwright


def contents(folder):
    return {file.name: file.read_text() for file in Path(folder).iterdir()}


def test_the_seed_decides_the_yard(run):
    run("generate many --seed 4 --count 2")
    run("generate one --seed 5")
    assert contents("one") == contents("many/5")
    assert contents("one")["wagons.csv"] != contents("many/4")["wagons.csv"]


@pytest.mark.parametrize("seed", range(12))
def test_a_yard_has_its_sizes_and_asks_for_nothing_that_it_lacks(run, seed):
    random = Random(seed)
    tracks, wagons = random.randint(3, 60), random.randint(1, 150)
    placements = random.randint(0, wagons // 5) * (tracks > 8)
    orders = random.choice([0, (wagons - placements) // 8, wagons - placements])
    run(f"generate yard --tracks {tracks} --wagons {wagons} --orders {orders} --placements {placements} --seed {seed}")
    case = yardwright.load("yard")
    assert (len(case.station.tracks), len(case.wagons), len(case.orders)) == (tracks, wagons, orders)
    assert case.warnings == ()
    assert sum(bool(wagon.to) for wagon in case.wagons) == placements
    stock = Counter((wagon.commodity, wagon.loaded) for wagon in case.wagons if not wagon.to)
    for order in case.orders:
        stock[order.commodity, order.kind == "delivery"] -= order.wagons
    assert min(stock.values()) >= 0
    ending = Counter(wagon.to[0] if wagon.to else wagon.track for wagon in case.wagons)
    assert all(ending[track.name] <= track.capacity for track in case.station.tracks)


@pytest.mark.parametrize("sizes", ["--tracks 3 --wagons 5", "--tracks 14", "--tracks 10 --orders 0 --placements 6"])
def test_a_yard_can_be_planned(run, sizes):
    run(f"generate yard {sizes}")
    assert "all is done" in run("plan yard --search greedy --effort 0.05 --cores 1")


def test_nothing_is_overwritten(run):
    Path("notes.txt").write_text("mine")
    assert "new or empty folder" in run("generate .", status=2)
    assert contents(".") == {"notes.txt": "mine"}


def test_sizes_that_do_not_go_together_write_nothing(run):
    assert "need a wagon each" in run("generate yard --wagons 3 --orders 4", status=2)
    assert "room for only" in run("generate yard --tracks 3 --wagons 9 --placements 9", status=2)
    assert not Path("yard").exists()


@pytest.mark.parametrize(("wagons", "engines"), [(10, 1), (17, 1), (26, 2), (50, 1), (83, 3), (250, 2), (250, 5)])
def test_a_shift_has_wagons_for_every_order_and_room_for_them(run, wagons, engines):
    run(f"generate shifts --shift --wagons {wagons} --engines {engines} --count 3")
    for case in map(yardwright.load, Path("shifts").iterdir()):
        assert case.warnings == ()
        assert (len(case.wagons), len(case.station.every_engine)) == (wagons, engines)
        assert (len(case.arrivals), len(case.orders)) == (round(wagons * 3 / 50), max(round(wagons * 7 / 50), 2))
        stock = Counter(wagon.commodity if wagon.loaded else "empty" for wagon in case.wagons if not wagon.to)
        for order in case.orders:
            stock["empty" if "load" in order.services else order.commodity] -= order.wagons
        assert min(stock.values()) >= 0
        ending = Counter(wagon.to[0] for wagon in case.wagons if wagon.to)
        assert all(count <= case.station.track_named[name].capacity for name, count in ending.items())


def test_a_shift_is_sized_by_its_wagons_alone(run):
    assert "does not go with --shift" in run("generate yard --shift --tracks 9", status=2)
    assert "at least 10" in run("generate yard --shift --wagons 4", status=2)


def test_a_yard_for_sorting_may_have_several_engines(run):
    run("generate yard --engines 2")
    assert [engine.at for engine in yardwright.load("yard").station.engines] == ["J1", "J3"]
