"""What is wrong or doubtful is named, with its file, place, value and a hint."""

import pytest

from files.kit import ORDERS, STATION, WAGONS, contents, faults, read, warnings

HEAD = "number,track"


@pytest.mark.parametrize(
    ("wagons", "message"),
    [
        (f"{HEAD}\n1,P12\n", "wagons.csv: row 2, column track: no track `P12`; did you mean `P2`?"),
        ("车号,股道\n1,P12\n", "row 2, column 股道: no track `P12`"),
        (f'{HEAD},to\n1,P2,"M1, NO"\n', "write `|` between them"),
        (f"{HEAD}\n1,P2\n1,M1\n", "row 3, column number: wagon `1` is also in row 2"),
        (f"{HEAD},position\n1,P2,4\n2,P2,4\n", "position 4 on `P2` is also given in row 2"),
        (f"{HEAD},position\n1,P2,4\n2,P2,\n", "row 3, column position: blank, though other wagons"),
        (f"{HEAD},load\n,P2,50\n", "column number: blank, but every row needs one"),
        (f"{HEAD},load\n1,P2,-5\n", "`-5` is negative"),
        (f"{HEAD},load\n1,P2,nan\n", "expected a number, not `nan`"),
        (f"{HEAD},load\n1,P2,1e999\n", "`1e999` is too large"),
        (f"{HEAD},commodity\n1,P2,#N/A\n", "`#N/A` is a spreadsheet's error"),
        (f"{HEAD}\n####,P2\n", "`####` is a spreadsheet's error"),
        (f"{HEAD},reserved\n1,P2,maybe\n", "expected `yes` or `no`, not `maybe`"),
        (f"{HEAD},state\n1,P2,ariving\n", "not `ariving`; did you mean `arriving`?"),
        (f"{HEAD},state\n1,P2,arriving\n", "is arriving, so it needs a `ready` time"),
        (f"{HEAD},ready\n1,P2,8:75\n", "`8:75` is not a time of day"),
        (f"{HEAD},ready\n1,P2,0805\n", "write `805` or `08:05`"),
        (f"{HEAD},ready\n1,P2,0.336805556\n", "looks like a spreadsheet's 08:05"),
        (f"{HEAD},to,spot\n1,P2,NO,9-6\n", "expected spots that rise"),
        (f"{HEAD},to,spot\n1,P2,NO,06-Sep\n", "a spreadsheet has made a date of it"),
        (f"{HEAD}\n2.18125E+11,P2\n", "a spreadsheet has rounded this number"),
        ("number;track;charge\n1;P2;1.250\n", "`1.250` may be 1.25 or 1250"),
        (f"{HEAD},load,tare\n1,P2,57,5,\n2,P2,58,20\n", "row 2: 5 cells under a header of 4"),
        (f'{HEAD},owner\n1,P2,"works\n2,P2,works\n', 'row 2: a quote (") opens here'),
        (f'{HEAD},owner\n1,P2,"works\n2,P2,works"\n3,P2,\n', 'row 2: a quote (") opens here'),
        (f"{HEAD},load,Load\n1,P2,1,2\n", "two columns are headed `Load`"),
        ("number,trak\n1,P2\n", "row 1: no column `track`; is `trak` meant for it?"),
        ("1,P2\n2,P2\n", "no header with `number` and `track`; the file begins `1 P2`"),
        ("", "the file is empty"),
        (f"{HEAD}\n1\x1b[2J,P2\n", "line 2: holds the control character `\\x1b`"),
        (f"{HEAD},owner\n1,P2,Köln\n".encode() + "2,P2,Köln\n".encode("cp1252"), "line 3: this line is not UTF-8"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "a workbook that has a password or is damaged"),
        (b"PK\x03\x04 and no more", "a damaged workbook"),
        (None, "no wagons.csv, wagons.tsv or wagons.xlsx"),
    ],
)
def test_a_fault_in_the_wagons(tmp_path, wagons, message):
    assert message in faults(tmp_path, wagons=wagons)


