"""Policies: rules written in a ruleset's YAML, with `when` and `then`.

schema.py is their shape, and policy.py reads them against a case. matching.py puts one policy to the engine, and
chaining.py feeds what it concludes to the others. ledger.py remembers why, and forbid.py and costs.py tell
the search. `yardwright_plugins.patterns` lends the patterns to rules.
"""

from collections.abc import Sequence
from pathlib import Path

from yardwright import Faults, Rule, RulesetEntry, RulesetSection, Wagon, YardCase, hookimpl
from yardwright_plugins.policies.schema import PolicyEntry


class Policies(RulesetSection):
    """Rules that need no Python. They run once before the search."""

    name = "policies"
    entry_model = PolicyEntry

    def apply(self, case: YardCase, entries: Sequence[RulesetEntry], faults: Faults) -> tuple[YardCase, Sequence[Rule]]:
        from yardwright_plugins.policies.chaining import run

        return run(case, entries, faults)

    def revise_changed(self, case: YardCase, entries: Sequence[RulesetEntry], things: Sequence[Wagon]) -> list[Wagon]:
        from yardwright_plugins.policies.chaining import revise

        return revise(case, entries, things)


@hookimpl
def sections() -> list[type[RulesetSection]]:
    return [Policies]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
