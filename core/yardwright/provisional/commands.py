"""The parts of a command: its options, its output and its messages."""

from yardwright.cli.common import (
    SHORT,
    Output,
    budget_of,
    budget_options,
    case_options,
    find_plan,
    open_case,
    output_options,
    progress_bar,
    search_options,
    tables_of,
    warn,
    write_whole,
)
from yardwright.cli.folders import check_new, write_folder
from yardwright.cli.plans import done_option, hooks_done, minute_of, news, plan_named
from yardwright.cli.saving import write_together
from yardwright.cli.speaking import lang_option

__all__ = [
    "SHORT",
    "Output",
    "budget_of",
    "budget_options",
    "case_options",
    "check_new",
    "done_option",
    "find_plan",
    "hooks_done",
    "lang_option",
    "minute_of",
    "news",
    "open_case",
    "output_options",
    "plan_named",
    "progress_bar",
    "search_options",
    "tables_of",
    "warn",
    "write_folder",
    "write_together",
    "write_whole",
]
