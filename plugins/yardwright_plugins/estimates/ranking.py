"""Ranking a state in full: what it has cost, and what the goals say is still to come."""

from math import inf
from typing import Final

from yardwright.provisional.moves import HORIZON, State
from yardwright.provisional.search import Node, Subproblem
from yardwright_plugins.estimates.endings import endings_of
from yardwright_plugins.estimates.gates import gates_of
from yardwright_plugins.estimates.goals import Goal, Goals, Label
from yardwright_plugins.estimates.histories import Histories
from yardwright_plugins.estimates.in_the_way import InTheWay
from yardwright_plugins.estimates.passages import Passages
from yardwright_plugins.estimates.pools import pools_of
from yardwright_plugins.estimates.probes import final_costs
from yardwright_plugins.estimates.profiles import ENGINE, OTHER_SIDE, Profile, Profiles
from yardwright_plugins.estimates.survey import Survey
from yardwright_plugins.estimates.tours import Tour

LOST_ORDER: Final = 20.0
FINAL_SHARE: Final = 0.5  # the yard will change before the end, and the goals already count much of that
PLACE_STRIDE: Final = 0x9E3779B97F4A


class Ranked(Node):
    """`digging` is what it would be worth to lift the settled wagons from a track; `keep_clear`, to leave it empty."""

    def __init__(self, state: State, profiles: list[Profile], held: Profile) -> None:
        super().__init__(state)
        self.profiles = profiles
        self.held = held
        self.digging: dict[int, float] = {}
        self.keep_clear = 0
        self.links = 0
        self.drops = 0  # the fewest that are still to be made
        self.foreseen = 0.0
        self.dissent = 0.0  # for the hooks so far that were idle, or went against the strategies or the parent plan
        self.needs_barrier = False
        self.to_reach: list[int] = []
        self.awaiting = 0  # how many of those, from the first, await wagons
        self.allowed: list[int] = []  # for each track: `Lessons.hooks_left`, or -1 if it has not been asked
        self.farthest = -1
        self.tour: Tour | None = None
        # Only in a whole shift: each engine's string, the wagons still to make each visit, and where each engine
        # would go first.
        self.strings: list[Profile] = []
        self.pending: list[int] = []
        self.first_stops: list[int] = []
        self.next_start = 0.0
        self.finishes: list[tuple[int, float]] = []


