"""What things cost in an evaluator's ranking. The unit is one ordinary hook."""

from typing import Final

from yardwright.provisional.search import Subproblem
from yardwright_plugins.estimates.survey import Survey

# name: the usual value, the least and the most. Passes vary them, and the best plans' values are handed on.
TUNING: Final = {
    "pick": (0.9, 0.1, 1.6),  # a track with wagons that must move
    "run": (1.45, 0.4, 3.0),  # a run of neighbours with one goal
    "target": (0.9, 0.1, 1.5),  # a track that wagons must still be brought to
    "link": (0.9, 0.5, 1.0),  # saved, as a share of a run, once for each two blocks that already meet as they should
    "rising": (1.0, 0.7, 1.0),  # a joint between blocks in the right order, as a share of a run
    "spread": (0.02, 0.02, 0.8),  # more for a joint between blocks that are far apart in their train
    "ahead": (0.25, 0.06, 1.1),  # the share of a run that counts as saved when the next hook could join it to another
    "overlap": (0.4, 0.1, 1.0),  # between wagons that share only some of their targets
    "crowd": (2.0, 1.0, 4.0),  # a wagon whose spots are all taken
    "gate": (1.0, 0.3, 1.6),  # settled wagons on the only way to other work, as a share of moving them
    "carry": (0.9, 0.2, 2.0),  # each wagon's share of the round trip to its target
    "near": (0.3, 0.05, 1.0),  # the way to the nearest work
    "far": (0.4, 0.05, 1.0),  # the way to the farthest work, and on to its target
    "early_tier_minute": (15.0, 1.5, 100.0),  # a minute that counts in a tier above the plan's minutes
    "step_cost": (1.0, 0.01, 100.0),  # costs that rules add without notice
    "final_cost": (1.0, 0.1, 10.0),  # what the yard would cost if the plan ended now
    "barrier": (1.5, 0.6, 3.5),  # having to fetch a wagon to stand between the engine and others, in runs
    "shut": (5.0, 1.0, 20.0),  # work that is left on a track where a rule will allow no more hooks
    "history": (1.0, 0.2, 6.0),  # a wagon that a rule will not yet let into its train
    "guide": (0.65, 0.2, 1.6),  # the most that a hook gains by being one that the parent plan made
    "jitter": (0.05, 0.01, 0.5),  # noise, which breaks ties in a new way in each pass
    "filter_ratio": (1.7, 1.2, 4.0),  # states evaluated for each one that the beam keeps
}
# The same, for what only a whole shift has.
SHIFT_TUNING: Final = {
    "visit": (1.2, 0.5, 2.5),  # bringing wagons to a service
    "blocking": (1.5, 0.8, 4.0),  # settled wagons on a track that a service or a train needs, as a share of moving them
    "forecast": (0.6, 0.2, 1.0),  # how far the forecast takes the place of the time so far and the remaining work
    "progress": (0.4, 0.05, 2.0),  # the share of the remaining work that counts beside the forecast, for each engine
    "congestion": (0.3, 0.05, 1.5),  # what each other engine adds to a route's time in the forecast, as a share
    "idle_hook": (1.0, 0.1, 4.0),  # a hook that leaves no less work, such as one that only passes the time
    "foresight": (0.8, 0.2, 1.5),  # the share of the forecast lateness that counts
    "first_errand": (1.3, 0.3, 3.0),  # what a hook saves, roughly, by being the one that the forecast would make next
    "due_first": (3.0, 0.5, 20.0),  # minutes by which the forecast prefers each order to the one due next
    "early_service": (0.15, 0.02, 0.6),  # minutes by which it prefers an errand, for each minute of services ahead
    "draws": (6.0, 2.0, 20.0),  # the most choices of wagons that a pass compares by their forecasts
    "unhurried": (0.6, 0.4, 1.6),  # above 1, services wait if they otherwise would not, and the reverse
    "disorder": (8.0, 1.0, 40.0),  # minutes of noise in those preferences
}
# The same, for a surveyed station.
SURVEY_TUNING: Final = {
    "begun": (1.0, 0.2, 1.5),  # the share that counts of the further way to the track where a train has been begun
    "for_a_while": (3.0, 0.8, 5.0),  # a train that is being formed on the only way to other work
}
# Where hooks count before minutes, and the work is to place wagons.
PLACING: Final = {"pick": 0.8, "run": 1.0, "target": 1.1, "near": 0.4, "guide": 0.9}
# In sorting, a pick should join two runs, so the runs already account for it, and all hangs on the next join.
SORTING: Final = {"pick": 0.3, "run": 1.5, "ahead": 0.85, "link": 0.75, "spread": 0.15}
# Engines with time on their hands would split runs for the smallest gain in the forecast.
SHIFT: Final = {"run": 2.2}
MINUTES_BESIDE_HOOKS: Final = 0.03


