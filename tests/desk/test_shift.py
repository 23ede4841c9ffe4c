"""A whole shift at the dispatcher's desk. In this invented works, every hook takes 2 minutes and the way to it."""

import pickle
import re
from copy import deepcopy
from itertools import combinations
from pathlib import Path
from random import Random

import pytest
from openpyxl import load_workbook

import yardwright
from desk.kit import rows, saved, write
from yardwright.app.loading import planner_of
from yardwright.provisional.moves import Move, Shunting, State, plan_ending_at

SHIFT = {
    "station.yaml": """\
name: Shift
ruleset: rules.yaml
start: "08:00"
engines: [{name: north, at: lead}, {name: south, at: gate}]  # two crews
minutes: {couple: 2, uncouple: 2}
junctions: [lead, gate]
tracks:
  - {name: R1, function: reception, capacity: 3}
  - {name: M1, function: marshalling, capacity: 3}
  - {name: M2, function: marshalling, capacity: 3}
  - {name: P1, function: parking, capacity: 3}
  - {name: P2, function: parking, capacity: 3}
  - {name: W1, function: weighbridge, capacity: 3}
  - {name: S1, function: workshop, capacity: 2}
  - {name: C1, function: washing, capacity: 2}
  - {name: L1, function: loading, capacity: 2, commodities: [diesel]}
  - {name: L2, function: loading, capacity: 2, commodities: [petrol]}
links: [[lead, R1, 1], [lead, M1, 1], [lead, M2, 1], [lead, P1, 1], [lead, W1, 1], [lead, gate, 2],
  [gate, P2, 1], [gate, S1, 1], [gate, C1, 1], [gate, L1, 1], [gate, L2, 1]]
services:
  wash: {tracks: [C1], minutes: 10, effect: clean}
  load: {tracks: [L1, L2], minutes: 30, effect: load, crews: 1}
  weigh: {tracks: [W1], per_wagon: 1, coupled: true}
  repair: {tracks: [S1], minutes: 20}
""",
    "rules.yaml": "rules: {target-tracks: {}, temporary-parking: {only_empty: false}, anti-pollution: {}}\n",
    "wagons.csv": "number,track,commodity,load,payload,services\n01,P1,tar,0,50,\n02,P1,,0,50,\n03,T1,,0,40,\n"
    "04,P2,salt,30,,repair\n",
    "orders.csv": "order,kind,commodity,wagons,services,due\nD1,delivery,diesel,2,wash? > load > weigh,09:00\n"
    "D2,delivery,petrol,1,load,10:00\n",
    "arrivals.csv": "train,time,track\nT1,08:30,R1\n",
}
NORTH = "P1+2 C1-2 C1+2 L1-2 L1+2 W1 weigh M1-2"
SOUTH = "P2+1 S1-1 R1+1 L2-1 L2+1 M2-1"


@pytest.fixture(autouse=True)
def shift(run):
    """The case `shift`, and in plan.json the plan that the two lists make."""
    Path("shift").mkdir()
    for name, text in SHIFT.items():
        write(f"shift/{name}", text)
    run(f"check shift 'north: {NORTH} south: {SOUTH}' --out plan.json")


def edit(file, old, new):
    assert old in SHIFT[file]
    write(f"shift/{file}", SHIFT[file].replace(old, new))


def times(name, do):
    return [(step["track"], step["start"], step["finish"]) for step in saved(name)["steps"] if step["do"] == do]


def test_two_lists_are_merged_and_the_rest_is_worked_out():
    assert times("plan.json", "arrive") == [("R1", 30, 30)]
    assert times("plan.json", "service") == [
        ("C1", 9, 19),
        ("S1", 11, 31),
        ("L1", 25, 55),
        ("L2", 55, 85),  # There is one crew.
        ("W1", 57, 63),
    ]
    assert {entry["wagon"]: entry["order"] for entry in saved("plan.json")["assigned"]} == {
        "01": "D1",
        "02": "D1",
        "03": "D2",
    }


