"""What both forms of a hand-written list have in common."""

import re
from typing import Any

from yardwright import Faults, Track
from yardwright.provisional.files import quoted

MOVES = {
    "pick": ("+", "挂", "连挂", "couple", "pull"),
    "drop": ("-", "−", "–", "—", "摘", "甩", "uncouple", "set out"),
}
SIDES = {"left": ("left end", "左端", "左", "L"), "right": ("right end", "右端", "右", "R")}

_SIDE = re.compile(r"\b(left|right) end\b|^\W*(left|right|L|R)\W*$|([左右])端|^\W*([左右])\W*$", re.IGNORECASE)
_COMPASS = re.compile(
    r"\b(north|south|east|west) end\b|^\W*(north|south|east|west|[东南西北])\W*$|[东南西北]端", re.IGNORECASE
)


def side_in(remark: str, track: Track) -> str:
    """The working end that a remark gives, or ""."""
    if said := _SIDE.search(remark):
        return "left" if next(filter(None, said.groups()))[0] in "lL左" else "right"
    if len(track.ends) > 1 and (said := _COMPASS.search(remark)):
        raise ValueError(f"{track.name} has a left end and a right end; write which of them {quoted(said[0])} is")
    return ""


def as_plan(steps: list[dict[str, Any]], faults: Faults) -> dict[str, Any]:
    faults.stop_if_any()
    return {"steps": steps, "infer_completes": True, "warnings": list(dict.fromkeys(map(str, faults.warnings)))}
