import pytest

from depot.invented import fan
from yardwright import InputError

GOOD = "1,0,G,left,a,X,100,"


@pytest.mark.parametrize(
    ("arrivals", "departures", "fault"),
    [
        (
            ["1,0,G,left,a,X,250,"],
            [],
            "row 2, column track: train `1` is 250 m long, and its arrival track `G` holds 200",
        ),
        (["1,,S,,a,X,60,", "2,,S,,b,X,60,"], [], "row 3, column track: 120 m of trains stand there"),
        ([GOOD, "2,5,G,left,a,X,100,"], [], "row 3, column unit: unit `a` is listed twice"),
        ([GOOD, "1,5,G,left,b,X,100,"], [], "row 3, column time: differs from row 2"),
        (["1,0,G,,a,X,100,"], [], "row 2, column end: train `1` needs its `end`"),
        (["1,0,Z,left,a,X,100,"], [], "no track `Z`"),
        (["1,0,G,left,a,X,100,clean"], [], "column works: expected works with their minutes"),
        (["1,0,G,left,a,X,100,clean:-5"], [], "column works: expected works with their minutes"),
        (["1,0,G,left,a,X,100,clean:5|clean:6"], [], "`clean` is given twice"),
        (["1,0,G,left,a,X,0,"], [], "column length"),
        (["1,9999999,G,left,a,X,100,"], [], "more than 60 days"),
        (["1,0,G,left,a,X,100,clean:5|CLEAN:6"], [], "`CLEAN` is given twice"),
        ([GOOD], ["2,,G,left,X,"], "departures.csv: row 2, column time"),
        ([GOOD], ["2,9,G,left,Y,a"], "unit `a` arrives as type `X`, not `Y`"),
    ],
)
def test_faults_in_the_tables(depot, arrivals, departures, fault):
    with pytest.raises(InputError) as error:
        depot(fan(S=100), arrivals, departures)
    assert fault in str(error.value)


def test_faults_in_the_station_come_all_at_once(depot):
    station = fan(S=100) | {"crossings": [["J", "K"]], "junctions": ["J", "J"]}
    station["links"] += [["J", "S", 1], ["J", "S.lft", 1], ["G.right", "J", 2]]
    with pytest.raises(InputError) as error:
        depot(station, [GOOD], [])
    causes = ["`J` is used twice", "which end of `S`", "did you mean `S.left`", "linked twice", "no junction `K`"]
    assert [cause for cause in causes if cause not in str(error.value)] == []
    assert all("line" in fault.place for fault in error.value.faults)


def test_likely_slips_draw_warnings(depot):
    station = fan(S=100)
    station["links"].append(["S.left", "J", 1])
    warnings = " ".join(depot(station, ["1,0,G,left,a,EMU,100,claen:5"], ["2,9,G,left,EMV,"]).warnings)
    assert all(
        hint in warnings for hint in ("did you mean `clean`", "did you mean `EMU`", "the first place is the left")
    )


def test_names_match_in_any_letter_case(depot):
    station = fan(S=100) | {"crews": [{"name": "Kim", "works": ["Clean"]}]}
    arrivals = ["ic1,0,G,left,u1,emu,50,CLEAN:5", "IC1,,,,u2,EMU,50,"]
    case = depot(station, arrivals, ["2,9,G,left,Emu,U1"], rules={"keep-off": {"types": ["eMU"], "tracks": []}})
    [arrival], [departure] = case.arrivals, case.departures
    assert [(unit.type, unit.works) for unit in arrival.units] == [("eMU", {"clean": 5}), ("eMU", {})]
    assert departure.suits(arrival.units[:1])
    assert (case.crews[0].works, case.warnings) == (("clean",), ())


def test_a_crews_hours_may_cross_midnight(depot):
    crews = [{"name": "nights", "works": ["clean"], "from": "22:00", "until": "05:00"}]
    (crew,) = depot(fan(S=100) | {"start": "08:00", "crews": crews}, [GOOD], []).crews
    assert (crew.since, crew.until) == (840, 1260)
