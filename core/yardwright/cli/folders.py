"""Writing a new folder of files, with nothing overwritten."""

from collections.abc import Mapping
from pathlib import Path

from yardwright.base.errors import Fault, InputError
from yardwright.base.language import say


def check_new(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(Fault(str(folder), "", say("it is already there; name a new or empty folder")))


def write_folder(files: Mapping[str, str], folder: Path) -> None:
    """All of the files, or none."""
    written = []
    try:
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("x", encoding="utf-8", newline="") as file:
                written.append(folder / name)
                file.write(text)
    except BaseException:
        for path in written:
            path.unlink()
        raise
