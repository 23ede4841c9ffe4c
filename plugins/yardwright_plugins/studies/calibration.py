"""A station's times, fitted to the reports in its logs."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from yardwright import Cell, Fault, InputError, Report, Station, Table, say
from yardwright.provisional.files import station_line
from yardwright_plugins.log.log import Log
from yardwright_plugins.studies.fitting import Fit, Floats, believed, fitted, spreads
from yardwright_plugins.studies.timings import Lateness, Timing, timings
from yardwright_plugins.yard.replan.working import is_hook

FEWEST_HOOKS, FEWEST = 15, 5
WIDEST = {"per_wagon": 0.1}
"""A value is left out if its margin is more than this share of it. For the others that is a quarter."""
WIDEST_SPREAD = 0.1
HOOK_KEYS = ("couple", "uncouple", "per_wagon")


class Figure(NamedTuple):
    """`keys` lead to it in station.yaml. It lies within `margin` of `value` 19 times in 20."""

    keys: tuple[str, ...]
    old: float
    value: float
    margin: float
    steps: int


class Errors(NamedTuple):
    """By how many minutes the forecast of one step was out, on average."""

    what: str
    steps: int
    old: float
    new: float


class Calibration(NamedTuple):
    name: str
    figures: list[Figure]
    errors: list[Errors]
    hooks: int

    def nested(self, figures: Iterable[Figure], field: str = "value") -> dict[str, Any]:
        tree: dict[str, Any] = {}
        for figure in figures:
            branch = tree
            for key in figure.keys[:-1]:
                branch = branch.setdefault(key, {})
            branch[figure.keys[-1]] = getattr(figure, field)
        return tree

    def as_json(self) -> dict[str, Any]:
        more = {"steps": self.nested(self.figures, "steps"), "uncertainty": self.nested(self.figures, "margin")}
        return (
            {"minutes": {}, "spread": {}}
            | self.nested(self.figures)
            | more
            | {"errors": [e._asdict() for e in self.errors]}
        )

    def report(self) -> Report:
        rows: list[list[Cell]] = [[".".join(f.keys), f.old, f.value, f.margin, f.steps] for f in self.figures]
        columns = list(map(say, ["Key", "In the station", "Fitted", "Give or take", "Steps"]))
        changed = [f for f in self.figures if abs(f.value - f.old) > max(f.margin, 0.005)]
        lines = [station_line(key, value) for key, value in self.nested(changed).items()]
        errors: list[list[Cell]] = [list(one) for one in self.errors]
        headings = list(map(say, ["What", "Steps", "As it is", "As fitted"]))
        tables = [
            Table("times", say("Times"), columns, rows),
            Table("errors", say("Minutes by which a step's forecast is out, on average"), headings, errors),
        ]
        advice = say("In station.yaml, change these values and keep the others:")
        notes = [advice, *lines] if lines else [say("The reports give no reason to change station.yaml.")]
        return Report(self.name, [(say("Hooks reported"), self.hooks)], tables, notes, main="times")


def calibrate(logs: Sequence[Log]) -> Calibration:
    """The station is the one in force in the last log."""
    found, base = [one for log in logs for one in timings(log)], logs[-1].site().base
    steps = [one for one in found if isinstance(one, Timing)]
    hooks = [one for one in steps if is_hook(one.step)]
    if len(hooks) < FEWEST_HOOKS:
        cause = say(
            "too few reports to fit times to: {} hooks are reported, and {} are needed", len(hooks), FEWEST_HOOKS
        )
        raise InputError(Fault(", ".join(str(log.store.path) for log in logs), "", cause))
    figures, errors = list[Figure](), list[Errors]()
    _hooks(hooks, base.station, figures, errors)
    _services(steps, base.station, figures, errors)
    figures += _lateness([max(one.minutes, 0) for one in found if isinstance(one, Lateness)], base.station)
    return Calibration(base.name, figures, errors, len(hooks))


def _fit(terms: Floats, known: Floats, took: Floats, old: Floats, before: Sequence[int]) -> Fit:
    """The last term is the time for each wagon. Unless the reports tell it, it keeps the station's value."""
    kept = believed(terms, known, took, old, before)
    whole = fitted(terms, known, took, kept, old)
    value, margin = whole.values[-1], whole.margins[-1]
    if margin <= WIDEST["per_wagon"] * value + 0.005 or abs(value - old[-1]) > 1.3 * margin:
        return whole
    rest = fitted(terms[:, :-1], known + terms[:, -1] * old[-1], took, kept, old[:-1])
    return rest._replace(values=np.append(rest.values, old[-1]), margins=np.append(rest.margins, np.inf))


