"""The wagon columns that this pack reads. A cell that is not understood stops the run, or the wagon would look safe."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, Field

from yardwright import Wagon, Wagons

T = TypeVar("T")

PLACARDS = (
    *("1", "1.1", "1.2", "1.3", "1.4", "1.5", "1.6", "2.1", "2.2", "2.3", "3"),
    *("4.1", "4.2", "4.3", "5.1", "5.2", "6.1", "6.2", "7", "8", "9"),
)
FLAGS = {"yes": True, "true": True, "1": True, "是": True, "no": False, "false": False, "0": False, "否": False}


def _known(placard: str) -> str:
    if placard not in PLACARDS:
        raise ValueError(f"`{placard}` is not a placard; use one of {', '.join(PLACARDS)}")
    return placard


Placard = Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(_known)]

PlacardsOption = Annotated[
    dict[str, tuple[Placard, ...]],
    Field(description="Each commodity's placards, for wagons whose `placard` is blank. Uncleaned wagons keep them."),
]
KindsOption = Annotated[
    tuple[Literal["delivery", "return", "form", "load", "unload"], ...],
    Field(description="The kinds of order that make a train."),
]
EngineOption = Annotated[
    Literal["head", "tail"], Field(description="The end of a finished train to which its engine is coupled.")
]


def from_engine(train: Wagons, engine_at: str) -> Wagons:
    return train if engine_at == "head" else train[::-1]


def cell(wagon: Wagon, column: str) -> str:
    """A column's text, however its heading is capitalised or spaced."""
    cells = (text for name, text in wagon.extra.items() if "_".join(name.casefold().split()) == column)
    return next(cells, "").strip()


def placards(wagon: Wagon, by_commodity: Mapping[str, Sequence[str]]) -> frozenset[str]:
    if given := cell(wagon, "placard"):
        return frozenset(_known(placard.strip()) for placard in given.split("|"))
    return frozenset(by_commodity.get(wagon.commodity, ()))


def flag(wagon: Wagon, column: str, blank: bool = False) -> bool:
    given = cell(wagon, column)
    if given and given.casefold() not in FLAGS:
        raise ValueError(f"`{column}` is `yes` or `no`, not `{given}`")
    return FLAGS.get(given.casefold(), blank)


def read_all(wagons: Wagons, read: Callable[[Wagon], T]) -> dict[Wagon, T]:
    """What `read` makes of each wagon. Raises one `ValueError` that names every wagon at fault."""
    found, faults = {}, []
    for wagon in wagons:
        try:
            found[wagon] = read(wagon)
        except ValueError as error:
            faults.append(f"wagon {wagon.number}: {error}")
    if faults:
        raise ValueError(". ".join(faults))
    return found
