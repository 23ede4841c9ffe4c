"""An invented site's program, written from the manual of the first release. Never change it.

It runs in an empty folder, with `works_pack` installed. `printed.txt` is what it printed under that release. It prints
only what any correct search must find, and none of Yardwright's own wording.
"""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import yardwright

FILES = {
    "station.yaml": """
name: Acid works
ruleset: site.yaml
start: "08:00"
engine: {at: lead, length_m: 15}
minutes: {couple: 3, uncouple: 2, per_wagon: 0.25, departure: 10}
junctions: [lead]
tracks:
  - {name: M1, function: marshalling, capacity: 6}
  - {name: P1, function: parking, capacity: 6, riverside: true}
  - {name: P2, function: parking, capacity: 6}
links: [[lead, M1, 1], [lead, P1, 2], [lead, P2, 1]]
""",
    "site.yaml": """
format: 1
extends: [standard]
rules:
  barrier: {commodities: [acid]}
  house-rules: {earliest: "08:30", latest: "12:00"}
strategies: [habits]
estimates: [two-each]
defects: {door: {wagon: "13"}, brake: {wagon: "99"}}
""",
    "wagons.csv": "number,track,commodity,load,tare,door\n11,P1,acid,50,20,\n12,P2,salt,40,20,\n13,P2,salt,40,20,off\n",
    "orders.csv": "order,kind,commodity,wagons\nD1,delivery,acid,1\n",
    "bad.csv": "number,track\n11,P9\n",
    "crew.radio": "pick 1 P1\ndrop 1 M1\n",
    "slip.yaml": "rules: {barrier: {commodities: [acids]}}",
    "week.timetable": '{"Tern": "09:00", "Gull": "11:00"}',
    "tide.yaml": "rules: {tide: {turns: 120}}",
}
for name, text in FILES.items():
    Path(name).write_text(text, "utf-8")


def command(line):
    return subprocess.run([sys.executable, "-m", "yardwright", *line.split()], capture_output=True).returncode


def numbers(wagons):
    return [wagon.number for wagon in wagons]


case = yardwright.load(".")
station = case.station
print(case.name, isinstance(case, yardwright.YardCase), case.start, case.clock(75), len(case.warnings))
print(station.engine_at, station.place("M1"), station.minutes.couple, station.track_named["P1"].extra["riverside"])
print([(wagon.tonnes, wagon.extra["door"], sorted(wagon.tags)) for wagon in case.wagons])
print([rule.name for rule in yardwright.load_ruleset("site.yaml").rules][-2:])

shares = []
plan = yardwright.plan(case, effort=0.1, seed=1, cores=1, audit=True, progress=lambda now: shares.append(now.done))
print(plan.status, plan.hooks, plan.minutes, plan.figures()["hooks"], plan.unfilled, plan.unplaced, max(shares) <= 1)
for step, yard in zip(plan.steps, plan.yards[1:], strict=True):
    print(case.clock(step.finish), step.do, step.track.name, numbers(step.wagons), step.route, numbers(yard.held))
print(yardwright.check(case, plan.as_json()).minutes, yardwright.plan(case, search="greedy").search["name"])

try:
    yardwright.check(case, "crew.radio")
except yardwright.IllegalPlan as breach:
    print(breach.rule, breach.reason)
for files in ({"wagons": "bad.csv"}, {"ruleset": "slip.yaml"}):
    try:
        yardwright.load(".", **files)
    except yardwright.InputError as error:
        print([(Path(fault.file).name, fault.place) for fault in error.faults])

rush = yardwright.Order(name="rush", kind="delivery", urgent=True, commodity="salt", wagons=1)
second = yardwright.plan(yardwright.resume(case, plan, done=1, now=10.5, orders=[rush]), effort=0.1, cores=1)
print(second.steps[0].finish, "rush" in second.unfilled)
evening = yardwright.apply(case, plan, start=480)
print(evening.clock(0), sorted(numbers(evening.wagons)), evening.orders)
print(yardwright.plan(replace(case, orders=()), effort=0.1, cores=1).hooks)

print(command("import week.timetable --out quay"), command("plan quay --ruleset tide.yaml --out quay.log"))
print(Path("quay.log").read_text("utf-8").strip())
quay = yardwright.load("quay")
print(quay.side, yardwright.plan(quay).figures(), yardwright.Spellings(["Tern"]).find("TERN"))
