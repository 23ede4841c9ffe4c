"""The built-in estimate `runs`, which is built on the provisional interface of the search.

For each pass it looks over the yard (`survey`), chooses the wagons of each order (`allocation`), and so gives every
wagon a goal (`goals`). A run is a row of neighbours with one goal, which can move as one. The remaining work is then
reckoned from the runs (`profiles`, `ranking`), and the hooks that would join or deliver runs are proposed
(`evaluator`).
"""

from typing import TYPE_CHECKING

from yardwright import Estimate, answer, hookimpl

if TYPE_CHECKING:
    from yardwright.provisional.search import Evaluator, Subproblem


class Runs(Estimate):
    """Count the runs of neighbours that are bound for the same place, and the tracks that must be worked.

    It gives every wagon a goal, by choosing wagons for the orders, and then reckons a pick for each track with wagons
    that must move, a drop for each run, and the travel between them. Each pass varies the choice and the weights.
    """

    name = "runs"

    @answer
    def evaluator(self, problem: "Subproblem") -> "Evaluator":
        from yardwright_plugins.estimates.evaluator import RunsEvaluator
        from yardwright_plugins.estimates.shift_evaluator import most_promising
        from yardwright_plugins.estimates.weights import tuning_for

        return (most_promising if problem.shunting.has_resources else RunsEvaluator)(problem, tuning_for(problem))


@hookimpl
def estimates() -> list[type[Estimate]]:
    return [Runs]
