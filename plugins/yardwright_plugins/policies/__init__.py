"""Policies: rules written in a ruleset's YAML, with `when` and `then`.

schema.py is their shape, and policy.py reads them against a case. matching.py puts one policy to the engine, and
chaining.py feeds what it concludes to the others. ledger.py remembers why, and forbid.py tells the search.
"""

from collections.abc import Sequence

from yardwright import Faults, Rule, RulesetEntry, RulesetSection, YardCase, hookimpl
from yardwright_plugins.policies.schema import PolicyEntry


class Policies(RulesetSection):
    """Rules that need no Python. They run once before the search."""

    name = "policies"
    entry_model = PolicyEntry

    def apply(self, case: YardCase, entries: Sequence[RulesetEntry], faults: Faults) -> tuple[YardCase, Sequence[Rule]]:
        from yardwright_plugins.policies.chaining import run

        return run(case, entries, faults)


@hookimpl
def sections() -> list[type[RulesetSection]]:
    return [Policies]
