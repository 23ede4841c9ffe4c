"""Running jobs on the machine's cores."""

import signal
import sys
from collections.abc import Callable
from multiprocessing import current_process, get_context
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, Self, TypeVar

from yardwright.base.errors import PluginError

Job = TypeVar("Job")
Result = TypeVar("Result")


class Workers(Generic[Job, Result]):
    """Results are taken in the caller's order, however many processes there are.

    Workers are forked, so they have the caller's plugins as they are, wherever those came from. Forking is safe only on
    Linux; elsewhere, and with one core, the jobs run in this process.
    """

    def __init__(self, run: Callable[[Job], Result], cores: int) -> None:
        self._run = run
        self._queue: list[tuple[int, Job]] = []
        self._results: dict[int, Result | Exception] = {}
        self._given = 0
        self._waiting: list[int] = []
        self._idle: list[Connection] = []
        self._busy: dict[Any, int] = {}
        self._processes = []
        if cores > 1 and sys.platform == "linux" and not current_process().daemon:
            context = get_context("fork")
            for _ in range(cores):
                ours, theirs = context.Pipe()
                self._idle.append(ours)
                self._processes.append(context.Process(target=self._serve, args=(theirs,), daemon=True))
                self._processes[-1].start()
                theirs.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.join()
        for pipe in (*self._idle, *self._busy):
            pipe.close()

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
        while not self._processes and ticket not in self._results:
            number, job = self._queue.pop(0)
            self._results[number] = self._run(job)
        self.collect(0 if ticket in self._results else timeout)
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
        for pipe in wait(self._busy, timeout) if self._busy else ():
            try:
                self._results[self._busy.pop(pipe)] = pipe.recv()
            except (EOFError, OSError):
                raise PluginError("a search process died: it ran out of memory, or a plugin ended it") from None
            self._idle.append(pipe)
        self._dispatch()

    def early(self) -> list[Result]:
        """The results that came in ahead of their turn."""
        return [result for result in self._results.values() if not isinstance(result, Exception)]

    def _dispatch(self) -> None:
        while self._idle and self._queue:
            pipe, (number, job) = self._idle.pop(), self._queue.pop(0)
            pipe.send(job)
            self._busy[pipe] = number

    def _serve(self, pipe: Connection) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # With no copy of the parent's ends left open, the pipe closes if the parent is killed, and this process ends.
        for inherited in self._idle:
            inherited.close()
        try:
            while True:
                job = pipe.recv()
                try:
                    result: Result | Exception = self._run(job)
                except Exception as error:
                    result = error
                pipe.send(result)
        except (EOFError, OSError):
            return
