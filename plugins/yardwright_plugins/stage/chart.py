"""The station's time chart: arrivals, break-up engines, wagon flows, make-up engines and departures, top to bottom."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.resources import files
from math import ceil, floor
from typing import Any

from jinja2 import Environment, StrictUndefined

from yardwright import plain, speaker
from yardwright.provisional.files import DAY
from yardwright_plugins.stage.model import Arrival, Departure, Group, Train, Work
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.reasons import why_withdrawn
from yardwright_plugins.stage.timing import Job, T

# Sizes are in pixels.
_LABELS, _MARGIN, _AXIS = 104, 24, 26
_LANE, _ENGINE, _BAR, _FLOWS = 22, 34, 26, 210
_LEAST_WIDTH, _MOST_WIDTH, _LEAST_JOB, _LETTER = 1180, 12_000, 38, 7.5
_PAGE_MINUTES, _PAGE_SCALE = 720, 2
"""A stage of more than a day is drawn half a day to a page, at so many pixels to the minute."""
_COLOURS = (
    "#2f74b5",
    "#e2832b",
    "#3b9a66",
    "#cc4f55",
    "#8667b8",
    "#2aa3ad",
    "#c9a21c",
    "#c863a6",
    "#8a6a4f",
    "#7f9a33",
)


@dataclass(frozen=True)
class Band:
    """A stripe across the chart, with its label."""

    label: str
    top: float
    height: float
    work: Work | None = None

    @property
    def bottom(self) -> float:
        return self.top + self.height


@dataclass(frozen=True)
class Flow:
    """Wagons of one group on their way to one train, as a ribbon between two spans."""

    group: Group
    train: Departure
    wagons: int
    path: str
    left: float
    right: float


@dataclass(frozen=True)
class Page:
    """The part of the chart between two values of x."""

    title: str
    left: float
    right: float

    def shows(self, left: float, right: float) -> bool:
        return left <= self.right and self.left <= right


class Layout:
    """Where everything stands. Time runs to the right."""

    def __init__(self, plan: StagePlan, lang: str) -> None:
        self.plan, self.case, self.say = plan, plan.case, speaker(lang, "stage")
        early, late = plan.schedule.break_up, plan.schedule.make_up
        self.trains: list[Train] = [*self.case.arrivals, *self.case.departures]
        self.jobs: dict[Train, Job] = dict([*early.items(), *late.items()])
        self.blocks = sorted({group.block for group in self.case.groups})
        self.ids = {train: f"t{number}" for number, train in enumerate(self.trains)}
        self._set_scale()
        self.bands: list[Band] = []
        self.rows: dict[Train, float] = {}
        self.bars: dict[Train, float] = {}
        self.extents: dict[Train, tuple[float, float]] = {}
        self._add_trains("Arrivals", {t: (self.x(t.time) - _room(t), self.x(j.start)) for t, j in early.items()})
        self._add_engines("break_up", "Break-up {}", early)
        self.flow_band = self._add_band(self.say("Wagon flows"), _FLOWS / 2 if self.paged else _FLOWS)
        self._add_engines("make_up", "Make-up {}", late)
        self._add_trains("Departures", {t: self._leaving(t) for t in self.case.departures})
        self.height = self.bands[-1].bottom + _AXIS

    def x(self, minute: float) -> float:
        return round(self._left + (minute - self._first) * self._scale, 1)

    def pages(self) -> list[Page]:
        """A page on which no train is handled is left out."""
        if not self.paged:
            return [Page("", _LABELS, self.width)]
        zero, pages = self.case.start or 0, []
        for number in range(
            floor((zero + self._first) / _PAGE_MINUTES), floor((zero + self._last) / _PAGE_MINUTES) + 1
        ):
            begin, end = number * _PAGE_MINUTES - zero, (number + 1) * _PAGE_MINUTES - zero
            day = self.case.date_at(begin) or self.say("Day {}", (zero + begin) // DAY + 1)
            hours = "12:00–24:00" if number % 2 else "00:00–12:00"
            page = Page(f"{day}, {hours}", self.x(begin) - 3 * _MARGIN, self.x(end) + 3 * _MARGIN)
            if begin <= 0 < end or any(self.shown(train, page) for train in self.trains):
                pages.append(page)
        return pages

    def shown(self, train: Train, page: Page) -> bool:
        left, right = self.extents[train]
        return page.shows(left, max(right, self.span(train)[1]) if train in self.jobs else right)

    def colour(self, block: str) -> str:
        return _COLOURS[self.blocks.index(block) % len(_COLOURS)]

    def ticks(self) -> list[tuple[float, bool]]:
        """The minutes of the grid, on round clock times, and whether each has a label."""
        step = next((s for s in (10, 30, 60, 360) if s * self._scale >= 20), 1440)
        zero = self.case.start or 0
        steps = range(ceil((zero + self._first) / step), floor((zero + self._last) / step) + 1)
        return [(n * step - zero, n % (3 if step == 10 else 2) == 0) for n in steps]

    def closures(self, band: Band) -> list[tuple[float, float]]:
        """The spans of a band's closures, as far as they are on the chart."""
        closed = self.case.closed(band.work) if band.work else []
        spans = [(max(begin, self._first), min(end, self._last)) for begin, end in closed]
        return [(self.x(begin), self.x(end)) for begin, end in spans if begin < end]

    def stock(self) -> list[Group]:
        return [group for group in self.case.groups if not group.arrival and group.wagons]

    def brought(self, train: Arrival | None) -> list[tuple[Group, float, float]]:
        """The span of each group along its train's bar. With no train, along the box of sorted wagons."""
        loads = [(group, group.wagons) for group in self.case.brought.get(train, ()) if group.wagons]
        return _shared(loads, *(self.span(train) if train else self.stock_span))

    def taken(self, train: Departure) -> list[tuple[Group, float, float]]:
        """A train with room to spare fills only part of its bar."""
        left, right = self.span(train)
        full = self.plan.sizes[train] / max(1, train.max_wagons)
        return _shared(self.plan.load(train), left, left + (right - left) * full)

    def span(self, train: Train) -> tuple[float, float]:
        return self.x(self.jobs[train].start) + 0.5, self.x(self.jobs[train].finish) - 0.5

    def flows(self) -> list[Flow]:
        sources = {g: (a, b) for train in (None, *self.case.arrivals) for g, a, b in self.brought(train)}
        used = dict.fromkeys(sources, 0)
        flows = []
        for train in self.plan.schedule.make_up:
            for group, *target in self.taken(train):
                wagons, (left, right) = self.plan.takes[train, group], sources[group]
                source = [left + (right - left) * n / group.wagons for n in (used[group], used[group] + wagons)]
                used[group] += wagons
                top = self.bars[group.arrival] + _BAR if group.arrival else self.flow_band.top + 6 + _BAR
                path = self._ribbon(source, top, target, self.bars[train])
                flows.append(Flow(group, train, wagons, path, source[0], target[1]))
        return sorted(flows, key=lambda flow: -flow.wagons)

    def _ribbon(self, source: list[float], top: float, target: list[float], bottom: float) -> str:
        upper, lower = max(top, self.flow_band.top), self.flow_band.bottom
        bend = (upper + lower) / 2
        (a, b), (c, d) = ([round(x, 1) for x in span] for span in (source, target))
        down = f"M{a} {top}V{upper}C{a} {bend} {c} {bend} {c} {lower}V{bottom}"
        return f"{down}H{d}V{lower}C{d} {bend} {b} {bend} {b} {upper}V{top}Z"

    def _set_scale(self) -> None:
        times = [0, self.case.end, *(train.time for train in self.trains), *(job.finish for job in self.jobs.values())]
        self._first, self._last = min(times + [train.due for train in self.case.departures]), max(times)
        minutes = max(self._last - self._first, 1)
        legible = _LEAST_JOB / min((train.minutes for train in self.jobs), default=minutes)
        self._scale = max(min(legible, 5, _MOST_WIDTH / minutes), _LEAST_WIDTH / minutes)
        self.paged = self.case.end > DAY or minutes > 2 * DAY
        if self.paged:
            self._scale = _PAGE_SCALE
        self._left = _LABELS + max([64, *(_room(train) + 4 for train in self.case.arrivals)])
        self.stock_span = (self.x(0) - 60, self.x(0) - 2)
        self.width = self.x(self._last) + max([_MARGIN, *(_room(train) + 4 for train in self.case.departures)])

    def _leaving(self, train: Departure) -> tuple[float, float]:
        begin = self.jobs[train].finish if train in self.jobs else train.due
        return self.x(begin), self.x(train.time) + _room(train)

    def _add_band(self, label: str, height: float, work: Work | None = None) -> Band:
        self.bands.append(Band(label, self.bands[-1].bottom if self.bands else _AXIS, height, work))
        return self.bands[-1]

    def _add_trains(self, label: str, spans: Mapping[T, tuple[float, float]]) -> None:
        """Each train takes the first lane that is clear."""
        ends: list[float] = []
        lanes = {}
        self.extents |= spans.items()
        for train, (left, right) in sorted(spans.items(), key=lambda item: item[1]):
            lane = lanes[train] = next((n for n, end in enumerate(ends) if end + 6 <= left), len(ends))
            ends[lane : lane + 1] = [right]
        band = self._add_band(self.say(label), max(len(ends), 1) * _LANE + 12)
        self.rows |= {train: band.top + 6 + (lane + 0.5) * _LANE for train, lane in lanes.items()}

    def _add_engines(self, work: Work, label: str, jobs: Mapping[T, Job]) -> None:
        for engine in sorted({1, *(job.engine for job in jobs.values())}):
            top = self._add_band(self.say(label, engine), _ENGINE, work).top + (_ENGINE - _BAR) / 2
            self.bars |= {train: top for train, job in jobs.items() if job.engine == engine}


