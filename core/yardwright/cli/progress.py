"""The progress bar. It is redrawn by the search's own calls: with a thread, workers could not be forked."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

    from yardwright.base.budget import Progress

QUIET_SECONDS = 0.7
REDRAW_SECONDS = 0.1


@contextmanager
def progress_bar(label: str = "Planning") -> Iterator[Callable[["Progress"], None] | None]:
    """A `progress` callback that shows a bar once the work proves long, or `None` where nobody is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from yardwright.base.cells import plain
    from yardwright.base.language import current_language, language, say

    bar: Bar | None = None
    due = monotonic() + QUIET_SECONDS

    @language(current_language())
    def draw(progress: "Progress") -> None:
        nonlocal bar, due
        if monotonic() < due:
            return
        due = monotonic() + REDRAW_SECONDS
        if bar is None:
            bar = stack.enter_context(_bar())
            bar.add_task(plain(say(label)), total=1, best="")
        best = ", ".join(
            f"{say(name.replace('_', ' '))} {plain(value)}" for name, value in progress.figures.items() if value
        )
        bar.update(
            bar.task_ids[0],
            completed=progress.done,
            best=f"{say('{} s', round(progress.seconds))}  {best}",
            refresh=True,
        )

    with ExitStack() as stack:
        yield draw


def _bar() -> "Bar":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=20),
        TaskProgressColumn(),
        TextColumn("{task.fields[best]}", markup=False),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
