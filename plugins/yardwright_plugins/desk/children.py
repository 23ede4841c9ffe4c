"""The service's child processes. A plugin that crashes or hangs in one fails that call, and the next gets a new one."""

import asyncio
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

from yardwright import say
from yardwright.provisional.files import current_language
from yardwright_plugins.desk import child
from yardwright_plugins.desk.refusals import Refused

T = TypeVar("T")
Watcher = Callable[[dict[str, Any]], bool]
"""It is given a search's progress, and says whether to stop."""
MOST_CALLS, MOST_JOBS = 500, 4
LONGEST_SEARCH = 600
"""Seconds, after which a search is stopped with its best plan."""
SECONDS_TO_STOP = 10


class Child:
    """Runs one function at a time, on the log. `patience` is for how many seconds it may be silent."""

    def __init__(self, log: Path, patience: float, niceness: int = 0) -> None:
        self.log, self.patience, self.niceness = log, patience, niceness
        self._process: asyncio.subprocess.Process | None = None
        self._turn, self._waiting = asyncio.Lock(), 0

    async def call(self, function: Callable[..., T], *arguments: object, watcher: Watcher | None = None) -> T:
        """With a `watcher`, the function gets a last argument: the `progress` for its search. Raises `Refused`."""
        if self._waiting >= MOST_CALLS:
            raise Refused(503, say("the service is too busy; try again"))
        self._waiting += 1
        try:
            async with self._turn:
                kind, value = await self._ask((function, arguments, current_language(), bool(watcher)), watcher)
        finally:
            self._waiting -= 1
        if kind == "refused":
            raise value
        result: T = value
        return result

    async def _ask(self, message: object, watcher: Watcher | None) -> tuple[str, Any]:
        # A new process has first to load the station, which is no plugin's delay.
        is_new = self._process is None or self._process.returncode is not None
        patience = max(self.patience, 30) if is_new else self.patience
        try:
            process = self._process = await self._started() if is_new or not self._process else self._process
            assert process.stdin and process.stdout
            while True:
                async with asyncio.timeout(patience):
                    process.stdin.write(child.framed(message))
                    size = int.from_bytes(await process.stdout.readexactly(child.LENGTH_BYTES))
                    kind, value = pickle.loads(await process.stdout.readexactly(size))
                if kind != "progress" or not watcher:
                    return kind, value
                message, patience = watcher(value), self.patience
        except TimeoutError:
            await self.end()
            phrase = "no answer came for {} seconds, so the work was stopped; a plugin of the station may hang"
            raise Refused(502, say(phrase, patience)) from None
        except (EOFError, OSError):
            await self.end()
            raise Refused(502, say("the process that did the work died; a plugin of the station may crash")) from None
        except asyncio.CancelledError:
            await self.end()  # Its answer would be taken for that of the next call.
            raise

    async def _started(self) -> asyncio.subprocess.Process:
        words = [sys.executable, "-P", "-m", child.__name__, str(self.log), str(self.niceness)]
        pipe = asyncio.subprocess.PIPE
        return await asyncio.create_subprocess_exec(*words, stdin=pipe, stdout=pipe, start_new_session=True)

    async def end(self) -> None:
        process, self._process = self._process, None
        if process and process.stdin:
            if not process.stdin.is_closing():
                process.stdin.transport.abort()
            if not child.HAS_KEEPER:
                child.kill_tree(process.pid)
            with suppress(TimeoutError):
                await asyncio.wait_for(process.wait(), 2)


class Jobs:
    """Searches, one at a time. Each has a process of its own, which gives way to those that serve reports."""

    def __init__(self, log: Path, patience: float, changed: Callable[[], None]) -> None:
        self.log, self.patience, self._changed = log, patience, changed
        self.running: dict[str, Any] | None = None
        """What the one that runs is for, and how far it has come."""
        self._turn, self._waiting, self._began = asyncio.Lock(), 0, 0.0
        self._deadline: asyncio.Timeout | None = None

    async def run(self, name: str, function: Callable[..., T], *arguments: object) -> T:
        if self._waiting >= MOST_JOBS:
            raise Refused(429, say("{} searches are running or waiting; try again when one has ended", MOST_JOBS))
        self._waiting += 1
        try:
            async with self._turn:
                return await self._run(name, function, arguments)
        finally:
            self._waiting -= 1

    async def _run(self, name: str, function: Callable[..., T], arguments: tuple[object, ...]) -> T:
        process, self._began = Child(self.log, self.patience, niceness=5), monotonic()
        self._show({"name": name, "done": 0, "figures": {}, "stopping": False})
        try:
            async with asyncio.timeout(None) as self._deadline:
                return await process.call(function, *arguments, watcher=self._watch)
        except TimeoutError:
            raise Refused(409, say("the search was stopped before it had a plan")) from None
        finally:
            self._deadline = None
            self._show(None)
            await process.end()

    def _watch(self, progress: dict[str, Any]) -> bool:
        if monotonic() > self._began + LONGEST_SEARCH:
            self.stop()
        self._show(running := (self.running or {}) | progress)
        return bool(running["stopping"])

    def _show(self, running: dict[str, Any] | None) -> None:
        self.running = running
        self._changed()

    def stop(self) -> bool:
        """The search ends with its best plan so far, or is killed if it will not. False if none was running."""
        if self.running and self._deadline and not self.running["stopping"]:
            self._deadline.reschedule(asyncio.get_running_loop().time() + min(SECONDS_TO_STOP, self.patience))
            self._show(self.running | {"stopping": True})
        return self.running is not None
