"""Seeded random stages, judged by code that shares nothing with the planner."""

from collections import Counter
from itertools import combinations, product
from random import Random

import pytest

import yardwright
from stage.kit import ARRIVALS, DEPARTURES, solve, stage
from yardwright_plugins.stage.generator import generate

END = 14


def tiny(folder, seed):
    """Three trains each way on a clock of a few minutes, with every feature of the format now and then."""
    random = Random(seed)
    pick, chance = random.randint, lambda share: random.random() < share
    arrivals = [f"{ARRIVALS},empty,break_up,sequence", f",,X,{pick(0, 1)},,,"]
    for train in "abc":
        own = f"{pick(1, 3)},{pick(1, 3) if chance(0.3) else ''}"
        time = pick(-2, 2)
        for block in random.sample("XYE", pick(1, 2)):
            arrivals.append(f"{train},{time},{block},{pick(1, 2)},{'yes' if block == 'E' else ''},{own}")
    departures = [f"{DEPARTURES},make_up,sequence"]
    for train in "pqr":
        least, blocks = pick(1, 3), "|".join(random.sample("XYE", pick(1, 3)))
        own = f"{pick(1, 4)},{pick(1, 3) if chance(0.4) else ''}"
        departures.append(f"{train},{pick(5, 11)},{blocks},{least},{least + pick(0, 1)},{own}")
    spans = [(work, pick(0, 7)) for work in ("break_up", "make_up") if chance(0.4)]
    return stage(
        folder,
        arrivals,
        departures,
        end=END,
        blocks="[X, Y, E]",
        minutes="{arrival_inspection: 1, break_up: 2, make_up: 2, departure_inspection: 1}",
        engines=f"{{break_up: {pick(1, 2)}, make_up: {pick(1, 2)}}}",
        closures="[" + ", ".join(f"{{work: {work}, from: {at}, until: {at + 2}}}" for work, at in spans) + "]",
    )


def workable(case, work, starts):
    """Whether these starts keep to the engines, the closures and the fixed turns."""
    busy = Counter(minute for train, start in starts.items() for minute in range(start, start + train.minutes))
    closed = {minute for c in case.closures if c.work == work for minute in range(c.begin, c.end)}
    turns = sorted((train.sequence, start) for train, start in starts.items() if train.sequence is not None)
    in_turn = all(one[1] <= other[1] for one, other in combinations(turns, 2))
    return in_turn and not closed & busy.keys() and max(busy.values(), default=0) <= case.engines[work]


def unbeaten(case, work, windows):
    """Every workable choice of starts that no other betters in all of them. Each window lists its best first."""
    kept, sign = [], 1 if work == "break_up" else -1
    for choice in product(*windows.values()):
        starts = dict(zip(windows, choice, strict=True))
        beaten = any(all(sign * other[t] <= sign * starts[t] for t in starts) for other in kept)
        if not beaten and workable(case, work, starts):
            kept.append(starts)
    return kept


def rank(case, running, takes):
    sent = sum(takes.values())
    dwell = sum(n * train.time for (train, _), n in takes.items()) - sent * END
    empties = sum(n for (_, group), n in takes.items() if group.empty)
    nearness = sum(n * train.blocks.index(group.block) for (train, group), n in takes.items())
    return -sent, -len(running), dwell, -empties, nearness


def allocations(running, open_pairs, left):
    if not running:
        yield {}
        return
    train, *others = running
    groups = [group for taker, group in open_pairs if taker is train]
    for counts in product(*(range(left[group] + 1) for group in groups)):
        if train.min_wagons <= sum(counts) <= train.max_wagons:
            own = dict(zip(groups, counts, strict=True))
            for rest in allocations(others, open_pairs, {g: n - own.get(g, 0) for g, n in left.items()}):
                yield rest | {(train, group): n for group, n in own.items()}


