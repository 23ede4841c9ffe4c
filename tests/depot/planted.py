"""Small invented depots, each made round a random legal plan in which every departure leaves."""

from random import Random

from depot.invented import write

LENGTHS = {"X": 50, "Y": 70}


def planted(folder, seed):
    """The case's folder, and the plan. All tracks are dead ends that meet at one junction, some from each side."""
    dice = Random(seed)
    left = {"G": 210} | {f"W{n}": dice.choice([70, 140, 210]) for n in range(dice.randint(1, 2))}
    right = {f"H{n}": dice.choice([70, 70, 140]) for n in range(dice.randint(1, 2))}
    walk = _Walk(dice, left, right)
    for _ in range(500):
        dice.choice([walk.arrive, walk.move, walk.move, walk.move, walk.move, walk.split, walk.combine, walk.depart])()
    station = {
        "minutes": {"reverse": 2, "split": 2, "combine": 3},
        "junctions": ["J"],
        "tracks": [{"name": name, "length_m": length} for name, length in (left | right).items()],
        "links": [[f"{name}.right", "J", 1] for name in left] + [["J", f"{name}.left", 1] for name in right],
        "workplaces": [{"name": "shed", "tracks": ["W0"], "works": ["clean"]}],
    }
    arrivals = [[*row, "clean:4" if row[4] in walk.cleaned else ""] for row in walk.arrivals]
    rules = {"rules": {"formed-as-listed": {}}} if dice.random() < 0.5 else None
    return write(folder, station, arrivals, walk.departures, rules), {"actions": walk.actions}


class _Walk:
    """Does one thing at a time, if it can be done, with time enough to reverse in between."""

    def __init__(self, dice, left, right):
        self.dice, self.left, self.right = dice, left, right
        self.trains = {name: [] for name in left | right}
        self.types, self.cleaned, self.now = {}, set(), 0
        self.actions, self.arrivals, self.departures = [], [], []

    def act(self, do, units, minutes, **more):
        self.actions.append({"do": do, "units": units, "start": self.now, "finish": self.now + minutes, **more})
        self.now += minutes + 3

    def room(self, track):
        held = sum(LENGTHS[self.types[unit]] for train in self.trains[track] for unit in train)
        return (self.left | self.right)[track] - held

    def arrive(self):
        types = self.dice.choices("XY", k=self.dice.randint(1, 3))
        if len(self.types) + len(types) <= 6 and sum(map(LENGTHS.get, types)) <= self.room("G"):
            units, train = [f"u{len(self.types) + n}" for n in range(len(types))], f"in{self.now}"
            self.types |= zip(units, types, strict=True)
            self.arrivals += [[train, self.now, "G", "left", u, self.types[u], LENGTHS[self.types[u]]] for u in units]
            self.trains["G"].insert(0, units)
            self.act("arrive", units, 0, train=train)

    def move(self):
        origin = self.dice.choice([name for name, trains in self.trains.items() if trains] or ["G"])
        rightward = origin in self.left
        target = self.dice.choice(list(self.right if rightward else self.left))
        units = self.trains[origin][-1 if rightward else 0] if self.trains[origin] else []
        if units and sum(LENGTHS[self.types[unit]] for unit in units) <= self.room(target):
            self.trains[origin].remove(units)
            self.trains[target].insert(0 if rightward else len(self.trains[target]), units)
            ends = ("right", "left") if rightward else ("left", "right")
            self.act("move", units, 2, route=[f"{origin}.{ends[0]}", "J", f"{target}.{ends[1]}"])
            for unit in sorted(set(units) - self.cleaned) if target == "W0" else ():
                self.cleaned.add(unit)
                self.act("work", [unit], 4, work="clean", workplace="shed")

    def split(self):
        for trains in self.dice.sample(list(self.trains.values()), len(self.trains)):
            for index, train in enumerate(trains):
                if len(train) > 1:
                    cut = self.dice.randrange(1, len(train))
                    trains[index : index + 1] = [train[:cut], train[cut:]]
                    self.act("split", train[:cut], 2)
                    return

    def combine(self, track=None):
        trains = self.trains[track or self.dice.choice(list(self.trains))]
        if len(trains) > 1:
            trains[:2] = [trains[0] + trains[1]]
            self.act("combine", trains[0], 3)

    def depart(self):
        self.combine("G")
        if (
            self.trains["G"]
            and self.dice.random() < 0.2 * len(self.trains["G"][0])
            and self.cleaned.intersection(self.trains["G"][0])
        ):
            units, train, named = self.trains["G"].pop(0), f"out{self.now}", self.dice.random() < 0.5
            self.departures += [[train, self.now, "G", "left", self.types[u], u if named else ""] for u in units]
            self.act("depart", units, 0, train=train)
