"""Random chained policies, against an evaluator that tries every wagon with every track and order."""

import json
from copy import deepcopy
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from packs.kit import resolve, ruled
from yardwright import InputError, Order, Track, Wagon
from yardwright.host.component import bind

OWNERS = ["B&O", "中石化", "12", "1", "true", ""]
GOODS = ["硫酸", "苯", "nitric acid", "012", ""]
AMOUNTS = ["0", "0.00001", "0.1", "0.3", "12", "12.5", "50000.01"]
TAGS = ["腐蚀", "a", "b", "c"]
FIELDS = {
    "wagon": {"owner": OWNERS, "commodity": GOODS, "load": AMOUNTS, "reserved": ["true", "false"], "id": GOODS},
    "track": {"业主": OWNERS, "commodities": GOODS, "length_m": AMOUNTS, "sid": GOODS},
    "order": {"owner": OWNERS, "destination": GOODS, "price": AMOUNTS, "urgent": ["true", "false"]},
}
PAIRS = {"standing": ("wagon", "track"), "selection": ("wagon", "order"), "target": ("order", "track")}


def random_world(random):
    """Each field is a set of words, empty for a blank."""
    world = {}
    for kind, fields in FIELDS.items():
        world[kind] = []
        for _ in range(random.randint(1, 5)):
            drawn = {name: random.sample(pool, 1 + (name in ("commodities", "id"))) for name, pool in fields.items()}
            world[kind].append({name: set(words) - {""} for name, words in drawn.items()} | {"tag": set()})
    return world


def random_test(random, name, pool, kinds):
    roll = random.random()
    if roll < 0.15:
        return {"not": random_test(random, name, pool, kinds)}
    if roll < 0.45:
        kind = random.choice(kinds)
        alike = [other for other, others in (FIELDS[kind] | {"tag": TAGS}).items() if others == pool]
        if alike:
            return {"same_as": f"{kind}.{random.choice(alike)}"}
    if pool is AMOUNTS:
        return {random.choice(["above", "below"]): random.choice(pool)} if roll < 0.9 else random.choice(pool)
    words = [word for word in pool if (word, name) != ("true", "业主")]  # There it would ask for yes or no.
    return random.sample(words, min(len(words), random.randint(1, 4)))


def random_policy(random):
    forbid = random.choice([None, None, None, None, *PAIRS])
    kinds = list(dict.fromkeys([*random.sample(list(FIELDS), random.choice([1, 1, 2, 3])), *PAIRS.get(forbid, ())]))
    when = {}
    for kind in kinds:
        pools = FIELDS[kind] | {"tag": TAGS}
        names = random.choices([*pools, "tag", "tag"], k=random.choice([0, 1, 1, 2]))
        when[kind] = {name: random_test(random, name, pools[name], kinds) for name in names}
    if forbid:
        return {"when": when, "then": {"forbid": forbid}}
    if random.random() < 0.3:
        name, pool = random.choice(list(FIELDS[kinds[0]].items()))
        return {"when": when, "then": {"set": {name: random.choice(pool)}}}
    return {"when": when, "then": {"tag": random.choice(TAGS)}}


def holds(test, words, chosen):
    if not isinstance(test, dict):
        return bool((words or {""}) & set(test if isinstance(test, list) else [test]))
    [(operator, operand)] = test.items()
    if operator == "not":
        return not holds(operand, words, chosen)
    if operator == "same_as":
        kind, name = operand.split(".")
        return bool(words & chosen[kind][name])
    return any((Fraction(word) - Fraction(operand)) * (1 if operator == "above" else -1) > 0 for word in words)


def matches(policy, world):
    when = policy["when"]
    for places in product(*(range(len(world[kind])) for kind in when)):
        chosen = {kind: world[kind][place] for kind, place in zip(when, places, strict=True)}
        if all(holds(test, chosen[kind][name], chosen) for kind in when for name, test in when[kind].items()):
            yield dict(zip(when, places, strict=True))


def feeds(one, other):
    subject, then = next(iter(one["when"])), one["then"]
    written = "tag" if "tag" in then else next(iter(then.get("set", [None])))
    for kind, pattern in other["when"].items():
        for name, test in pattern.items():
            while isinstance(test, dict) and "not" in test:
                test = test["not"]
            if isinstance(test, dict) and test.get("same_as") == f"{subject}.{written}":
                return True
            if (kind, name) == (subject, written) and (name != "tag" or isinstance(test, dict) or then["tag"] in test):
                return True
    return False


