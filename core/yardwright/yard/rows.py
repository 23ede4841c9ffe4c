"""The columns of a yard's tables, and the names that they go by."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ValidationInfo

from yardwright.files import Choices, Count, Flag, Name, Number, Row, Time, TrackName, TrackNames, limits, one_of
from yardwright.files.fields import as_text, choices, count
from yardwright.files.words import fold, narrow, quoted

FOOT = 0.3048
State = Annotated[
    str,
    one_of(
        standing=("1", "停留", "待命"),
        handling=("2", "作业", "作业中", "装卸中"),
        arriving=("3", "在途", "预到", "将到"),
    ),
]
Kind = Annotated[
    str,
    one_of(
        **{
            "delivery": ("发货", "发运"),
            "return": ("排空", "回空", "返空"),
            "load": ("装车",),
            "unload": ("卸车",),
            "form": ("编组",),
            "urgent": ("紧急", "加急"),
        },
        others=False,
    ),
]


def _wagon_number(value: Any) -> str:
    number = as_text(value)
    if re.fullmatch(r"\d[.,]\d+E\+\d+", number, re.IGNORECASE):
        raise ValueError(f"a spreadsheet has rounded this number to {quoted(number)}; format the column as text")
    return found[1] if (found := re.fullmatch(r"(\d+)(\.0)?", narrow(number))) else number


def _spots(value: Any) -> tuple[int, ...]:
    spots: set[int] = set()
    for part in choices(value):
        found = re.fullmatch(r"(\d{1,9})(?:\.0)?(?: ?[-–—~] ?(\d{1,9}))?", narrow(part))
        if not found:
            dated = re.search(r"\d[-/.]\d+[-/.]\d|\d-[A-Za-z]{3}|[A-Za-z]{3}-\d|月", part)
            hint = "; a spreadsheet has made a date of it, so format the column as text" if dated else ""
            raise ValueError(f"expected spots such as `4|5` or `6-9`, not {quoted(part)}{hint}")
        first, last = int(found[1]), int(found[2] or found[1])
        if not 1 <= first <= last <= limits.SPOTS:
            raise ValueError(f"spots run upward from 1 to at most {limits.SPOTS}, so {quoted(part)} names none")
        spots.update(range(first, last + 1))
    return tuple(sorted(spots))


def _how_many(value: Any, info: ValidationInfo) -> int | str:
    if fold(as_text(value)) in ("all", "全部"):
        return "all"
    if (wagons := count(value, info)) == 0:
        raise ValueError("an order needs at least one wagon; leave the cell blank to order by `tonnes`")
    return wagons


class WagonRow(Row):
    headings = {
        "number": ("车号", "Car", "Wagon", "Car number", "Wagon number", "Car no", "Wagon no"),
        "track": ("股道", "股道号", "线别"),
        "position": ("顺", "顺位", "序号", "Seq", "Pos"),
        "type": ("车种", "车型"),
        "owner": ("车属", "车主", "产权"),
        "block": ("方向", "组号"),
        "commodity": ("品名", "货物名称", "Contents"),
        "load": ("载重",),
        "tare": ("自重",),
        "length": ("换长", "车长", "length_m"),
        "reserved": ("预留",),
        "state": ("状态",),
        "ready": ("可动时间",),
        "charge": ("费用",),
        "to": ("目标股道",),
        "spot": ("台位", "货位"),
        "destination": ("到站",),
    }
    units = {"换长": 11}
    slots = ("track", "position")
    dialects = {
        "JMRI": {
            "Number": "number",
            "Road": "road",
            "Type": "type",
            "Length": ("length", FOOT),
            "Weight": "extra",
            "Color": "extra",
            "Owner": "owner",
            "Location": "extra",
            "Track": "track",
            "Load": "cargo",
        }
    }

    number: Annotated[str, BeforeValidator(_wagon_number)]
    track: TrackName
    position: Count | None = None
    type: str = ""
    owner: str = ""
    block: str = ""
    commodity: str = ""
    load: Number = 0
    tare: Number = 0
    length: Number = 0
    reserved: Flag = False
    state: State = "standing"
    ready: Time | None = None
    charge: Number = 0
    to: TrackNames = ()
    spot: Annotated[tuple[int, ...], BeforeValidator(_spots)] = ()
    destination: str = ""
    """Others' lists have one column for our `to` and `block`."""
    road: str = ""
    """North American lists split a wagon's number into `Road` and `Number`."""


class OrderRow(Row):
    headings = {
        "order": ("订单", "订单号", "计划号", "Order no", "Order number"),
        "kind": ("类型", "订单类型", "作业类型"),
        "urgent": ("紧急", "加急"),
        "track": ("股道",),
        "destination": ("到站",),
        "price": ("价格", "金额"),
        "due": ("期限", "完成时间"),
        "commodity": ("品名", "货物名称", "Contents"),
        "type": ("车种", "车型"),
        "owner": ("车属", "车主", "产权"),
        "block": ("方向", "组号"),
        "number": ("车号", "Car", "Wagon"),
        "wagons": ("辆数", "车数", "Cars"),
        "tonnes": ("吨数", "重量"),
    }

    order: Name
    kind: Kind | None = None
    urgent: Flag | None = None
    track: TrackNames = ()
    destination: str = ""
    price: Number | None = None
    due: Time | None = None
    commodity: Choices = ()
    type: Choices = ()
    owner: Choices = ()
    block: Choices = ()
    number: Choices = ()
    wagons: Annotated[int | Literal["all"], BeforeValidator(_how_many)] | None = None
    tonnes: Number | None = None