def tuning_for(problem: Subproblem) -> dict[str, float]:
    random, inherited = problem.random, problem.parent.tuning if problem.parent else {}
    ranges = TUNING | SHIFT_TUNING if problem.shunting.has_resources else TUNING
    usual = {name: values[0] for name, values in (TUNING | SHIFT_TUNING | SURVEY_TUNING).items()}
    ranges = ranges | SURVEY_TUNING if problem.shunting.routes.surveyed else ranges
    counts_hooks = any(problem.shunting.rules.hook_costs)
    usual |= PLACING if counts_hooks else {}
    usual |= SORTING if any(order.later and not order.mixed for order in problem.start.open_orders) else {}
    usual |= SHIFT if problem.shunting.has_services and not counts_hooks else {}
    tuning = usual | inherited
    if problem.first or problem.intensify:
        return tuning
    for name, (_, least, most) in ranges.items():
        if random.random() < (0.3 if inherited else 0.7):
            factor = 1 + random.random() * (0.5 if most < 20 * least else 4.0) * (1 if inherited else 3)
            start = tuning[name] if random.random() < 0.8 else usual[name]
            tuning[name] = min(most, max(least, start * factor if random.random() < 0.5 else start / factor))
    return tuning


class Weights:
    def __init__(self, problem: Subproblem, survey: Survey, tuning: dict[str, float]) -> None:
        layout, rules = problem.shunting.layout, problem.shunting.rules
        ordinary = layout.ordinary_hook
        self.hooks_first = ordinary == 0 or any(rules.hook_costs[: rules.minutes_tier])
        ordinary = ordinary + rules.hook_costs[rules.minutes_tier] or 1.0
        self.minute: float = (MINUTES_BESIDE_HOOKS if self.hooks_first else 1.0) / ordinary
        self.hook: float = 1.0 if self.hooks_first else 0.01 + rules.hook_costs[rules.minutes_tier] * self.minute
        self.picks = [tuning["pick"] * (self.hook + self.minute * (s.minutes + layout.couple)) for s in layout.sidings]
        self.run = tuning["run"]
        self.target = tuning["target"]
        self.link = tuning["link"] * self.run
        self.rising = tuning["rising"]
        self.spread = tuning["spread"]
        prices = [self.hook + self.minute * (s.minutes + (layout.couple + layout.uncouple) / 2) for s in layout.sidings]
        cheapest = min(prices)
        self.ahead = [tuning["ahead"] * cheapest / price for price in prices]
        self.overlap = tuning["overlap"]
        self.crowd = tuning["crowd"]
        self.gate = tuning["gate"]
        self.visit = tuning["visit"]
        self.blocking = tuning["blocking"]
        self.forecast = tuning["forecast"]
        self.progress = tuning["progress"]
        self.congestion = tuning["congestion"]
        self.idle_hook = tuning["idle_hook"]
        self.foresight = tuning["foresight"]
        self.first_errand = tuning["first_errand"]
        self.due_first = tuning["due_first"]
        self.early_service = tuning["early_service"]
        self.disorder = tuning["disorder"]
        self.jitter = tuning["jitter"]
        self.most_hauled = survey.probes.most_hauled
        self.longest_trip = len(rules.wagons)
        if survey.is_short and problem.random.random() < 0.2:
            self.longest_trip = problem.random.randint(1, 4)
        # A service then waits until all its wagons have come, and others that must leave its track have gone.
        self.unhurried = (bool(survey.lessons.on_trips) or self.longest_trip < len(rules.wagons)) != (
            tuning["unhurried"] > 1 or (survey.is_short and problem.random.random() < 0.3)
        )
        self.shut = tuning["shut"]
        self.barrier = tuning["barrier"] * self.run
        self.history = tuning["history"]
        self.discount = 0.0
        self.overload = 2.5 * self.run / max(self.most_hauled, 1)  # each wagon that needs another trip
        self.travels = not self.hooks_first and any(minutes for _, _, minutes in problem.shunting.case.station.links)
        self.carry: float = tuning["carry"] * self.minute * 2 / max(self.most_hauled, 1) if self.travels else 0.0
        self.begun = tuning["begun"]
        self.for_a_while = tuning["for_a_while"]
        self.near = tuning["near"] * self.minute
        self.far = tuning["far"] * self.minute
        above, below = rules.minutes_tier, len(rules.tiers) - rules.minutes_tier - 1
        self.finish_tiers = (
            [tuning["early_tier_minute"] / ordinary] * above + [self.minute] + [self.minute / 100] * below
        )
        step_cost = tuning["step_cost"]
        self.step_tiers = (
            [step_cost] * above
            + [self.minute * min(step_cost, 1.0)]
            + [self.minute * min(step_cost, 1.0) / 100] * below
        )
        final = tuning["final_cost"]
        self.final_tiers = [3 * final] * above + [self.minute * final] + [self.minute * final / 100] * below
