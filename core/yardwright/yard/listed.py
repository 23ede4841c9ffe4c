"""The shape of a plan's JSON."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

from yardwright.base.language import say


class Listed(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False)


class ListedReversal(Listed):
    at: str
    into: tuple[str, ...] | None = None


class ListedStep(Listed):
    """A step may leave out whatever follows from the rest, and give a `count` for its `wagons`."""

    do: Literal["pick", "drop", "complete", "service", "arrive", "run"]
    track: str = ""
    order: str = ""
    engine: str | None = None
    service: str = ""
    train: str = ""
    end: Literal["left", "right"] | None = None
    route: tuple[str, ...] | None = None
    reversals: tuple[ListedReversal, ...] | None = None
    wagons: list[str] | None = None
    count: int | None = None
    start: float | None = None
    finish: float | None = None

    @field_validator("do", "end", mode="before")
    @classmethod
    def _in_any_case(cls, word: Any) -> Any:
        return (word.strip().lower() or None) if isinstance(word, str) else word

    @model_validator(mode="after")
    def _says_enough(self) -> "ListedStep":
        if self.do == "complete" and not self.order:
            raise ValueError(say("a `complete` needs its `order`"))
        if self.do != "complete" and not self.track:
            raise ValueError(say("a `{}` needs its `track`", self.do))
        if self.do == "service" and not (self.service and self.wagons is not None):
            raise ValueError(say("a `service` needs its `service` and its `wagons`"))
        if self.do == "arrive" and not self.train:
            raise ValueError(say("an `arrive` needs its `train`"))
        if self.do in ("pick", "drop") and self.wagons is None and self.count is None:
            raise ValueError(say("a `{}` needs its `wagons`", self.do))
        return self


class ListedAssignment(Listed):
    wagon: str
    order: str
    row: int = 1


class ListedPlan(Listed):
    assigned: list[ListedAssignment] = []
    steps: list[ListedStep]
    status: Literal["optimal", "feasible", "partial"] | None = None
    minutes: float | None = None
    hooks: int | None = None
    unfilled: list[dict[str, Any]] | None = None
    unplaced: list[dict[str, Any]] | None = None
    infer_completes: bool = False
