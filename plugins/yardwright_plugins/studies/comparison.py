"""A study's page: each variant against the base, on the same shifts."""

from collections.abc import Iterator, Mapping, Sequence
from math import sqrt
from statistics import mean, stdev
from typing import NamedTuple

from yardwright import Cell, Report, Table, say
from yardwright_plugins.studies.study import Result, Results
from yardwright_plugins.studies.variants import BASE

FIGURES = {"minutes": "Minutes", "late_minutes": "Minutes late", "hooks": "Hooks"}
MOST_BARS = 40
ByShift = Mapping[str, Result]


class Difference(NamedTuple):
    """A variant's figure less the base's. `margin` is half its 95% interval, and `noise` what another seed changes."""

    shifts: int
    base: float
    mean: float
    margin: float | None
    noise: float

    @property
    def is_clear(self) -> bool:
        return abs(self.mean) > max(self.margin or 0, 2 * self.noise) + 0.005

    def verdict(self) -> str:
        if not self.is_clear:
            return say("no clear difference")
        words = say("{} fewer" if self.mean < 0 else "{} more", round(abs(self.mean), 1))
        return words + (f" ({100 * self.mean / self.base:+.0f}%)" if self.base else "")


def _is_whole(result: Result | None) -> bool:
    return result is not None and result["status"] in ("optimal", "feasible")


def _pairs(base: ByShift, other: ByShift, figure: str) -> dict[str, tuple[float, float]]:
    """A partial plan is quick because it leaves work out, so only shifts that both finish are compared."""
    return {s: (base[s][figure], other[s][figure]) for s in base if _is_whole(base[s]) and _is_whole(other.get(s))}


def difference(base: ByShift, other: ByShift, again: Sequence[Result], figure: str) -> Difference | None:
    from scipy.special import stdtrit

    if not (pairs := _pairs(base, other, figure)):
        return None
    gaps = [new - old for old, new in pairs.values()]
    repeats = [(pairs[one["shift"]][0], one[figure]) for one in again if one["shift"] in pairs and _is_whole(one)]
    margin = float(stdtrit(len(gaps) - 1, 0.975)) * stdev(gaps) / sqrt(len(gaps)) if gaps[1:] else None
    noise = sqrt(mean((new - old) ** 2 for old, new in repeats) / len(gaps)) if repeats else 0
    return Difference(len(gaps), mean(old for old, _ in pairs.values()), mean(gaps), margin, noise)


def page(title: str, found: Results) -> Report:
    variants: dict[str, dict[str, Result]] = {}
    for result in found.results:
        variants.setdefault(result["variant"], {})[result["shift"]] = result
    base, again = variants[BASE], found.again
    figures = [name for name in FIGURES if any(result.get(name) for result in found.results)]
    others = {name: own for name, own in variants.items() if name != BASE}
    gaps = {name: {f: d for f in figures if (d := difference(base, own, again, f))} for name, own in others.items()}
    facts: list[tuple[str, Cell]] = [(say("Shifts"), len(base))]
    facts += [(name, _summary(gaps[name], base, own)) for name, own in others.items()]
    tables = [_differences(gaps), _outcomes(variants), _by_shift(base, others), _all(found)]
    return Report(say("Study: {}", title), facts, tables, list(_notes(found, len(base))), main="plans")


def _summary(gaps: Mapping[str, Difference], base: ByShift, own: ByShift) -> str:
    told = {name: gap for name, gap in gaps.items() if gap.is_clear or name == "minutes"}
    words = [say("{}: {}", say(FIGURES[name]).lower(), gap.verdict()) for name, gap in told.items()]
    words = words or [say("no clear difference" if gaps else "no shift is finished by both")]
    if more := sum(map(_is_whole, own.values())) - sum(map(_is_whole, base.values())):
        words.append(say("shifts finished: {}", say("{} more" if more > 0 else "{} fewer", abs(more))))
    return say("; ").join(words)


def _differences(gaps: Mapping[str, Mapping[str, Difference]]) -> Table:
    rows: list[list[Cell]] = [
        [
            name,
            say(FIGURES[figure]),
            d.shifts,
            round(d.base, 1),
            round(d.mean, 1),
            d.margin and round(d.margin, 1),
            round(d.noise, 1),
            d.verdict(),
        ]
        for name, own in gaps.items()
        for figure, d in own.items()
    ]
    columns = ["Variant", "Figure", "Shifts", "Base", "Change", "Give or take", "Noise", "Verdict"]
    return Table("differences", say("Against the base, in the average shift"), list(map(say, columns)), rows)


def _outcomes(variants: Mapping[str, ByShift]) -> Table:
    rows: list[list[Cell]] = []
    for name, own in variants.items():
        counts = [sum(result["status"] == status for result in own.values()) for status in ("partial", "failed")]
        undone = sum(result.get("undone", 0) for result in own.values())
        rows.append([name, sum(map(_is_whole, own.values())), *counts, undone])
    columns = list(map(say, ["Variant", "Finished", "Partial", "Failed", "Orders and wagons left"]))
    return Table("outcomes", say("Shifts that are finished"), columns, rows)


def _by_shift(base: ByShift, others: Mapping[str, ByShift]) -> Table:
    rows: list[list[Cell]] = [
        [shift, *(round(own[shift]["minutes"]) if _is_whole(own[shift]) else None for own in (base, *others.values()))]
        for shift in base
    ]
    columns, few = [say("Shift"), BASE, *others], len(rows) <= MOST_BARS
    return Table(
        "shifts",
        say("Minutes to the end of the work, shift by shift"),
        columns,
        rows,
        detail=not few,
        bars=columns[1:] * few,
    )


def _all(found: Results) -> Table:
    keys = ("shift", "variant", "status", "hooks", "minutes", "late_minutes", "plan")
    columns = list(map(say, ["Shift", "Variant", "Status", "Hooks", "Minutes", "Minutes late", "File"]))
    rows = [[say(result[key]) if key == "status" else result.get(key) for key in keys] for result in found.results]
    return Table("plans", say("Every plan"), columns, rows, detail=True, detail_columns=columns[-1:])


def _notes(found: Results, shifts: int) -> Iterator[str]:
    if found.again:
        yield say(
            "A change is clear only if it exceeds its uncertainty, and twice the noise, which is what planning "
            "the base again changes. Partial plans are counted, and left out of the averages."
        )
    if shifts < 5 and found.again:
        yield say("So few shifts say little about others. Study a week or more before you spend money.")
    failures = dict.fromkeys((result["shift"], result["error"]) for result in found.results if "error" in result)
    yield from (say("{} failed: {}", shift, error) for shift, error in failures)
