"""Reports that have the right shape and the yard's own names, with odd values in them. Fuzzing seldom gets so far."""

import json
import os
import random
from copy import deepcopy

from yardwright import InputError
from yardwright_plugins.desk.work import recording, views
from yardwright_plugins.log import Log

ODD = [
    None,
    True,
    0,
    -1,
    1e308,
    -1e9,
    10**30,
    5e6,
    0.001,
    "",
    " ",
    "\0",
    "\r\n",
    "{}",
    "{0}",
    "|",
    ">",
    "?",
    "=1",
    "²",
    "٣",
]
ODD += [
    "nan",
    "inf",
    "1e999",
    "25:61",
    "9999-12-31 23:59",
    "0001-01-01 00:00",
    "08:00+99",
    "#",
    "#1",
    "a" * 200,
    [],
    {},
]
ODD += ["P1", "T1", "01", "D1", "north", "load", "repair", "P1|P1", "lead", "all", ["01", "01"], [{}], [{"": ""}]]
ROW = {"number": "99", "type": "G70", "load": 1, "length": 12, "to": "P3", "services": "repair", "ready": 5, "spot": ""}
SOUND = [
    {"type": "done", "step": "s1", "wagons": None},
    {"type": "hook", "engine": "north", "do": "pick", "track": "P1", "end": "left", "count": 1},
    {"type": "track", "track": "P3", "wagons": ["06", ROW]},
    {"type": "wagon", "number": "03", "set": {k: v for k, v in ROW.items() if k != "number"}, "defect": None},
    {"type": "train", "train": "T2", "time": 50, "track": "R1", "wagons": [ROW | {"number": "98"}]},
    {"type": "train", "train": "T1", "time": 50},
    {
        "type": "order",
        "rows": [{"order": "X", "kind": "delivery", "wagons": 1, "due": 90, "services": "", "track": ""}],
    },
    {"type": "cancel", "order": "D1"},
    {"type": "out-of-use", "of": "north", "until": 30, "place": "lead"},
    {"type": "out-of-use", "of": "P1", "until": 30},
    {"type": "in-use", "of": "north", "place": None},
    {"type": "overrun", "step": "s2", "until": 70},
    {"type": "undo", "report": "#1"},
    {"type": "acknowledge", "engine": "north", "revision": 1},
    {"type": "hand-over"},
]
PAGES = [
    views.View(page, name, "en") for page, name in [("desk", ""), ("ground", ""), ("crew", "north"), ("rack", "L1")]
]


def spoil(thing, chance):
    key = chance.choice([key for key in thing if key != "type"] if isinstance(thing, dict) else range(len(thing)))
    if isinstance(thing[key], dict | list) and thing[key] and chance.random() < 0.9:
        spoil(thing[key], chance)
    elif isinstance(thing, dict) and chance.random() < 0.1:
        thing[str(chance.choice(ODD))] = thing.pop(key)
    else:
        thing[key] = deepcopy(chance.choice(ODD))


def test_an_odd_report_is_refused_plainly_or_leaves_every_page_whole(works):
    chance, recorded, failed = random.Random(1), 0, []
    for _ in range(int(os.environ.get("YARDWRIGHT_ROUNDS", 10))):
        with Log(works() / "yard.log") as log:
            for report in map(deepcopy, chance.choices(SOUND, k=15)):
                report |= {"at": None} if len(report) < 3 or chance.random() < 0.2 else {}
                spoil(report, chance)
                try:
                    try:
                        json.dumps(recording.record(log, report, None, 0), allow_nan=False)
                    except InputError:
                        continue
                    recorded += 1
                    shown = b"".join(views.events(log, PAGES, 0).values()) + views.shift(log)
                    assert b"Infinity" not in shown
                    assert b"NaN" not in shown
                except Exception as error:
                    failed.append((report, repr(error)))
                    break
    assert failed == []
    assert recorded > 10
