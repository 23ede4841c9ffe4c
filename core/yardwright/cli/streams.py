"""What goes to standard error, and how each kind of failure ends the command."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from io import BufferedWriter, FileIO, TextIOWrapper
from traceback import walk_stack, walk_tb
from typing import Any, TextIO

import click

from yardwright.base.language import say
from yardwright.cli.culprits import culprit

SHORT, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def prepare_streams() -> None:
    """Neither a closed stream nor a name that the terminal cannot show may stop the run.

    Windows gives a file or a pipe its old code page. Where that has no Chinese, they get UTF-8 instead.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", errors="ignore"))
        elif hasattr(stream, "reconfigure"):
            if isinstance(stream.buffer, FileIO):
                # Under PYTHONUNBUFFERED, a write that the disk takes only part of would pass for a whole one.
                whole = BufferedWriter(FileIO(stream.fileno(), "w", closefd=False))
                setattr(sys, name, stream := TextIOWrapper(whole, stream.encoding, line_buffering=True))
            legacy = not stream.isatty() and b"?" in "调车".encode(stream.encoding, "replace")
            stream.reconfigure(encoding="utf-8" if legacy else None, errors="backslashreplace")


class _ResultOnly:
    """Standard output for a command's own writing. For a rule or any other plugin, it is standard error."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        by_plugin = name in ("write", "writelines", "buffer") and culprit(f for f, _ in walk_stack(sys._getframe()))
        return getattr(sys.stderr if by_plugin else self._stream, name)


@contextmanager
def plugins_print_aside() -> Iterator[None]:
    """Keep what plugins print out of the result, however they are called, and in forked processes too."""
    stream: Any = _ResultOnly(sys.stdout)
    with redirect_stdout(stream):
        yield


def warn(message: str) -> None:
    _say(say("warning:"), "yellow", message)


def complain(message: str) -> None:
    _say(say("error:"), "red", message)


def _say(word: str, colour: str, message: str) -> None:
    from yardwright.base.cells import plain

    label = word if os.environ.get("NO_COLOR") else click.style(word, fg=colour, bold=True)
    click.echo(label + " " + "\n  ".join(map(plain, message.split("\n"))), err=True)


@contextmanager
def guarded() -> Iterator[None]:
    """Turn each failure into a message and an exit status. YARDWRIGHT_DEBUG=1 keeps the traceback."""
    try:
        try:
            yield
        except SystemExit as error:
            if who := _culprit(error):
                from yardwright.base.errors import PluginError, describe

                raise PluginError(f"{who} failed: {describe(error)}") from error
            raise
        finally:
            sys.stdout.flush()
    except (click.ClickException, click.exceptions.Exit, click.Abort):
        raise
    except KeyboardInterrupt:
        raise SystemExit(INTERRUPTED) from None
    except BrokenPipeError:
        _discard_output()
        raise SystemExit(PIPE_CLOSED) from None
    except Exception as error:
        if os.environ.get("YARDWRIGHT_DEBUG"):
            raise
        raise SystemExit(_tell(error)) from None


def _discard_output() -> None:
    """Python flushes standard output as it exits, and would fail there a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _tell(error: Exception) -> int:
    from yardwright.base.errors import IllegalPlan, InputError, NoPlan, PluginError, system_cause

    if isinstance(error, InputError):
        for fault in error.faults:
            complain(str(fault))
    elif isinstance(error, PluginError | IllegalPlan):
        complain(str(error))
    elif isinstance(error, OSError) and not _culprit(error):
        complain(say(": ").join([str(error.filename or say("the output")), system_cause(error)]))
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
    else:
        who = _culprit(error) or "Yardwright itself"
        complain(f"{who} failed: {type(error).__name__}: {error}\nSet YARDWRIGHT_DEBUG=1 to see where.")
    return SHORT if isinstance(error, IllegalPlan | NoPlan) else BAD_INPUT


def _culprit(error: BaseException) -> str:
    """The innermost plugin that was running when this was raised."""
    return culprit(frame for frame, _ in reversed(list(walk_tb(error.__traceback__))))
