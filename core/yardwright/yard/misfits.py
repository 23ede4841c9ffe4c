"""The words for wagons that do not fit a track, or an order."""

from yardwright.base.language import say
from yardwright.host.asking import Refusal
from yardwright.yard.blocks import Rake
from yardwright.yard.layout import Layout
from yardwright.yard.rulebook import Rulebook


def overfull(layout: Layout, track: int, rake: Rake) -> Refusal:
    siding = layout.sidings[track]
    if len(rake) > siding.capacity:
        return Refusal("", say("{} would hold {} wagons, and has room for {}", siding.name, len(rake), siding.capacity))
    metres, length = f"{layout.metres(rake):.1f}", f"{siding.length:.1f}"
    return Refusal("", say("{} would hold {} m of wagons, and is {} m long", siding.name, metres, length))


def misfit(rules: Rulebook, order: int, track: str, rake: Rake) -> Refusal:
    """Why these wagons on this track are not the order's train."""
    asked = rules.orders[order]
    for wagon in rules.wagons_in(rake):
        if not rules.suits(asked, wagon):
            refusals = filter(None, (rules.selection(row, wagon) for row in asked.blocks))
            why = max(refusals, key=lambda one: bool(one.rule), default=Refusal("", say("it is not for this row")))
            return Refusal(why.rule, say("wagon {} does not suit {}: {}", wagon.number, asked.name, why.reason))
    sizes = [say("{} t, none to spare", f"{b.tonnes:g}") if b.count < 0 else str(b.count) for b in rules.blocks(order)]
    there, wanted = say("{} holds {} wagons", track, len(rake)), say(", then ").join(sizes)
    return Refusal("", say("{}, which are not what {} asks for from the head: {}", there, asked.name, wanted))
