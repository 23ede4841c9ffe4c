"""The benchmark's results, laid out for reading."""

import platform
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from yardwright import Cell, Report, Table
from yardwright.provisional.host import usable_cores
from yardwright_plugins.tools.benchmark.run import Result

BASELINE = "exhaustive"
PER_ORDER = ("schemes", "minutes", "seconds")


def _hardware() -> dict[str, Cell]:
    machine = f"{platform.system()} {platform.machine()}"
    return {"Machine": machine, "Cores": usable_cores(), "Python": platform.python_version()}


def report(results: Sequence[Result], each_order: bool = False) -> Report:
    planned = [result for result in results if not result.failure]
    names = _short_names([result.job.case for result in results])
    kinds = _grouped(planned, lambda result: result.job.kind)
    tables = [*(_quality(kind, runs, names) for kind, runs in kinds.items()), _work(planned, names)]
    if rows := list(_order_rows(planned, names)):
        columns = ["Case", "Order", "Search", "Schemes", "Minutes", "Time, s", "Cut short"]
        tables.append(Table("orders", "Order by order", columns, rows, detail=not each_order))
    tables += [*(_totals(kind, runs) for kind, runs in kinds.items()), *_against_baseline(planned)]
    budget = results[0].job.budget
    facts = [*_hardware().items(), ("Budget", ", ".join(f"{key} {value:g}" for key, value in budget.items()))]
    notes = [f"{names[r.job.case]}, {r.job.label}, failed: {r.failure}" for r in results if r.failure]
    if idle := max(result.job.idle_rules for result in results):
        notes.append(f"+{idle} is the same search with {idle} more rules, which refuse nothing.")
    return Report("Benchmark", facts, tables, notes)


def _quality(kind: str, runs: list[Result], names: Mapping[str, str]) -> Table:
    # A figure that is 0 throughout would only crowd the table; the totals show it.
    figures = [name for name in _figure_names(runs) if any(run.figures.get(name) for run in runs)]
    rows = [[names[run.job.case], run.job.label, run.status, *map(run.figures.get, figures)] for run in runs]
    return Table(f"{kind}-quality", f"Each {kind}'s plan", ["Case", "Search", "Status", *map(_heading, figures)], rows)


def _work(runs: list[Result], names: Mapping[str, str]) -> Table:
    rows = [[names[run.job.case], run.job.label, *_speed([run])] for run in runs]
    return Table("speed", "Time and memory", ["Case", "Search", "Time, s", "States a second", "Peak memory, MB"], rows)


def _totals(kind: str, runs: list[Result]) -> Table:
    """One column for each search, over the cases that every search planned."""
    labels = list(dict.fromkeys(run.job.label for run in runs))
    whole = [run for case in _grouped(runs, lambda r: r.job.case).values() if len(case) == len(labels) for run in case]
    figures = _figure_names(runs)

    def column(own: list[Result]) -> list[Cell]:
        done, proved = sum(run.status != "partial" for run in own), sum(run.status == "optimal" for run in own)
        sums = [sum(run.figures.get(name, 0) for run in own) for name in figures]
        return [len(own), done, proved, *sums, max((run.seconds for run in own), default=None), *_speed(own)]

    headings = ["Cases", "All done", "Proved optimal", *map(_heading, figures)]
    headings += ["Longest time, s", "Total time, s", "States a second", "Peak memory, MB"]
    columns = [column([run for run in whole if run.job.label == label]) for label in labels]
    # Not every kind of search counts states.
    rows = [row for row in zip(headings, *columns, strict=True) if any(cell is not None for cell in row[1:])]
    return Table(f"{kind}-totals", f"Totals of the {kind}s", ["Figure", *labels], rows)


def _speed(runs: list[Result]) -> list[Cell]:
    seconds, states = sum(run.seconds for run in runs), sum(run.counted.get("states", 0) for run in runs)
    peak = max((run.megabytes for run in runs), default=0)
    return [seconds, round(states / seconds) if states else None, round(peak)]


def _against_baseline(results: list[Result]) -> Iterator[Table]:
    """Searches that work order by order, each beside the one that tries every scheme."""
    by_order = _grouped((r for r in results if "orders" in r.counted and not r.job.idle_rules), lambda r: r.job.search)
    baseline = _orders(by_order.pop(BASELINE, []))
    for search, runs in by_order.items():
        own = _orders(runs)
        both = [key for key in own if key in baseline]
        finished = [key for key in both if not baseline[key]["cut_short"]]
        rows: list[list[Cell]] = []
        for scope, keys in ((f"all {len(both)}", both), (f"the {len(finished)} that {BASELINE} finished", finished)):
            for name in PER_ORDER:
                ours, theirs = (sum(side[key][name] for key in keys) for side in (own, baseline))
                rows.append([scope, name, ours, theirs, f"{ours / theirs - 1:+.1%}" if theirs else None])
        if both:
            columns = ["Orders", "Sum of", search, BASELINE, "Change"]
            yield Table(f"{search}-by-order", f"Orders that {search} and {BASELINE} both filled", columns, rows)


def _orders(runs: list[Result]) -> dict[tuple[str, str], Mapping[str, Any]]:
    """The filled orders, by case and name."""
    return {(run.job.case, o["order"]): o for run in runs for o in run.counted["orders"] if o["minutes"] is not None}


def _order_rows(results: list[Result], names: Mapping[str, str]) -> Iterator[list[Cell]]:
    for case, runs in _grouped(results, lambda result: result.job.case).items():
        entries = [(order, run.job.label) for run in runs for order in run.counted.get("orders", ())]
        first_seen = list(dict.fromkeys(order["order"] for order, _ in entries))
        for order, label in sorted(entries, key=lambda entry: first_seen.index(entry[0]["order"])):
            counts = [order[name] for name in PER_ORDER]
            yield [names[case], order["order"], label, *counts, "yes" if order["cut_short"] else ""]


def _figure_names(runs: list[Result]) -> list[str]:
    return list(dict.fromkeys(name for run in runs for name in run.figures))


def _heading(figure: str) -> str:
    return figure.replace("_", " ").replace("-", " ").capitalize()


def _grouped(results: Iterable[Result], key: Callable[[Result], str]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(key(result), []).append(result)
    return groups


def _short_names(cases: list[str]) -> dict[str, str]:
    """Each case's path, from the folder that holds them all."""
    paths = {case: Path(case).resolve() for case in cases if Path(case).exists()}
    # Cases on different drives have no folder in common, and keep the names that they were given.
    folders = [folder for path in list(paths.values())[:1] for folder in path.parents]
    shared = next((folder for folder in folders if all(folder in path.parents for path in paths.values())), None)
    return {case: str(paths[case].relative_to(shared)) if shared and case in paths else case for case in cases}
