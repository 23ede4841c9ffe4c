"""Invents stages of any size, for benchmarks: `python -m yardwright_plugins.stage.generator FOLDER`."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from random import Random

import click

_DIRECTIONS = ("A|B", "C|D", "E|F", "G|H")
_BLOCKS = "ABCDEFGH"
_FULL, _LEAST = 45, 43
_HEADWAY = 17
"""Mean minutes between trains for each engine. A job takes 15, so the engines are nearly always busy."""
_TRANSIT = 100


def generate(trains: int, engines: int, seed: int) -> dict[str, str]:
    """A case folder's files, with this many trains each way and this many engines for each work."""
    random, span = Random(f"{trains} {seed}"), _HEADWAY * trains // engines
    station = (
        "format: 1",
        "kind: stage",
        f"name: Invented stage, {trains} trains each way, seed {seed}",
        'start: "06:00"',
        f"end: {span + _TRANSIT - 30}",
        "minutes: {arrival_inspection: 30, break_up: 15, make_up: 15, departure_inspection: 30}",
        f"engines: {{break_up: {engines}, make_up: {engines}}}",
        f"blocks: [{', '.join(_BLOCKS)}]",
    )
    files = {
        "station.yaml": station,
        "arrivals.csv": tuple(_arrivals(random, trains, span)),
        "departures.csv": tuple(_departures(random, trains, span)),
    }
    return {name: "\n".join(lines) + "\n" for name, lines in files.items()}


def _arrivals(random: Random, trains: int, span: int) -> Iterator[str]:
    yield "train,time,block,wagons,break_up"
    yield from (f",,{block},{random.randint(1, 15)}," for block in _BLOCKS)
    for number, time in enumerate(sorted(random.randint(-30, span - 30) for _ in range(trains))):
        blocks, minutes = random.sample(_BLOCKS, random.randint(2, 4)), random.choice((12, 15, 15, 20))
        cuts = [0, *sorted(random.sample(range(1, _FULL), len(blocks) - 1)), _FULL]
        for block, (first, last) in zip(blocks, pairwise(cuts), strict=True):
            yield f"{1001 + 2 * number},{time},{block},{last - first},{minutes}"


def _departures(random: Random, trains: int, span: int) -> Iterator[str]:
    yield "train,time,blocks,min_wagons,max_wagons"
    for number, time in enumerate(sorted(_TRANSIT + random.randint(0, max(0, span - 30)) for _ in range(trains))):
        least = 1 if random.random() < 0.2 else _LEAST
        yield f"{2002 + 2 * number},{time},{random.choice(_DIRECTIONS)},{least},{_FULL}"


@click.command(context_settings={"show_default": True})
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--trains", type=click.IntRange(1, 500), default=12, help="Trains each way.")
@click.option("--engines", type=click.IntRange(1), default=1, help="Engines for each work.")
@click.option("--seed", type=int, default=1, help="The same seed and sizes give the same stage.")
def main(folder: Path, trains: int, engines: int, seed: int) -> None:
    """Invent a stage, in a new or empty FOLDER."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise click.BadParameter("it is not empty", param_hint="FOLDER")
        for name, text in generate(trains, engines, seed).items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise click.BadParameter(str(error), param_hint="FOLDER") from None


if __name__ == "__main__":
    main()
