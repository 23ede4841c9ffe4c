"""An invented works with two engines, a rack and a train, small enough to follow by eye."""

import json
from pathlib import Path

QUICK = {"effort": 0.004, "cores": 1}
WORKS = {
    "station.yaml": """\
name: Works
ruleset: rules.yaml
start: "08:00"
engines: [{name: north, at: lead}, {name: south, at: lead}]
minutes: {couple: 2, uncouple: 2, handling: 30}
junctions: [lead, far]
nicknames: {rack: L1}
services:
  load: {tracks: [L1], minutes: 30, effect: load, crews: 1}
  repair: {tracks: [S1], minutes: 20}
tracks:
  - {name: R1, function: reception, capacity: 4}
  - {name: M1, function: marshalling, capacity: 4}
  - {name: M2, function: marshalling, capacity: 4}
  - {name: P1, function: parking, capacity: 4}
  - {name: P2, function: parking, capacity: 3}
  - {name: P3, function: parking, capacity: 6}
  - {name: L1, function: loading, capacity: 2}
  - {name: S1, function: workshop, capacity: 2}
links: [[lead, R1, 1], [lead, M1, 1], [lead, P1, 1], [lead, P2, 1], [lead, P3, 2], [lead, L1, 1],
        [lead, far, 1], [far, M2, 1], [far, S1, 1]]
""",
    "rules.yaml": "rules: {target-tracks: {}, temporary-parking: {only_empty: false}, due-times: {}}\n",
    "wagons.csv": """\
number,track,type,commodity,load,tare,length,payload,Note
01,P1,G70,,0,20,12,60,=1+1
02,P1,G70,,0,20,12,60,
03,P1,G70,,0,20,12,60,
04,P2,C70,salt,50,22,14,70,
05,P2,C70,salt,50,22,14,70,
06,P2,C70,coal,40,22,14,70,
07,T1,C70,ore,60,22,14,70,
""",
    "orders.csv": """\
order,kind,commodity,wagons,services,due
D1,delivery,diesel,2,load,10:00
D2,delivery,salt,2,,09:00
D3,delivery,ore,1,,10:00
""",
    "arrivals.csv": "train,time,track\nT1,08:40,R1\n",
}


def write_case(folder, files=WORKS, **changed):
    Path(folder).mkdir(exist_ok=True)
    for name, text in (files | {name.replace("_", "."): text for name, text in changed.items()}).items():
        Path(folder, name).write_text(text, "utf-8")
    return folder


def hooks(shift):
    return [(s["engine"], s["do"], s["track"], s["wagons"]) for s in shift["steps"] if "end" in s]


def first(log, **keys):
    return next(step for step in log.shift()["steps"] if all(step.get(key) == value for key, value in keys.items()))


def work(log, until=lambda step: False):
    """Report the open steps as forecast, up to the first for which `until` holds."""
    while (steps := log.shift()["steps"]) and not any(until(step) for step in steps if not step["after"]):
        step = min((step for step in steps if not step["after"]), key=lambda step: step["finish"])
        step = next((one for one in steps if "engine" in step and one.get("engine") == step["engine"]), step)
        entry = log.report({"type": "done", "step": step["id"], "at": step["finish"]}).entry
        assert entry.said() == []


def replan(log, **options):
    return log.issue(log.propose(**QUICK | options).id).as_json()


def facts_of(log):
    """The yard, without the notes of when things were last reported."""
    return json.loads(log.yard().model_dump_json(exclude={"reported", "now"}))