def brute_force(policies, world):
    """The final world, or None if two policies disagree."""
    numbers, given = range(len(policies)), {}
    before = {i: {j for j in numbers if i == j or feeds(policies[j], policies[i])} for i in numbers}
    for _ in numbers:
        before = {i: set().union(*(before[j] for j in before[i])) for i in numbers}
    for sources in sorted(set(map(frozenset, before.values())), key=len):
        circle, earlier = [policies[i] for i in numbers if before[i] == sources], None
        while world != earlier:
            earlier, world = world, deepcopy(world)
            for policy in circle:
                kind, then = next(iter(policy["when"])), policy["then"]
                for place in (match[kind] for match in matches(policy, earlier)):
                    world[kind][place]["tag"] |= {then["tag"]} if "tag" in then else set()
                    for name, word in then.get("set", {}).items():
                        if given.setdefault((kind, place, name), word) != word:
                            return None
                        world[kind][place][name] = {word} - {""}
    return world


def as_model(world):
    def cell(one, name):
        return "|".join(sorted(one[name]))

    def common(one, texts, amount):
        return {name: cell(one, name) for name in texts} | {
            amount: float(cell(one, amount)),
            "tags": frozenset(one["tag"]),
        }

    wagons = [
        Wagon(
            number=f"0{i}",
            track="T0",
            reserved="true" in w["reserved"],
            extra={"id": cell(w, "id")},
            **common(w, ["owner", "commodity"], "load"),
        )
        for i, w in enumerate(world["wagon"])
    ]
    tracks = [
        Track(
            name=f"T{i}",
            function="parking",
            commodities=tuple(sorted(t["commodities"])),
            extra={name: cell(t, name) for name in ("业主", "sid")},
            **common(t, [], "length_m"),
        )
        for i, t in enumerate(world["track"])
    ]
    orders = [
        Order(name=f"O{i}", kind="form", urgent="true" in o["urgent"], **common(o, ["owner", "destination"], "price"))
        for i, o in enumerate(world["order"])
    ]
    return {"wagon": wagons, "track": tracks, "order": orders}


def refuses(rule, forbid, one, other):
    if forbid == "standing":
        return rule.check_standing(other, (one,))
    return rule.check_selection(other, one) if forbid == "selection" else rule.check_target(one, other)


def test_policies_agree_with_brute_force(tmp_path):
    seen = {"clashes": 0, "refusals": 0, "allowed": 0, "chains": 0}
    for seed in range(250):
        random = Random(seed)
        world, policies = random_world(random), [random_policy(random) for _ in range(random.randint(2, 10))]
        if setters := [policy for policy in policies if "set" in policy["then"] and random.random() < 0.3]:
            kind, [name] = next(iter(setters[0]["when"])), setters[0]["then"]["set"]
            policies.append({"when": {kind: {"tag": {"not": "a"}}}, "then": {"set": {name: FIELDS[kind][name][0]}}})
        text = json.dumps({"policies": {f"p{i}": policy for i, policy in enumerate(policies)}}, ensure_ascii=False)
        ruleset, final = resolve(tmp_path, text), brute_force(policies, world)
        if final is None:
            with pytest.raises(InputError, match=r"p\d+ sets .* and p\d+ "):
                ruled(ruleset, *as_model(world).values())
            seen["clashes"] += 1
            continue
        case = ruled(ruleset, *as_model(world).values())
        found = {"wagon": case.wagons, "track": case.station.tracks, "order": case.orders}
        for kind, expected in as_model(final).items():
            assert [vars(one) for one in found[kind]] == [vars(one) for one in expected], seed
        for rule in (bind(rule, case) for rule in case.ruleset.rules):
            policy = policies[int(rule.label[1:])]
            first, second = PAIRS[forbid := policy["then"]["forbid"]]
            forbidden = {(match[first], match[second]) for match in matches(policy, final)}
            for (i, one), (j, other) in product(enumerate(found[first]), enumerate(found[second])):
                reason = refuses(rule, forbid, one, other)
                assert bool(reason) == ((i, j) in forbidden), seed
                seen["refusals" if reason else "allowed"] += 1
                seen["chains"] += "since" in (reason or "")
    assert min(seen.values()) >= 5, seen
