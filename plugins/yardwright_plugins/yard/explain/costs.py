"""What each rule costs, by planning without it.

Two searches differ by luck as well as by their rules, so plans are shared between them. The search without a rule
starts from the best plan with it. Whatever it gains is then sought again with the rule, from the plan that gained it.
Each ruleset is credited with the best of all the plans that it allows, whichever search found them. What
luck alone gained meanwhile, with every rule on, is the noise: a gain that is no larger is not called a cost.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

from yardwright import Budget, Cell, IllegalPlan, PluginError, Table, YardCase, YardPlan, plain, say
from yardwright.provisional.moves import Shunting, State, begin, named_costs, replay
from yardwright.provisional.search import (
    Pass,
    Runner,
    Schedule,
    Solution,
    Workers,
    follow,
    solution_ending_at,
    start_of,
    usual_work,
)
from yardwright_plugins.yard.lists.shift import as_plan
from yardwright_plugins.yard.stops import without_runs

ROUNDING = 0.02  # Costs are shown to two places.
SHARE = 1 / 80  # one short search's work, as a share of a plan's
SMALL_YARD = 60  # with fewer wagons than this, less work will do
SETTLING = 3  # the most searches in a row that may better the plan before the rules are weighed
MENDING_WIDTH = 6
ALL_RULES = ""

Job = tuple[str, Solution | None]
"""The rule to do without, and the plan to take after if that is not the best so far."""


class Trial:
    """The case under its ruleset less one rule, and the best plan known for that."""

    def __init__(self, case: YardCase, without: str) -> None:
        self.shunting = Shunting(replace(case, ruleset=case.ruleset.without(without)))
        self.start = begin(self.shunting)
        self.best: Solution | None = None
        self.searched = False

    def __reduce__(self) -> tuple[object, ...]:
        """The moves are compiled and cannot be pickled, so a spawned worker makes its own from the case."""
        return Trial, (self.shunting.case, ALL_RULES), {"best": self.best}

    def legal_part(self, plan: Solution) -> State:
        state = start_of(plan, self.start)
        for move in plan.moves:
            try:
                state = follow(self.shunting, state, [move])
            except PluginError as error:
                if error.__cause__:  # The rule failed, which is not the same as refusing.
                    raise
                break
        return state

    def judged(self, plan: Solution) -> Solution | None:
        """The plan with its costs under these rules, if they allow it."""
        ours = solution_ending_at(self.shunting, self.start, self.legal_part(plan))
        ours.tuning = plan.tuning
        return ours if len(ours.moves) == len(plan.moves) else None

    def offer(self, plan: Solution) -> None:
        if (ours := self.judged(plan)) and (self.best is None or ours.costs < self.best.costs):
            self.best = ours

    def end(self) -> State:
        return self.legal_part(self.best) if self.best else self.start

    def search(self, like: Solution | None, budget: Budget) -> Solution | None:
        """A short search that varies the best plan or, given another ruleset's plan, keeps what it may of that."""
        runner, schedule = Runner(self.shunting, self.start, budget), Schedule(budget.seed, self.shunting)
        wagons = len(self.shunting.case.wagons)
        work = budget.effort * SHARE * usual_work(wagons) * min(wagons / SMALL_YARD, 1)
        if like:
            legal = len(self.legal_part(like).history()) - len(self.start.history())
            for number, keep in enumerate(sorted({0, legal // 2, max(legal - 2, 0), legal}), 1):
                schedule.learn(runner.run(Pass(number, MENDING_WIDTH, like, keep, intensify=True, most_work=work)))
        elif self.best:
            schedule.admit(self.best)
            # Most of a short search's passes only edit the best plan, and would keep its choice of wagons.
            schedule.learn(runner.run(Pass(0, MENDING_WIDTH, None, 0, most_work=work)))
        number = 0
        while not budget.expired() and (budget.seconds is not None or schedule.work < work):
            number += 1
            outcome = runner.run(replace(schedule.next(number), most_work=work))
            schedule.learn(outcome)
            schedule.work += 20  # A pass with nothing to try must still use up the work.
        return schedule.elite[0] if schedule.elite else None


@dataclass(frozen=True)
class Weighed:
    plan: YardPlan
    base: Trial
    without: dict[str, Trial]
    improved: bool
    """The searches came upon a better plan than the one explained, under all the rules."""
    settled: Solution
    """The best plan under all the rules when the searches without them began."""


def weigh_rules(plan: YardPlan, labels: Sequence[str], budget: Budget) -> Weighed:
    trials = {label: Trial(plan.case, label) for label in (ALL_RULES, *labels)}
    base = trials[ALL_RULES]
    end = replay(base.shunting, {key: value for key, value in plan.body().items() if key in ("steps", "assigned")})
    given = solution_ending_at(base.shunting, base.start, without_runs(base.shunting, base.start, end))
    for trial in trials.values():
        trial.offer(given)
    beatable = plan.status != "optimal"

    settled, control = given, [(ALL_RULES, None)] * beatable
    for turn in range(SETTLING):
        _search(control, trials, budget, turn, turn / 20, (turn + 1) / 20)
        if not base.best or base.best.costs == settled.costs:
            break
        settled = base.best
    _search([*control, *((label, None) for label in labels)], trials, budget, SETTLING, 0.15, 0.75)
    gains = {tuple(t.best.moves): t.best for t in trials.values() if t.best and _gains(t, base)}
    _search([(ALL_RULES, gain) for gain in gains.values()] * beatable, trials, budget, SETTLING + 1, 0.75, 1)
    improved = base.best is not None and base.best.costs < given.costs
    return Weighed(plan, base, {label: trials[label] for label in labels}, improved, settled)


@dataclass(kw_only=True)
class _Share(Budget):
    """One search's part of a budget. Ctrl-C ends it with the whole."""

    whole: Budget

    def expired(self) -> bool:
        return self.whole.stopped or super().expired()


def _search(
    jobs: Sequence[Job], trials: dict[str, Trial], budget: Budget, turn: int, begins: float, ends: float
) -> None:
    """Searches whose plans are then offered to every ruleset. They take from `begins` to `ends` of the budget."""
    cores = min(budget.cores, len(jobs))
    seconds = None
    if budget.seconds is not None and jobs:
        seconds = max(budget.seconds * ends - budget.elapsed, 0) / ceil(len(jobs) / cores)

    def run(job: Job) -> list[Solution | None]:
        own = _Share(whole=budget, seconds=seconds, effort=budget.effort, seed=budget.seed + turn, cores=1)
        return [trials[job[0]].search(job[1], own)]

    plans: list[Solution | None] = []
    with Workers(run, cores) as workers:
        for job in jobs:
            workers.give(job)
        while len(plans) < len(jobs) and not budget.stopped:
            if (result := workers.take(timeout=0.05)) is not None:
                trials[jobs[len(plans)][0]].searched |= not budget.stopped
                plans += result
            budget.tell(begins + (ends - begins) * len(plans) / len(jobs), {})
    for plan in filter(None, plans):
        for trial in trials.values():
            trial.offer(plan)


def _gains(trial: Trial, base: Trial) -> bool:
    """Whether the trial's plan beats the best with all the rules, as the trial's own rules rank them."""
    usual = trial.judged(base.best) if base.best else None
    return trial.best is not None and (usual is None or trial.best.costs < usual.costs)


def _delays(trial: Trial, base: Trial) -> bool:
    """Whether the very same steps end sooner without the rule. That gain owes nothing to a search."""
    usual = trial.judged(base.best) if base.best else None
    return usual is not None and trial.legal_part(usual).minutes() < base.end().minutes() - ROUNDING


def _is_noise(trial: Trial, weighed: Weighed) -> bool:
    """Whether luck gained as much with the rule as the search did without it."""
    plans = [trial.judged(plan) if plan else None for plan in (weighed.settled, weighed.base.best, trial.best)]
    if not all(plans):
        return False
    settled, usual, best = (plan.costs for plan in plans if plan)
    return [a - b for a, b in zip(usual, best, strict=True)] <= [a - b for a, b in zip(settled, usual, strict=True)]


def cost_table(weighed: Weighed) -> tuple[Table, list[str]]:
    usual = weighed.base.end()
    rows = [[label, *_cost(label, trial, weighed)] for label, trial in weighed.without.items()]
    notes = []
    if weighed.improved:
        notes.append(
            say(
                "A better plan under all the rules turned up, of {} hooks and {} minutes, "
                "and the costs are measured from that. "
                "Plan with more --effort to get one like it.",
                usual.hooks,
                plain(usual.minutes()),
            )
        )
    if weighed.base.shunting.rules.stops:
        notes.append(say("The engines' runs to their stops are left out of these figures."))
    if weighed.plan.status == "optimal":
        notes.append(say("The plan is optimal, so every gain shown is real. A longer search (--effort) may find more."))
    else:
        notes.append(
            say(
                "These are estimates from short searches, which --effort lengthens. "
                "A gain is shown only if a further search with the rule could not match it."
            )
        )
    return Table(
        "costs", say("What each rule costs"), [say("Rule"), say("Minutes"), say("Hooks"), say("Without it")], rows
    ), notes


def _cost(label: str, trial: Trial, weighed: Weighed) -> list[Cell]:
    """Minutes, hooks, and the evidence for them."""
    base = weighed.base
    delays = _delays(trial, base)
    if not delays and not _gains(trial, base):
        return (
            [0, 0, say("no better plan was found")] if trial.searched else [None, None, say("stopped too soon to tell")]
        )
    if not delays and _is_noise(trial, weighed):
        return [None, None, say("a better plan was found, but by no more than the search's luck; try more --effort")]
    usual, end = base.end(), trial.end()
    evidence = say("; ").join([*_what_changes(trial, base), _objection(label, trial, base)])
    return [round(usual.minutes() - end.minutes(), 2), usual.hooks - end.hooks, evidence]


def _what_changes(trial: Trial, base: Trial) -> Iterator[str]:
    """What the plan without the rule gains, other than minutes and hooks."""
    usual, end = base.end(), trial.end()
    if filled := [order.name for order in usual.open_orders if order not in end.open_orders]:
        yield say("fills {}", ", ".join(filled))
    if lost := [order.name for order in end.open_orders if order not in usual.open_orders]:
        yield say("leaves {} unfilled", ", ".join(lost))
    if placed := len(base.shunting.unplaced(usual)) - len(trial.shunting.unplaced(end)):
        yield say("places {} more" if placed > 0 else "places {} fewer", abs(placed))
    if base.best and (before := trial.judged(base.best)) and trial.best and not (filled or placed):
        was, now = (named_costs(trial.shunting.rules, plan.costs) for plan in (before, trial.best))
        name = next((name for name in was if was[name] != now[name]), "minutes")
        # The minutes have a column of their own, so the costs that count with them are news only if they change too.
        quicker = trial.legal_part(before).minutes() - end.minutes() if "minutes" in name.split(" + ") else 0
        if name != "minutes" and now[name] != end.hooks and abs(was[name] - now[name] - quicker) > ROUNDING:
            yield say("{} falls from {} to {}", say(name), plain(was[name]), plain(now[name]))


def _objection(label: str, trial: Trial, base: Trial) -> str:
    """What the rule has against the plan without it."""
    assert trial.best and base.best
    if ranked := base.judged(trial.best):
        was, now = (named_costs(base.shunting.rules, plan.costs) for plan in (base.best, ranked))
        if name := next((name for name in was if label in name.split(" + ")), None):
            return say("{} would be {}, not {}", say(name), plain(now[name]), plain(was[name]))
        # A rule with no cost of its own makes steps wait, or slows them.
        minutes = (plain(round(end.minutes(), 2)) for end in (base.legal_part(ranked), trial.end()))
        return say("the rule would make that plan take {} minutes, not {}", *minutes)
    try:
        replay(base.shunting, as_plan(trial.shunting, trial.end()))
    except IllegalPlan as breach:
        # Another rule may be the one that objects, where it builds on this one's answers.
        step = "".join(re.findall("[(（](.*)[)）]$", breach.place))
        return str(IllegalPlan(step, "" if breach.rule == label else breach.rule, breach.reason))
    raise PluginError(f"rule `{label}` allowed a step that it had refused")
