"""Starting worker processes, and what runs in them.

A forked worker is ready at once, with the caller's plugins as they are. But forking is safe only on Linux, in a
program with no other thread. Any other worker is spawned: a fresh Python, which is sent its function in a parcel.
"""

import gc
import multiprocessing
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.process import BaseProcess
from types import ModuleType
from typing import Any

from yardwright.base.errors import PluginError, describe

_spawning = threading.Lock()


class CannotStart(Exception):
    """Why there is no worker."""


class Processes:
    """Workers that run one function. Each is known by its pipe, on which it first says that it is ready, or why not."""

    def __init__(self, run: Callable[[Any], object]) -> None:
        self._run = run
        self._running: dict[Any, BaseProcess] = {}

    def start(self, count: int) -> list[Any]:
        try:
            if sys.platform == "linux" and threading.active_count() == 1:
                return [self._launch("fork", _forked, self._run, list(self._running)) for _ in range(count)]
            return self._spawn(count)
        except Exception as error:
            raise CannotStart(describe(error)) from error

    def end(self, pipe: Any) -> None:
        process = self._running.pop(pipe)
        process.kill()
        process.join()
        pipe.close()

    def end_all(self) -> None:
        for process in self._running.values():
            process.kill()
        for pipe in list(self._running):
            self.end(pipe)

    def _spawn(self, count: int) -> list[Any]:
        from yardwright.search.parcel import packed

        if getattr(sys, "frozen", False):
            raise RuntimeError("a frozen program would start itself, not Python")
        parcel = packed(self._run)
        with _unknown_main():
            pipes = [self._launch("spawn", _spawned) for _ in range(count)]
        for pipe in pipes:
            with suppress(OSError):  # The caller learns of its death when it reads the pipe.
                pipe.send_bytes(parcel)
        return pipes

    def _launch(self, method: str, target: Callable[..., None], *arguments: object) -> Any:
        context: Any = multiprocessing.get_context(method)
        ours, theirs = context.Pipe()
        with theirs:
            inherited = (ours,) if method == "fork" else ()
            process = context.Process(target=target, args=(theirs, *arguments, *inherited), daemon=True)
            process.start()
        self._running[ours] = process
        return ours


@contextmanager
def _unknown_main() -> Iterator[None]:
    """A spawned Python first runs the program's script, if it knows of one. With no guard, that would plan again."""
    with _spawning:
        main, method = sys.modules["__main__"], multiprocessing.get_start_method(allow_none=True)
        sys.modules["__main__"] = nameless = ModuleType("__main__")
        vars(nameless).update(vars(main), __file__=None, __spec__=None)
        try:
            yield
        finally:
            sys.modules["__main__"] = main
            # Spawning settles the default method, which is for the program to choose.
            multiprocessing.set_start_method(method, force=True)


def _forked(pipe: Any, run: Callable[[Any], object], others: list[Any], ours: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # With no copy of the parent's ends left open, the pipe closes if the parent is killed, and this process ends.
    for inherited in (*others, ours):
        inherited.close()
    with suppress(EOFError, OSError):
        _serve(pipe, run, "fork")


def _spawned(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr  # Standard output is for the result alone.
    with suppress(EOFError, OSError):
        parcel = pipe.recv_bytes()  # The parent waits for this, so it comes before the slow imports.
        try:
            from yardwright.search.parcel import unpacked

            run = unpacked(parcel)
        except Exception as error:
            pipe.send(CannotStart(describe(error)))
        else:
            _serve(pipe, run, "spawn")


def _serve(pipe: Any, run: Callable[[Any], object], method: str) -> None:
    # This process is ours alone. States form no cycles, and the collector would only walk them again and again.
    gc.freeze()
    gc.set_threshold(200_000, 20, 50)
    pipe.send(method)
    while True:
        job = pipe.recv()
        try:
            result = run(job)
        except Exception as error:
            result = _portable(error)
        pipe.send(result)


def _portable(error: Exception) -> Exception:
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return PluginError(describe(error))
    return error
