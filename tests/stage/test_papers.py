"""The tables of Zhao et al. (2010) and of Chen et al. (2017)."""

import pytest

from stage.kit import ARRIVALS, DEPARTURES, explain, solve, stage, times

# Zhao's Table 2, in the order of break-up: start and wait.
BREAK_UP = {
    "22302": ("09:30", 0), "22201": ("09:45", 5), "32302": ("10:00", 0), "22203": ("10:15", 3),
    "22205": ("10:30", 2), "22304": ("10:45", 25), "22207": ("11:00", 5), "22306": ("11:15", 15),
    "32304": ("11:30", 16), "22211": ("11:45", 0), "22308": ("12:00", 30), "22209": ("12:15", 55),
}  # fmt: skip
# Table 3, in the order of make-up: start and wait; and Table 1: what the train takes.
MAKE_UP = {
    "22202": ("09:55", 30, "22302/1/30 22302/2/5"),
    "22301": ("10:10", 5, "22201/3/30 22201/4/5"),
    "22204": ("10:25", 25, "32302/1/17 32302/2/18"),
    "22303": ("10:40", 18, "22203/3/21 22203/4/11 32302/4/3"),
    "22101": ("10:55", 10, "22205/5/19 22201/5/5 22302/5/2 22205/6/7 22203/6/2"),
    "22206": ("11:10", 20, "22304/1/20 22304/2/15"),
    "22305": ("11:25", 20, "22207/3/18 22205/3/10 22203/3/3 22207/4/4"),
    "46003": ("11:40", 15, "22306/6/14 22207/6/10"),
    "41006": ("11:55", 15, "32304/2/13 22306/2/5"),
    "46005": ("12:10", 5, "22211/4/19 32304/4/10"),
    "22210": ("12:25", 0, "22308/1/8 32304/1/12 22306/1/15"),
}


def shifted(clock, minutes):
    hour, minute = divmod(int(clock[:2]) * 60 + int(clock[3:]) + minutes, 60)
    return f"{hour:02}:{minute:02}"


def zhao(folder, fixed):
    """The paper omits its input, so this is worked back from its result, with inspections of 30 minutes."""
    groups = [take.split("/") for *_, takes in MAKE_UP.values() for take in takes.split()]
    arrivals, departures = [f"{ARRIVALS},sequence"], [f"{DEPARTURES},sequence"]
    for train, block, wagons in [*groups, ("22209", "7", "35")]:  # The load of 22209 is invented.
        start, wait = BREAK_UP[train]
        turn = list(BREAK_UP).index(train) if fixed else ""
        arrivals.append(f"{train},{shifted(start, -wait - 30)},{block},{wagons},{turn}")
    for turn, (train, (start, wait, takes)) in enumerate(MAKE_UP.items()):
        blocks = next(pair for pair in ("1|2", "3|4", "5|6") if takes.split("/")[1] in pair)
        least = 1 if train.startswith("4") else 35  # Pick-up trains may leave short.
        departures.append(f"{train},{shifted(start, 45 + wait)},{blocks},{least},35,{turn if fixed else ''}")
    return stage(folder, arrivals, departures, start="09:30", end="13:30")


def test_zhao_sends_351_wagons_on_11_trains(tmp_path):
    plan = solve(zhao(tmp_path, fixed=False))
    assert (plan.wagons, plan.trains, plan.status, plan.search["wagons_bound"]) == (351, 11, "optimal", 351)


def test_the_papers_search_fills_the_trains_that_first_come_withdraws(tmp_path):
    case = zhao(tmp_path, fixed=False)
    plain, greedy = solve(case, "first-come"), solve(case, "greedy")
    assert ((plain.trains, plain.wagons), (greedy.trains, greedy.wagons)) == ((9, 298), (11, 351))


@pytest.mark.parametrize("search", ["joint", "greedy", "first-come"])
def test_zhao_order_gives_the_times_of_tables_2_and_3(tmp_path, search):
    plan = solve(zhao(tmp_path, fixed=True), search)
    assert times(plan, "break_up") == BREAK_UP
    assert times(plan, "make_up") == {train: (start, wait) for train, (start, wait, _) in MAKE_UP.items()}
    assert plan.wagons == 351


LEAVING = {"40217": "11:58", "30125": "12:15", "30123": "12:30", "45307": "13:51"}
ARRIVING = {"41315": "09:47", "32137": "09:56", "51503": "10:15", "41321": "10:39"}
# Table 6 prints a wait of 79 for 32137; its own times give 49.
CHEN = {
    1: {"40217": ("10:55", 18), "30125": ("11:10", 20), "30123": ("11:25", 20), "45307": ("11:40", 86)},
    2: {"30125": ("10:55", 35), "40217": ("11:10", 3), "30123": ("11:25", 20), "45307": ("11:40", 86)},
    3: {"30125": ("10:43", 47), "30123": ("10:58", 47), "40217": ("11:13", 0), "45307": ("11:40", 86)},
    4: {"41315": ("10:39", 22), "32137": ("10:54", 28), "51503": ("11:09", 24), "41321": ("11:24", 15)},
    5: {"41315": ("10:39", 22), "51503": ("10:54", 9), "32137": ("11:09", 43), "41321": ("11:24", 15)},
    6: {"51503": ("10:45", 0), "41315": ("11:00", 43), "32137": ("11:15", 49), "41321": ("11:30", 21)},
}


def chen(folder, table):
    """The paper's trains in a table's order, with invented wagons. A closure stands for the trains it leaves out."""
    if table <= 3:
        rows = [f"{train},{LEAVING[train]},X,35,35,{turn}" for turn, train in enumerate(CHEN[table])]
        closures = "[{work: make_up, from: '11:55', until: '14:00'}]"
        return stage(folder, [ARRIVALS, ",,X,140"], [f"{DEPARTURES},sequence", *rows], closures=closures)
    rows = [f"{train},{ARRIVING[train]},X,35,{turn}" for turn, train in enumerate(CHEN[table])]
    return stage(folder, [f"{ARRIVALS},sequence", *rows], [DEPARTURES, "1,14:00,X,35,35"], start="10:39")


@pytest.mark.parametrize("table", CHEN)
def test_chen_times_and_waits(tmp_path, table):
    assert times(solve(chen(tmp_path, table)), "make_up" if table <= 3 else "break_up") == CHEN[table]


@pytest.mark.parametrize(
    ("table", "swap", "delay"),
    [(1, ("40217", "30125"), 0), (2, ("40217", "30123"), 12), (4, ("32137", "51503"), 0), (5, ("51503", "41315"), 6)],
)
def test_chen_swaps_give_the_next_table_and_its_knock_on_delay(tmp_path, table, swap, delay):
    answer = explain(solve(chen(tmp_path, table), "greedy"), swap=swap)
    changed = {train: new for train, new in CHEN[table + 1].items() if new != CHEN[table][train]}
    assert dict(answer.facts)["Knock-on delay"] == f"{delay} min"
    assert {row[1]: (row[3], row[6]) for row in answer.tables[0].rows} == changed
    assert "`sequence`" in answer.notes[-1]
