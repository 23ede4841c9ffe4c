"""Which order the wagons of a hand-written line are served for."""

from dataclasses import replace

from yardwright import Fault, InputError, Order, say
from yardwright.provisional.files import listed, quoted
from yardwright.provisional.moves import Rake, Shunting, State, assigned_in

Row = tuple[str, int]


def assigned_for(
    shunting: Shunting, state: State, wagons: Rake, track: str, order: str, place: Fault, guess: bool
) -> tuple[dict[int, Row], list[str]]:
    """A row for those of these wagons that have none, by their place in the case, and a warning for each guess.

    If the line names no `order` and we may `guess`, it is the one that could have the wagon served on this track.
    """
    if not (order or guess):
        return {}, []
    forms, found = shunting.layout.forms, dict[int, Row]()
    given = assigned_in(state)
    for form in map(ord, wagons):
        if forms.wagons[form].assigned_to or (not order and _served_here(shunting, form, track)):
            continue
        rows = [
            row
            for row in forms.rows
            if (form, row) in forms.assigned
            and _has_room(shunting, row, given | found)
            and (row[0] == order if order else _served_here(shunting, forms.assigned[form, row], track))
        ]
        if len({(forms.rows[row].commodity, forms.rows[row].services) for row in rows}) > 1 and not order:
            names, example = listed(dict.fromkeys(name for name, _ in rows)), quoted(f"({rows[0][0]})")
            cause = say("the wagons on {} could be for {}; add a remark such as {}", track, names, example)
            raise InputError(replace(place, cause=cause))
        if rows:
            found[forms.base[form]] = min(rows, key=lambda row: _urgency(forms.rows[row]) if not order else ())
    guessed: dict[str, list[str]] = {}
    for wagon, (name, _) in () if order else found.items():
        guessed.setdefault(name, []).append(forms.wagons[wagon].number)
    return found, [say("taken to be for {} on {}: {}", name, track, " ".join(some)) for name, some in guessed.items()]


def _urgency(row: Order) -> tuple[float, ...]:
    return not row.urgent, row.due is None, row.due or 0


def _has_room(shunting: Shunting, row: Row, given: dict[int, Row]) -> bool:
    block = shunting.rules.blocks([order.name for order in shunting.case.orders].index(row[0]))[row[1] - 1]
    taken = [shunting.case.wagons[wagon] for wagon, other in given.items() if other == row]
    if block.count >= 0:
        return len(taken) < block.count
    loads = shunting.layout.forms.loads(block.row)
    return sum(wagon.payload if loads else wagon.load for wagon in taken) < block.tonnes


def _served_here(shunting: Shunting, form: int, track: str) -> bool:
    forms, station = shunting.layout.forms, shunting.case.station
    handled = station.track_named[track].commodities
    return any(
        track in station.services[name].tracks
        and (station.services[name].effect not in ("load", "unload") or not handled or cargo in handled)
        for name, after in forms.served[form].items()
        for cargo in [forms.wagons[after].commodity]
    )
