"""How long a search may go on, and how it tells its progress."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from numbers import Integral, Real
from time import monotonic

from yardwright.base.errors import Fault, InputError
from yardwright.base.language import say


@dataclass(frozen=True)
class Progress:
    """How far a search has come: `done` from 0 to 1, and its best plan's figures, if it has one."""

    done: float
    seconds: float
    figures: Mapping[str, float]


@dataclass(kw_only=True)
class Budget:
    """How long a search may go on. Without `seconds`, it does `effort` times its usual work, on any machine.

    A value that makes no sense, such as an effort of 0, raises `InputError`.
    """

    seconds: float | None = None
    effort: float = 1
    seed: int = 0
    cores: int = field(default_factory=lambda: usable_cores())
    progress: Callable[[Progress], bool | None] | None = None
    audit: bool = False
    """Use no cached answer of a rule, and name a rule whose answers change."""
    stopped: bool = field(default=False, init=False)
    began: float = field(default_factory=monotonic, init=False)

    def __post_init__(self) -> None:
        seconds: object = self.seconds
        effort: object = self.effort
        cores: object = self.cores
        faults = []
        if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
            faults.append(Fault("", "seconds", say("{} is not a number from 0 up", repr(seconds))))
        # With `seconds`, the effort is not used. An endless one needs something else to end the search.
        work = float(effort) if isinstance(effort, Real) else -1
        if not (0 < work < inf or (work >= 0 and seconds is not None) or (work == inf and self.progress)):
            faults.append(Fault("", "effort", say("{} is not a number above 0", repr(effort))))
        if not (isinstance(cores, Integral) and int(cores) > 0):
            faults.append(Fault("", "cores", say("{} is not a whole number above 0", repr(cores))))
        if faults:
            raise InputError(*faults)

    def __getstate__(self) -> dict[str, object]:
        """A worker's copy tells nobody its progress."""
        return vars(self) | {"progress": None}

    @property
    def elapsed(self) -> float:
        return monotonic() - self.began

    def expired(self) -> bool:
        """Whether to return the best plan now: time is up, Ctrl-C was pressed, or the callback said so."""
        return self.stopped or (self.seconds is not None and self.elapsed >= self.seconds)

    def tell(self, work_done: float, figures: Mapping[str, float]) -> None:
        """Report progress. `work_done` is the share of the work, and is ignored when time is what counts."""
        done = self.elapsed / self.seconds if self.seconds else work_done
        if self.progress and self.progress(Progress(min(done, 1), self.elapsed, figures)):
            self.stopped = True

    def unwatched(self) -> "Budget":
        """The same budget, for a search whose progress is not shown. It stops when this one does."""
        return _Unwatched(whole=self, seconds=self.seconds, effort=self.effort, seed=self.seed, audit=self.audit)

    def part(self, share: float) -> "Budget":
        """A budget for a first stage of the search: the same work or, with `seconds`, this share of the time."""
        seconds = None if self.seconds is None else self.seconds * share
        return _Part(
            whole=self, seconds=seconds, effort=self.effort, seed=self.seed, cores=self.cores, audit=self.audit
        )


@dataclass(kw_only=True)
class _Share(Budget):
    whole: Budget

    def __post_init__(self) -> None:
        """The whole has been checked."""


class _Part(_Share):
    def expired(self) -> bool:
        return self.whole.expired() or super().expired()

    def tell(self, work_done: float, figures: Mapping[str, float]) -> None:
        self.whole.tell(0, figures)


class _Unwatched(_Share):
    @property
    def elapsed(self) -> float:
        return self.whole.elapsed

    def expired(self) -> bool:
        return self.whole.expired()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
