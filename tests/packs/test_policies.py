import pickle
import subprocess
import sys
from dataclasses import replace

import pytest

from packs.kit import resolve, ruled
from yardwright import InputError, Order, Track, Wagon
from yardwright.host.component import bind

WAGONS = (
    Wagon(number="0612", track="A", commodity="nitric acid", load=50.1, tare=20.2, owner="B&O", extra={"land": "NO"}),
    Wagon(number="612", track="A", commodity="nitric acid", to=("A", "R"), extra={"land": ""}),
    Wagon(number="0700", track="A", commodity="苯", load=40, owner="中石化", ready=90, extra={"land": "CN"}),
)
TRACKS = (
    Track(name="A", function="parking", extra={"owner": "B&O"}),
    Track(name="R", function="loading", extra={"riverside": "yes"}),
)
SECOND_ROW = Order(name="D1", kind="delivery", destination="Changsha", price=50000.5, commodity="苯")
ORDERS = (
    replace(SECOND_ROW, commodity="nitric acid", later=(SECOND_ROW,)),
    Order(name="D2", kind="delivery", destination="Changsha", price=50000, due=360),
)
CORROSIVES = """
  acids:
    when: {wagon: {commodity: [sulphuric acid, nitric acid], loaded: true}}
    then: {tag: corrosive}
  river:
    when: {wagon: {tag: corrosive}, track: {riverside: true}}
    then: {forbid: standing, because: not by the river}
"""


@pytest.fixture
def apply(tmp_path):
    return lambda policies, orders=ORDERS: ruled(
        resolve(tmp_path, "policies:\n" + policies), WAGONS, TRACKS, orders, 480
    )


def only_rule(case):
    [rule] = case.ruleset.rules
    return bind(rule, case)


def test_a_refusal_shows_the_chain(apply):
    case = apply(CORROSIVES)
    rule, (inland, river) = only_rule(case), case.station.tracks
    assert rule.label == "river"
    assert rule.check_standing(river, case.wagons[::-1]) == (
        "not by the river (wagon 0612 has tag corrosive and track R has riverside yes; "
        "acids tags wagon 0612 corrosive, since wagon 0612 has commodity nitric acid, loaded true)"
    )
    assert rule.check_standing(inland, case.wagons) is None
    assert rule.check_standing(river, case.wagons[1:]) is None
    assert case.warnings == ()


def test_the_chain_passes_through_set_fields_and_other_subjects(apply):
    case = apply("""
  keep: {when: {order: {urgent: true}, track: {function: 4}}, then: {forbid: target}}
  rush: {when: {order: {commodity: {same_as: wagon.commodity}}, wagon: {tag: hot}}, then: {set: {urgent: true}}}
  hot: {when: {wagon: {owner: 中石化}}, then: {tag: hot}}
""")
    reason = only_rule(case).check_target(case.orders[0], case.station.tracks[1])
    assert "rush sets urgent of order D1 to true, since order D1 has commodity 苯 and wagon 0700 has tag hot" in reason
    assert reason.endswith("hot tags wagon 0700 hot, since wagon 0700 has owner 中石化)")
    assert [[row.urgent for row in order.blocks] for order in case.orders] == [[True, True], [False]]


def test_selection_is_judged_for_each_row(apply):
    case = apply("  p: {when: {wagon: {owner: B&O}, order: {commodity: 苯}}, then: {forbid: selection}}")
    rule = only_rule(case)
    assert [bool(rule.check_selection(row, case.wagons[0])) for row in case.orders[0].blocks] == [False, True]


@pytest.mark.parametrize(
    ("when", "numbers"),
    [
        ("wagon: {number: 0612}", ["0612"]),
        ("wagon: {number: 612}", ["612"]),
        ("wagon: {load: 40.0}", ["0700"]),
        ("wagon: {tonnes: 70.3}", ["0612"]),
        ("wagon: {load: {above: 40}}", ["0612"]),
        ("wagon: {load: {above: 1e-05, below: 50.1}}", ["0700"]),
        ("wagon: {load: {not: {above: 40}}}", ["612", "0700"]),
        ("wagon: {ready: {above: 09:00}}", ["0700"]),
        ("wagon: {land: NO}", ["0612"]),
        ("wagon: {LAND: CN}", ["0700"]),
        ("wagon: {owner: }", ["612"]),
        ("wagon: {owner: {not: ['', B&O]}}", ["0700"]),
        ("wagon: {to: R}", ["612"]),
        ("wagon: {to: {same_as: wagon.track}}", ["612"]),
        ("wagon: {owner: {same_as: track.owner}}, track: {}", ["0612"]),
        ("wagon: {owner: {not: {same_as: track.owner}}}, track: {name: A}", ["612", "0700"]),
        ("wagon: {to: {same_as: track.name}}, track: {riverside: false}", ["612"]),
    ],
)
def test_what_a_pattern_matches(apply, when, numbers):
    case = apply(f"  p: {{when: {{{when}}}, then: {{tag: x}}}}")
    assert [wagon.number for wagon in case.wagons if wagon.tags] == numbers


