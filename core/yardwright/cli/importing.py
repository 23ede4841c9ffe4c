"""`yardwright import`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from yardwright.base.errors import Fault, InputError, PluginError
from yardwright.base.formats import Imported
from yardwright.base.language import say
from yardwright.base.report import Report, Table
from yardwright.cli.common import lang_option, show, warn
from yardwright.cli.folders import check_new, write_folder


@click.command("import", short_help="Turn another program's files into a case folder.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--out", metavar="FOLDER", required=True, type=click.Path(path_type=Path), help="A new or empty folder.")
@lang_option
def command(files: Sequence[Path], out: Path, lang: str) -> None:
    """Turn another program's files into a case folder, and list what was not carried over.

    Nothing is overwritten, and nothing is written unless the new case loads.
    """
    check_new(out)
    name, imported = _convert(files)
    with TemporaryDirectory() as trial:
        write_folder(imported.files, Path(trial))
        warnings = _try_loading(Path(trial))
    write_folder(imported.files, out)
    for warning in warnings:
        warn(warning)
    left_out = Table("left-out", say("Left out"), [say("Not carried over")], [[line] for line in imported.left_out])
    show(
        Report(
            say("Imported into {}", str(out)),
            [(say("Format"), name), (say("Files"), ", ".join(imported.files))],
            [left_out],
        )
    )


def _convert(files: Sequence[Path]) -> tuple[str, Imported]:
    from yardwright.host.registry import installed

    importers = installed().importers
    for name, importer in importers.items():
        if (imported := importer.convert(files)) is not None:
            if strays := [file for file in imported.files if Path(file).is_absolute() or ".." in Path(file).parts]:
                raise PluginError(f"the importer `{name}` would write outside the folder: {', '.join(strays)}")
            return name, imported
    cause = say("not in a format that can be imported ({})", ", ".join(importers) or say("no importer is installed"))
    raise InputError(Fault(", ".join(map(str, files)), "", cause))


def _try_loading(folder: Path) -> list[str]:
    """The case's warnings. Neither they nor its faults name the folder, which the user never sees."""
    from yardwright.app import api

    def local(text: str) -> str:
        return text.replace(f"{folder}{os.sep}", "")

    try:
        return [local(warning) for warning in api.load(folder).warnings]
    except InputError as error:
        faults = (replace(fault, file=local(fault.file), cause=local(fault.cause)) for fault in error.faults)
        raise InputError(
            Fault("", "", say("nothing was written, since the imported case cannot work:")), *faults
        ) from None