@pytest.mark.parametrize(
    ("wagons", "message"),
    [
        (
            f"{HEAD},comodity\n1,P2,oil\n",
            "the column `comodity` is only kept for rules to read; did you mean `commodity`?",
        ),
        (f"{HEAD},Load (kg)\n1,P2,5\n", "did you mean `load`?"),
        (f"{HEAD},laod\n1,P2,5\n", "did you mean `load`?"),
        (f"{HEAD},车种,车型\n1,P2,G,G70\n", "`车种` and `车型` both mean `type`; the first is read"),
        (f"{HEAD},,load\n1,P2,yes,5\n", "column 3 has no heading"),
        (f"{HEAD},load,tare\n1,P2,5,20\n2,P2,20\n3,P2,5,20\n", "row 3: only 3 cells under a header of 4"),
        (f"{HEAD},load\n1,P2,5\nTotal,,5\n", "row 3: `Total` is taken as a total"),
        (f"1,P2\n{HEAD}\n2,P2\n", "row 1: this row is above the header"),
        (f"{HEAD},{HEAD}\n1,P2,3,P2\n2,P2,,\n", "read down one table and then down the next"),
        (f'{HEAD},charge\n1,P2,"1,250"\n', "`1,250` is read as 1250, not 1.25"),
        (f"{HEAD},ready\n1,P2,2026-01-03 19:00\n", "dates are not read"),
        (f'{HEAD}\n"6,211,004",P2\n', "`6,211,004` is read as a name, just as it is"),
        (f"{HEAD},commodity\n1,P2,NULL\n", "`NULL` is read as a name"),
        (f"{HEAD}\n911001,P2\n6211004,P2\n", "if it has lost a leading zero"),
        (f"{HEAD},length\n1,P2,50\n", "is it in feet?"),
        (f"{HEAD},length\n1,P2,1.1\n", "head the column 换长"),
        (f"{HEAD},load\n1,P2,57500\n", "is it in kilograms"),
        (f"{HEAD},block\n1,P2,a\n2,P2,A\n", "`a` and `A` are read as two blocks"),
        (f"{HEAD},to,spot\n1,P2,NO,3-5\n", "no spot 5 on `NO`; the last is 4"),
        (f"{HEAD},to,spot\n1,P2,M1,3\n", "no `spots` are given for `M1`"),
        (f"{HEAD},spot\n1,P2,3\n", "a `spot` counts only with a `to`"),
        (HEAD + "".join(f"\n{n},P2" for n in range(7)), "`P2` starts overfull: 7 wagons, capacity 6"),
    ],
)
def test_a_doubt_about_the_wagons(tmp_path, wagons, message):
    assert message in warnings(tmp_path, wagons=wagons, orders=None)


@pytest.mark.parametrize(
    ("said", "row", "message"),
    [
        (faults, "D1,delivery,,2,100,", "row 2: both `wagons` (2) and `tonnes` (100) are given"),
        (faults, "D1,delivery,,0,,", "`0` orders nothing"),
        (faults, "D1,delivery,,2.5,,", "expected a whole number, not `2.5`"),
        (faults, "D1,delivery,,some,,", "expected a whole number or `all`, not `some`"),
        (faults, "D1,,,2,,", "order `D1` needs a `kind`"),
        (faults, "D1,delivery,,2,,M2", "no track `M2`"),
        (warnings, "D1,delivery,tolune,2,,", "no wagon has the commodity `tolune`; did you mean `toluene`?"),
        (warnings, "D1,load,,,100,", "takes empty wagons, which reach no weight"),
        (warnings, "D1,delivery,,2,,\nD1,return,,2,,", "row 3, column kind: not read, as this row is a later block"),
    ],
)
def test_orders(tmp_path, said, row, message):
    assert message in said(tmp_path, orders=f"order,kind,commodity,wagons,tonnes,track\n{row}\n")


def test_an_orders_blocks_share_its_first_row(tmp_path):
    [order] = read(tmp_path, orders="order,kind,track,block,wagons\nT,urgent,M1,a,ALL\nT,,,b,\n").orders
    assert [(b.kind, b.urgent, b.track, b.block, b.wagons) for b in order.blocks] == [
        ("delivery", True, ("M1",), "a", None),
        ("delivery", True, ("M1",), "b", 1),
    ]


def test_a_faulty_first_row_is_not_blamed_on_the_second(tmp_path):
    assert len(faults(tmp_path, orders="order,kind,wagons\nT,form,x\nT,,2\n").splitlines()) == 1


