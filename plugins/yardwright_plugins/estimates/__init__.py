"""The built-in estimate. For speed it reads the search's own tables, which are not public."""

from typing import TYPE_CHECKING

from yardwright import Estimate, hookimpl

if TYPE_CHECKING:
    from yardwright.provisional.search import Brief, Guide


class Runs(Estimate):
    """Count the runs of neighbours that are bound for the same place, and the tracks that must be worked.

    It gives every wagon a goal, by choosing wagons for the orders, and then reckons a pick for each track with wagons
    that must move, a drop for each run, and the travel between them. Each pass varies the choice and the weights.
    """

    name = "runs"

    def _guide(self, brief: "Brief") -> "Guide":
        from yardwright_plugins.estimates.guide import RunsGuide

        return RunsGuide(brief)


@hookimpl
def estimates() -> list[type[Estimate]]:
    return [Runs]
