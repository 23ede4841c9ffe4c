"""The yard's searches: the core's `joint`, and the two of Wen, Lu and Xu (2019)."""

from yardwright import Budget, Search, hookimpl
from yardwright.provisional.moves import Shunting, State
from yardwright.provisional.search import Found, YardSearch
from yardwright_plugins.searches.papers import order_by_order
from yardwright_plugins.searches.parts import in_parts


class Joint(YardSearch):
    """Plan all orders and placements together, by beam search."""

    name = "joint"
    plans_services = True

    def find(self, shunting: Shunting, start: State, budget: Budget) -> Found:
        return in_parts(shunting, start, budget)


class Greedy(YardSearch):
    """Fill one order after another, each by the best of the schemes that the station's strategies leave."""

    name = "greedy"
    incumbent = True

    def find(self, shunting: Shunting, start: State, budget: Budget) -> Found:
        return order_by_order(shunting, start, budget, narrow=True)


class Exhaustive(YardSearch):
    """Fill one order after another, each by the best of all its schemes."""

    name = "exhaustive"

    def find(self, shunting: Shunting, start: State, budget: Budget) -> Found:
        return order_by_order(shunting, start, budget, narrow=False)


@hookimpl
def searches() -> list[type[Search]]:
    return [Joint, Greedy, Exhaustive]
