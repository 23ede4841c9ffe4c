"""Invented stages for the tests."""

import yardwright

MINUTES = "{arrival_inspection: 30, break_up: 15, make_up: 15, departure_inspection: 30}"
ARRIVALS = "train,time,block,wagons"
DEPARTURES = "train,time,blocks,min_wagons,max_wagons"


def write(folder, arrivals, departures, **station):
    """A case folder. Each table is its lines, with the header first."""
    station = {"format": 1, "kind": "stage", "start": "08:00", "end": "14:00", "minutes": MINUTES} | station
    folder.mkdir(exist_ok=True)
    files = {
        "station.yaml": [f"{key}: {value}" for key, value in station.items()],
        "arrivals.csv": arrivals,
        "departures.csv": departures,
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder


def stage(folder, arrivals, departures, **station):
    return yardwright.load(write(folder, arrivals, departures, **station))


def solve(case, search="joint", **options):
    return yardwright.plan(case, search=search, **{"cores": 1} | options)


def times(plan, work):
    """Each train's start on the clock, and its wait."""
    return {job["train"]: (plan.case.clock(job["start"]), job["wait"]) for job in plan.as_json()[work]}


def loads(plan):
    """What each train takes, by (from, block)."""
    jobs = plan.as_json()["make_up"]
    return {job["train"]: {(take["from"], take["block"]): take["wagons"] for take in job["takes"]} for job in jobs}


def explain(plan, *about, swap=None):
    from yardwright_plugins.stage.planner import StagePlanner

    return StagePlanner().explain(plan, about, swap, yardwright.Budget(cores=1))
