"""An invented works whose figures can be worked out by eye: every hook takes 2 minutes and the way to it."""

import csv
import json
from pathlib import Path

WORKS = {
    "station.yaml": """\
# Invented.
name: Works
ruleset: rules.yaml
start: "08:00"  # the day shift
engine: {at: lead}
minutes: {couple: 2, uncouple: 2, handling: 30}
junctions: [lead]
nicknames: {rack: L1}
tracks:
  - {name: M1, function: marshalling, capacity: 6}
  - {name: M2, function: marshalling, capacity: 6}
  - {name: E1, function: emergency, capacity: 6}
  - {name: P1, function: parking, capacity: 6}
  - {name: P2, function: parking, capacity: 6}
  - {name: L1, function: loading, capacity: 4}
links: [[lead, M1, 1], [lead, M2, 3], [lead, E1, 1], [lead, P1, 1], [lead, P2, 1], [lead, L1, 1]]
""",
    "rules.yaml": "extends: [standard]\n",
    "wagons.csv": """\
number,track,commodity,load,reserved,state,ready,Note
01,P1,salt,50,,,,=1+1
02,P1,salt,50,,,,
03,P1,,0,,,,clean
04,P2,coal,40,,,,
05,P2,salt,50,yes,,,
06,P2,oil,30,,,,
""",
    "orders.csv": "order,kind,commodity,wagons,due\nD1,delivery,salt,2,12:00\nB1,load,salt,1,13:00\n",
}
BY_HAND = "P1+3 L1-1 M1-2"


def write(name, text):
    Path(name).write_text(text, "utf-8")


def saved(name):
    return json.loads(Path(name).read_text("utf-8"))


def hooks(name):
    signs = {"pick": "+", "drop": "-"}
    steps = [step for step in saved(name)["steps"] if step["do"] in signs]
    return " ".join(f"{step['track']}{signs[step['do']]}{len(step['wagons'])}" for step in steps)


def rows(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))
