"""The works yard's moves: its states, its routes, its bound rules and the replay."""

from yardwright.yard.blocks import EPSILON, Block, Rake, suffices
from yardwright.yard.known import KnownEngine, KnownResource, PlaceAsWritten, values_in
from yardwright.yard.layout import End, Layout
from yardwright.yard.light import run_along, run_to
from yardwright.yard.listed import ListedPlan, ListedStep
from yardwright.yard.listed_routes import hook_or_why, usual_end
from yardwright.yard.model import NEEDS_LOADED, SELECTORS
from yardwright.yard.move import Move
from yardwright.yard.outset import EngineAt, Outset
from yardwright.yard.plan import named_costs, plan_ending_at
from yardwright.yard.replanned import REPLANNED, rows_of
from yardwright.yard.replay import (
    assignments,
    begin,
    breaches,
    complete_what_is_formed,
    not_before,
    replay,
    try_step,
    work_through,
)
from yardwright.yard.routes import Movement, Route
from yardwright.yard.rulebook import HORIZON, Rulebook
from yardwright.yard.services import assigned_in, with_assigned, with_forms
from yardwright.yard.shift import required
from yardwright.yard.shunting import SCALE, Costs, Shunting
from yardwright.yard.state import NO_ORDER, Ledger, State
from yardwright.yard.step import step_json
from yardwright.yard.stops import Booked
from yardwright.yard.survey import Point, Survey
from yardwright.yard.timing import retime

__all__ = [
    "EPSILON",
    "HORIZON",
    "NEEDS_LOADED",
    "NO_ORDER",
    "REPLANNED",
    "SCALE",
    "SELECTORS",
    "Block",
    "Booked",
    "Costs",
    "End",
    "EngineAt",
    "KnownEngine",
    "KnownResource",
    "Layout",
    "Ledger",
    "ListedPlan",
    "ListedStep",
    "Move",
    "Movement",
    "Outset",
    "PlaceAsWritten",
    "Point",
    "Rake",
    "Route",
    "Rulebook",
    "Shunting",
    "State",
    "Survey",
    "assigned_in",
    "assignments",
    "begin",
    "breaches",
    "complete_what_is_formed",
    "hook_or_why",
    "named_costs",
    "not_before",
    "plan_ending_at",
    "replay",
    "required",
    "retime",
    "rows_of",
    "run_along",
    "run_to",
    "step_json",
    "suffices",
    "try_step",
    "usual_end",
    "values_in",
    "with_assigned",
    "with_forms",
    "work_through",
]