class Ranking:
    def __init__(self, problem: Subproblem, survey: Survey, goals: Goals) -> None:
        self.layout, self.rules = survey.layout, survey.rules
        self.goals, self.weights = goals, goals.weights
        self.profiles = Profiles(survey, goals, problem.random)
        self.pools = pools_of(goals)
        self.gates = gates_of(problem.shunting)
        self.probes, self.lessons = survey.probes, survey.lessons
        self.histories = Histories(survey.probes, goals, problem.start.memory)
        self.minds_the_end = endings_of(survey.probes).minds_wagons
        self.place_codes = [(place + 1) * PLACE_STRIDE for place in range(self.layout.first_track)]
        self.quickest_drop = min([siding.minutes for siding in self.layout.sidings]) + self.layout.uncouple
        self.timed = [goal for goal in goals.trains if goal.timed]
        if not problem.first:
            problem.random.shuffle(self.timed)
        self.timed.sort(key=self._due)
        # A train that stays closes its track for good, so it may be better to complete it last.
        self.patient = not problem.first and problem.random.random() < 0.5

    def _due(self, goal: Goal) -> float:
        """Less for an order that it costs more to have late."""
        return -self.price(self.rules.late_costs(goal.order))

    def price(self, finish_costs: list[float]) -> float:
        total = 0.0
        for index, answerer in enumerate(self.rules.on_finish_cost):
            total += finish_costs[index] * self.weights.finish_tiers[answerer.tier]
        return total

    def evaluate(self, state: State, before: Ranked | None) -> Ranked:
        weights, known = self.weights, self.profiles
        held = known.of(ENGINE, state.string)
        if before is None:
            profiles = [known.of(track, rake) for track, rake in enumerate(state.rakes)]
        else:
            profiles = before.profiles.copy()
            profiles[state.track] = known.of(state.track, state.rakes[state.track])
        node = Ranked(state, profiles, held)
        node.dissent = before.dissent if before is not None else 0.0
        left, signature = self.held_value(held, state.at, state.side), held.signature
        for profile in profiles:
            signature += profile.signature
        left += self.standing_value(node)
        if self.patient and left > 0 and node.formed:
            node.formed = [(order, track) for order, track in node.formed if self._cannot_wait(node, order, track)]
        node.remaining = left
        node.signature = (
            signature + len(state.ledger.open) + (self.place_codes[state.at] if self._place_matters(state) else 0)
        )
        time = weights.minute * state.now + (self.travel(node) if weights.travels and left else 0.0)
        node.discount = weights.discount * time
        rank = weights.hook * state.hooks + time - node.discount + left
        rank += weights.jitter * (signature & 1023) / 1024 if left else 0.0
        if state.string:
            rank -= self.next_join(node)
        if self.rules.on_finish_cost:
            rank += self.price(self._finish_costs(node))
        node.rank = rank + self.rules_costs(state) + node.dissent + self.shut(node, before)
        return node

    def held_value(self, held: Profile, at: int, side: str) -> float:
        """The work that an engine's string stands for."""
        value = held.value + held.carry
        if held.shares and self.profiles.trips.matter:
            value += self.profiles.overload(held, at)
        for share in held.shares:
            value += self.weights.carry * share.count * share.goal.home[at]
            if side not in share.goal.sides:
                value += OTHER_SIDE
        return value

    def standing_value(self, node: Ranked) -> float:
        """The work that the tracks stand for: their runs, the goals that still await wagons, and what is in the way."""
        value = 0.0
        for profile in node.profiles:
            value += profile.value + profile.carry
        for pool in self.pools:
            outlook = pool.outlook(node.profiles)
            value += outlook.value
            node.drops += outlook.drops
            for track in outlook.crowded:
                node.digging[track] = self.weights.crowd
            node.to_reach += outlook.awaiting
        if self.goals.trains:
            value += self._trains(node)
        node.awaiting = len(node.to_reach)
        if self.profiles.passages is not None:
            value += self._passages(node, self.profiles.passages)
        elif self.gates.matter:
            value += self._gates(node)
        if self.lessons.barriers:
            value += self._barrier(node)
        if self.histories.wagons:
            value += self._histories(node)
        return value

    def _histories(self, node: Ranked) -> float:
        """Wagons that lack the history for their goal must first go elsewhere, even from the goal itself."""
        lacking = self.histories.lacking(node.state.memory)
        value = self.weights.history * len(lacking)
        if self.histories.helpful:
            value += 2 * self.weights.run * len({self.goals.of[ord(wagon)].goal for wagon in lacking})
        for track, profile in enumerate(node.profiles if lacking else []):
            if any(wagon in lacking for wagon in profile.rake[profile.movers :]):
                value += self.dig(node, track, 1.0) + self.weights.target + self.weights.history
        return value

    def shut(self, node: Ranked, before: Ranked | None) -> float:
        """The cost of work that is left on tracks where, by what it remembers, a rule will allow too few hooks."""
        if not self.lessons.on_memory:
            return 0.0
        state, count = node.state, 0.0
        node.allowed = before.allowed.copy() if before is not None and before.allowed else [-1] * len(node.profiles)
        for track, profile in enumerate(node.profiles):
            picks, drops = profile.movers > 0 or track in node.digging, track in node.to_reach[: node.awaiting]
            if before is not None and profile is not before.profiles[track]:
                node.allowed[track] = -1
            if picks or drops:
                if node.allowed[track] < 0:
                    picked = profile.rake[: profile.movers] or profile.rake
                    node.allowed[track] = self.lessons.hooks_left(state, track, picked, chr(0))
                wanted = 4 if picks and drops else 1 if picks else 2
                count += 0.0 if node.allowed[track] & wanted else 1.0 if picks and not node.allowed[track] & 1 else 0.5
        return self.weights.shut * count

    def rules_costs(self, state: State) -> float:
        """What `cost` has added so far, and some of what `final_cost` would add if the plan ended here."""
        total = 0.0
        if self.rules.on_cost:
            for tier, cost in enumerate(state.step_costs):
                total += cost * self.weights.step_tiers[tier]
        if self.minds_the_end:
            for tier, cost in enumerate(final_costs(state)):
                total += cost * self.weights.final_tiers[tier] * FINAL_SHARE
        return total

    def joining(self, node: Ranked, ahead: Label, behind: Label) -> float:
        """What coupling these two would save."""
        saved = self.weights.run - self.goals.joint(ahead, behind)
        return saved + self.weights.link if ahead.next is behind and not node.links & ahead.bit else saved

    def next_join(self, node: Ranked) -> float:
        tip, best = self.goals.of[ord(node.state.string[-1])], 0.0
        for track, profile in enumerate(node.profiles):
            head = profile.head
            if head is not None and (head is tip or head is tip.next) and track != node.state.track and tip.number:
                best = max(best, self.weights.ahead[track] * self.joining(node, tip, head))
        node.foreseen = best
        return best

    def _barrier(self, node: Ranked) -> float:
        """The cost of fetching barrier wagons, while there is work that the engine may not couple to directly."""
        needs, count = self.lessons.needs_barrier, self.lessons.barriers
        for profile in node.profiles:
            for index in range(min(profile.movers, count)):
                node.needs_barrier |= needs[ord(profile.rake[index])]
        for track in self.lessons.barred:
            node.needs_barrier |= node.profiles[track].movers > 0 or track in node.to_reach
        if not node.needs_barrier:
            return 0.0
        for string in node.state.strings():
            if len(string) >= count and self.shields(ord(string[0])):
                return 0.0
        return self.weights.barrier

    def shields(self, wagon: int) -> bool:
        """Whether a wagon will do as a barrier. One that is itself bound for a barred track will not."""
        goal = self.goals.of[wagon].goal
        if goal is not None:
            for track in self.lessons.barred:
                if goal.allows[track]:
                    return False
        return self.lessons.shields[wagon]

    def _place_matters(self, state: State) -> bool:
        return self.weights.travels or (bool(state.string) and state.side == "right")

    def _cannot_wait(self, node: Ranked, order: int, track: int) -> bool:
        train = node.profiles[track].train
        return train is None or train.timed or (train.leaves and node.profiles[track].ready <= node.state.now)

    def _trains(self, node: Ranked) -> float:
        """What the orders need besides their movers: a track to form on, and only one."""
        weights, profiles, reopens = self.weights, node.profiles, node.state.ledger.reopens
        bases = [-1] * len(self.goals.trains)
        value, node.links = 0.0, node.held.links
        for track, profile in enumerate(profiles):
            node.links |= profile.links
            goal = profile.train
            if goal is not None:
                other = bases[goal.number]
                if other < 0 or settled(profile) > settled(profiles[other]):
                    bases[goal.number], other = track, other
                else:
                    other = track
                if other >= 0:
                    value += self.dig(node, other, 1.0)
        value -= weights.link * node.links.bit_count() if node.links else 0.0
        open_orders = node.state.ledger.open
        for goal in self.goals.trains:
            base = bases[goal.number]
            if goal.order not in open_orders:
                continue
            if base >= 0 and settled(profiles[base]) == goal.size:
                if not profiles[base].movers:
                    node.formed.append((goal.order, base))
                continue
            if base < 0:
                base, obstacle = self._easiest_target(goal, profiles, reopens)
                value += LOST_ORDER if base < 0 else self.dig(node, base, 1.0) if obstacle else 0.0
                if not goal.size:
                    if base >= 0 and not profiles[base].rake:
                        node.formed.append((goal.order, base))
                    continue
            value, node.drops = value + weights.target, node.drops + 1
            if base >= 0:
                node.to_reach.append(base)
        return value

    def _easiest_target(self, goal: Goal, profiles: list[Profile], reopens: list[float]) -> tuple[int, bool]:
        """A track for an order that is not begun, and whether settled wagons must be lifted from it."""
        best = -1
        for track in goal.tracks:
            profile = profiles[track]
            if reopens[track] < inf:
                if not settled(profile) or (profile.train is not None and profile.train.leaves):
                    return track, False
                if best < 0 or profile.movers or len(profile.rake) < len(profiles[best].rake):
                    best = track
        return best, True

    def dig(self, node: Ranked, track: int, share: float) -> float:
        """The cost of having to lift a track's settled wagons after all."""
        cost = share * (self.weights.run + (0.0 if node.profiles[track].movers else self.weights.picks[track]))
        node.digging[track] = node.digging.get(track, 0.0) + cost
        return cost

    def _gates(self, node: Ranked) -> float:
        """Settled wagons that shut off other work must be moved after all."""
        occupied = to_clear = 0
        for gate in self.gates.gates:
            if settled(node.profiles[gate]):
                occupied |= self.layout.sidings[gate].bit
        access = self.gates.access(occupied)
        for track, profile in enumerate(node.profiles):
            if profile.movers:
                node.to_reach.append(track)
        for track in node.to_reach:
            to_clear |= access.to_clear[track]
            node.keep_clear |= access.needed[track]
        return self._cleared(node, to_clear)

    def _cleared(self, node: Ranked, to_clear: int) -> float:
        value = 0.0
        if to_clear:
            for gate in self.gates.gates:
                if to_clear & self.layout.sidings[gate].bit:
                    value += self.dig(node, gate, self.weights.gate) + self.weights.gate * self.weights.target
        return value

    def _passages(self, node: Ranked, passages: Passages) -> float:
        """The same in a surveyed station."""
        weights = self.weights
        node.to_reach += [track for track, profile in enumerate(node.profiles) if profile.movers]
        found = InTheWay(passages, weights, node.profiles, node.held, node.state.at, node.to_reach)
        node.keep_clear = found.keep_clear
        value = weights.begun * found.farther + weights.for_a_while * found.for_a_while.bit_count()
        return value + self._cleared(node, found.to_clear)

    def travel(self, node: Ranked) -> float:
        at = node.state.at
        distances = self.layout.routes.distances(at)
        nearest, farthest = inf, 0.0
        for share in node.held.shares:
            way = share.goal.home[at]
            nearest, farthest = min(nearest, way), max(farthest, way)
        for profile in node.profiles:
            if profile.movers:
                way = distances[profile.place]
                nearest = min(nearest, way)
                if farthest < way + profile.onward < inf:
                    farthest, node.farthest = way + profile.onward, profile.place
        return self.weights.far * farthest + (self.weights.near * nearest if nearest < inf else 0.0)

    def _finish_costs(self, node: Ranked) -> list[float]:
        state = node.state
        costs = state.ledger.finish_costs
        for goal in self.timed:
            if goal.order in state.ledger.open:
                if node.tour is None:
                    node.tour = Tour(self.layout, state, node.profiles, node.held, self.weights.most_hauled)
                sources, base = [], -1
                for track, profile in enumerate(node.profiles):
                    if profile.train is goal:
                        base = track
                    for share in profile.shares:
                        if share.goal is goal:
                            sources.append(track)
                minute = min(node.tour.finish(goal, sources, base), HORIZON)
                node.finishes.append((goal.order, minute))
                costs = self.rules.after_finish(costs, goal.order, minute)
        return costs

    def at_least(self, node: Ranked, spent: list[float]) -> list[float]:
        """Each track with movers needs a pick, and each goal a drop. No order is completed before now."""
        state, rules, layout = node.state, self.rules, self.layout
        hooks = max(node.drops, int(bool(state.string)))
        minutes = hooks * self.quickest_drop
        for track, profile in enumerate(node.profiles):
            if profile.movers:
                hooks, minutes = hooks + 1, minutes + layout.sidings[track].minutes + layout.couple
        for tier in range(len(spent)):
            spent[tier] += hooks * rules.hook_costs[tier]
        if state.resources is None:
            spent[rules.minutes_tier] += minutes
            finishes = state.ledger.finish_costs
            for goal in self.timed:
                if goal.order in state.ledger.open:
                    finishes = rules.after_finish(finishes, goal.order, min(state.now, HORIZON))
            for index, answerer in enumerate(rules.on_finish_cost):
                spent[answerer.tier] += finishes[index] - state.ledger.finish_costs[index]
        return spent

    def delay_cost(self, node: Ranked) -> float:
        """What one minute's delay to the timed orders would add to the rank."""
        now = later = node.state.ledger.finish_costs
        for order, minute in node.finishes:
            now, later = self.rules.after_finish(now, order, minute), self.rules.after_finish(later, order, minute + 1)
        return self.price(later) - self.price(now)


def settled(profile: Profile) -> int:
    return len(profile.rake) - profile.movers
