"""Invented yards for the tests of the moves and the searches."""

from itertools import pairwise
from random import Random

from yardwright import Order, Rule, Ruleset, Station, Timing, Track, Wagon, YardCase
from yardwright_plugins.estimates import Runs
from yardwright_plugins.rules import rules
from yardwright_plugins.strategies import strategies

BUILT_IN = {rule.name: rule for rule in rules()}
CARGOES = ("oil", "acid", "grain")


def rule(name, **options):
    return BUILT_IN[name](**options)


def yard(tracks, wagons, orders=(), rules=(), links=None, minutes=None, junctions=("lead",), **more):
    """Tracks lie along one ladder, a minute apart, unless `links` says otherwise."""
    heads = ["lead", *(f"{track.name}.{track.head}" for track in tracks)]
    station = Station(
        tracks=tuple(tracks),
        links=tuple(links or zip(heads, heads[1:], [1] * len(tracks), strict=False)),
        junctions=junctions,
        engine_at="lead",
        minutes=minutes or Timing(couple=3, uncouple=2),
    )
    ruleset = Ruleset(rules=tuple(rules), strategies=tuple(one() for one in strategies()), estimates=(Runs(),))
    return YardCase(
        name="invented", ruleset=ruleset, station=station, wagons=tuple(wagons), orders=tuple(orders), **more
    )


def track(name, function="marshalling", **more):
    return Track(name=name, function=function, **more)


def wagon(number, track, **more):
    return Wagon(number=number, track=track, **more)


def hooks(text):
    """A plan's JSON from "A+2 B-2 D1@B"."""
    steps = []
    for word in text.split():
        if "@" in word:
            steps.append({"do": "complete", "order": word.split("@")[0], "track": word.split("@")[1]})
        else:
            name, count = word.replace("-", "+").split("+")
            name, _, end = name.partition(".")
            steps.append({"do": "pick" if "+" in word else "drop", "track": name, "end": end, "count": int(count)})
    return {"steps": steps}


class Grudge(Rule):
    """Tells wagons apart by number, and charges for moving one of them."""

    name = "grudge"
    monotone = True
    number: str

    def check_standing(self, track, wagons):
        return "not at the head of B" if track.name == "B" and wagons[0].number == self.number else None

    def cost(self, step, yard):
        return 2.5 * (step.do == "pick" and step.wagons[-1].number == self.number)


class NotYet(Rule):
    """Makes a later minute better than an earlier one."""

    name = "not-yet"

    def check_step(self, step, yard):
        return "too early" if step.do == "drop" and step.track.name == "A" and step.finish < 12 else None


class Tidy(Rule):
    """Minds the yard at the end, in a tier of its own."""

    name = "tidy"
    tier = 70
    monotone = True

    def final_cost(self, yard):
        return len(yard.standing("C"))


class Toll(Rule):
    """Charges by the route."""

    name = "toll"
    monotone = True

    def cost(self, step, yard):
        return 4 * ("B.left" in step.route[1:-1])


def random_yard(seed, size=3, more_tracks=0):
    """A yard with orders or placements or both, under random rules, built-in and awkward."""
    random = Random(seed)
    names = ["A", "B", "C", *(f"T{n}" for n in range(more_tracks))]
    tracks = [_random_track(random, name, size) for name in names]
    links = [("lead", "A.left", 1), ("lead", "B.left", random.choice([0.5, 2]))]
    links += [(f"{a}.left", f"{b}.left", random.choice([0, 1, 1.5])) for a, b in pairwise(names[1:])]
    links += [(f"{t.name}.right", "east", 1) for t in tracks if t.through_minutes is not None]
    links += [("lead", "C.left", 3)] * (random.random() < 0.3)
    placing = random.random() < 0.5
    wagons = [_random_wagon(random, str(number), tracks, placing) for number in range(size)]
    wagons.sort(key=lambda one: one.track)
    orders = [_random_order(random, f"O{n}", wagons, names) for n in range(random.randint(1 - placing, 1 + size // 3))]
    minutes = Timing(couple=3, uncouple=2, per_wagon=random.choice([0, 0.2]), departure=random.choice([0, 9]))
    return yard(tracks, wagons, orders, _random_rules(random, size), links, minutes, junctions=("lead", "east"))


def _random_track(random, name, size):
    through = {"through_minutes": 1, "ends": random.choice([("left",), ("left", "right"), ("right", "left")])}
    return track(
        name,
        random.choice(["marshalling", "marshalling", "parking", "emergency", "loading"]),
        capacity=random.choice([None, size - 1, size]),
        minutes=random.choice([0, 1, 2]),
        spots=random.choice([None, None, size]),
        **(through if random.random() < 0.3 else {}),
    )


def _random_wagon(random, number, tracks, placing):
    to = random.sample(tracks, random.choice([1, 1, 2])) if placing and random.random() < 0.6 else []
    spots = min((target.spots or 0 for target in to), default=0)
    return wagon(
        number,
        random.choice(tracks).name,
        commodity=random.choice(CARGOES),
        load=random.choice([0, 40, 50, 60]),
        tare=20,
        length=12,
        reserved=random.random() < 0.2,
        ready=random.choice([0, 0, 0, 14]),
        charge=random.choice([0, 3]),
        to=tuple(target.name for target in to),
        spot=(random.randint(1, spots),) if spots and random.random() < 0.5 else (),
    )


def _random_order(random, name, wagons, tracks):
    sample = random.choice(wagons)
    head = {
        "name": name,
        "kind": random.choice(["form", "delivery", "unload"] if sample.loaded else ["form", "return", "load"]),
        "urgent": random.random() < 0.3,
        "due": random.choice([None, 10]),
        "price": random.choice([0, 5]),
        "track": (random.choice(tracks),) if random.random() < 0.3 else (),
    }
    sizes = [{"wagons": 1}, {"wagons": 1}, {"wagons": 2}, {"wagons": None}, {"wagons": None, "tonnes": 55}]
    size = random.choice(sizes if sample.loaded else sizes[:-1])
    later = (Order(**head, commodity=random.choice(wagons).commodity),) if random.random() < 0.2 else ()
    return Order(**head, **size, commodity=random.choice([sample.commodity, ""]), later=later)


def _random_rules(random, size):
    plain = ["carriage-selection", "target-tracks", "emergency-priority", "temporary-parking", "anti-pollution"]
    costs = ["fewest-hooks", "order-value", "wagon-charges", "due-times"]
    choices = [
        *map(rule, plain + costs),
        rule("load-limits", max_wagons=random.randint(1, size)),
        rule("segregation", apart=[["oil", "acid"]]),
        rule("route-limits", limits=[{"via": ["lead", "B"], "room_m": 20}]),
        rule("stage-cycle", minutes=12 * size),
        Grudge(number="1"),
        NotYet(),
        Tidy(),
        Toll(),
    ]
    return [choice for choice in choices if random.random() < 0.25]
