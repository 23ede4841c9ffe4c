"""How it went: a log's shifts over a span of days."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from yardwright import Cell, Fault, InputError, Report, Table, say
from yardwright.provisional.files import DAY, quoted
from yardwright_plugins.log.lists import Listing
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.papers.history import movements, stays
from yardwright_plugins.yard.replan.facts import Steps
from yardwright_plugins.yard.replan.situation import StepJSON
from yardwright_plugins.yard.replan.working import is_hook, is_standing

CAUSES = {
    "hook": "a hook off the list",
    "track": "wagons that stood otherwise",
    "wagon": "a defect, or other news of a wagon",
    "train": "a train",
    "order": "a new or changed order",
    "cancel": "a cancelled order",
    "out-of-use": "something out of use",
    "in-use": "something in use again",
    "overrun": "an overrun",
    "undo": "a wrong report",
    "station": "a changed station",
    "hand-over": "a new shift",
}
STAYS = (2, 4, 8, 12, 24, 48)
"""The hours at which the classes of time on site end."""


class Done(NamedTuple):
    """A step that was reported. `planned` is when it was to end by the first list that had it."""

    step: StepJSON
    shift: int
    at: float
    planned: float | None
    due: float | None
    busy: float
    """The minutes for which it took up its engine or its rack."""


def _minute(log: Log, option: str, typed: str) -> float:
    """When a day begins. A log with no dates counts its days from 1."""
    base = log.site().base
    try:
        days = int(typed) - 1 if typed.isdecimal() else (date.fromisoformat(typed) - (base.start_date or date.max)).days
        if typed.isdecimal() or base.start_date:
            return days * DAY - (base.start or 0)
    except ValueError:
        pass
    expected = (
        say("a date such as `2026-03-05`") if base.start_date else say("the day's number, since this log has no dates")
    )
    raise InputError(Fault("", option, say("expected {}, not {}", expected, quoted(typed))))


class Review:
    def __init__(self, log: Log, first: str | None = None, last: str | None = None, days: int | None = None) -> None:
        """With no `first`, the span is so many `days` long, or else begins with the log."""
        self.log = log
        self.ends = min(_minute(log, "--to", last) + DAY, log.now() + 1) if last else log.now() + 1
        self.begins = max(_minute(log, "--from", first) if first else self.ends - days * DAY if days else 0, 0)
        with log.store.reading():
            self.lists = list(self._lists())
            self.done = list(self._done())
        if not self.done:
            raise InputError(
                Fault(str(log.store.path), "", say("no step was reported in this span, so there is nothing to review"))
            )
        self.hooks = [one for one in self.done if is_hook(one.step)]
        self.orders = [one for one in self.done if "order" in one.step]
        self.span = max(min(self.ends, log.now()) - self.begins, 1)

    def _lists(self) -> Iterator[tuple[int, Listing]]:
        """From a day before the span, since those lists planned its first steps."""
        query = "SELECT seq, list FROM lists WHERE json_extract(list, '$.at') BETWEEN ? AND ? ORDER BY revision"
        for seq, text in self.log.store.rows(query, self.begins - DAY, self.ends):
            yield seq, Listing.model_validate_json(text)

    def _done(self) -> Iterator[Done]:
        first = self.log.store.value("SELECT min(seq) FROM reports WHERE at >= ?", self.begins)
        planned: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for _, listing in self.lists:
            for step in listing.steps:
                planned[_name(step)].append((listing.at, step["finish"]))
        free, filled = dict[str, float](), dict[str, float]()
        for entry, yard in self.log.journal.replayed(first - 1) if first else ():
            if entry is None or entry.at >= self.ends + DAY:
                break
            counts = entry.applied and self.begins <= entry.at < self.ends
            steps = entry.fact.steps if counts and isinstance(entry.fact, Steps) else ()
            for step in steps:
                name, engine = _name(step), step.get("engine", "")
                at = entry.at if step is steps[-1] else min(step["finish"], entry.at)
                # Tomorrow's order may have the name of today's.
                promised = next((finish for issued, finish in planned[name] if issued >= filled.get(name, 0)), None)
                listed = step["finish"] - step["start"] if "start" in step else 0
                if "route" in step:  # The time between two reports may hold a wait, or a meal.
                    busy, free[engine] = min(at - free.get(engine, at - listed), 1.5 * listed), at
                else:
                    busy = at - step["start"] if step.get("running") else listed
                filled |= {name: at} if "order" in step else {}
                order = yard.orders.get(step.get("order", ""))
                yield Done(step, entry.shift, at, promised, order.due if order else None, max(busy, 0))

    def report(self) -> Report:
        when, due = self.log.when, [one for one in self.orders if one.due is not None]
        moved = {(one.shift, number) for one in self.hooks for number in one.step["wagons"]}
        found = [
            stay
            for stay in stays(movements(self.log))
            if stay.left is not None and self.begins <= stay.left < self.ends
        ]
        hours = [((stay.left or 0) - stay.came) / 60 for stay in found]
        facts: list[tuple[str, Cell]] = [
            (say("From"), when(self.begins)),
            (say("To"), when(self.begins + self.span)),
            (say("Hooks made"), len(self.hooks)),
            (say("Hooks for each wagon moved"), round(len(self.hooks) / max(len(moved), 1), 2)),
            (say("Orders filled"), len(self.orders)),
        ]
        facts += [(say("Orders on time"), say("{} of {}", sum(map(_is_on_time, due)), len(due)))] * bool(due)
        facts += [(say("Hours on site, of wagons that left"), round(mean(hours), 1))] if hours else []
        tables = [self._shifts(), self._use(), self._causes(), _stays(hours), self._orders()]
        title = say("Review: {}", self.log.site().base.name)
        return Report(title, facts, tables, main="shifts")

    def _shifts(self) -> Table:
        rows, shifts = list[list[Cell]](), defaultdict[int, list[Done]](list)
        for one in self.done:
            shifts[one.shift].append(one)
        for shift, done in shifts.items():
            began = min(one.at for one in done)
            # The plan is the last list that was issued before the shift's work began.
            first = next((listing for _, listing in self.lists[::-1] if listing.at <= began), None)
            planned = [step for step in first.steps if step["finish"] > began - 60] if first else []
            due = [one for one in done if one.due is not None]
            behind = [one.at - one.planned for one in done if "order" in one.step and one.planned is not None]
            row: list[Cell] = [f"{shift}: {self.log.when(began)}", sum(map(is_hook, planned))]
            row += [sum(is_hook(one.step) for one in done), sum("order" in one.step for one in done)]
            rows.append([*row, sum(not _is_on_time(one) for one in due), round(mean(behind)) if behind else None])
        columns = list(map(say, ["Shift", "Hooks planned", "Hooks made", "Orders", "Late", "Minutes behind plan"]))
        return Table("shifts", say("Planned against actual"), columns, rows, bars=columns[1:3])

    def _orders(self) -> Table:
        def clock(minute: float | None) -> str | None:
            return None if minute is None else self.log.when(minute)

        rows: list[list[Cell]] = [
            [
                one.step["order"],
                clock(one.due),
                clock(one.planned),
                clock(one.at),
                None if one.due is None else max(round(one.at - one.due), 0),
            ]
            for one in self.orders
        ]
        columns = list(map(say, ["Order", "Due", "Planned", "Filled", "Minutes late"]))
        return Table("orders", say("Orders"), columns, rows, detail=len(rows) > 30)

    def _use(self) -> Table:
        busy, steps = defaultdict[str, float](float), Counter[str]()
        for one in self.done:
            if "route" in one.step or is_hook(one.step) or is_standing(one.step):
                name = (
                    one.step["track"]
                    if is_standing(one.step)
                    else say("the engine {}", one.step.get("engine", "")).strip()
                )
                busy[name] += one.busy
                steps[name] += 1
        rows: list[list[Cell]] = [
            [n, steps[n], round(busy[n]), round(100 * busy[n] / self.span)]
            for n in sorted(busy, key=lambda n: -busy[n])
        ]
        columns = list(map(say, ["What", "Steps", "Minutes at work", "In use, %"]))
        return Table("use", say("Use of engines and racks"), columns, rows, bars=columns[3:])

    def _causes(self) -> Table:
        """A replan counts under each kind of report that came since the list before it."""
        replans, changes = Counter[str](), Counter[str]()
        for (after, _), (until, listing) in pairwise(self.lists):
            if listing.at >= self.begins:
                kinds = self.log.store.rows(
                    "SELECT DISTINCT type FROM reports WHERE seq > ? AND seq <= ?", after, until
                )
                for cause in [CAUSES[kind] for (kind,) in kinds if kind in CAUSES] or ["nothing but the crews' pace"]:
                    replans[cause] += 1
                    changes[cause] += len(listing.changes)
        rows: list[list[Cell]] = [[say(cause), count, changes[cause]] for cause, count in replans.most_common()]
        columns = list(map(say, ["After", "Replans", "Hooks changed"]))
        return Table("replans", say("Causes of replans"), columns, rows, bars=columns[1:])


def _name(step: StepJSON) -> str:
    """An order is the same in every list, though the step that fills it may not be."""
    return str(step.get("order") or step.get("id", ""))


def _is_on_time(one: Done) -> bool:
    return one.due is None or one.at <= one.due + 0.5


def _stays(hours: list[float]) -> Table:
    classes = Counter(sum(stay > limit for limit in STAYS) for stay in hours)
    names = [*(say("up to {} h", limit) for limit in STAYS), say("longer")]
    rows: list[list[Cell]] = [[names[n], classes[n]] for n in range(max(classes, default=-1) + 1)]
    return Table("stays", say("Time on site"), [say("Hours"), say("Wagons")], rows, bars=[say("Wagons")])