def _room(train: Train) -> float:
    """For its name beside its mark."""
    return 12 + _width(train.name)


def _width(text: str) -> float:
    return _LETTER * sum(1 if letter.isascii() else 1.7 for letter in text)


def _shared(loads: Iterable[tuple[Group, int]], left: float, right: float) -> list[tuple[Group, float, float]]:
    loads = list(loads)
    each = (right - left) / max(1, sum(wagons for _, wagons in loads))
    spans = []
    for group, wagons in loads:
        spans.append((group, left, left + each * wagons))
        left += each * wagons
    return spans


def chart(plan: StagePlan, lang: str) -> str:
    def shown(value: Any) -> Any:
        """Every value is one line of plain text, before it is escaped."""
        return value if hasattr(value, "__html__") else plain(value)

    pages = Environment(autoescape=True, undefined=StrictUndefined, finalize=shown, trim_blocks=True)
    template = pages.from_string(files(__package__).joinpath("chart.jinja").read_text(encoding="utf-8"))
    layout = Layout(plan, lang)
    reasons = {train: why_withdrawn(plan, train, layout.say) for train in plan.withdrawn}
    sizes = {"labels": _LABELS, "bar": _BAR, "width_of": _width, "flows": layout.flows()}
    return template.render(at=layout, plan=plan, case=plan.case, say=layout.say, reasons=reasons, **sizes)