def test_each_engine_may_have_a_file_of_its_own(run):
    write("north.txt", NORTH.replace(" W1 weigh ", "\nW1 weigh\n"))
    write("monday-south.csv", "track,move,count\nP2,+,all\nS1,-,1\nR1,+,all\nL2,-,1\nL2,+,1\nM2,-,1\n")
    said = run("check shift north.txt monday-south.csv --out both.json")
    assert "taken to be for D1 on C1: 01 02" in said
    assert saved("both.json")["steps"] == saved("plan.json")["steps"]
    assert "two of the lists have hooks of the engine north" in run("check shift north.txt north.txt", status=2)
    assert "say which engine makes the hook on `P1`" in run("check shift P1+2", status=2)


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize("files", [["all.csv"], ["all.xlsx"], ["north.csv", "south.xlsx"]])
def test_our_own_lists_are_read_back(run, files, lang):
    for file in files:
        table = "" if len(files) == 1 else f"--table hooks/{Path(file).stem}"
        run(f"check shift plan.json --lang {lang} {table} --out {file}")
    run(f"check shift {' '.join(files)} --out again.json")
    assert all(times("again.json", do) == times("plan.json", do) for do in ("pick", "drop", "service", "arrive"))


def test_the_short_form_is_read_back(run):
    plan = yardwright.check(yardwright.load("shift"), "plan.json")
    write("typed.txt", planner_of(plan.case).hook_by_hook().as_typed(plan))
    run("check shift typed.txt --out again.json")
    assert saved("again.json")["steps"] == saved("plan.json")["steps"]


def test_an_edit_to_a_crews_sheet_is_not_passed_over(run):
    run("check shift plan.json --out all.xlsx")
    book = load_workbook("all.xlsx")
    next(cell for row in book["Switch list  south"].rows for cell in row if cell.value == "S1").value = "P1"
    book.save("all.xlsx")
    assert "list different hooks" in run("check shift all.xlsx", status=2)


def test_a_list_says_whose_hook_goes_first_and_for_which_order(run):
    run(f"check shift 'north: {NORTH} south: P2+1 (after north 2) {SOUTH[5:]}' --out waits.json")
    assert [step["track"] for step in saved("waits.json")["steps"] if step["do"] == "pick"][:2] == ["P1", "P2"]
    said = run("check shift 'north: P1+2 (after south 1) south: P2+1 (after north 1)' --no-compare", status=1)
    assert "it waits for south hook 1, which cannot come before it" in said
    edit("orders.csv", "petrol,1,load", "petrol,1,wash? > load")
    assert "could be for `D1` or `D2`" in run(f"check shift 'north: {NORTH} south: {SOUTH}'", status=2)
    run(f"check shift 'north: P1+2 (D1) {NORTH[5:]} south: {SOUTH}' --no-compare")


def test_a_breach_names_the_engines_own_hook(run):
    said = run(f"check shift 'north: P1+2 L1-2 south: {SOUTH}' --no-compare", status=1)
    assert re.search(r"north hook 2, drop on L1.*anti-pollution.*01 last carried tar", said)


def test_each_crew_and_each_rack_has_its_list(run):
    run("check shift plan.json --table hooks/north --out north.csv")
    lines = [(row["Hook"], row["Track"], row["Move"], row["Remarks"]) for row in rows("north.csv")]
    assert ("2", "C1", "-", "after south hook 1 has reached P2") in lines
    assert ("3", "C1", "+", "wait until 08:19; once wash on C1 has ended") in lines
    assert ("", "R1", "arrives", "train T1") in lines
    assert ("6", "W1", "weigh", "after south hook 4 has reached L2") in lines
    run("check shift plan.json --table services/L1 --out rack.csv")
    [row] = rows("rack.csv")
    assert (row["From"], row["Until"], row["Order"]) == ("08:25", "08:55", "D1")
    assert row["Wagons and cargo"] == "01: empty → diesel, 50 t; 02: empty → diesel, 50 t"
    assert "Switch list: south" in run("check shift plan.json --table hooks")


def test_explain_names_what_made_an_order_late_and_the_bottleneck(run):
    said = run("explain shift --plan plan.json")
    assert "Order D1 7 min late; of the time until then, 30 min went on the crew for `load`" in said
    assert "Bottleneck the crew for `load`, with 60 of the 93 minutes" in said
    said = run("explain shift --plan plan.json 03 D2 L2")
    assert "from T1 to M2 by hooks south 3, south 4, south 5, south 6 (load on L2 until 09:25), for D2" in said
    assert "01, 02 taken went to D1" in said