def test_not_waits_for_the_tags_that_it_asks_about(apply):
    case = apply("  safe: {when: {wagon: {tag: {not: corrosive}}}, then: {tag: safe}}" + CORROSIVES)
    assert [wagon.tags for wagon in case.wagons] == [{"corrosive"}, {"safe"}, {"safe"}]


def test_policies_may_feed_each_other_in_a_circle(apply):
    case = apply("""
  rename: {when: {wagon: {block: east}}, then: {set: {owner: Acme, land: US, to: [R], ready: "10:00"}}}
  block: {when: {wagon: {owner: B&O}}, then: {set: {block: east}}}
""")
    wagon = case.wagons[0]
    assert (wagon.block, wagon.owner, wagon.extra, wagon.to, wagon.ready) == (
        "east",
        "Acme",
        {"land": "US"},
        ("R",),
        120,
    )


def test_two_values_for_a_field_name_both_policies(apply):
    with pytest.raises(InputError) as error:
        apply("""
  one: {when: {order: {destination: Changsha}}, then: {set: {price: 1}}}
  same: {when: {order: {name: D1}}, then: {set: {price: 1.0}}}
  two: {when: {order: {name: D2}}, then: {set: {price: 2}}}
""")
    [fault] = error.value.faults
    assert all(part in str(fault) for part in ("two sets `price` of order D2 to 2", "one (", "line 3", "line 5"))


@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        ("when: {wagon: {comodity: x}}, then: {tag: t}", "no wagon has a field `comodity`; did you mean `commodity`?"),
        ("when: {wagon: {owner: {same_as: track.ownr}}, track: }, then: {tag: t}", "did you mean `owner`?"),
        ("when: {wagon: {owner: {same_as: track.owner}}}, then: {tag: t}", "needs a pattern for the track"),
        ("when: {wagon: {owner: {same_as: owner}}}, then: {tag: t}", "takes a field such as"),
        ("when: {wagons: {}}, then: {tag: t}", "`wagons`"),
        ("when: {}, then: {tag: t}", "`when` needs a pattern"),
        ("when: {wagon: }, then: {}", "`then` needs"),
        ("when: {wagon: }, then: {tag: ['']}", "`then` needs"),
        ("when: {wagon: }, then: {tags: t}", "did you mean `tag`?"),
        ("when: {wagon: }, then: {forbid: parking}", "`standing`"),
        ("when: {wagon: {load: {abov: 1}}}, then: {tag: t}", "did you mean `above`?"),
        ("when: {wagon: {load: {above: nan}}}, then: {tag: t}", "takes a number"),
        ("when: {wagon: {load: {above: [1]}}}, then: {tag: t}", "takes one value"),
        ("when: {wagon: {load: heavy}}, then: {tag: t}", "`heavy`"),
        ("when: {wagon: {owner: {above: 1}}}, then: {tag: t}", "compares numbers"),
        ("when: {wagon: {owner: [[a]]}}, then: {tag: t}", "a list of values"),
        ("when: {wagon: {loaded: maybe}}, then: {tag: t}", "`maybe`"),
        ("when: {order: {kind: urgent}}, then: {tag: t}", "write `urgent: true`"),
        ("when: {order: }, then: {set: {urgnt: true}}", "did you mean `urgent`?"),
        ("when: {order: }, then: {set: {price: -1}}", "negative"),
        ("when: {order: }, then: {set: {price: }}", "one value"),
        ("when: {wagon: }, then: {set: {track: R}}", "cannot be set"),
        ("when: {wagon: }, then: {set: {to: R2}}", "no track `R2`; did you mean `R`?"),
        ("when: {wagon: }, then: {set: {spot: 1}}", "cannot be set"),
        ("when: {track: }, then: {set: {spots: 0}}", "cannot be set"),
    ],
)
def test_faults_name_the_line_and_the_cause(apply, policy, cause):
    with pytest.raises(InputError) as error:
        apply(f"  p: {{{policy}}}")
    assert cause in str(error.value)
    assert "ruleset.yaml: line 2" in str(error.value)


def test_all_faults_come_at_once(apply):
    with pytest.raises(InputError) as error:
        apply("  a: {when: {wagon: {x: 1, y: 2}}, then: {tag: t}}\n  b: {when: {track: {z: 1}}, then: {tag: t}}")
    assert len(error.value.faults) == 3


def test_matching_nothing_is_a_warning(apply):
    [warning] = apply(CORROSIVES.replace("{tag: corrosive}, track", "{tag: corosive}, track")).warnings
    assert warning.endswith("`river`: it matches nothing: no policy tags a wagon `corosive`; did you mean `corrosive`?")


@pytest.mark.parametrize("pattern", ["track: {name: [R, RR]}", "track: {name: {not: RR}}", "wagon: {to: {not: RR}}"])
def test_a_misspelt_track_is_a_warning_though_the_policy_matches(apply, pattern):
    [warning] = apply(f"  p: {{when: {{{pattern}}}, then: {{tag: t}}}}").warnings
    assert warning.endswith("`p`: no track `RR`; did you mean `R`?")