def _told(path: tuple[str, ...], keys: Sequence[str], old: Floats, terms: Floats, fit: Fit) -> Iterator[Figure]:
    for index, key in enumerate(keys):
        value, margin, steps = fit.values[index], fit.margins[index], int(np.count_nonzero(terms[fit.kept, index]))
        if steps >= FEWEST - 2 and margin <= WIDEST.get(key, 0.25) * value + (0.005 if key in WIDEST else 0.1):
            digits = 3 if key in WIDEST else 2
            yield Figure(
                (*path, key), float(old[index]), round(float(value), digits), round(float(margin), digits), steps
            )


def _errors(what: str, took: Floats, listed: Floats, fit: Fit) -> list[Errors]:
    if not fit.kept.any():
        return []
    old, new = (round(float(np.abs(took - times)[fit.kept].mean()), 2) for times in (listed, fit.expected))
    return [Errors(what, int(fit.kept.sum()), old, new)]


def _hooks(hooks: list[Timing], station: Station, figures: list[Figure], errors: list[Errors]) -> None:
    timed, before, last = list[Timing](), list[int](), dict[str, int]()
    for one in hooks:
        engine, usable = one.step.get("engine", ""), one.took is not None and "service" not in one.step
        before += [last.get(engine, -1)] * usable
        last[engine] = len(timed) if usable else -1
        timed += [one] * usable
    if not timed:
        return
    terms = np.array([[one.step["do"] == "pick", one.step["do"] == "drop", one.carried] for one in timed], float)
    took, old = (
        np.array([one.took for one in timed], float),
        np.array([getattr(station.minutes, k) for k in HOOK_KEYS], float),
    )
    then = np.array([[getattr(one.station.minutes, key) for key in HOOK_KEYS] for one in timed], float)
    known = np.maximum(np.array([one.listed for one in timed]) - (terms * then).sum(axis=1), 0)
    fit = _fit(terms, known, took, old, before)
    figures += _told(("minutes",), HOOK_KEYS, old, terms, fit)
    errors += _errors(say("hooks"), took, known + terms @ old, fit)
    in_and_out = np.array([one.station.track_named[one.step["track"]].minutes for one in timed], float)
    travel, places = np.maximum(known - in_and_out, 0), np.cumsum(fit.kept) - 1
    neighbours = [
        int(places[n]) if n >= 0 and fit.kept[n] else -1 for n, kept in zip(before, fit.kept, strict=True) if kept
    ]
    parts = np.column_stack([travel, fit.expected - travel])[fit.kept]
    figures += _spreads(("travel", "work"), parts, (took - fit.expected)[fit.kept], neighbours, station)


def _spreads(
    keys: Sequence[str], parts: Floats, misses: Floats, before: Sequence[int], station: Station
) -> Iterator[Figure]:
    if len(misses) >= 2 * FEWEST:
        for key, value, margin in zip(keys, *spreads(parts, misses, before), strict=True):
            if margin <= WIDEST_SPREAD:
                old = station.spread.get(key, 0)
                yield Figure(("spread", key), old, round(float(value), 2), round(float(margin), 2), len(misses))


def _services(steps: list[Timing], station: Station, figures: list[Figure], errors: list[Errors]) -> None:
    expected, misses = list[float](), list[float]()
    for name, service in station.services.items():
        timed = [one for one in steps if one.step.get("service") == name and one.took is not None]
        if len(timed) < FEWEST:
            continue
        terms = np.array([[1, len(one.step["wagons"])] for one in timed], float)
        own = [one.station.services[name].duration(len(one.step["wagons"])) for one in timed]
        known = np.maximum(np.array([one.listed for one in timed]) - own, 0)  # A coupled one's travel.
        took, old = np.array([one.took for one in timed], float), np.array([service.minutes, service.per_wagon], float)
        # The term that the station does without is the one that the reports must prove.
        order = [1, 0] if service.per_wagon and not service.minutes else [0, 1]
        fit = _fit(terms[:, order], known, took, old[order], [-1] * len(timed))
        figures += _told(
            ("services", name), [("minutes", "per_wagon")[n] for n in order], old[order], terms[:, order], fit
        )
        errors += _errors(name, took, known + terms @ old, fit)
        if not service.coupled:
            expected += fit.expected[fit.kept].tolist()
            misses += (took - fit.expected)[fit.kept].tolist()
    figures += _spreads(("service",), np.array(expected).reshape(-1, 1), np.array(misses), [-1] * len(misses), station)


def _lateness(minutes: list[float], station: Station) -> list[Figure]:
    if len(minutes) < FEWEST:
        return []
    mean, margin = float(np.mean(minutes)), 2 * float(np.std(minutes, ddof=1)) / len(minutes) ** 0.5
    figure = Figure(
        ("spread", "late_minutes"),
        station.spread.get("late_minutes", 0),
        round(mean, 1),
        round(margin, 1),
        len(minutes),
    )
    return [figure] * (margin <= mean / 2 + 0.5)