def test_replan_takes_a_late_train_and_a_service_that_overran(run):
    run("replan shift plan.json --done north=4 --done south=2 --late T1=09:00 --overran L1=09:20 --out new.json")
    assert ("L1", 25, 80) in times("new.json", "service")
    assert times("new.json", "arrive") == [("R1", 60, 60)]
    assert "its own times for trains: T1 at 09:00" in run("check shift new.json")
    run("replan shift new.json --done north=4 --done south=2 --now 08:40 --failed north --out third.json")
    later = saved("third.json")["steps"][saved("third.json")["replanned"]["done"] :]
    assert {step["engine"] for step in later if "route" in step} == {"south"}
    assert min(step["start"] for step in later) >= 40
    assert ("L1", 25, 80) in times("third.json", "service")
    assert "breach" not in run("check shift third.json --strict")


def test_replan_takes_the_crews_own_hooks(run):
    run("replan shift plan.json --done north=1 --done south=0 --done 'north: C1-2 (D1)' --out new.json")
    assert [step["do"] for step in saved("new.json")["steps"][:3]] == ["pick", "drop", "service"]
    assert saved("new.json")["replanned"]["assigned"] == {"01": ["D1", 1], "02": ["D1", 1]}


def test_a_new_order_keeps_its_services(run):
    write("new.csv", "order,kind,commodity,wagons,services\nD2,delivery,diesel,1,load > weigh\n")
    run("replan shift plan.json --done north=4 --done south=2 --new-orders new.csv --out new.json")
    assert saved("new.json")["replanned"]["orders"][0]["services"] == "load > weigh"
    run("check shift new.json")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--done north=2", "how many hooks of the engine south"),
        ("--done north=9 --done south=0", "9 hooks of north cannot be done, as it has 7"),
        ("--done west=1", "no engine `west`"),
        ("--done 0 --late T2=09:00", "no train `T2`"),
        ("--done 0 --late T1", "as in T1=09:30"),
        ("--done 0 --overran L1=09:00", "no service has begun on L1"),
        ("--done north=1 --done south=0 --failed north", "north holds 01 02"),
        ("--done 0 --failed north --failed south", "no engine would be left"),
        ("--done 0 --pin 03", "its train has not arrived"),
        ("--done north=4 --done south=2 --new-orders new.csv", "cargo and services cannot change"),
    ],
)
def test_what_replan_refuses(run, options, words):
    write("new.csv", "order,kind,commodity,wagons,services\nD1,delivery,petrol,2,wash? > load > weigh\n")
    assert words in run(f"replan shift plan.json {options}", status=2)


def test_apply_hands_over_wagons_in_mid_service(run):
    run("apply shift plan.json --done north=4 --done south=2 --folder next")
    case = yardwright.load("next")
    wagons = {wagon.number: wagon for wagon in case.wagons}
    assert (wagons["01"].commodity, wagons["01"].load, case.clock(wagons["01"].ready)) == ("diesel", 50, "08:55")
    assert (wagons["03"].track, wagons["04"].services) == ("T1", ())
    assert [(order.number, order.services) for order in case.orders] == [("01|02", ("weigh",)), ("", ("load",))]
    assert [(one.train, case.clock(one.time)) for one in case.arrivals] == [("T1", "08:30")]
    assert [engine.at for engine in case.station.engines] == ["L1.left", "S1.left"]
    assert "# two crews" in Path("next/station.yaml").read_text("utf-8")
    run("check next 'north: L1+2 W1 weigh M1-2 south: R1+1 L2-1 L2+1 M2-1' --no-compare")
    run("apply shift plan.json --folder last")
    assert [wagon.number for wagon in yardwright.load("last").wagons] == ["04"]


def test_compare_shows_what_each_further_engine_saves(run):
    write("shift/wagons.csv", "number,track,to\n01,P1,M1\n02,P2,S1\n")
    Path("shift/orders.csv").unlink()
    Path("shift/arrivals.csv").unlink()
    run("compare shift --ruleset none --engines 3 --out engines.csv")
    figures = {row.pop("Figure"): list(row.values()) for row in rows("engines.csv")}
    assert figures["minutes"] == ["17", "7", "7"]
    assert figures["minutes saved by the last"] == ["", "10", "0"]
    assert "An engine that the station lacks starts at lead" in run("compare works --engines 2")


