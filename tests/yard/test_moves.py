import pytest

from yards import hooks, rule, track, wagon, yard
from yardwright import IllegalPlan, Order, Timing, check, plan

LOOP = [("lead", "A.left", 1), ("lead", "B.left", 1), ("A.right", "east", 1), ("B.right", "east", 1)]


def numbers(wagons):
    return "".join(w.number for w in wagons)


def finishes(case, text):
    return [round(step.finish, 2) for step in check(case, hooks(text)).steps]


def refusal(case, document):
    with pytest.raises(IllegalPlan) as caught:
        check(case, hooks(document) if isinstance(document, str) else document)
    return str(caught.value)


def loop(*wagons, **more):
    tracks = [track(name, ends=("left", "right"), through_minutes=2) for name in "AB"]
    return yard(tracks, wagons, links=LOOP, junctions=("lead", "east"), **more)


def test_a_hook_takes_its_route_its_track_its_coupling_and_its_wagons():
    minutes = Timing(couple=3, uncouple=2, per_wagon=0.1)
    case = yard([track("A", minutes=1.5), track("B")], [wagon(n, "B") for n in "123"], minutes=minutes)
    assert finishes(case, "B+3 A-2 B-1") == [5.3, 10.2, 13.3]


def test_nothing_touches_a_track_until_all_its_wagons_are_ready():
    case = yard([track("A"), track("B")], [wagon("1", "A"), wagon("2", "A", ready=30)])
    assert finishes(case, "A+1 B-1") == [33, 36]


def test_a_track_is_closed_while_its_train_leaves_and_for_good_if_it_stays():
    wagons = [wagon("1", "A"), wagon("2", "B")]
    leaving = yard([track("A"), track("B")], wagons, [Order(name="R", kind="return")], minutes=Timing(departure=20))
    assert finishes(leaving, "R@A B+1 A-1") == [0, 2, 20]
    staying = yard([track("A"), track("B")], wagons, [Order(name="F", kind="form")])
    assert refusal(staying, "F@A B+1 A-1") == "step 3 (hook 2, drop on A): A is closed"


def test_wagons_keep_their_order_at_either_end():
    case = loop(*(wagon(n, "A") for n in "123"))
    _, picked, dropped = check(case, hooks("A.right+2 B.right-2")).yards
    assert (numbers(picked.held), numbers(dropped.standing("B"))) == ("32", "23")


def test_a_run_around_goes_through_an_empty_track_only():
    assert check(loop(wagon("1", "A")), hooks("A.right+1 A.right-1")).steps[0].route == (
        "lead",
        "B.left",
        "B.right",
        "east",
        "A.right",
    )
    assert "no open route leads to A.right" in refusal(loop(wagon("1", "A"), wagon("2", "B")), "A.right+1 A.right-1")


def test_the_engine_cannot_change_sides_with_wagons():
    assert "holds wagons from the left" in refusal(loop(wagon("1", "A")), "A.left+1 B.right-1")


@pytest.mark.parametrize("crossovers", [0, 12])
def test_a_rule_that_refuses_the_shortest_route_gets_a_detour(crossovers):
    links = [("lead", "A.left", 1), ("A.left", "B.left", 1), ("A.left", "J", 2), ("J", "B.left", 2)]
    links += [(end, f"X{n}", 5) for n in range(crossovers) for end in ("lead", "J")]
    limit = rule("route-limits", limits=[{"via": ["A", "B"], "room_m": 5}])
    case = yard([track("A"), track("B")], [wagon("1", "A", length=10, to=("B",))], rules=[limit], links=links)
    assert plan(case, effort=0.001, cores=1).steps[-1].route == ("A.left", "J", "B.left")


def test_a_full_track_takes_no_more():
    case = yard([track("A"), track("B", capacity=1), track("C", length_m=15)], [wagon(n, "A", length=8) for n in "12"])
    assert refusal(case, "A+2 B-2").endswith("B would hold 2 wagons, and has room for 1")
    assert refusal(case, "A+2 C-2").endswith("C would hold 16.0 m of wagons, and is 15.0 m long")


@pytest.mark.parametrize(
    ("loads", "fills"), [((50, 50), True), ((60, 60), True), ((50, 40), False), ((9, 50, 50), False)]
)
def test_a_tonnage_is_reached_with_no_wagon_to_spare(loads, fills):
    wagons = [wagon(str(n), "A", load=load) for n, load in enumerate(loads)]
    case = yard([track("A")], wagons, [Order(name="D", kind="delivery", wagons=None, tonnes=100)])
    if fills:
        assert check(case, hooks("D@A")).status == "feasible"
    else:
        assert "100 t, none to spare" in refusal(case, "D@A")


@pytest.mark.parametrize(
    ("spots", "unplaced"),
    [([(2,), (3,)], ""), ([(3,), (2,)], "1"), ([(), (1,), (3,)], "1"), ([(3,), ()], "1"), ([(), (), (), ()], "3")],
)
def test_each_wagon_takes_the_lowest_spot_that_it_may(spots, unplaced):
    wagons = [wagon(str(n), "A", to=("A",), spot=spot) for n, spot in enumerate(spots)]
    assert "".join(check(yard([track("A", spots=3)], wagons), hooks("")).unplaced) == unplaced


def test_a_plan_cannot_claim_what_it_did_not_do():
    case = yard([track("A"), track("B")], [wagon("1", "A", to=("B",))], [Order(name="F", kind="form")])
    done = hooks("A+1 B-1 F@B")
    assert "the unfilled orders are F" in refusal(case, {"steps": [], "status": "feasible"})
    assert "the unplaced wagons are 1" in refusal(case, hooks("F@A") | {"status": "optimal"})
    assert "the engine still holds 1" in refusal(case, "A+1")
    assert "it takes 7.00 minutes, not 6" in refusal(case, done | {"minutes": 6})
    assert "it has 2 hooks, not 1" in refusal(case, done | {"hooks": 1})
    for change, reason in [
        ({"finish": 3}, "it finishes at minute 4.00, not 3"),
        ({"wagons": ["2"]}, "the wagons are 1, not 2"),
        ({"route": ["lead", "B", "A"]}, "no link joins lead and B.left"),
        ({"route": ["B", "A"]}, "the route must lead from lead to A.left"),
        ({"route": ["lead", "A", "B", "A"]}, "the route passes a place twice"),
        ({"end": "right"}, "A is not worked from the right"),
    ]:
        assert refusal(case, {"steps": [done["steps"][0] | change]}) == f"step 1 (hook 1, pick on A): {reason}"
