"""`yardwright import`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import click

from yardwright.base.errors import Fault, InputError, PluginError
from yardwright.base.formats import Imported, ImportedMap, Importer, MapImporter, MapRequest
from yardwright.base.language import say
from yardwright.base.report import Report, Table
from yardwright.cli.common import lang_option, progress_bar, show, warn
from yardwright.cli.folders import check_new, write_folder
from yardwright.cli.saving import write_together

if TYPE_CHECKING:
    from yardwright.base.planner import Case

LARGE_BYTES = 50_000_000


class _Degrees(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """One point or a box's two corners, each as a longitude and a latitude."""

    def __init__(self, name: str) -> None:
        self.name = name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> tuple[float, ...]:
        try:
            numbers = tuple(map(float, value.replace("，", ",").split(",")))
        except ValueError:
            numbers = ()
        if len(numbers) != len(self.name.split(",")):
            self.fail(say("write {}, in degrees with a decimal point", self.name), param, ctx)
        if not all(abs(number) <= (90 if i % 2 else 180) for i, number in enumerate(numbers)):
            self.fail(say("a longitude is from -180 to 180, and comes before a latitude, from -90 to 90"), param, ctx)
        if any(low >= high for low, high in zip(numbers, numbers[2:], strict=False)):
            self.fail(say("WEST must be less than EAST, and SOUTH less than NORTH"), param, ctx)
        return numbers


@click.command("import", short_help="Turn a map or another program's files into a case folder.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--out", metavar="FOLDER", required=True, type=click.Path(path_type=Path), help="A new or empty folder.")
@click.option("--bbox", type=_Degrees("WEST,SOUTH,EAST,NORTH"), help="Read only this part of a map.")
@click.option(
    "--around", type=_Degrees("LON,LAT"), help="Take a map's yard nearest this point.  [default: the largest]"
)
@lang_option
def command(files: Sequence[Path], out: Path, bbox: Any, around: Any, lang: str) -> None:
    """Turn a map or another program's files into a case folder, and list what was guessed or not carried over.

    A map may be imported again into the same folder, which keeps your changes. Nothing else is overwritten, and
    nothing is written unless the new case loads.
    """
    earlier = out if out.is_dir() and any(out.iterdir()) else None
    if not earlier:
        check_new(out)
    if (size := sum(file.stat().st_size for file in files)) > LARGE_BYTES:
        click.echo(say("Reading {} MB, which may take some minutes.", size // 1_000_000), err=True)
    with progress_bar("Reading") as progress:
        name, importer, imported = _convert(files, MapRequest(bbox, around, earlier, progress))
    _check_inside(name, imported.files)
    warnings, written = (_write_over if earlier else _write_new)(name, importer, imported.files, out)
    for warning in warnings:
        warn(warning)
    facts = [(say("Format"), name), (say("Files"), ", ".join(written))]
    tables = [Table("left-out", say("Left out"), [say("Not carried over")], [[line] for line in imported.left_out])]
    if isinstance(imported, ImportedMap):
        facts += imported.facts
        tables = [*imported.tables, *(tables if imported.left_out else ())]
    show(Report(say("Imported into {}", str(out)), facts, tables))


def _convert(files: Sequence[Path], request: MapRequest) -> tuple[str, Importer, Imported]:
    """Importers of maps are asked last, so that they take over no file from a site's own importer."""
    from yardwright.host.registry import installed

    importers, refusal = dict(installed().importers), None
    maps = {name: importer for name, importer in importers.items() if isinstance(importer, MapImporter)}
    if not (request.bbox or request.around or request.earlier):
        try:
            for name, importer in importers.items():
                if name not in maps and (imported := importer.convert(files)) is not None:
                    return name, importer, imported
        except InputError as error:  # It may be only that a map is too large for it to look at.
            refusal = error
    for name, map_importer in maps.items():
        if (imported := map_importer.convert_map(files, request)) is not None:
            return name, map_importer, imported
    if request.earlier:
        check_new(request.earlier)
    cause = say("not in a format that can be imported ({})", ", ".join(importers) or say("no importer is installed"))
    if request.bbox or request.around:
        cause = say("not a map, and `--bbox` and `--around` are only for maps")
    raise refusal or InputError(Fault(", ".join(map(str, files)), "", cause))


def _check_inside(name: str, files: dict[str, str]) -> None:
    if strays := [file for file in files if Path(file).is_absolute() or ".." in Path(file).parts]:
        raise PluginError(f"the importer `{name}` would write outside the folder: {', '.join(strays)}")


def _write_new(name: str, importer: Importer, files: dict[str, str], out: Path) -> tuple[list[str], list[str]]:
    """Returns the case's warnings and the files' names."""
    with TemporaryDirectory() as trial:
        write_folder(files, Path(trial))
        case, warnings = _try_loading(Path(trial))
        files = files | _pictures(name, importer, case)
    write_folder(files, out)
    return warnings, list(files)


def _write_over(name: str, importer: Importer, files: dict[str, str], out: Path) -> tuple[list[str], list[str]]:
    """The user's station may name files anywhere, so it is tried where it stands, and put back if that fails."""
    before = {out / file: (out / file).read_bytes() for file in files if (out / file).is_file()}
    write_together({out / file: text.encode() for file, text in files.items()})
    try:
        case, warnings = _try_loading(out)
        pictures = _pictures(name, importer, case)
        write_together({out / file: text.encode() for file, text in pictures.items()})
    except BaseException:
        write_together(before)
        for path in {out / file for file in files} - before.keys():
            path.unlink()
        raise
    return warnings, [*files, *pictures]


def _pictures(name: str, importer: Importer, case: "Case") -> dict[str, str]:
    pictures = importer.pictures(case) if isinstance(importer, MapImporter) else {}
    _check_inside(name, pictures)
    return pictures


def _try_loading(folder: Path) -> tuple["Case", list[str]]:
    """The case and its warnings. Neither they nor its faults name the folder, which may be one for the trial."""
    from yardwright.app import api

    folder = folder.absolute()

    def local(text: str) -> str:
        return text.replace(f"{folder}{os.sep}", "")

    try:
        case = api.load(folder)
    except InputError as error:
        faults = (replace(fault, file=local(fault.file), cause=local(fault.cause)) for fault in error.faults)
        raise InputError(
            Fault("", "", say("nothing was written, since the imported case cannot work:")), *faults
        ) from None
    return case, [local(warning) for warning in case.warnings]