@pytest.mark.parametrize(
    ("file", "old", "new", "closed", "words"),
    [
        ("orders.csv", "", "", "S1", "04 is unplaced: every track for `repair` is out of use: S1"),
        ("orders.csv", "", "", "W1", "D1 is unfilled: every track for `weigh` is out of use: W1"),
        ("orders.csv", "", "", "R1", "03 is unplaced: its train T1 cannot arrive, as its tracks are out of use"),
        ("orders.csv", "diesel,2", "diesel,4", "M2", "needs 4 loaded wagons of diesel; the yard has 3 that its"),
        ("orders.csv", "2,wash? > ", "3,", "M2", "would now let 2 be served (anti-pollution: 01 last carried tar"),
        ("wagons.csv", "repair", "wash", "M2", "04 is unplaced: it cannot get `wash`: it is loaded"),
        ("orders.csv", "", "", "M2", "04 is unplaced: it still needs `repair`; the plan does not do it"),
    ],
)
def test_the_reason_for_what_is_left_undone(run, file, old, new, closed, words):
    edit(file, old, new)
    write("idle.json", f'{{"steps": [], "replanned": {{"out_of_use": ["{closed}"]}}}}')
    assert words in run("check shift idle.json", status=1)


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("orders.csv", "> weigh", "> weight", r"orders.csv: row 2, column services: no service `weight`.*`weigh`"),
        ("wagons.csv", "repair", "paint", r"wagons.csv: row 5, column services: no service `paint`"),
        ("orders.csv", "petrol", "acid", r"orders.csv: row 3, column services: no track offers `load` for `acid`"),
        ("wagons.csv", "P1", "T1", r"arrivals.csv: row 2, column track: train `T1` fits none"),
        ("wagons.csv", "0,40", "0,", r"wagons.csv: row 4, column payload: wagon `03` has no `payload`"),
        ("arrivals.csv", "T1,08:30,R1", "", r"wagons.csv: row 4, column track: no track `T1`.*table of arrivals"),
        ("arrivals.csv", "R1", "R9", r"arrivals.csv: row 2, column track: no track `R9`"),
    ],
)
def test_bad_input_is_named_with_its_file_and_row(run, file, old, new, words):
    edit("station.yaml", "reception, capacity: 3", "reception, capacity: 2")
    edit(file, old, new)
    assert re.search(words, run("plan shift", status=2))


def random_plan(case, random):
    """Whatever the moves allow, with no aim."""
    shunting = Shunting(case)
    layout, state = shunting.layout, shunting.outset()
    for _ in range(250):
        end, engine = random.choice(layout.ends), state.for_engine(random.randrange(len(layout.engines)))
        tries = [shunting.hook(engine, end, random.choice([1, 2, -1, -2]))]
        tries += [shunting.make(state, Move("arrive", end.track, train=0))]
        tries += [shunting.make(state, Move("service", end.track, service=3, wagons=(w,))) for w in range(4)]
        state = next((after for after in tries[::-1] if isinstance(after, State)), state)
    return plan_ending_at(shunting, state, {}, {})


