"""The chart of track occupation over time, with the works, the timetable and the crews, as inline SVG."""

from collections import defaultdict
from collections.abc import Iterable
from html import escape
from math import ceil, floor, inf

from yardwright import plain, speaker
from yardwright_plugins.depot.clock import clock
from yardwright_plugins.depot.model import Action, Stand, track_of
from yardwright_plugins.depot.plan import DepotPlan

WIDTH, MARGIN, LINE, PAD, LETTER = 1400, 150, 15, 3, 6.2
TYPE_COLOURS = ("#b9d7f2", "#c9e5bd", "#f7d9a8", "#dccbec", "#b5e3e0", "#f4c7d3", "#e5e0a6", "#d3d9e0")
WORK_COLOURS = ("#1d5fa8", "#27763d", "#7a3fa0", "#9a5a00", "#0f6f73", "#4d5866")
LATE = "#c62828"
STYLE = """
.depot { margin-top: 12px; padding: 12px 16px; border: 1px solid #d8dee5; border-radius: 10px; background: #fff;
  overflow-x: auto; break-inside: avoid; }
.depot svg { display: block; width: 100%; min-width: 1000px; font-size: 10.5px; fill: #1b2530; }
.depot p { margin: 0 0 4px; color: #586574; font-size: 12px; }
.depot p span { margin-right: 14px; white-space: nowrap; }
.depot p i { display: inline-block; width: 14px; height: 10px; margin-right: 4px; border-radius: 2px; }
.depot .name { font-size: 12px; font-weight: 600; }
.depot .faint { fill: #586574; }
.depot .white { fill: #fff; }
.depot .run { stroke: #586574; stroke-width: 0.7; opacity: 0.3; }
.depot .unit rect { stroke: #fff; stroke-width: 0.5; }
.depot svg:has(.unit:hover) .unit:not(:hover) { opacity: 0.2; }
.depot .unit:hover .run { stroke: #1b2530; stroke-width: 1.5; opacity: 1; }
@media print { .depot { padding: 0; border: 0; } .depot svg { min-width: 0; } }
"""


def chart(plan: DepotPlan, lang: str) -> str:
    return _Chart(plan, lang).html()


def _tag(name: str, inside: str = "", **attributes: str | float) -> str:
    """`inside` is markup. An attribute's underscores become hyphens, and `css` becomes `class`."""
    given = {"class" if key == "css" else key.replace("_", "-"): value for key, value in attributes.items()}
    written = "".join(f' {key}="{_text(value)}"' for key, value in given.items())
    return f"<{name}{written}>{inside}</{name}>"


def _text(value: str | float) -> str:
    return escape(plain(value))


def _width(text: str) -> float:
    return sum(LETTER if letter < "\u2e80" else 1.75 * LETTER for letter in text)


def _clipped(text: str, room: float) -> str:
    while len(text) > 1 and _width(text) > room:
        text = text[:-2] + "…"
    return text


def _colours(names: Iterable[str], palette: tuple[str, ...]) -> dict[str, str]:
    return {name: palette[index % len(palette)] for index, name in enumerate(sorted(set(names)))}


