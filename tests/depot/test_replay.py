"""A legal plan, written by hand, and then spoilt in each way that the check must see."""

import pytest

import yardwright
from yardwright import IllegalPlan, InputError

STATION = {
    "minutes": {"reverse": 3, "split": 2, "combine": 3},
    "junctions": ["J", "X", "Y"],
    "crossings": [["X", "Y"]],
    "tracks": [
        {"name": "G", "length_m": 200},
        {"name": "W", "length_m": 200, "reversing": False, "through_minutes": 1},
        {"name": "S", "length_m": 200},
        {"name": "H", "length_m": 100},
        {"name": "P", "length_m": 100},
        {"name": "Q", "length_m": 100},
    ],
    "links": [
        ["G.right", "J", 1],
        ["J", "X", 0],
        ["X", "S.left", 1],
        ["J", "W.left", 1],
        ["W.right", "H.left", 1],
        ["P.right", "Y", 1],
        ["Y", "Q.left", 1],
    ],
    "workplaces": [{"name": "platform", "tracks": ["S"], "works": ["clean", "dust"], "capacity": 1}],
    "crews": [{"name": "cleaners", "works": ["clean"], "from": 5, "until": 40}],
}
ARRIVALS = ["1,0,G,left,a,A,100,clean:10", "1,0,G,left,b,B,100,dust:10", "0,,P,,c,C,100,"]
DEPARTURES = ["2,50,G,left,B,", "2,50,G,left,A,a"]
IN = ["G.right", "J", "X", "S.left"]
TO_W = ["G.right", "J", "W.left"]
TO_H = [*TO_W, "W.right", "H.left"]


def act(do, units, start, finish, **more):
    return {"do": do, "units": list(units), "start": start, "finish": finish, **more}


def legal():
    return [
        act("arrive", "ab", 0, 0, train="1"),
        act("move", "ab", 0, 2, route=IN),
        act("split", "a", 2, 4),
        act("work", "a", 5, 15, work="clean", workplace="platform", crew="cleaners"),
        act("work", "b", 15, 25, work="dust", workplace="platform"),
        act("combine", "ab", 25, 28),
        act("move", "ab", 48, 50, route=IN[::-1]),
        act("depart", "ab", 50, 50, train="2"),
    ]


@pytest.fixture
def check(depot):
    def run(actions, rules=None, **document):
        return yardwright.check(
            depot(STATION, ARRIVALS, DEPARTURES, rules=rules or {}), {"actions": actions, **document}
        )

    return run


def test_the_plan_is_legal(check):
    assert check(legal()).figures() == {"cancelled": 0, "undone": 0, "delay": 0, "moves": 2}


def test_a_claim_to_be_optimal_is_not_taken_on_trust(check):
    assert check(legal(), status="optimal").status == "feasible"


@pytest.mark.parametrize(
    ("index", "change", "reason"),
    [
        (0, {"units": ["b", "a"]}, "train 1 is a\\+b"),
        (0, {"train": "9"}, "not due to arrive"),
        (0, {"start": -1, "finish": -1}, "before minute 0"),
        (1, {"units": ["z"]}, "no unit `z`"),
        (1, {"units": ["b"]}, "the outermost train at G.right is a\\+b"),
        (1, {"finish": 1}, "it takes 2 minutes"),
        (1, {"route": ["G.right", "J", "S.left"]}, "no link has J on its left"),
        (1, {"route": ["G.right", "J"]}, "a route leads from"),
        (1, {"route": []}, "a route leads from"),
        (1, {"route": TO_H, "finish": 4}, "H would hold 200 m"),
        (2, {"units": ["b"]}, "not a left part"),
        (2, {"start": 1, "finish": 3}, "unit a is busy"),
        (3, {"start": 4, "finish": 14}, "off duty"),
        (3, {"crew": None}, "takes one of these crews"),
        (3, {"workplace": "pit"}, "no workplace `pit`"),
        (3, {"work": "dust"}, "does not need `dust`"),
        (4, {"start": 14, "finish": 24}, "workplace platform has no room"),
        (5, {"units": ["b", "a"]}, "not two neighbours"),
        (7, {"start": 49, "finish": 49}, "it is early"),
        (7, {"units": ["a"]}, "asks for B\\+a"),
    ],
)
def test_a_breach_is_named_with_its_action(check, index, change, reason):
    actions = legal()
    actions[index] |= change
    with pytest.raises(IllegalPlan, match=f"action {index + 1} .*{reason}"):
        check(actions)


@pytest.mark.parametrize(
    ("actions", "reason"),
    [
        ([], "these do not: 1"),
        (legal()[:-1], "train 2 neither departs nor is cancelled"),
        (legal()[:4] + legal()[5:], "unit b still needs dust"),
        ([*legal()[:2], act("move", "c", 1, 3, route=["P.right", "Y", "Q.left"])], "a move holds X × Y"),
        ([*legal()[:2], act("move", "ab", 4, 6, route=IN[::-1])], "cannot have reversed before minute 5"),
        (
            [legal()[0], act("move", "ab", 0, 2, route=TO_W), act("move", "ab", 9, 11, route=TO_W[::-1])],
            "it reverses on W",
        ),
        (
            [
                legal()[0],
                act("split", "a", 0, 2),
                act("move", "b", 2, 4, route=TO_W),
                act("move", "a", 4, 8, route=TO_H),
            ],
            "runs through W, which is not empty",
        ),
    ],
)
def test_other_breaches(check, actions, reason):
    with pytest.raises(IllegalPlan, match=reason):
        check(actions)


@pytest.mark.parametrize("claim", [{"delay": 3}, {"moves": 1}, {"status": "partial"}, {"cancelled": [{"train": "2"}]}])
def test_wrong_totals(check, claim):
    with pytest.raises(IllegalPlan, match="the plan's end"):
        check(legal(), **claim)


def test_json_of_the_wrong_shape_is_bad_input(check):
    with pytest.raises(InputError, match="actions 1 start"):
        check([{"do": "move", "units": ["a"], "finish": 1}])


def test_rules_are_enforced_by_name(check):
    with pytest.raises(IllegalPlan, match=r"action 2 .*keep-off: unit b is of type B, which stays off S"):
        check(legal(), {"keep-off": {"types": ["B"], "tracks": ["S"]}})


def test_works_on_its_train_do_not_count_as_standing(check):
    # Each unit is on S for 46 minutes, 10 of them for its own work.
    assert check(legal(), {"standing-limit": {"tracks": ["S"], "minutes": 36}}).delay == 0
    with pytest.raises(IllegalPlan, match="standing-limit: unit a stands on S for 36 minutes, and may for 35"):
        check(legal(), {"standing-limit": {"tracks": ["S"], "minutes": 35}})
    with pytest.raises(IllegalPlan, match="unit c stands on P for good"):
        check(legal(), {"standing-limit": {"tracks": ["P"]}})
