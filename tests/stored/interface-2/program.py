"""An invented site's program, written from the manual of interface 2. Never change it.

It runs in an empty folder, with `site_pack` installed. `printed.txt` is what it printed under that release. It prints
only what any correct search must find, and none of Yardwright's own wording.
"""

import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import yardwright

STORED = Path(__file__).parents[1] / "format-1"
FILES = {
    "station.yaml": """
name: Salt works
ruleset: site.yaml
start: "08:00"
engine: {at: lead}
minutes: {couple: 3, uncouple: 2, departure: 10}
junctions: [lead]
tracks:
  - {name: M1, function: marshalling, capacity: 6}
  - {name: P1, function: parking, capacity: 6}
  - {name: P2, function: parking, capacity: 6}
links: [[lead, M1, 1], [lead, P1, 2], [lead, P2, 1]]
""",
    "site.yaml": """
extends: [standard]
plugins: [local.py]
rules:
  gate: {track: M1, via: M1, opens: "08:30"}
  few-visits: {commodity: salt, types: [C1]}
  timetable: {answer: 2}
  keep-clear: {place: P2}
""",
    "local.py": """
from importlib import import_module

import limits
from yardwright import KnownPlace, Rule, hookimpl

from . import words

INTERFACE = 2


class KeepClear(Rule):
    name = "keep-clear"
    place: KnownPlace

    def prepare(self, case):
        self._end, self._track = case.station.place(self.place), case.station.track_named[self.place]

    def check_standing(self, track, wagons):
        from limits import MOST

        assert MOST == limits.MOST == import_module("limits").MOST
        return words.FULL if track.name == self.place and len(wagons) > MOST else None


@hookimpl
def rules():
    return [KeepClear]
""",
    "limits.py": "MOST = 1",
    "words.py": "FULL = 'it must stay clear'",
    "wagons.csv": "number,track,type,commodity,load,seal\n11,P1,C1,salt,50,a\n12,P1,C1,salt,40,\n13,P2,C1,lime,40,\n",
    "orders.csv": "order,kind,commodity,wagons\nD1,delivery,salt,2\n",
    "depot.yaml": "rules: {no-formation: {}}",
    "stage.yaml": "rules: {no-take: {}}",
}
for name, text in FILES.items():
    Path(name).write_text(text, "utf-8")


def command(line):
    ran = subprocess.run([sys.executable, "-m", "yardwright", *line.split()], capture_output=True)
    return ran.returncode, ascii(ran.stdout.decode().strip())


def numbers(wagons):
    return [wagon.number for wagon in wagons]


def refusal(case, plan):
    try:
        yardwright.check(case, plan)
    except yardwright.IllegalPlan as breach:
        return breach.rule, breach.reason


def hooks(*steps):
    return {"steps": [{"do": do, "track": track, "count": count} for do, track, count in steps]}


case = yardwright.load(".")
print(case.name, len(case.warnings), yardwright.has_column(case, "seal"), [r.name for r in case.ruleset.rules][-4:])
plan = yardwright.plan(pickle.loads(pickle.dumps(case)), effort=0.05, cores=1)
print(plan.status, plan.hooks, plan.minutes, yardwright.plan(case, search="hasty").hooks)
for step in plan.steps:
    print(step.do, step.track.name, numbers(step.wagons), step.start, step.travel, step.work, step.finish)
print(refusal(case, hooks(("pick", "P1", 1), ("pick", "P1", 1))))
print(refusal(case, hooks(("pick", "P1", 2), ("pick", "P2", 1))))
print(refusal(case, hooks(("pick", "P1", 2), ("drop", "P2", 2))))
print(yardwright.plan(case, seconds=0, cores=0).hooks <= 2, command("count ."))
with yardwright.language("zh"):
    print(ascii(yardwright.say("{} wagons stand here", 3)))
print(yardwright.speaker("en")("{} wagons stand here", 4))

for kind, folder in (("depot", "depot"), ("stage", "junction")):
    print(refusal(yardwright.load(STORED / folder, ruleset=f"{kind}.yaml"), STORED / folder / "plan.json"))

farm = yardwright.load(STORED / "tank-farm")
print([(train.train, train.time) for train in farm.arrivals], [engine.name for engine in farm.station.engines])
print({name: (service.minutes, service.coupled) for name, service in farm.station.services.items()})
shift = yardwright.check(farm, STORED / "tank-farm" / "plan.json")
print(
    shift.hooks, shift.minutes, shift.unfilled, [(step.do, step.engine, round(step.finish, 2)) for step in shift.steps]
)
later = yardwright.resume(farm, shift, done=3, now=30, late={"N2": 110}, pinned=["303"])
print([train.time for train in later.arrivals], yardwright.plan(later, effort=0.05, cores=1).unfilled)
morning = yardwright.apply(farm, STORED / "tank-farm" / "replanned.json", start=480)
print(morning.clock(0), sorted(numbers(morning.wagons)), [order.name for order in morning.orders], morning.arrivals)
two = replace(case.station, engines=[yardwright.Engine(name=name, at="lead") for name in "AB"])
print(yardwright.plan(replace(case, station=two), effort=0.05, cores=1).unfilled)
