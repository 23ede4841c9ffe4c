"""Where a study's plans are made: in processes on this machine, or on a Dask cluster."""

import multiprocessing
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Generator, Sequence
from functools import partial
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import Any

from yardwright import Fault, InputError, say
from yardwright_plugins.studies.tasks import Outcome, Task, planned

TRIES = 3
"""How often a task is started before its shift is blamed for its workers' deaths."""
IN_FLIGHT = 2000
WAIT_SECONDS = 15
Outcomes = Generator[tuple[Task, Outcome], None, None]


def _child(task: Task, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The study ends its workers itself.
    pipe.send(planned(task))


def on_this_machine(tasks: Sequence[Task], cores: int) -> Outcomes:
    """Each task has a process of its own, so that a plugin that crashes takes no other with it."""
    can_fork = "fork" in multiprocessing.get_all_start_methods() and threading.active_count() == 1
    context: Any = multiprocessing.get_context("fork" if can_fork and sys.platform == "linux" else "spawn")
    waiting, busy, tries = deque(enumerate(tasks)), dict[Any, tuple[int, Any]](), Counter[int]()
    try:
        while waiting or busy:
            while waiting and len(busy) < cores:
                (number, task), (ours, theirs) = waiting.popleft(), context.Pipe(duplex=False)
                process = context.Process(target=_child, args=(task, theirs), daemon=True)
                process.start()
                theirs.close()
                busy[ours], tries[number] = (number, process), tries[number] + 1
            pipe: Any
            for pipe in wait(list(busy)):
                (number, process), outcome = busy.pop(pipe), _received(pipe)
                process.join()
                if outcome is None and tries[number] < TRIES:
                    waiting.append((number, tasks[number]))
                else:
                    yield tasks[number], outcome or Outcome(error=say("its process died each time that it was tried"))
    finally:
        for _, process in busy.values():
            process.kill()
            process.join()


def _received(pipe: Connection) -> Outcome | None:
    with pipe:
        try:
            outcome: Outcome = pipe.recv()
        except (EOFError, OSError):
            return None
    return outcome


def on_a_cluster(tasks: Sequence[Task], address: str) -> Outcomes:
    """Dask starts a task again if its worker dies. The workers need share no disk with this machine."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            Fault("", "--scheduler", say("this needs Dask; install Yardwright with its extra `dask`"))
        ) from None
    try:
        client: Any = Client(address, timeout=WAIT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(Fault("", "--scheduler", say("no scheduler answers at {}: {}", address, str(error)))) from None
    with client:
        _check_workers(client, tuple(dict.fromkeys(need for task in tasks for need in task.needs)))
        waiting, sent = iter(tasks), dict[Any, Task]()
        running: Any = as_completed(loop=client.loop)  # type: ignore[no-untyped-call]

        def send(count: int) -> None:
            for task in islice(waiting, count):
                # Dask would look inside a tuple for tasks of its own.
                sent[future := client.submit(partial(planned, task), key=f"plan-{task.digest()}")] = task
                running.add(future)

        send(IN_FLIGHT)
        for future in running:
            if future.status == "cancelled":
                raise InputError(
                    Fault("", "--scheduler", say("the scheduler has gone; start the study again to go on"))
                )
            raised = future.exception()
            outcome = Outcome(error=f"{type(raised).__name__}: {raised}") if raised else future.result()
            if outcome.refused:
                raise _refusal(say("a worker"), outcome.error)
            yield sent.pop(future), outcome
            future.release()
            send(1)


def _check_workers(client: Any, needs: tuple[tuple[str, str], ...]) -> None:
    def differences() -> str:
        """It is sent whole, since a worker may not have this module."""
        try:
            from yardwright_plugins.studies.tasks import mismatches
        except ImportError:
            return "no Yardwright that makes studies"
        return "; ".join(f"{pack} {there}, not {needed}" for pack, there, needed in mismatches(needs))

    try:
        client.wait_for_workers(1, timeout=WAIT_SECONDS)
    except TimeoutError:
        raise InputError(Fault("", "--scheduler", say("the scheduler has no workers"))) from None
    for worker, wrong in client.run(differences).items():
        if wrong:
            raise _refusal(say("the worker {}", worker), wrong)


def _refusal(who: str, wrong: str) -> InputError:
    return InputError(Fault("", "--scheduler", say("{} has {}; give every worker the same versions", who, wrong)))
