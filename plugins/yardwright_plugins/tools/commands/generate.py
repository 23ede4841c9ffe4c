"""`yardwright generate`."""

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from yardwright import Fault, InputError, plain
from yardwright.provisional.commands import write_whole

Case = tuple[dict[str, str], str]
"""Its files, and a line that says how large it is."""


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
@click.option("--shift", is_flag=True, help="A whole shift with arrivals and services, sized by --wagons alone (50).")
@click.option("--engines", type=click.IntRange(1, 20), default=1, help="Engines in the yard.")
def command(folder: Path, seed: int, count: int, shift: bool, **sizes: Any) -> None:
    """Invent a works yard of any size, in a new or empty FOLDER."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(Fault(str(folder), "", "it is already there; name a new or empty folder"))
    cases = {each: (_shift if shift else _yard)(each, **sizes) for each in range(seed, seed + count)}
    for each, (files, summary) in cases.items():
        home = folder / str(each) if count > 1 else folder
        home.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            write_whole(home / name, text.encode())
        click.echo(f"{plain(str(home))}: {summary}")


def _yard(seed: int, tracks: int, wagons: int | None, orders: int | None, placements: int, engines: int) -> Case:
    from yardwright_plugins.tools.benchmark.generator import Generator

    wagons = wagons or tracks * 5 // 2
    orders = max(0, wagons - placements + 9) // 10 if orders is None else orders
    try:
        files = Generator(tracks, wagons, orders, placements, seed, engines).files()
    except ValueError as error:
        raise InputError(Fault("", "", f"{error}; ask for fewer, or for a larger yard")) from None
    return files, f"{tracks} tracks, {wagons} wagons, {orders} orders, {placements} placements"


def _shift(seed: int, wagons: int | None, engines: int, **others: Any) -> Case:
    from yardwright_plugins.tools.benchmark.shift_generator import USUAL_WAGONS, ShiftGenerator

    for name in others:
        if click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT:
            raise click.UsageError(f"--{name} does not go with --shift, whose sizes all follow from --wagons")
    wagons = wagons or USUAL_WAGONS
    try:
        files = ShiftGenerator(wagons, engines, seed).files()
    except ValueError as error:
        raise InputError(Fault("", "--wagons", str(error))) from None
    trains_in, trains_out = (files[name].count("\n") - 1 for name in ("arrivals.csv", "orders.csv"))
    return files, f"{wagons} wagons, {trains_in} trains in, {trains_out} out"