def work_by_the_lists(plan, random):
    """Who used what, from when until when, if each crew heeds only the events on its sheet and all times slip."""
    tables = {table.name: table for table in planner_of(plan.case).report(plan, "en").tables}
    sheets = {name: [dict(zip(t.columns, row, strict=True)) for row in t.rows] for name, t in tables.items()}
    queues = {name: sheet for name, sheet in sheets.items() if name.startswith("services/")}
    queues |= {name[6:]: [r for r in sheet if r["Hook"]] for name, sheet in sheets.items() if name.startswith("hooks/")}
    queues["train"] = [row for row in sheets["hooks"] if row["Move"] == "arrives"]
    events, uses, free, keeps = {}, [], dict.fromkeys(queues, 0), {}

    def awaited(row):
        told = row["Remarks"]
        found = [
            (how, who, int(n)) for who, n, how in re.findall(r"(\w+) hook (\d+) has (ended|reached|cleared)", told)
        ]
        found += [("in",)] * ("once T1 is in" in told)
        if "once repair on S1 has ended" in told:  # The rack's sheet says which hook follows each service.
            follows = f"then {row['Engine']} hook {row['Hook']},"
            found += [("served", id(s)) for s in sheets["services/S1"] if follows in s["Remarks"]]
        return found

    while ready := [who for who, rows in queues.items() if rows and all(e in events for e in awaited(rows[0]))]:
        who = ready[0]
        row, *queues[who] = queues[who]
        start = max([free[who], *(events[event] for event in awaited(row))]) + random.expovariate(0.2)
        reached = start + random.expovariate(0.2)
        finish = free[who] = reached + random.expovariate(0.2)
        if not row.get("Hook"):
            # Wagons may be served while an engine keeps their track, but no train may come in.
            uses += [(who, place, start, finish) for place in (("R1", "R1 kept") if who == "train" else ("S1",))]
            events[("in",) if who == "train" else ("served", id(row))] = finish
            continue
        hook, places = (who, row["Hook"]), row["Route"].split(" > ")
        uses += [(who, place, start, reached) for place in places]
        uses += [(who, place, start, finish) for place in (places[-1], row["Track"], f"{row['Track']} kept")]
        if kept := keeps.pop(who, None):
            uses += [(who, place, kept[1], reached) for place in kept[0]]
            events["cleared", who, row["Hook"] - 1] = reached
        events["reached", *hook], events["ended", *hook] = reached, finish
        if row["Held"]:
            keeps[who] = ((places[-1], f"{row['Track']} kept"), finish)
        else:
            events["cleared", *hook] = finish
    assert not any(queues.values())
    return uses


@pytest.mark.parametrize("seed", range(12))
def test_the_printed_waits_are_safe_whatever_the_delays(seed):
    random = Random(seed)
    edit("station.yaml", "at: gate}]", "at: gate}, {name: west, at: M1}]" if seed % 2 else "at: gate}]")
    edit("wagons.csv", ",\n", ",repair\n")
    plan = random_plan(yardwright.load("shift", ruleset="none"), random)
    assert sum(bool(step.after) for step in plan.steps) > 3
    for _ in range(5):
        for one, other in combinations(work_by_the_lists(plan, random), 2):
            assert one[0] == other[0] or one[1] != other[1] or one[3] <= other[2] or other[3] <= one[2], (one, other)


@pytest.mark.parametrize("copied", [deepcopy, lambda plan: pickle.loads(pickle.dumps(plan))])
def test_a_plan_can_be_copied_and_pickled(run, copied):
    run("replan shift plan.json --done 4 --now 08:40 --late T1=08:50 --out again.json")
    for file in ("plan.json", "again.json"):
        plan = yardwright.check(yardwright.load("shift"), file)
        again = copied(plan)
        assert again.as_json() == plan.as_json()
        assert [yard.now for yard in again.yards] == [yard.now for yard in plan.yards]
        assert again.yards[0].standing("P2")[0] in again.case.wagons


def test_the_yard_of_a_step_that_has_no_engine():
    yard = yardwright.check(yardwright.load("shift"), "plan.json").yards[0]
    assert (yard.of_engine("").place, yard.of_engine("south").place) == ("lead", "gate")
    with pytest.raises(ValueError, match="no engine `east`"):
        yard.of_engine("east")


def test_wagons_listed_with_spaces_are_not_taken_for_one_number(run):
    write("shift/wagons.csv", SHIFT["wagons.csv"].replace("\n0", "\n10"))
    run(f"check shift 'north: {NORTH} south: {SOUTH}' --out list.csv")
    assert "101 102" in Path("list.csv").read_text("utf-8")
    assert "warning" not in run("check shift list.csv --no-compare")


def test_a_misspelt_name_in_a_closure_is_its_only_fault(run):
    write("shift/rules.yaml", "rules: {closures: {windows: [{of: [nort], from: 0, to: 9}]}}")
    assert run("plan shift", status=2).endswith("`nort`; did you mean `north`?")


def test_a_remark_that_says_only_yes_shows_its_heading(run):
    write(
        "shift/wagons.csv", SHIFT["wagons.csv"].replace("services", "services,defect").replace("repair", "repair,yes")
    )
    assert "04: defect" in run("check shift plan.json --table hooks/south")
