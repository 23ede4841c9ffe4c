"""Many plans of several invented sites in one process, as a service would make them."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import psutil

import yardwright
from yardwright import Report, YardPlan

SITES = (("riverside", 3), ("petrochemical", 9), ("riverside", 5), ("refinery", 4))
"""Each is a bundled station, and the most wagons that the site's own rule lets an engine haul."""
PLUGIN = '''
from yardwright import Rule, answer, hookimpl

INTERFACE = 3


class ShortCuts(Rule):
    """Every site has this file, and its own `helpers.py` beside it."""

    name = "short-cuts"

    @answer
    def check_haul(self, wagons):
        import helpers

        return f"over {helpers.MOST}" if len(wagons) > helpers.MOST else None


@hookimpl
def rules():
    return [ShortCuts]
'''


def plan_many(count: int, budget: Mapping[str, Any]) -> tuple[Report, bool]:
    """The report, and whether each site kept its own rule. The first tenth of the plans is the warm-up."""
    process, megabytes, mixed, began = psutil.Process(), [], 0, perf_counter()
    with TemporaryDirectory() as name:
        sites = [(station, most, _write_site(Path(name, str(most)), station, most)) for station, most in SITES]
        for number in range(count):
            mixed += not _keeps_its_rule(*sites[number % len(sites)], {**budget, "seed": budget["seed"] + number})
            megabytes.append(process.memory_info().rss / 1e6)
    warm = max(count // 10, 1)
    before = megabytes[warm - 1]
    facts = [
        ("Plans under another site's rule", mixed),
        (f"MB after {warm} plans", before),
        (f"MB after {count} plans", megabytes[-1]),
        ("Most MB after any plan", max(megabytes)),
        ("Growth, %", 100 * (megabytes[-1] / before - 1)),
        ("Seconds", perf_counter() - began),
    ]
    return Report(f"{count} plans of {len(SITES)} invented sites in one process", facts), not mixed


def _keeps_its_rule(station: str, most: int, ruleset: Path, budget: Mapping[str, Any]) -> bool:
    case: Any = yardwright.load(station, ruleset=ruleset)
    plan = yardwright.plan(case, **budget)
    assert isinstance(plan, YardPlan)
    rule = next(rule for rule in case.ruleset.rules if rule.name == "short-cuts")
    return rule.check_haul(case.wagons) == f"over {most}" and all(len(yard.held) <= most for yard in plan.yards)


def _write_site(folder: Path, station: str, most: int) -> Path:
    folder.mkdir()
    (folder / "helpers.py").write_text(f"MOST = {most}\n")
    (folder / "site_rules.py").write_text(PLUGIN)
    base = "standard" if station == "riverside" else station
    (ruleset := folder / "site.yaml").write_text(
        f"extends: [{base}]\nplugins: [site_rules.py]\nrules: {{short-cuts: {{}}}}\n"
    )
    return ruleset