class _Chart:
    """Bands are drawn from the top down. All that belongs to one unit is one group, so that it lights up together."""

    def __init__(self, plan: DepotPlan, lang: str) -> None:
        self.plan, self.case, self.say = plan, plan.case, speaker(lang, "depot")
        case = plan.case
        times = [t for a in plan.actions for t in (a.start - plan.late(a), a.finish)] + [
            t.time for t in case.departures
        ]
        low, high = min(times, default=0), max(times, default=60)
        self.step = next((s for s in (5, 10, 15, 30, 60, 120, 240, 720) if high - low <= 26 * s), 2880)
        self.first, self.last = low - (high - low + 10) / 50, high + (high - low + 10) / 30
        self.types = _colours((unit.type for unit in case.units.values()), TYPE_COLOURS)
        self.works = _colours((action.work for action in plan.actions if action.work), WORK_COLOURS)
        self.top, self.bands = 20.0, 0
        self.back: list[str] = []
        self.front: dict[str, list[str]] = defaultdict(list)
        self.heights: dict[str, list[tuple[Stand, float]]] = defaultdict(list)

    def html(self) -> str:
        self._timetable("In", "arrive")
        for track, stands in self.plan.stands().items():
            self._track(track, stands)
        self._timetable("Out", "depart")
        self._crews()
        for action in self.plan.actions:
            self._action(action)
        units = (_tag("g", "".join(parts), css="unit") for parts in self.front.values())
        title = self.say("Track occupation")
        drawing = "".join([*self.back, *self._clock(), *units])
        svg = _tag("svg", drawing, viewBox=f"0 0 {WIDTH} {self.top + 20:.0f}", role="img", aria_label=title)
        return _tag("style", STYLE) + _tag("section", _tag("h2", _text(title)) + self._legend() + svg, css="depot")

    def _x(self, minute: float) -> float:
        share = (min(max(minute, self.first), self.last) - self.first) / (self.last - self.first)
        return MARGIN + (WIDTH - MARGIN) * share

    def _band(self, name: str, note: str, lines: int) -> float:
        """Add a band, and return the top of its first line."""
        top, height = self.top, max(lines, 1) * LINE + 2 * PAD
        middle, fill = top + height / 2 + 4, "#f1f4f7" if self.bands % 2 else "#fafbfc"
        label = _text(_clipped(name, (MARGIN - 14 - _width(note)) / 1.25)) + _tag("title", _text(name))
        self.back += [
            _tag("rect", x=0, y=top, width=WIDTH, height=height, fill=fill, stroke="#d8dee5", stroke_width=0.5),
            _tag("text", label, x=6, y=middle, css="name"),
            _tag("text", _text(note), x=MARGIN - 6, y=middle, css="faint", text_anchor="end"),
        ]
        self.top, self.bands = top + height, self.bands + 1
        return top + PAD

    def _bar(self, since: float, until: float, y: float, fill: str, label: str, tip: str, css: str = "") -> str:
        x, width = self._x(since), max(self._x(until) - self._x(since), 2)
        times = clock(self.case, since) + ("" if until == inf else f" – {clock(self.case, until)}")
        bar = _tag("rect", x=x, y=y, width=width, height=LINE - 1, rx=2, fill=fill)
        text = _tag("text", _text(label), x=x + 3, y=y + LINE - 4.5, css=css) if _width(label) + 4 < width else ""
        return _tag("g", _tag("title", _text(f"{tip}, {times}")) + bar + text)

    def _track(self, name: str, stands: list[Stand]) -> None:
        """A unit goes on the line below all that stand to its left at any time."""
        lines: list[int] = []
        for stand in stands:
            beside = (n for n, s in zip(lines, stands, strict=False) if s.since < stand.until and stand.since < s.until)
            lines.append(max(beside, default=-1) + 1)
        top = self._band(name, f"{self.case.tracks[name].length_m:g} m", max(lines, default=0) + 1)
        for stand, line in zip(stands, lines, strict=True):
            unit, y = self.case.units[stand.units[0]], top + line * LINE
            self.heights[unit.name].append((stand, y))
            tip = f"{unit.name} ({unit.type}), {name}"
            self.front[unit.name].append(self._bar(stand.since, stand.until, y, self.types[unit.type], "", tip))
            self._name(stand, y)

    def _name(self, stand: Stand, y: float) -> None:
        """Write the unit's name in the longest stretch that its works leave clear."""
        unit = stand.units[0]
        works = [a for a in self.plan.actions if a.work and a.units[0] == unit and stand.since <= a.start < stand.until]
        edges = [self._x(t) for t in (stand.since, *(t for a in works for t in (a.start, a.finish)), stand.until)]
        left, right = max(zip(edges[::2], edges[1::2], strict=True), key=lambda gap: gap[1] - gap[0])
        on_a_work = any(_width(unit) + 4 < self._x(work.finish) - self._x(work.start) for work in works)
        if _width(unit) + 4 < right - left and (right - left > 150 or not on_a_work):
            self.front[unit].append(_tag("text", _text(unit), x=left + 3, y=y + LINE - 4.5, pointer_events="none"))

    def _height(self, unit: str, track: str, minute: float) -> float:
        return next(y for s, y in self.heights[unit] if s.track == track and s.since <= minute <= s.until)

    def _action(self, action: Action) -> None:
        for unit in action.units:
            if action.work:
                y, tip = self._height(unit, action.track, action.start), f"{action.work} {unit}, {action.workplace}"
                fill, label = self.works[action.work], f"{unit} {action.work}"
                if _width(label) + 4 >= self._x(action.finish) - self._x(action.start):
                    label = unit
                self.front[unit].append(self._bar(action.start, action.finish, y, fill, label, tip, "white"))
            elif action.route:
                y1, y2 = (
                    self._height(unit, t, action.start) + LINE / 2 for t in (track_of(action.route[0]), action.track)
                )
                self.front[unit].append(
                    _tag("line", x1=self._x(action.start), y1=y1, x2=self._x(action.finish), y2=y2, css="run")
                )

    def _timetable(self, name: str, do: str) -> None:
        """Each train's number, on the first line with room for it. A late train has a red bar from its due time."""
        plan = self.plan
        trains = [(a.start - plan.late(a), a.start, a.train or "", a.units[0]) for a in plan.actions if a.do == do]
        trains += [
            (t.time, inf, t.train, "") for t in self.case.departures if do == "depart" and t.train in plan.cancelled
        ]
        ends: list[float] = []
        placed = []
        for due, time, train, unit in sorted(trains):
            note = self.say("cancelled") if time == inf else f"+{plain(time - due)}" if time - due > 0.005 else ""
            label, x = f"{_clipped(train, 90)} {note}".strip(), self._x(due if time == inf else time)
            flipped = x + _width(label) + 6 > WIDTH
            begin = self._x(due) - (_width(label) + 6) * flipped
            line = next((index for index, end in enumerate(ends) if end < begin), len(ends))
            ends[line : line + 1] = [x + _width(label) + 8]
            placed.append(
                (self._x(due), x, begin + 3 if flipped else x + 4, line, label, unit, LATE if note else "#1b2530")
            )
        top = self._band(self.say(name), "", len(ends))
        for x0, x, at, line, label, unit, fill in placed:
            y = top + line * LINE
            mark = _tag("rect", x=x0 - 1, y=y + 1, width=x - x0 + 2.5, height=LINE - 3, fill=fill)
            self.front[unit].append(mark + _tag("text", _text(label), x=at, y=y + LINE - 4.5, fill=fill))

    def _crews(self) -> None:
        self.top += 8 * bool(self.case.crews)
        for crew in self.case.crews:
            y = self._band(crew.name, "", 1)
            if crew.since < self.last and crew.until > self.first:
                self.back.append(
                    self._bar(crew.since, crew.until, y, "#dfe5eb", "", f"{crew.name} {self.say('on duty')}")
                )
            for action in self.plan.actions:
                if action.crew == crew.name and action.work:
                    unit, fill = action.units[0], self.works[action.work]
                    tip = f"{action.work} {unit}, {action.track}"
                    self.front[unit].append(self._bar(action.start, action.finish, y, fill, unit, tip, "white"))

    def _clock(self) -> list[str]:
        start, parts = self.case.start or 0, []
        for tick in range(ceil((self.first + start) / self.step), floor((self.last + start) / self.step) + 1):
            minute = tick * self.step - start
            x, label = self._x(minute), self.case.clock(minute)
            parts.append(_tag("line", x1=x, y1=20, x2=x, y2=self.top, stroke="#c5cdd6", stroke_width=0.5))
            if x < WIDTH - 24:
                label = _text(label if self.step > 240 else label.partition("+")[0])
                parts += [_tag("text", label, x=x, y=y, css="faint", text_anchor="middle") for y in (13, self.top + 14)]
        return parts

    def _legend(self) -> str:
        keys = [*self.types.items(), *self.works.items(), (self.say("late"), LATE)]
        marks = "".join(_tag("span", _tag("i", style=f"background:{fill}") + _text(name)) + " " for name, fill in keys)
        hint = f"{self.say('On each track the left end is at the top.')} {self.say('Point at a unit to follow it.')}"
        return _tag("p", marks) + _tag("p", _text(hint))
