"""Hand-written lists as a works keeps them, at an invented works whose shed and loop each have two sections."""

import pytest
from openpyxl import Workbook

import yardwright
from desk.kit import write
from yardwright import InputError
from yardwright.app.loading import read_plan

STATION = """\
ruleset: none
engine: {at: 咽喉}
junctions: [咽喉]
tracks:
  - {name: 检1库外, function: works, length_m: 30, through_minutes: 1}
  - {name: 检1库内, function: works, length_m: 45}
  - {name: 停2线北, function: parking, through_minutes: 1}
  - {name: 停2线南, function: parking}
  - {name: 镟轮线, function: works}
  - {name: Loop, function: parking, ends: [left, right], left_end: north}
  - {name: Shed east, function: parking}
  - {name: Shed west, function: parking}
links:
  - [咽喉, 检1库外, 1]
  - [检1库外.right, 检1库内, 0]
  - [咽喉, 停2线北, 1]
  - [停2线北.right, 停2线南, 0]
  - [咽喉, 镟轮线, 1]
  - [咽喉, Loop.left, 1]
  - [咽喉, Loop.right, 1]
  - [咽喉, Shed east, 1]
  - [咽喉, Shed west, 1]
"""
WAGONS = "number,track,length\n" + "".join(f"{n},{'镟轮线' if n < 6 else '停2线南'},14\n" for n in range(1, 8))


@pytest.fixture
def read(run, tmp_path):
    write("works/station.yaml", STATION)
    write("works/wagons.csv", WAGONS)
    write("works/orders.csv", "order,kind\n")

    def read(*lines):
        write(
            "list.csv", "顺序,股道,作业方法,辆数,备注\n" + "".join(f"{n},{line}\n" for n, line in enumerate(lines, 1))
        )
        plan = read_plan(tmp_path / "list.csv", yardwright.load("works"))
        hooks = [f"{s['track']}{'+' if s['do'] == 'pick' else '-'}{s['count']}{s['end']}" for s in plan["steps"]]
        return " ".join(hooks), " ".join(plan["warnings"])

    return read


@pytest.mark.parametrize(
    ("lines", "meant"),
    [
        (["轮,+,2,", "检1,-,2,"], "镟轮线+2 检1库内-2"),
        (["轮,+,2,", "检1,-,2,库外"], "镟轮线+2 检1库外-2"),
        (["轮,+,3,", "检1,-,2,库外1"], "镟轮线+3 检1库内-2 检1库外-1"),
        (["轮,+,2,", "检1,-,,库外2"], "镟轮线+2 检1库外-2"),
        (["轮,+,5,", "检1,-,5,", "检1,+,3,"], "镟轮线+5 检1库内-3 检1库外-2 检1库外+2 检1库内+1"),
        (["轮,+,1,", "停2,-,1,北头", "注意停2,+,全,"], "镟轮线+1 停2线北-1 停2线北+1 停2线南+2"),
        (["镟轮,+1,,", "Loop,-,1辆,南头", "〃,+,1,north end"], "镟轮线+1 Loop-1right Loop+1left"),
        (["轮,+,1,", "Shed west,-,1,"], "镟轮线+1 Shed west-1"),
    ],
)
def test_the_section_and_the_end_that_a_line_means(read, lines, meant):
    assert read(*lines)[0] == meant


def test_each_reading_that_is_a_guess_is_told(read):
    hooks, told = read("库,-,,", "轮,+,5,顶2", "检1,-,5,叉线", "库,,回,")
    assert hooks == "镟轮线+5 检1库内-3 检1库外-2"
    assert "row 2, line 1 of the list: no wagon is picked or dropped on `库`" in told
    assert "short names are read as `轮` = 镟轮线; `检1` = 检1库外 + 检1库内" in told
    assert "`顶2`: a hook cannot push" in told
    assert "line 3 of the list: a hook works one section, so this line is read as `检1库内-3 检1库外-2`" in told
    assert "these remarks are not read, and change no hook: `叉线`" in told


def test_one_message_for_a_name_that_fits_two_tracks_and_one_for_a_move_that_is_no_hook(read):
    with pytest.raises(InputError) as error:
        read("Shed,+,1,", "Shed,-,1,", "轮,推,2,")
    moved, named = map(str, error.value.faults)
    assert "row 4, column 作业方法: `推` is neither a pick" in moved
    assert "could be `Shed east` or `Shed west`" in named
    assert "nicknames: {Shed: Shed east}` (2 lines)" in named


def test_a_remark_may_name_another_track(read):
    hooks, told = read("停2线北,+,1,里边接", "停2线北,-,1,里边")
    assert hooks == "停2线南+1 停2线南-1"
    assert "`停2线北里边` = 停2线南" in told
    assert read("停2线北,+,3,里边")[0] == "停2线北+3"
    write("works/station.yaml", STATION + "nicknames: {停2线北里边: Loop}")
    assert read("停2线北,+,2,里边接")[0] == "Loop+2"


def test_the_short_form_takes_short_names_too(read, run):
    assert "The plan is legal" in run("check works '轮+2 检1-2(库外)' --no-compare")


def test_a_form_with_a_spare_copy_beside_it_names_the_line_that_is_wrong(read, run):
    book = Workbook()
    head = ["顺序", "股道", "作业方法", "辆数", "安全第一", "顺序", "股道", "作业方法", "辆数", "备注"]
    blocks = [[1, "库", "-", None, None, 3, "停2", "-", 1, "北头"], [2, "轮", "+", 2, "接", 4, "检1", "-", 2, None]]
    for row in [["调车作业通知单"], [*head, None, *head], *([*b, None, b[0], *[None] * 4, b[5]] for b in blocks)]:
        book.active.append(row)
    book.save("list.xlsx")
    said = run("check works list.xlsx --no-compare", status=1)
    assert "drop on 检1库外), row 4, line 4 of the list" in said
    assert "change no hook: `接`" in said
