"""Past a limit comes a refusal that names it, and any bytes give a case or a clear error."""

import io
import json
import random
import zipfile

import pytest

from files.kit import ORDERS, STATION, WAGONS, cells, faults, read, workbook
from yardwright import IllegalPlan, InputError, check, plan
from yardwright.files import limits


def test_file_size(tmp_path):
    assert "larger than the limit of 20 MB" in faults(tmp_path, wagons=b" " * (limits.FILE_BYTES + 1))
    assert "larger than the limit of 2 MB" in faults(tmp_path, station=STATION + "#" * limits.YAML_BYTES)


def test_rows_and_columns(tmp_path):
    assert "limit of 50,000 rows" in faults(tmp_path, wagons="number,track\n" + "1,P2\n" * limits.ROWS)
    assert "limit of 256 columns" in faults(tmp_path, wagons="number,track" + ",x" * limits.COLUMNS)


def test_a_table_full_of_faults_is_cut_short(tmp_path):
    lines = faults(tmp_path, wagons="number,track\n" + "".join(f"{n},Q{n}\n" for n in range(1000))).splitlines()
    assert (len(lines), lines[-2]) == (202, "wagons.csv: only the first 200 are shown")


def test_tracks(tmp_path):
    assert "more than the limit of 2,000" in faults(tmp_path, station="tracks: [" + "{}," * 2001 + "]")


def test_nesting(tmp_path):
    assert "nested deeper than the limit of 40" in faults(tmp_path, station="a: " + "[" * 100_000)
    chain = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50))
    assert "nested deeper than the limit of 40" in faults(tmp_path, station=chain)


def test_aliases(tmp_path):
    laughs = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 10}]\n" for n in range(12))
    assert "200,000 values, with aliases written out" in faults(tmp_path, station=laughs)
    assert "has no finished anchor" in faults(tmp_path, station="a: &a [*a]")


def test_unpacked_size(tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(limits.UNPACKED_BYTES + 1))
    assert "unpacks to more than the limit of 50 MB" in faults(tmp_path, wagons=packed.getvalue())


PIECES = [
    *(bytes([byte]) for byte in b"\n\r\t\x00,;\"'|:-#[]{}&*!.09 \xff\x81"),
    *(
        text.encode()
        for text in ("\ufeff", "\u3000", "车", "²", "٣", "1e999", "9" * 5000, "null", "<<: ", "? ", "\\ud800")
    ),
    *(text.encode() for text in ("[]", "{}", "true", "-1", "NaN", "24:00", "all", "\n- ", "\n  ", "|", "~")),
]
RULESET = "format: 1\nextends: [standard]\nrules:\n  load-limits: {max_wagons: 9}\n  segregation: {apart: [[a, b]]}\n"


def damaged(data, dice):
    """Random bytes, or the file with pieces put in, cut out, swapped for its words or copied."""
    if dice.random() < 0.1:
        return dice.choice([b"", b"\xff\xfe", b"PK\x03\x04"]) + dice.randbytes(dice.randrange(200))
    for _ in range(dice.randint(1, 3)):
        at, other = dice.randrange(len(data) + 1), dice.randrange(len(data) + 1)
        if data.split() and dice.random() < 0.3:
            data = data.replace(dice.choice(data.split()).strip(b",{}[]"), dice.choice(PIECES), 1)
        else:
            piece = dice.choice([b"", dice.choice(PIECES), dice.choice(PIECES), data[other : other + 30]])
            data = data[:at] + piece + data[at + dice.choice([0, 0, 1, 5, 40]) :]
    return data


def assert_clear(error):
    assert error.faults
    for fault in error.faults:
        assert fault.file
        assert fault.cause
        assert str(fault).replace("\n", "").isprintable()


def outcomes(rounds, attempt):
    """Both outcomes must occur, or the damage is too light or too heavy to show anything."""
    seen = set()
    for seed in range(rounds):
        try:
            attempt(random.Random(seed))
            seen.add("read")
        except InputError as error:
            assert_clear(error)
            seen.add("refused")
    return seen


@pytest.mark.parametrize("file", ["station", "wagons", "orders", "ruleset"])
def test_any_bytes_give_a_case_or_a_clear_error(tmp_path, file, rounds=150):
    files = {"station": STATION.replace("none", "ruleset.yaml"), "wagons": WAGONS, "orders": ORDERS, "ruleset": RULESET}

    def attempt(dice):
        case = read(tmp_path, **files | {file: damaged(files[file].encode(), dice)})
        assert len({wagon.number for wagon in case.wagons}) == len(case.wagons)
        assert all(wagon.track in case.station.track_named and wagon.load >= 0 for wagon in case.wagons)

    assert outcomes(rounds, attempt) == {"read", "refused"}


def test_any_workbook_gives_a_case_or_a_clear_error(tmp_path, rounds=60):
    with zipfile.ZipFile(io.BytesIO(workbook(cells(WAGONS)))) as archive:
        members = {name: archive.read(name) for name in sorted(archive.namelist())}

    def attempt(dice):
        packed, victim = io.BytesIO(), dice.choice([*members, *["xl/worksheets/sheet1.xml"] * 5])
        with zipfile.ZipFile(packed, "w") as archive:
            for name, data in members.items():
                archive.writestr(name, damaged(data, dice) if name == victim else data)
        read(tmp_path, wagons=packed.getvalue())

    assert outcomes(rounds, attempt) == {"read", "refused"}


def test_any_bytes_give_a_plan_or_a_clear_error(tmp_path, rounds=150):
    case, file = read(tmp_path), tmp_path / "plan.json"
    written = json.dumps(plan(case, search="greedy", effort=0.05, cores=1).as_json() | {"search": {}, "made_with": {}})

    def attempt(dice):
        file.write_bytes(damaged(written.encode(), dice))
        try:
            check(case, file)
        except IllegalPlan as breach:
            assert breach.reason

    assert outcomes(rounds, attempt) == {"read", "refused"}
