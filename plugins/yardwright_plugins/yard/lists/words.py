"""What both forms of a hand-written list have in common."""

import re

from yardwright import Track, say
from yardwright.provisional.files import fold, quoted

MOVES = {
    "pick": ("+", "挂", "连挂", "couple", "pull"),
    "drop": ("-", "−", "–", "—", "摘", "甩", "uncouple", "set out"),
}
LIGHT = ("light", "run", "单机")
"""What follows a place in short form, where the engine runs there without wagons."""
SIDES = {"left": ("left end", "左端", "左", "L"), "right": ("right end", "右端", "右", "R")}
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""How their files begin."""

_COMPASS = {"north": "北", "south": "南", "east": "东", "west": "西"}
_POINTS = "|".join([*_COMPASS, *_COMPASS.values()])
_SIDE = re.compile(r"\b(left|right) end\b|^\W*(left|right|L|R)\W*$|([左右])[端头]|^\W*([左右])\W*$", re.IGNORECASE)
_POINT = re.compile(rf"({_POINTS})(?: end\b|[端头])|^\W*({_POINTS})[\W\d]*$", re.IGNORECASE)
_OPPOSITE = dict(zip("北南东西", "南北西东", strict=True))


def side_in(remark: str, track: Track) -> str:
    """The working end that a remark gives, or "". A point of the compass is told by the track's key `left_end`."""
    if said := _SIDE.search(remark):
        return "left" if next(filter(None, said.groups()))[0] in "lL左" else "right"
    if not (said := _POINT.search(remark)):
        return ""
    point, left = _point(said[1] or said[2]), _point(track.extra.get("left_end", ""))
    if left in (point, _OPPOSITE[point]):
        return "left" if left == point else "right"
    if len(track.ends) > 1:
        cause = "{} has a left end and a right end; write which of them {} is, or give the track a key such as {}"
        raise ValueError(say(cause, track.name, quoted(said[0]), "`left_end: north`"))
    return ""


def _point(word: str) -> str:
    return _COMPASS.get(fold(word), word[:1])


def unread(remark: str) -> list[str]:
    """The words of a remark that give no end. Wagon numbers are left out."""
    rest = _POINT.sub(" ", _SIDE.sub(" ", remark))
    return [part for part in map(str.strip, re.split(r"\d{4,}|[,;]|  ", rest)) if part]
