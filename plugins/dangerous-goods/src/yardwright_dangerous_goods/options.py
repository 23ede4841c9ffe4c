"""The options that this pack's rules share."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from yardwright import KnownCommodity, Wagons
from yardwright_dangerous_goods.placards import known

Placard = Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(known)]

PlacardsOption = Annotated[
    dict[KnownCommodity, tuple[Placard, ...]],
    Field(description="Each commodity's placards, for wagons whose `placard` is blank. Uncleaned wagons keep them."),
]
KindsOption = Annotated[
    tuple[Literal["delivery", "return", "train", "form", "load", "unload"], ...],
    Field(description="The kinds of order that make a train."),
]
EngineOption = Annotated[
    Literal["head", "tail"], Field(description="The end of a finished train to which its engine is coupled.")
]


def from_engine(train: Wagons, engine_at: str) -> Wagons:
    return train if engine_at == "head" else train[::-1]
