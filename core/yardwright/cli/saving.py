"""Writing files so that nothing is lost: neither what was there, nor what was to be written."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from yardwright.base.errors import Fault, InputError, system_cause
from yardwright.base.language import say


def check_writable(path: Path) -> None:
    folder = Path(os.path.realpath(path)).parent
    if path.is_dir():
        raise InputError(Fault(str(path), "", say("this is a folder; name a file")))
    if not path.exists() and not folder.is_dir():
        raise InputError(Fault(str(path), "", say("there is no folder `{}`", str(path.parent))))
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise InputError(Fault(str(path), "", say("you may not write there")))


def write_whole(path: Path, content: bytes) -> None:
    """Write the file completely, or leave what was there."""
    if path.exists() and not path.is_file():  # A device or a named pipe must not be replaced.
        check_writable(path)
        with _naming(path):
            path.write_bytes(content)
    else:
        write_together({path: content})


def write_together(files: Mapping[Path, bytes], folder: Path | None = None) -> None:
    """Write every file completely, or leave them all as they were. `folder` is made for them if it is not there."""
    homes = [folder, *(file.parent for file in files if file.is_relative_to(folder))] if folder else []
    missing = {path for home in homes for path in (home, *home.parents) if not path.exists()}
    made = sorted(missing, key=lambda path: -len(path.parts))
    try:
        for path in reversed(made):
            path.mkdir(exist_ok=True)
        _replace_all(files)
    except BaseException:
        for path in made:
            with suppress(OSError):
                path.rmdir()
        raise


def _replace_all(files: Mapping[Path, bytes]) -> None:
    real = {path: Path(os.path.realpath(path)) for path in files}
    drafts = {path: _hidden_beside(real[path]) for path in files}
    # Nothing can fail after the last file is replaced, so that one needs no copy.
    copies = {path: _hidden_beside(real[path]) for path in list(files)[:-1] if path.exists()}
    replaced: list[Path] = []
    try:
        for path, content in files.items():
            check_writable(path)
            with _naming(path):
                _write_new(drafts[path], content, like=real[path])
                if path in copies:
                    shutil.copy2(real[path], copies[path])
        for path in files:
            with _naming(path):
                drafts[path].replace(real[path])
            replaced.append(path)
    except BaseException:
        # These copies are not cleared away below, so one that cannot be put back is still there.
        for path, copy in [(path, copies.pop(path, None)) for path in replaced]:
            if copy:
                copy.replace(real[path])
            else:
                real[path].unlink()
        raise
    finally:
        for spare in (*drafts.values(), *copies.values()):
            with suppress(OSError):
                spare.unlink()


def write_somewhere(path: Path, content: bytes) -> None:
    """As `write_whole`, for a result that took work. If that fails, the error says where it was saved instead."""
    try:
        with _naming(path):
            write_whole(path, content)
    except InputError as error:
        for other in _stand_ins(path):
            with suppress(OSError):
                _write_new(other, content, like=path)
                cause = say("the result is saved as {} instead", str(other))
                raise InputError(*error.faults, Fault("", "", cause)) from None
        raise


def _stand_ins(path: Path) -> Iterator[Path]:
    """A free name beside the file, then in the working folder, then among the system's temporary files."""
    from tempfile import gettempdir

    for folder in (path.parent, Path(), Path(gettempdir())):
        names = (folder / f"{path.stem}-{number}{path.suffix}" for number in range(2, 1000))
        if free := next((name for name in names if not os.path.lexists(name)), None):
            yield free


def _hidden_beside(path: Path) -> Path:
    return path.with_name(f".yardwright-{os.urandom(6).hex()}.part")


def _write_new(path: Path, content: bytes, like: Path) -> None:
    """A new file, which only those may read who may read `like`."""
    file = path.open("xb")
    try:
        with file:
            if os.path.isfile(like):  # noqa: PTH113 (`Path` raises for a folder that may not be entered)
                shutil.copymode(like, path)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        path.unlink()
        raise


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = say("could not be written: {}", system_cause(error))
        if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113
            cause = say("could not be replaced; if it is open in Excel or another program, close it there")
        raise InputError(Fault(str(path), "", cause)) from None