def brute_force(case):
    earlies = unbeaten(case, "break_up", {t: range(max(0, t.time + 1), 19) for t in case.arrivals})
    ways = set()
    for running in (trains for size in range(4) for trains in combinations(case.departures, size)):
        lates = unbeaten(case, "make_up", {t: range(t.time - 1 - t.minutes, -1, -1) for t in running})
        for early, late in product(earlies, lates):
            done = {None: 0} | {train: start + train.minutes for train, start in early.items()}
            pairs = product(running, case.groups)
            ways.add((running, tuple((t, g) for t, g in pairs if g.block in t.blocks and done[g.arrival] <= late[t])))
    stock = {group: group.wagons for group in case.groups}
    return min(rank(case, running, takes) for running, pairs in ways for takes in allocations(running, pairs, stock))


def assert_sound(plan):
    """No wagon is sent twice or before it is sorted, and no job could be a minute better on its own."""
    case, document = plan.case, plan.as_json()
    done = {"": 0} | {job["train"]: job["finish"] for job in document["break_up"]}
    left = Counter({(group.train, group.block): group.wagons for group in case.groups})
    for job in document["make_up"]:
        for take in job["takes"]:
            left[take["from"], take["block"]] -= take["wagons"]
            assert done[take["from"]] <= job["start"]
    assert min(left.values()) >= 0
    assert left.total() == sum(group.wagons for group in case.groups) - document["wagons"]
    for work, trains, step in (("break_up", case.arrivals, -1), ("make_up", case.departures, 1)):
        jobs = {train: job for train in trains for job in document[work] if job["train"] == train.name}
        starts = {train: job["start"] for train, job in jobs.items()}
        assert workable(case, work, starts)
        for train, job in jobs.items():
            moved = job["start"] + step
            assert job["wait"] == 0 or moved < 0 or not workable(case, work, starts | {train: moved})


@pytest.mark.parametrize("seed", range(40))
def test_tiny_stages_equal_brute_force(tmp_path, seed):
    case = tiny(tmp_path, seed)
    plans = [solve(case, search) for search in ("joint", "greedy", "first-come")]
    ranks = [rank(case, plan.schedule.make_up, plan.takes) for plan in plans]
    assert (ranks[0], plans[0].status) == (brute_force(case), "optimal")
    assert ranks == sorted(ranks)
    assert plans[0].search["wagons_bound"] == plans[0].wagons
    for plan in plans:
        assert_sound(plan)


def generated(folder, trains, engines, seed):
    for name, text in generate(trains, engines, seed).items():
        (folder / name).write_text(text, encoding="utf-8")
    return yardwright.load(folder)


@pytest.mark.parametrize(("trains", "engines", "seed"), [(12, 1, 1), (24, 1, 2), (24, 3, 3), (48, 2, 4)])
def test_busy_stages_are_sound(tmp_path, trains, engines, seed):
    case = generated(tmp_path, trains, engines, seed)
    plain, greedy = solve(case, "first-come"), solve(case, "greedy")
    assert 0 < plain.wagons <= greedy.wagons
    assert_sound(plain)
    assert_sound(greedy)


def test_a_search_cut_short_gives_the_same_plan_on_any_number_of_cores(tmp_path):
    case = generated(tmp_path, 30, 1, 5)
    one, two = (solve(case, effort=0.1, cores=cores) for cores in (1, 2))
    assert one.body() == two.body()
    assert one.status == "feasible"
    assert solve(case, "greedy", effort=0.1).wagons <= one.wagons <= one.search["wagons_bound"]
    assert_sound(one)


@pytest.mark.parametrize("reports", [1, 3])
def test_a_search_that_is_told_to_stop_returns_a_sound_plan(tmp_path, reports):
    heard = []
    plan = solve(generated(tmp_path, 48, 2, 1), effort=1e6, progress=lambda p: heard.append(p) or len(heard) >= reports)
    assert plan.status == "feasible"
    assert heard[-1].figures["wagons"] <= plan.wagons <= plan.search["wagons_bound"]
    assert_sound(plan)
