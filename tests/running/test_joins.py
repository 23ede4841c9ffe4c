"""The adapter's own joins, against durable-rules and against brute force."""

import os
from itertools import product
from random import Random

import pytest

import yardwright
from yardwright_plugins.durable import durable_rules
from yardwright_plugins.policies import engine
from yardwright_plugins.policies.engine import Condition, Join

needs_durable_rules = pytest.mark.skipif(
    not durable_rules() and not os.environ.get("CI"), reason="durable-rules is not installed"
)


def random_rule(seed):
    """Up to three patterns, and facts for each: some answers to tests, then three codes."""
    random, conditions, facts = Random(seed), [], []
    for number in range(random.randint(1, 3)):
        tests, joins = random.randint(0, 2), []
        for slot in range(tests, tests + 3):
            if number and random.random() < 0.4:
                other = random.randrange(number)
                joins.append(Join(slot, other, len(conditions[other].values) + random.randrange(3)))
        conditions.append(Condition([random.randrange(2) for _ in range(tests)], joins))
        possible = list(product(*[range(2)] * tests, *[range(3)] * 3))
        facts.append(random.sample(possible, random.randint(0, 10)))
    return conditions, facts


def by_brute_force(conditions, facts):
    return [
        match
        for match in product(*facts)
        if all(
            list(fact[: len(values)]) == values and all(fact[own] == match[at][slot] for own, at, slot in joins)
            for fact, (values, joins) in zip(match, conditions, strict=True)
        )
    ]


@pytest.mark.parametrize(
    "found", [None, pytest.param(durable_rules(), marks=needs_durable_rules)], ids=["own", "durable"]
)
def test_both_engines_give_every_match_in_one_order(monkeypatch, found):
    monkeypatch.setattr(engine, "durable_rules", lambda: found)
    assert found is None or found.create_ruleset
    rules = [random_rule(seed) for seed in range(400)]
    expected = [by_brute_force(*rule) for rule in rules]
    assert [engine.matches(*rule) for rule in rules] == expected
    assert sum(len(matches) > 1 and len(matches[0]) == 3 for matches in expected) > 20


@needs_durable_rules
def test_a_stations_policies_do_the_same_with_either(monkeypatch):
    assert durable_rules()
    usual = yardwright.load("petrochemical")
    monkeypatch.setattr(engine, "durable_rules", lambda: None)
    own = yardwright.load("petrochemical")
    assert [wagon.tags for wagon in own.wagons] == [wagon.tags for wagon in usual.wagons]
    assert any("corrosive" in wagon.tags for wagon in own.wagons)
