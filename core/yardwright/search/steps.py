"""Every step that could come next, and what services could make of a wagon. No estimate has a say in either."""

from itertools import combinations
from math import inf

from yardwright.yard.blocks import Block, Rake
from yardwright.yard.layout import Layout
from yardwright.yard.move import Move
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import State

NO_WAY = 1000


def without_hooks(shunting: Shunting, state: State, most_subsets: int) -> list[Move]:
    """The arrivals, standing services and `complete`s that the bare moves may allow."""
    layout, rules, moves = shunting.layout, shunting.rules, list[Move]()
    for train in state.outside():
        moves += [Move("arrive", track, train=train) for track in layout.receptions[train] if not state.rakes[track]]
    for number, service in enumerate(layout.services):
        for name in () if service.coupled else service.tracks:
            track = layout.track_number[name]
            moves += _services(layout, number, track, state.rakes[track], most_subsets)
    for order in state.ledger.open:
        for track in rules.targets(order):
            if state.ledger.reopens[track] < inf and rules.fills(order, state.rakes[track]):
                moves += [Move("complete", track, order=order, engine=engine) for engine in shunting.engines or [0]]
    return moves


def coupled_services(state: State, track: int, most_subsets: int) -> list[Move]:
    """Those that the engine could have done to its string on this track."""
    layout, moves = state.layout, list[Move]()
    for number, service in enumerate(layout.services if state.string and not state.rakes[track] else []):
        if service.coupled and layout.sidings[track].name in service.tracks:
            in_reach = state.string[-(service.at_once or len(state.string)) :]
            moves += _services(layout, number, track, in_reach, most_subsets)
    return moves


def _services(layout: Layout, number: int, track: int, rake: Rake, most_subsets: int) -> list[Move]:
    """For every set of the wagons that are due for it. If those are too many, for each stretch of them."""
    service = layout.services[number]
    due = [layout.base[ord(wagon)] for wagon in rake if service.name in layout.forms.served[ord(wagon)]]
    sizes = range(min(len(due), service.at_once or len(due)), 0, -1)
    if 1 << len(due) <= most_subsets:
        sets = [some for size in sizes for some in combinations(due, size)]
    else:
        sets = [tuple(due[first : first + size]) for size in sizes for first in range(len(due) - size + 1)]
    return [Move("service", track, service=number, wagons=some) for some in sets]


def services_to(layout: Layout, form: int, wanted: list[bool], known: dict[int, int]) -> int:
    """The fewest services that give a wagon one of the `wanted` forms, or `NO_WAY`."""
    found = known.get(form)
    if found is None:
        later = [1 + services_to(layout, after, wanted, known) for after in layout.forms.served[form].values()]
        found = known[form] = 0 if wanted[form] else min([NO_WAY, *later])
    return found


def as_assigned(layout: Layout, form: int, block: Block, number: int) -> int:
    """The form in which a wagon would set out to fill an order's row of this number; -1 if it may not be assigned."""
    row = (block.row.name, number) if block.row.services else None
    form = layout.forms.unassigned.get(form, form)
    if layout.forms.wagons[form].assigned_to == row:
        return form
    return -1 if row is None else int(layout.forms.assigned.get((form, row), -1))
