"""`yardwright new-station`."""

import shlex
from pathlib import Path

import click

from yardwright import plain, say
from yardwright.provisional.commands import check_new, write_folder
from yardwright_plugins.tools.commands.new import station_files


@click.command("new-station", short_help="Write a commented station to start from.")
@click.argument("folder", type=click.Path(path_type=Path), default="station")
def command(folder: Path) -> None:
    """Write a small works yard into a new FOLDER. It plans as it stands, and its comments say what to change."""
    check_new(folder)
    files = station_files(plain(folder.resolve().name))
    write_folder(files, folder)
    click.echo(plain(say("Wrote {} in {}. Next:", ", ".join(files), str(folder))))
    click.echo(plain(f"  yardwright plan {shlex.quote(str(folder))}"))
