"""Putting a train's wagons in an order that the rules allow."""

from collections.abc import Callable
from random import Random
from typing import Final

from yardwright.provisional.moves import Rake, Rulebook
from yardwright_plugins.estimates.probes import Probes

SHUFFLES: Final = 6
SORTINGS: Final = 40
COLUMNS: Final = ("commodity", "type", "owner", "block", "loaded", "load", "tags")


def arranged(
    probes: Probes, order: int, tracks: list[int], blocks: list[Rake], random: Random, probing: bool
) -> list[Rake] | None:
    """The train as a few parts, from the head, within each of which the wagons seem free to stand in any order.

    Without `probing`, `check_step` is not asked. It may have refused only because the probe's yard is not real.
    """
    rules, minded = probes.rules, probes.minds_train(order)

    def allowed(parts: list[Rake]) -> bool:
        train = "".join(parts)
        if rules.train(order, train) is not None:
            return False
        return any(not rules.standing(t, train) and (not probing or probes.may_form(order, t, train)) for t in tracks)

    def shuffled(parts: list[Rake]) -> list[Rake]:
        return [_shuffled(part, random) for part in parts]

    def free(parts: list[Rake]) -> bool:
        return allowed(parts) and all(allowed(shuffled(parts)) for _ in range(SHUFFLES if minded else 0))

    if probes.is_ordered(order):
        layers = [layer for block in blocks for layer in _layers(probes, order, block)]
        if free(layers):
            return layers
    if free(blocks):
        return blocks
    exact = [blocks] if allowed(blocks) else []
    if not exact or random.random() < 0.5:
        for attempt in range(SORTINGS):
            likeness = like_wagons(rules, "".join(blocks), random)
            parts = [part for block in blocks for part in _sorted(block, likeness, attempt // 10, random)]
            if free(parts):
                return parts
    exact += [parts for parts in (shuffled(blocks) for _ in range(SHUFFLES)) if allowed(parts)]
    return list("".join(exact[0])) if exact else None


def _shuffled(rake: Rake, random: Random) -> Rake:
    """`random.sample` is written in Python, and takes several times as long."""
    wagons = list(rake)
    for index in range(1, len(wagons)):
        other = int(random.random() * (index + 1))
        wagons[index], wagons[other] = wagons[other], wagons[index]
    return "".join(wagons)


def _layers(probes: Probes, order: int, block: Rake) -> list[Rake]:
    """The wagons in groups, each of which must stand behind those before it."""
    layers: dict[int, Rake] = {}
    for wagon in block:
        ahead = sum([probes.goes_behind(order, wagon, other) for other in block if other != wagon])
        layers[ahead] = layers.get(ahead, "") + wagon
    return [layers[ahead] for ahead in sorted(layers)]


def unlike_one(rules: Rulebook, order: int, random: Random) -> set[str]:
    """The order's wagons that differ from one of them, taken at random."""
    wagons = "".join([chr(n) for n, wagon in enumerate(rules.wagons) if rules.suits(rules.orders[order], wagon)])
    likeness = like_wagons(rules, wagons, random)
    model = likeness(random.choice(wagons)) if wagons else None
    return {wagon for wagon in wagons if likeness(wagon) != model}


def like_wagons(rules: Rulebook, wagons: Rake, random: Random) -> Callable[[Rake], object]:
    """A guess at what the rules tell these wagons apart by: one or two of the columns in which they differ."""
    rows = {
        code: {column: getattr(wagon, column) for column in COLUMNS} | dict(wagon.extra)
        for code, wagon in zip(wagons, rules.wagons_in(wagons), strict=True)
    }
    names = sorted({name for row in rows.values() for name in row})
    differing = [name for name in names if len({row.get(name) for row in rows.values()}) > 1]
    chosen = random.sample(differing, min(len(differing), random.choice((1, 1, 2))))
    return lambda code: tuple([rows[code].get(name) for name in chosen])


def _sorted(block: Rake, likeness: Callable[[Rake], object], splits: int, random: Random) -> list[Rake]:
    """Groups of like wagons in a random order. Some are split, since buffer wagons may be needed in several places."""
    groups: dict[object, Rake] = {}
    for wagon in block:
        groups[likeness(wagon)] = groups.get(likeness(wagon), "") + wagon
    parts = list(groups.values())
    for _ in range(splits if parts else 0):
        part = parts.pop(random.randrange(len(parts)))
        cut = random.choice((1, random.randrange(len(part))))
        parts += filter(None, (part[:cut], part[cut:]))
    random.shuffle(parts)
    return parts
