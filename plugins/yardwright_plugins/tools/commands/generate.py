"""`yardwright generate`."""

from pathlib import Path

import click

from yardwright import Fault, InputError, plain
from yardwright.provisional.commands import write_whole


@click.command(
    "generate", short_help="Invent a yard of any size, from a seed.", context_settings={"show_default": True}
)
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--tracks", type=click.IntRange(3, 2000), default=27, help="Tracks of all functions.")
@click.option("--wagons", type=click.IntRange(1, 20_000), show_default="2.5 a track", help="Wagons in the yard.")
@click.option("--orders", type=click.IntRange(0), show_default="1 to 10 wagons", help="Trains to form and send.")
@click.option("--placements", type=click.IntRange(0), default=0, help="Wagons bound for another track, by `to`.")
@click.option("--seed", type=click.IntRange(0), default=1, help="The same seed and sizes give the same yard.")
@click.option("--count", type=click.IntRange(1), default=1, help="Make this many, in subfolders named by their seeds.")
def command(
    folder: Path, tracks: int, wagons: int | None, orders: int | None, placements: int, seed: int, count: int
) -> None:
    """Invent a works yard of any size, in a new or empty FOLDER."""
    from yardwright_plugins.tools.benchmark.generator import Generator

    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(Fault(str(folder), "", "it is already there; name a new or empty folder"))
    wagons = wagons or tracks * 5 // 2
    orders = max(0, wagons - placements + 9) // 10 if orders is None else orders
    try:
        cases = {
            each: Generator(tracks, wagons, orders, placements, each).files() for each in range(seed, seed + count)
        }
    except ValueError as error:
        raise InputError(Fault("", "", f"{error}; ask for fewer, or for a larger yard")) from None
    for each, files in cases.items():
        home = folder / str(each) if count > 1 else folder
        home.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            write_whole(home / name, text.encode())
        click.echo(f"{plain(str(home))}: {tracks} tracks, {wagons} wagons, {orders} orders, {placements} placements")
