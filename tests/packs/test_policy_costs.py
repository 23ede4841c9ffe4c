"""Policies that add a cost or add to a number, and policies over a whole shift."""

import pytest

import yardwright
from packs.kit import write
from yardwright import InputError, bind


@pytest.fixture
def load(tmp_path):
    def load(*policies, station="riverside", rules="{}"):
        listed = "".join(f"\n  p{n}: {{when: {when}, then: {then}}}" for n, (when, then) in enumerate(policies))
        write(tmp_path, site_yaml=f"extends: [{station}]\nrules: {rules}\npolicies:{listed or ' {}'}")
        return yardwright.load(station, ruleset=tmp_path / "site.yaml")

    return load


@pytest.fixture(scope="module")
def usual():
    return yardwright.plan(yardwright.load("riverside"), effort=0.02, cores=1)


@pytest.mark.parametrize(
    ("when", "what", "times"),
    [
        ("{wagon: {commodity: toluene}}", "selection", 2),
        ("{order: {kind: delivery}}", "target", 2),
        ("{wagon: {commodity: toluene}, track: {name: M1}}", "standing", 2),
        ("{wagon: {commodity: caustic soda}}", "left", 2),
        ("{wagon: {commodity: toluene}}", "left", 0),
    ],
)
def test_a_cost_counts_beside_the_minutes(load, usual, when, what, times):
    figures = yardwright.check(load((when, f"{{cost: {{{what}: 7}}}}")), usual).figures()
    assert figures["minutes"] == usual.figures()["minutes"]
    assert figures["minutes + p0"] == pytest.approx(figures["minutes"] + 7 * times)


def test_a_cost_steers_the_plan(load, usual):
    case = load(("{wagon: {commodity: caustic soda}, track: {name: P1}}", "{cost: {left: 50}}"))
    plans = usual, yardwright.plan(case, effort=0.02, cores=1)
    figures = [yardwright.check(case, plan).figures() for plan in plans]
    assert [round(one["minutes + p0"] - one["minutes"]) for one in figures] == [100, 0]


def test_amounts_add_up_after_a_set_and_only_once(load):
    case = load(
        ("{order: {kind: delivery}}", "{add: {price: 5}}"),
        ("{order: {order: D1}}", "{set: {price: 100}}"),
        ("{order: {price: {above: 50}}}", "{add: {price: -20}}"),
    )
    assert [order.price for order in case.orders] == [85, 5, 0]
    assert [order.price for order in case.ruleset.apply(case).orders] == [85, 5, 0]


@pytest.mark.parametrize(
    ("then", "cause"),
    [
        ("{add: {commodity: 1}}", "not a number that can be changed"),
        ("{add: {tare: much}}", "takes a number"),
        ("{cost: {left: -1}}", "line 4"),
        ("{cost: {left: 1}, forbid: standing}", "not both"),
    ],
)
def test_a_wrong_amount_stops_the_run(load, then, cause):
    with pytest.raises(InputError, match=cause):
        load(("{wagon: {loaded: true}}", then))


def test_policies_follow_the_cargo_of_served_and_arriving_wagons(load):
    case = load(
        ("{wagon: {commodity: [petrol, ethanol], loaded: true}}", "{tag: hot, add: {charge: 3}}"),
        ("{wagon: {tag: hot}, track: {name: M1}}", "{forbid: standing}"),
        station="refinery",
        rules="{barrier: {wagons: {tag: hot}}}",
    )
    assert case.warnings == ()
    rules = {rule.label: bind(rule, case) for rule in case.ruleset.rules}
    for form in case.every_form:
        hot = form.loaded and form.commodity in ("petrol", "ethanol")
        assert ("hot" in form.tags, form.charge) == (hot, 3 * hot)
        assert bool(rules["p1"].check_standing(case.station.track_named["M1"], (form,))) == hot
        assert bool(rules["barrier"].check_haul((form,))) == hot
    # 7876 is loaded in the shift. 7890 arrives loaded, and is unloaded.
    for number in ("7876", "7890"):
        assert {"hot" in form.tags for form in case.every_form if form.number == number} == {True, False}
