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