def test_on_a_day_with_no_orders_their_own_columns_are_no_fault(apply):
    [warning] = apply("  p: {when: {order: {customer: Acme}}, then: {tag: key}}", orders=()).warnings
    assert warning.endswith("it matches nothing")


def test_a_policy_can_be_switched_off_and_applied_again(apply):
    case = apply(CORROSIVES)
    assert [rule.label for rule in case.ruleset.apply(case).ruleset.rules] == ["river"]
    assert case.ruleset.without("river").rules == ()
    assert case.ruleset.without("river").apply(case).ruleset.rules == ()
    assert case.ruleset.record()["policies"]["acids"]["then"] == {"tag": "corrosive"}


def test_a_rule_judges_the_wagons_of_the_case_that_it_is_bound_to(apply):
    case = apply("  p: {when: {wagon: {owner: Acme}}, then: {forbid: standing}}")
    case = pickle.loads(pickle.dumps(replace(case, wagons=(Wagon(number="9", track="A", owner="Acme"),))))
    assert "wagon 9 has owner Acme" in only_rule(case).check_standing(case.station.tracks[0], case.wagons)


def test_an_extending_file_replaces_or_switches_off_a_policy(tmp_path):
    text = "extends: [base.yaml]\npolicies:\n  river: false\n  acids: {when: {wagon: {load: 0}}, then: {tag: empty}}"
    case = ruled(resolve(tmp_path, text, base_yaml="policies:" + CORROSIVES), WAGONS, TRACKS)
    assert ([wagon.tags for wagon in case.wagons], case.ruleset.rules) == ([set(), {"empty"}, set()], ())
    with pytest.raises(InputError, match="did you mean `river`"):
        resolve(tmp_path, "extends: [base.yaml]\npolicies: {rivr: false}")


def test_sizes_beyond_the_engines_tables(tmp_path):
    """Each of these passes a limit at which the engine, given the policies whole, would crash or drop matches."""
    columns = {f"c{i}": "x" for i in range(300)}
    lines = [f"  same{i}: {{when: {{wagon: {{c0: x}}}}, then: {{tag: t0}}}}" for i in range(260)]
    lines += [f"  link{i}: {{when: {{wagon: {{tag: t{i}, c{i}: x}}}}, then: {{tag: t{i + 1}}}}}" for i in range(300)]
    values = ", ".join(f"t{i}" for i in range(300, 900))
    lines += [f"  end: {{when: {{wagon: {{tag: [{values}]}}}}, then: {{forbid: standing}}}}"]
    joins = ", ".join(f"c{i}: {{same_as: track.c{i}}}" for i in range(24))
    lines += [f"  joined: {{when: {{wagon: {{{joins}}}, track: }}, then: {{tag: joined}}}}"]
    wagons, tracks = [Wagon(number="1", track="A", extra=columns)], [Track(name="A", function="x", extra=columns)]
    case = ruled(resolve(tmp_path, "\n".join(["policies:", *lines])), wagons, tracks)
    assert len(case.wagons[0].tags) == 302
    assert only_rule(case).check_standing(case.station.tracks[0], case.wagons).count("since") == 301
    tests = ", ".join(f"c{i}: x" for i in range(300))
    with pytest.raises(InputError, match="300 tests of a wagon"):
        ruled(resolve(tmp_path, f"policies: {{wide: {{when: {{wagon: {{{tests}}}}}, then: {{tag: t}}}}}}"), wagons)


def test_joins_that_would_fill_the_memory_are_refused(tmp_path):
    columns = {f"c{i}": "a|b|c|d|e|f|g|h" for i in range(12)}
    joins = ", ".join(f"c{i}: {{same_as: track.c{i}}}" for i in range(12))
    ruleset = resolve(tmp_path, f"policies: {{p: {{when: {{wagon: {{{joins}}}, track: }}, then: {{tag: t}}}}}}")
    with pytest.raises(InputError, match="`p`: its joins make more than"):
        ruled(ruleset, [Wagon(number="1", track="A", extra=columns)], [Track(name="A", function="x", extra=columns)])


def test_a_ring_of_joins_that_would_fill_the_memory_is_refused(tmp_path):
    extra = dict.fromkeys("ab", "|".join(f"v{i}" for i in range(100)))
    ring = "wagon: {a: {same_as: track.b}}, track: {a: {same_as: order.b}}, order: {a: {same_as: wagon.b}}"
    ruleset = resolve(tmp_path, f"policies: {{p: {{when: {{{ring}}}, then: {{tag: t}}}}}}")
    with pytest.raises(InputError, match="more than 500,000"):
        ruled(ruleset, *([replace(subjects[0], extra=extra)] for subjects in (WAGONS, TRACKS, ORDERS[1:])))


def test_the_engine_is_loaded_only_for_policies():
    code = "import sys, yardwright; yardwright.load('riverside'); print('durable_rules' in str(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
