"""What a row of an order asks for, and why the wagons that come nearest to it will not do."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

from yardwright import Order, Wagon, alternatives, say
from yardwright.provisional.moves import NEEDS_LOADED, SELECTORS, Block, Rake, Rulebook

MOST_NAMED = 4


def suited(block: Block, rules: Rulebook) -> Rake:
    """Each wagon once, in the first form in which it would suit."""
    base = rules.case.forms.base
    forms = {base[form]: chr(form) for form in reversed(list(compress(range(len(base)), block.suited)))}
    return "".join(forms[wagon] for wagon in sorted(forms))


def as_they_began(rake: Rake, rules: Rulebook) -> Rake:
    """The same wagons, before any assignment or service."""
    return "".join(chr(rules.case.forms.base[ord(wagon)]) for wagon in rake)


def fewest(block: Block, rake: Rake) -> Rake:
    """The first of these wagons that are enough for the block, or all of them."""
    return next((rake[:size] for size in range(len(rake)) if block.enough(rake[:size])), rake)


def amount(block: Block, rake: Rake) -> str:
    return say("{} t", float(block.amount(rake))) if block.count < 0 else str(len(rake) or say("none"))


_WANTED = {
    True: ("{} t in loaded wagons", "{} loaded wagon", "{} loaded wagons"),
    False: ("{} t in empty wagons", "{} empty wagon", "{} empty wagons"),
    None: ("{} t in wagons", "{} wagon", "{} wagons"),
}


def wanted(block: Block) -> str:
    row = block.row
    tonnes, one, several = _WANTED[NEEDS_LOADED.get(row.kind)]
    text = say(tonnes, block.tonnes) if block.count < 0 else say(one if block.count == 1 else several, block.count)
    for column in SELECTORS:
        if asked := say(" or ").join(alternatives(getattr(row, column))):
            cargo = {"load": "{} for {}", "return": "{} that carried {}"}.get(row.kind, "{0} of {1}")
            text = say(cargo, text, asked) if column == "commodity" else say("{}, {} {}", text, say(column), asked)
    return text


def too_few(block: Block, rules: Rulebook) -> str | None:
    """If the yard has too few wagons for the block: how many it has, and which others nearly suit."""
    have = suited(block, rules)
    if block.enough(have):
        return None
    if block.row.services:
        phrase = "needs {}; the yard has {} that its services ({}) could make so"
        return say(phrase, wanted(block), amount(block, have), " > ".join(block.row.services))
    if others := say(" and ").join(_near_misses(block.row, rules)):
        return say("needs {}; the yard has {}, apart from {}", wanted(block), amount(block, have), others)
    return say("needs {}; the yard has {}", wanted(block), amount(block, have))


def too_few_for_all(blocks: Sequence[Block], rules: Rulebook) -> str | None:
    """If each row of an order could be filled, but its rows want the same wagons."""
    pools = {block: set(as_they_began(suited(block, rules), rules)) for block in blocks}
    for pool in pools.values():
        rivals = [other for other in blocks if other.count > 0 and pools[other] <= pool]
        if (need := sum(other.count for other in rivals)) > len(pool):
            phrase = "{} of its rows need {} wagons between them, and only {} suit those rows"
            return say(phrase, len(rivals), need, len(pool))
    return None


def _near_misses(row: Order, rules: Rulebook) -> Iterator[str]:
    wagons = [replace(wagon, services=()) if wagon.services else wagon for wagon in rules.case.wagons]
    refusals = (rules.selection(row, wagon) for wagon in wagons)
    for rule, count in Counter(refusal.rule for refusal in refusals if refusal and refusal.rule).items():
        yield say("{} that {} refuses", count, rule)
    unsuited = [wagon for wagon in wagons if row.mismatch(wagon)]
    if bound := [wagon for wagon in unsuited if not row.mismatch(replace(wagon, to=()))]:
        yield say("{} bound for {}", len(bound), some(list(dict.fromkeys(name for w in bound for name in w.to))))
    if wrong_way := sum(_suits_but_for_its_load(row, wagon) for wagon in unsuited):
        yield say("{} standing empty" if NEEDS_LOADED[row.kind] else "{} standing loaded", wrong_way)


def _suits_but_for_its_load(row: Order, wagon: Wagon) -> bool:
    """Only where the row says which wagons it means, or every loaded wagon in the yard would count."""
    asked = [column for column in SELECTORS if getattr(row, column) and (column, row.kind) != ("commodity", "load")]
    return bool(asked) and not row.mismatch(replace(wagon, load=float(not wagon.loaded)))


def some(names: Sequence[str]) -> str:
    shown = ", ".join(names[:MOST_NAMED])
    return say("{} and {} more", shown, len(names) - MOST_NAMED) if len(names) > MOST_NAMED else shown
