"""The numbers that steer `joint`. They were tuned on the cases of the benchmark."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """Work is counted in steps tried. A chance is between 0 and 1."""

    # The budget.
    usual_work: int = 750_000
    """The work of `--effort 1`."""
    usual_wagons: int = 150
    """Above this many wagons, the work grows with the square root of their number."""
    few_wagons: int = 16
    """A yard of up to this many wagons is small: it gets wide passes, and much of the work goes to the proof."""
    several_engines: float = 1.6
    """A shift with several engines gets this many times the work."""
    surveyed_share: float = 0.7
    """A larger yard that is surveyed gets this share of the work, since most of its steps need a search for a route."""
    share_at_bound: float = 0.06
    share_for_each_hook: float = 0.06
    far_from_bound: int = 12
    """Where hooks rank before minutes, only a share of the work is done: more for each hook, up to this many, by which
    the best plan is above the lower bound."""
    grace: float = 0.4
    """The seconds by which the first plan may overrun `--seconds`."""

    # The order of the passes.
    ahead: int = 6
    """A pass is chosen this many turns before it counts, so that many can run at once with the same result."""
    incumbent_delay: int = 12
    """The turn at which the incumbent searches count. They are slow, and no core should wait for them."""
    wide_delay: int = 18
    """How many turns late a wide pass counts, for the same reason."""
    cycle: int = 18
    """One pass in this many is wide."""

    # The width of a pass: its work, as a share of all the work before it.
    narrow_share: float = 0.012
    wide_share: float = 0.11
    small_yard_share: float = 0.5
    widest: int = 20_000

    # The parent of a pass: the plan that it varies.
    elite: int = 6
    """How many of the best plans may be parents."""
    narrow_keeps_prefix: float = 0.55
    """The chance that a narrow pass keeps the first moves of its parent. Otherwise it is a restart."""
    wide_keeps_prefix: float = 0.3
    longest_prefix: float = 0.85
    """The largest share of its parent's moves that it keeps. Few plans improve in their last hooks."""
    restart_varies_restart: float = 0.6
    """The chance that a restart takes its parent from the best restarts, and not from the best plans of all."""
    prefix_varies_restart: float = 0.2
    narrow_keeps_urgent: float = 0.5
    """The chance that a narrow restart keeps its parent's moves for the orders that outrank the others."""
    wide_keeps_urgent: float = 0.8
    no_parent: float = 0.16
    urgent_only: float = 0.12
    """The chance that a narrow pass looks for a quicker way to do the orders that outrank the others."""
    urgent_patience: float = 4
    """After this many such passes in vain, that chance is halved."""
    batch: int = 12
    """With more open orders than this, a pass plans them a few at a time."""

    # The plain search, while the best plan leaves work undone.
    plain: float = 0.25
    """The chance that a narrow pass is plain."""
    plain_patience: float = 6
    """After this many such passes in vain, that chance is halved, unless the yard is small."""
    plain_share: float = 0.06
    """The most work that one gets, as a share of all the work before it."""

    # Sketches, where there are services or arrivals.
    sketching: float = 0.25
    """The chance that a narrow pass sketches."""
    sketch_work: float = 1100
    """Its mean work for each wagon; but no more than all the work before it, and at least `sketch_share` of that."""
    sketch_keeps_wagons: float = 0.3
    """The chance that it starts from a good plan's choice of wagons."""
    sketch_share: float = 0.02
    sketch_annealing: float = 0.1
    """The work that then goes to editing the plan, as a share of that."""
    sketch_patience: float = 5
    """After this many such passes in a row that led to no good plan, the chance is halved."""

    # Annealing.
    annealing_in_shift: float = 0.15
    """The chance that a narrow pass edits a plan, where there are services, arrivals or several engines."""
    annealing_otherwise: float = 0.03
    annealing_share: float = 0.05
    """The most work that it gets, as a share of all the work before it."""
    least_edits: float = 10
    """And the least, in times that the whole plan could be followed."""
    anneals_restart: float = 0.4
    """The chance that it edits one of the best restarts, and not one of the best plans of all."""
    edited_step: float = 1.4
    """The work of a step of an edited plan."""
    heat: float = 1
    """The highest first temperature, in the minutes of an ordinary hook."""
    busy_share: float = 0.15
    sooner_share: float = 0.15
    """It counts these shares of the engines' mean time at work, and of the steps' mean finish, beside the costs."""
    hope: float = 1
    """The minutes by which an edit may look too dear, and still be followed to its end."""

    pruning_share: float = 0.1
    """The most work that taking out needless hooks may get, as a share of the usual work."""

    steered_width: int = 24
    """The width of a small yard's last pass, which follows the strategies and wins if it costs no more."""

    one_engine_share: float = 0.3
    """With several engines and `--seconds`, the share of the time that goes to the plan for one engine."""

    # One pass.
    pass_overhead: int = 30
    """The work that a pass counts for at the least, so that even passes with nothing to try use up the budget."""
    more_evaluated: int = 2
    """How many states are evaluated after each hook, beyond the width times the estimate's `filter_ratio`."""
    shortlist: float = 3.5
    """How many hooks are shortlisted for each state that is to be evaluated, since the rules refuse some."""
    patience: int = 12
    """How many hooks may pass without progress before the beam goes back and ranks greedily, or gives up."""
    short_patience: int = 3
    """The same, once it has had to go back."""
    extra_depth: int = 2
    """How many hooks it goes on after its first complete plan, since a longer plan may be quicker."""

    # The proof: its work for each unit of the passes' work.
    proof_in_small_yard: float = 3
    proof_when_close: float = 0.5
    proof_otherwise: float = 0.1
    close_gap: float = 0.25
    quick_bound: int = 30_000
    """With more orders times tracks than this, the bound is not worked out once the time is up. It is then 0."""
    tiny_shift: int = 8
    """With services, arrivals or several engines, a proof is tried only for up to this many wagons."""
    few_steps: int = 8
    """In a yard that is not small, a proof is tried only for a plan of up to this many steps."""


PARAMETERS = Parameters()
