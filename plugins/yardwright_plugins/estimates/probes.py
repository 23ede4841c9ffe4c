"""Learning what the rules want, by asking them about steps that the plan might make.

A rule is a black box, and may state one and the same thing through several questions. So each probe puts an imagined
step, in an imagined yard, to every question that could bear on it. The answers only guide the search: the real steps
are judged as they are made.
"""

from random import Random
from typing import Final

from yardwright import PluginError, Step
from yardwright.provisional.host import Answerer
from yardwright.provisional.moves import Ledger, Rake, Shunting, State
from yardwright_plugins.estimates._memo import per_search

SAMPLES: Final = 16
MOST_REMEMBERED: Final = 100_000


class Probes:
    """What is learnt here depends on the case alone, so every process learns the same."""

    def __init__(self, shunting: Shunting) -> None:
        self.rules, self.layout = shunting.rules, shunting.layout
        self.outset, self.hook_step = shunting.outset(), shunting.hook_step
        self._track_of = {wagon: track for track, rake in enumerate(self.outset.rakes) for wagon in rake}
        self.everything = "".join([chr(wagon) for wagon in range(len(shunting.case.wagons))])
        self.some = "".join(Random(0).sample(self.everything, min(len(self.everything), 4 * SAMPLES)))
        # A rule that refuses every wagon alike minds the time or the place, which a probe does not know.
        self._on_pick = [rule for rule in self.rules.on_step if self._takes_some(rule)]
        self._on_forming: dict[int, list[Answerer]] = {}
        self._ordered: dict[int, bool] = {}
        self._pairs: dict[tuple[int, Rake], int] = {}
        self._drops: dict[tuple[int, Rake], bool] = {}
        self.most_hauled = self._longest_string()
        self.couplings = self._fixed_couplings()  # pairs of neighbours, from the head, that may not be uncoupled

    def yard(self, track: int, rake: Rake, string: Rake = "") -> State:
        """The yard at the outset, but with just these wagons on the track, and these on the engine."""
        outset, rakes = self.outset, self.outset.rakes.copy()
        for wagon in [chr(self.layout.base[ord(form)]) for form in rake + string]:
            if (there := self._track_of.get(wagon, -1)) >= 0:
                rakes[there] = rakes[there].replace(wagon, "")
        rakes[track] = rake
        end = self.layout.sidings[track].ends[0]
        state = State(self.layout, self.rules, rakes, end.place, outset.ledger)
        state.string, state.side = string, end.side
        return state

    def step(self, do: str, track: int, rake: Rake, order: int = -1, is_hook: bool = True) -> Step:
        siding, wagons = self.layout.sidings[track], self.rules.wagons_in(rake)
        if do == "complete" or not is_hook:
            return Step(do, siding.track, wagons, 0.0, "", (), self.rules.orders[order] if order >= 0 else None)
        return Step(
            do, siding.track, wagons, 0.0, siding.ends[0].name, (self.layout.routes.places[siding.ends[0].place],)
        )

    # The engine's string.

    def may_haul(self, rake: Rake) -> bool:
        if self.rules.haul(rake) is not None:
            return False
        return not self._on_pick or allowed(self._on_pick, (self.step("pick", 0, rake), self.yard(0, rake)))

    def _takes_some(self, rule: Answerer) -> bool:
        strings = [*self.some, self.some[:2], self.some[:4]]
        return any(allowed([rule], (self.step("pick", 0, rake), self.yard(0, rake))) for rake in strings if rake)

    def _longest_string(self) -> int:
        """About the most wagons that the engine may hold. A refusal may be of one wagon, or of its place."""
        left = sorted(self.everything, key=lambda wagon: float(self.rules.wagons[ord(wagon)].tonnes))
        if self.may_haul("".join(left)):
            return len(left)
        string = next((rake for size in range(1, 5) for rake in _windows(left, size) if self.may_haul(rake)), "")
        refused = 0
        for wagon in left:
            if wagon in string:
                continue
            if self.may_haul(string + wagon):
                string, refused = string + wagon, 0
            elif (refused := refused + 1) > 4 * SAMPLES:
                break
        return len(string) or len(left)

    def _fixed_couplings(self) -> set[Rake]:
        """Where a rule refuses a pick from the yard as it stands, though it allows a longer one."""
        found: set[Rake] = set()
        for rule in self.rules.on_haul + self.rules.on_step:
            for track, rake in enumerate(self.outset.rakes):
                longer = False
                for count in range(len(rake), 0, -1):
                    step = self.step("pick", track, rake[:count])
                    fine = allowed([rule], (step.wagons,) if rule.question == "check_haul" else (step, self.outset))
                    if longer and not fine:
                        found.add(rake[count - 1 : count + 1])
                    longer = longer or fine
        return found

    def is_fixed(self, wagon: str, neighbour: str) -> bool:
        return bool(self.couplings) and (wagon + neighbour in self.couplings or neighbour + wagon in self.couplings)

    # Tracks and trains.

    def may_drop(self, track: int, rake: Rake) -> bool:
        """Whether `check_step` lets these wagons be left on the track, were it empty."""
        if self.rules.on_step and (track, rake) not in self._drops:
            arguments = (self.step("drop", track, rake), self.yard(track, "", rake))
            self._drops[track, rake] = allowed(self.rules.on_step, arguments)
        return self._drops.get((track, rake), True)

    def minds_train(self, order: int) -> bool:
        """Whether any rule might tell one train of the order from another."""
        return bool(self.rules.on_train or self.rules.on_standing or self._forming_rules(order))

    def may_form(self, order: int, track: int, train: Rake) -> bool:
        """Whether `check_step` lets this train be brought to the track, and completed there."""
        rules = self._forming_rules(order)
        return not rules or self._forms(rules, order, track, train)

    def _forms(self, rules: list[Answerer], order: int, track: int, train: Rake) -> bool:
        if train and not allowed(rules, (self.step("drop", track, train), self.yard(track, "", train))):
            return False
        return allowed(rules, (self.step("complete", track, train, order), self.yard(track, train)))

    def _forming_rules(self, order: int) -> list[Answerer]:
        """The rules whose `check_step` takes some trains of this order, and refuses others."""
        found = self._on_forming.get(order)
        if found is None:
            found = self._on_forming[order] = []
            random, suited, targets = Random(order), self._suited(order), self.rules.targets(order)
            size = max(sum([max(block.count, 3) for block in self.rules.blocks(order)]), 2)
            samples = [
                (targets[n % len(targets)], "".join(random.sample(suited, min(len(suited), [1, size, 2, size][n % 4]))))
                for n in range(SAMPLES if suited and targets and self.rules.on_step else 0)
            ]
            for rule in self.rules.on_step:
                if len({self._forms([rule], order, track, train) for track, train in samples}) > 1:
                    found.append(rule)
        return found

    def _suited(self, order: int) -> Rake:
        blocks = self.rules.blocks(order)
        return "".join([chr(n) for n in range(len(self.rules.wagons)) if any(block.suited[n] for block in blocks)])

    def refusers(self, order: int, train: Rake) -> int:
        """A bit for each rule that refuses this short train. Rules are kept apart, as one may refuse all short ones."""
        bits = self._pairs.get((order, train))
        if bits is None:
            if len(self._pairs) > MOST_REMEMBERED:
                self._pairs.clear()
            rules, wagons, track = self.rules, self.rules.wagons_in(train), self.rules.targets(order)[0]
            answers = [allowed([rule], (rules.orders[order], wagons)) for rule in rules.on_train]
            answers += [allowed([rule], (rules.tracks[track], wagons)) for rule in rules.on_standing]
            answers += [self._forms([rule], order, track, train) for rule in self._forming_rules(order)]
            bits = self._pairs[order, train] = sum([1 << index for index, fine in enumerate(answers) if not fine])
        return bits

    def goes_behind(self, order: int, wagon: str, other: str) -> bool:
        """Whether a rule lets the wagon stand behind the other in this order's train, but not ahead of it."""
        return bool(self.refusers(order, wagon + other) & ~self.refusers(order, other + wagon))

    def is_ordered(self, order: int) -> bool:
        """Whether the rules mind the order of the wagons in this train."""
        if order not in self._ordered:
            suited = self._suited(order) if self.minds_train(order) and self.rules.targets(order) else ""
            pairs = [(suited[0], other) for other in suited[1 : 4 * SAMPLES]]
            self._ordered[order] = any(self.goes_behind(order, a, b) or self.goes_behind(order, b, a) for a, b in pairs)
        return self._ordered[order]

    def unwanted(self, order: int) -> set[str]:
        """The suited wagons that a rule refuses as a train by themselves, though it takes others so."""
        if not self.minds_train(order) or not self.rules.targets(order):
            return set()
        refusers = {wagon: self.refusers(order, wagon) for wagon in self._suited(order)}
        always = -1
        for bits in refusers.values():
            always &= bits
        return {wagon for wagon, bits in refusers.items() if bits & ~always}

    # The plan's end.

    def final_costs(self, rakes: list[Rake], unfilled: list[int]) -> list[float]:
        """What `final_cost` would add for this yard, tier by tier."""
        ledger = Ledger(unfilled, self.outset.ledger.reopens, self.rules)
        return final_costs(State(self.layout, self.rules, rakes, self.outset.at, ledger))


def _windows(wagons: list[str], size: int) -> list[Rake]:
    return ["".join(wagons[first : first + size]) for first in range(len(wagons) - size + 1)]


def allowed(rules: list[Answerer], arguments: tuple[object, ...]) -> bool:
    """A rule need not be ready for a step that no plan would make, so one that raises has only given no answer."""
    try:
        return all(rule.ask(arguments) is None for rule in rules)
    except PluginError:
        return True


def final_costs(state: State) -> list[float]:
    costs = state.rules.nothing.copy()
    for rule in state.rules.on_final_cost:
        try:
            costs[rule.tier] += rule.cost((state,))
        except PluginError:
            continue
    return costs


@per_search()
def probes_of(shunting: Shunting) -> Probes:
    return Probes(shunting)
