"""Running jobs on the machine's cores."""

import logging
from bisect import insort
from collections.abc import Callable
from multiprocessing import current_process
from multiprocessing.connection import wait
from typing import Any, Generic, Self, TypeVar

from yardwright.base.language import say
from yardwright.search.processes import CannotStart, Processes

Job = TypeVar("Job")
Result = TypeVar("Result")

log = logging.getLogger(__name__)


class _KeepDying(Exception):
    """More workers have died than there are cores."""


class Workers(Generic[Job, Result]):
    """Results are taken in the caller's order, however many processes there are.

    With one core, or if no worker can start, the jobs run in this process. With `meanwhile`, they also do until the
    first worker is ready.

    A worker that dies is replaced, and its job is done again. If workers keep dying, the `with` block ends early, with
    a warning. Their jobs are not tried in this process, which has the best plan and might die of them too.
    """

    def __init__(self, run: Callable[[Job], Result], cores: int, meanwhile: bool = False) -> None:
        self._run, self._cores, self._meanwhile = run, cores, meanwhile
        self._processes = Processes(run)
        self._queue: list[tuple[int, Job]] = []
        self._results: dict[int, Result | Exception] = {}
        self._given = 0
        self._waiting: list[int] = []
        self._starting: list[Any] = []
        self._idle: list[Any] = []
        self._busy: dict[Any, tuple[int, Job]] = {}
        self._deaths = 0
        if cores > 1 and not current_process().daemon:
            self._start(cores)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> bool:
        self._processes.end_all()
        if isinstance(error, _KeepDying):
            log.warning(say("search processes keep dying, so the search stops with the best that it has found"))
        return isinstance(error, _KeepDying)

    def give(self, job: Job) -> int:
        """Returns the job's ticket."""
        self._queue.append((self._given, job))
        self._waiting.append(self._given)
        self._given += 1
        self._dispatch()
        return self._given - 1

    def take(self, timeout: float, ticket: int | None = None) -> Result | None:
        """A job's result, by default the oldest's, or `None` if it takes longer. Raises what the job raised."""
        ticket = self._waiting[0] if ticket is None else ticket
        self.collect(0)
        while ticket not in self._results and self._alone():
            number, job = self._queue.pop(0)
            self._results[number] = self._run(job)
            self.collect(0)
        if ticket not in self._results:
            self.collect(timeout)
        if ticket not in self._results:
            return None
        self._waiting.remove(ticket)
        result = self._results.pop(ticket)
        if isinstance(result, Exception):
            raise result
        return result

    def collect(self, timeout: float) -> None:
        """Hand the next jobs to the workers that have finished."""
        pipe: Any
        for pipe in wait([*self._starting, *self._busy], timeout) if self._starting or self._busy else ():
            try:
                answer = pipe.recv()
            except (EOFError, OSError):
                self._replace(pipe)
                continue
            if pipe in self._busy:
                self._results[self._busy.pop(pipe)[0]] = answer
                self._idle.append(pipe)
                continue
            self._starting.remove(pipe)
            if isinstance(answer, CannotStart):
                log.info("a search process could not start: %s", answer)
            else:
                log.debug("a search process is ready, by %s", answer)
                self._idle.append(pipe)
        self._dispatch()

    def early(self) -> list[Result]:
        """The results that came in ahead of their turn."""
        return [result for result in self._results.values() if not isinstance(result, Exception)]

    def _alone(self) -> bool:
        """Whether this process must do the next job itself."""
        if self._idle or self._busy or (self._starting and (self._deaths or not self._meanwhile)):
            return False
        if self._deaths:
            raise _KeepDying
        return True

    def _start(self, count: int) -> None:
        try:
            self._starting += self._processes.start(count)
        except CannotStart as error:
            log.info("a search process could not start: %s", error)

    def _dispatch(self) -> None:
        while self._idle and self._queue:
            pipe = self._idle.pop()
            self._busy[pipe] = self._queue.pop(0)
            try:
                pipe.send(self._busy[pipe][1])
            except OSError:
                self._replace(pipe)

    def _replace(self, pipe: Any) -> None:
        self._processes.end(pipe)
        if not self._deaths:
            log.warning(say("a search process died: it ran out of memory, or a plugin or another program ended it"))
        if pipe in self._starting:
            self._starting.remove(pipe)
            return
        insort(self._queue, self._busy.pop(pipe), key=lambda queued: queued[0])
        self._deaths += 1
        if self._deaths > self._cores:
            raise _KeepDying
        self._start(1)
