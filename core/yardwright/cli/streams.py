"""What goes to standard error, and how each kind of failure ends the command."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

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
            legacy = not stream.isatty() and b"?" in "调车".encode(stream.encoding, "replace")
            stream.reconfigure(encoding="utf-8" if legacy else None, errors="backslashreplace")


def warn(message: str) -> None:
    _say("warning", "yellow", message)


def complain(message: str) -> None:
    _say("error", "red", message)


def _say(word: str, colour: str, message: str) -> None:
    from yardwright.base.cells import plain

    label = f"{word}:" if os.environ.get("NO_COLOR") else click.style(f"{word}:", fg=colour, bold=True)
    click.echo(label + " " + "\n  ".join(map(plain, message.split("\n"))), err=True)


@contextmanager
def guarded() -> Iterator[None]:
    """Turn each failure into a message and an exit status. YARDWRIGHT_DEBUG=1 keeps the traceback."""
    try:
        try:
            yield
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
    from yardwright.base.errors import IllegalPlan, InputError, NoPlan, PluginError

    if isinstance(error, InputError):
        for fault in error.faults:
            complain(str(fault))
    elif isinstance(error, PluginError | IllegalPlan):
        complain(str(error))
    elif isinstance(error, OSError) and not _culprit(error):
        complain(f"{error.filename or 'the output'}: {error.strerror or error}")
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
    else:
        who = _culprit(error) or "Yardwright itself"
        complain(f"{who} failed: {type(error).__name__}: {error}\nSet YARDWRIGHT_DEBUG=1 to see where.")
    return SHORT if isinstance(error, IllegalPlan | NoPlan) else BAD_INPUT


def _culprit(error: Exception) -> str:
    """The innermost plugin that was running when this was raised."""
    from traceback import walk_tb

    from yardwright.base.formats import Importer, Reader, Writer
    from yardwright.base.planner import Planner
    from yardwright.host.component import BaseRule, BaseStrategy, Component

    roles: dict[type, str] = {BaseRule: "rule", BaseStrategy: "strategy", Component: "plugin", Planner: "planner"}
    roles |= {Reader: "reader", Writer: "writer", Importer: "importer"}
    for frame, _ in reversed(list(walk_tb(error.__traceback__))):
        owner = frame.f_locals.get("self")
        for base, role in roles.items():
            if isinstance(owner, base):
                name = next(filter(None, (getattr(owner, key, "") for key in ("label", "name", "kind"))), "?")
                return f"the {role} `{name}` ({type(owner).__module__})"
    return ""
