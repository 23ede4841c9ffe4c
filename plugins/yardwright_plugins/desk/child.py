"""A child process of the service: `python -m yardwright_plugins.desk.child LOG NICENESS`.

It reads calls from standard input and answers on standard output, each as a pickle after its length. It ends when the
service does, even if that is killed and a plugin hangs.
"""

import os
import pickle
import select
import shutil
import signal
import sys
import tempfile
import threading
from contextlib import suppress
from time import monotonic
from typing import Any, BinaryIO

LENGTH_BYTES = 8
TELL_EVERY = 0.25
HAS_KEEPER = sys.platform == "linux"


def framed(message: object) -> bytes:
    content = pickle.dumps(message)
    return len(content).to_bytes(LENGTH_BYTES) + content


def kill_tree(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        for process in [*psutil.Process(pid).children(recursive=True), psutil.Process(pid)]:
            with suppress(psutil.Error):
                process.kill()


def _fork_under_keeper(scratch: str) -> None:
    """Returns in a new process. This one stays, and ends that and its search's workers once the input is closed.

    A thread could not do it: a search forks its workers only where there is none, and a plugin may never yield to it.
    """
    if not (worker := os.fork()):
        os.setpgid(0, 0)
        return
    with suppress(OSError):
        os.setpgid(worker, worker)
    # A service manager signals every process, and this one has still to clear up.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    hang_up = select.poll()
    hang_up.register(0, select.POLLHUP)
    while not hang_up.poll(100) and not os.waitid(os.P_PID, worker, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        pass
    with suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
    os.waitpid(worker, 0)
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)


def _end_with_service(scratch: str) -> None:
    import psutil

    psutil.Process(os.getppid()).wait()
    shutil.rmtree(scratch, ignore_errors=True)
    kill_tree(os.getpid())


class _Line:
    """The pipes to the service. Plugins get neither, so what they print cannot be taken for an answer."""

    def __init__(self) -> None:
        self.calls: BinaryIO = os.fdopen(os.dup(0), "rb")
        self.answers: BinaryIO = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._told = 0.0

    def receive(self) -> Any:
        return pickle.loads(self.calls.read(int.from_bytes(self.calls.read(LENGTH_BYTES))))

    def send(self, kind: str, value: object) -> None:
        self.answers.write(framed((kind, value)))
        self.answers.flush()

    def progress(self, progress: Any) -> bool:
        """The service answers whether to stop."""
        if monotonic() < self._told + TELL_EVERY:
            return False
        self._told = monotonic()
        self.send("progress", {"done": round(progress.done, 3), "figures": dict(progress.figures)})
        return bool(self.receive())


def _serve(path: str, line: _Line) -> None:
    from yardwright import language
    from yardwright.provisional.host import installed
    from yardwright_plugins.desk.refusals import refusal_for
    from yardwright_plugins.log.log import Log

    log = None
    while True:
        function, arguments, lang, is_watched = line.receive()
        with language(lang):
            try:
                installed()  # It brings the plugins' translations.
                log = log or Log(path)
                answer = "result", function(log, *arguments, *[line.progress] * is_watched)
            except Exception as error:
                answer = "refused", refusal_for(error)
        line.send(*answer)


def main(path: str, niceness: str) -> None:
    tempfile.tempdir = scratch = tempfile.mkdtemp(prefix="yardwright-")
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if HAS_KEEPER:
        _fork_under_keeper(scratch)
    else:
        threading.Thread(target=_end_with_service, args=(scratch,), daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(int(niceness))
    with suppress(EOFError, BrokenPipeError):
        _serve(path, _Line())


if __name__ == "__main__":
    main(*sys.argv[1:])