@pytest.mark.parametrize(
    ("said", "old", "new", "message"),
    [
        (faults, "format: 1", "format: 2", "line 1, format: this release reads format 1, not `2`"),
        (faults, "kind: yard", "kind: yrad", "line 2, kind: no planner for the kind `yrad`; did you mean `yard`?"),
        (faults, "ruleset: none", "ruleset: standrad", "line 4, ruleset: no ruleset `standrad`"),
        (faults, "start: 18:00", "start: 1800", "expected a clock time such as `08:00`, not `1800`"),
        (faults, "junctions:", "junctons:", "line 8: unknown key `junctons`; did you mean `junctions`?"),
        (faults, "couple: 3", "copule: 3", "unknown key `copule`; did you mean `couple`?"),
        (faults, "name: Test works", "name: A\nname: B", "line 4: `name` is given twice; the first is on line 3"),
        (faults, "capacity: 8", "capacity: 8, Capacity: 9", "both `capacity` and `Capacity`"),
        (faults, "capacity: 8", "capacity: .inf", "line 10, capacity: expected a number, not `.inf`"),
        (faults, "capacity: 8", "minutes: 1,5", "write a decimal point, not a comma"),
        (faults, "capacity: 8", "capacity:8", "write `key: value`, with a space"),
        (faults, "capacity: 8", "ends: [top]", "expected `left` or `right`, not `top`"),
        (faults, "M1, function: marshalling,", "M1,", "line 10, tracks: `function` is missing"),
        (faults, "function: 3", "function: 7", "the numbers are 1 to 5"),
        (faults, "[lead]", "[lead, M1]", "`M1` already names another track or place"),
        (
            faults,
            "[lead, P2, 1.5]",
            "[lead, P12, 1.5]",
            "line 16, links: no track or junction `P12`; did you mean `P2`?",
        ),
        (faults, "[lead, P2, 1.5]", "[lead, P2, 1,5]", "a link is `[place, place, minutes]`"),
        (faults, "[lead, P2, 1.5]", "[P2, P2.left, 1]", "linked to itself"),
        (faults, "[lead, P2, 1.5]", "[M1.left, lead, 4]", "linked twice, in 1 and 4 minutes"),
        (faults, "at: lead", "at: shed", "no track or junction `shed`"),
        (faults, "  - [lead, M1, 1]", "\t- [lead, M1, 1]", "indent with spaces, not tabs"),
        (faults, "  - [lead, M1, 1]", "\u3000- [lead, M1, 1]", "line 15: indented with a full-width space"),
        (faults, "kind: yard", "kind：yard", "not full-width ones"),
        (faults, "links:", "---\nlinks:", "a second document begins here"),
        (faults, "Test works", "!!python/name:os.getcwd ''", "is not read"),
        (faults, "links:", "nicknames: {old: P9}\nlinks:", "no track `P9`"),
        (faults, "links:", "nicknames: {M1: P2}\nlinks:", "another track has this name"),
        (faults, "links:", "columns: {wagons: {number: Fleet}}\nlinks:", "write `your heading: our column`"),
        (faults, "links:", "columns: {cars: {Fleet: number}}\nlinks:", "a yard has no table `cars`"),
        (faults, "links:", "dialects: {wagons: other}\nlinks:", "the wagons table knows `JMRI`"),
        (faults, STATION, "", "not an empty file"),
        (warnings, "capacity: 8", "capcity: 8", "did you mean `capacity`?"),
        (warnings, "capacity: 8", "length: 80", "did you mean `length_m`?"),
        (warnings, "[benzene]", "benzene, toluene", "a list needs `[` and `]`"),
        (warnings, "parking", "parkng", "did you mean `parking`?"),
        (warnings, "  - [lead, P2, 1.5]\n", "", "no links lead from the engine to the left end of `P2`"),
        (warnings, "start: 18:00\n", "", "the station has no `start`"),
    ],
)
def test_the_station(tmp_path, said, old, new, message):
    assert message in said(tmp_path, station=STATION.replace(old, new))


@pytest.mark.parametrize(
    "station",
    [
        STATION.encode("utf-8-sig"),
        STATION.replace("\n", "\r\n").encode("utf-16"),
        ("# 车站\n" + STATION).encode("gb18030"),
        STATION.replace("none", "no\u200bne"),
        f"---\n{STATION}---\n",
        STATION.replace("18:00", "6:00 PM").replace(": ", ":\xa0").replace(", ", ",\u3000"),
        STATION.replace("name:", "Name:")
        .replace("tracks:", "TRACKS:")
        .replace("start", "Start")
        .replace("capa", "Capa"),
        STATION.replace("[lead, M1, 1]", "[LEAD, m1.Left, 1]") + "  - [M1, lead, 1]\nnicknames:\n",
        STATION.replace("- {name: M1", "- &first {name: M1").replace("{name: P2", "{<<: *first, name: P2"),
    ],
)
def test_a_station_saved_another_way(tmp_path, station):
    case = read(tmp_path, station=station)
    assert (contents(case), case.warnings) == (contents(read(tmp_path)), ())


def test_unknown_track_keys_are_kept_as_text(tmp_path):
    station = STATION.replace("capacity: 8", "lit: NO, opens: 18:00, gangs: [01, b]")
    assert read(tmp_path, station=station).station.tracks[0].extra == {"lit": "NO", "opens": "18:00", "gangs": "01|b"}


def test_every_files_faults_come_at_once(tmp_path):
    message = faults(
        tmp_path,
        station=STATION.replace("capacity: 8", "capacity: many")
        .replace("none", "ruleset.yaml")
        .replace("P2, 1", "P3, 1"),
        ruleset="rules: {load-limit: {}}\n",
        wagons=WAGONS.replace("57.5", "heavy").replace("010,1", "011,1"),
        orders=ORDERS.replace("D2,delivery", "D2,delivry"),
    )
    assert [line.split(": ")[0] for line in message.splitlines()] == [
        "station.yaml",
        "station.yaml",
        "ruleset.yaml",
        "wagons.csv",
        "wagons.csv",
        "orders.csv",
    ]
