"""What holds for any reports at all. They are drawn at random, and many are refused."""

from random import Random

import pytest

from log.kit import facts_of, replan
from yardwright import InputError
from yardwright_plugins.log import CannotBeTrue, Log, journal


def drawn(log, random):
    yard, steps, pick = log.yard(), log.listing().open(log.yard()), random.choice
    track, wagon, engine = pick(list(yard.ground.heads)), pick(list(yard.wagons)), pick(list(yard.engines))
    some = random.sample(list(yard.wagons), random.randint(0, min(3, len(yard.wagons))))
    thing, number = pick([track, wagon, engine, "far"]), str(random.randrange(100, 10**6))
    reports = [
        *[{"type": "done", "step": step["id"]} for step in steps[:4]] * 2,
        *[{"type": "hook", "engine": engine, "do": pick(["pick", "drop"]), "track": track, "count": pick([1, 2])}] * 3,
        {"type": "track", "track": track, "wagons": some},
        {"type": "track", "track": track, "wagons": [*yard.rakes[track], {"number": number, "payload": 60}]},
        {"type": "wagon", "number": wagon, "set": pick([{"load": 30}, {"to": "S1", "services": "repair"}, {"to": ""}])},
        {"type": "train", "train": "T1", "time": random.randrange(200)},
        {"type": "train", "train": f"T{number}", "time": 9, "track": "R1", "wagons": [{"number": number}]},
        {"type": "order", "rows": [{"order": pick("XY"), "kind": "train", "wagons": pick([1, "all"])}]},
        {"type": "cancel", "order": pick([*yard.orders, "D1"])},
        {"type": pick(["out-of-use", "in-use", "in-use"]), "of": thing},
        *({"type": "overrun", "step": step["id"], "until": 150} for step in steps[:1] if "end" in step),
        {"type": "undo", "report": f"#{random.randint(1, log.version()[0] + 1)}"},
        {"type": "hand-over"},
    ]
    return pick(reports) | {"at": max(yard.now - yard.zero + random.randint(-4, 8), 0)}


@pytest.mark.parametrize("seed", range(6))
def test_random_reports(log, monkeypatch, seed):
    monkeypatch.setattr(journal, "SNAPSHOT_EVERY", 7)
    random, recorded = Random(seed), 0
    for number in range(45):
        report, before = drawn(log, random) | {"id": f"r{number}"}, facts_of(log)
        try:
            entry = log.report(report).entry
        except CannotBeTrue:
            assert facts_of(log) == before
            continue
        recorded, yard, after = recorded + 1, log.yard(), facts_of(log)
        placed = [
            *yard.lost,
            *(n for rake in yard.rakes.values() for n in rake),
            *(n for e in yard.engines.values() for n in e.held),
        ]
        assert len(placed) == len(set(placed)), "a wagon is doubled"
        assert set(yard.whereabouts()) == set(yard.wagons), "a wagon is lost"
        assert not log.report(report).is_new and facts_of(log) == after
        if random.random() < 0.25:
            log.report({"type": "undo", "report": report["id"]})
            assert facts_of(log) == before or entry.began
        laden = [engine.at for engine in log.yard().engines.values() if engine.held]
        if random.random() < 0.12:
            afresh = random.random() < 0.3
            if len(set(laden)) == len(laden):
                assert replan(log, effort=0.001, afresh=afresh)["stale"] is None
            else:
                with pytest.raises(InputError, match="both stand at"):
                    replan(log, effort=0.001, afresh=afresh)
        assert log.shift()["now"] >= 0
    with log.store.reading():
        *_, (_, from_the_start) = log.journal.replayed(0)
    with Log("yard.log") as again:
        assert again.yard().model_dump_json() == from_the_start.model_dump_json() == log.yard().model_dump_json()
    assert recorded > 15
