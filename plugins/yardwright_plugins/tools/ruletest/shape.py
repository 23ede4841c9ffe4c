"""What one rule test may say, apart from its ruleset."""

import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from yardwright import Count, Name, Number, Settings, say

_HOOK = re.compile(r"(?P<track>.+?)(?:\.(?P<end>left|right))?\s*(?P<sign>[-+])\s*(?P<count>[0-9]{1,6})")
_COMPLETE = re.compile(r"complete (?P<order>.+) on (?P<track>.+)")
_ARRIVE = re.compile(r"arrive (?P<train>.+) on (?P<track>.+)")
_RUN = re.compile(r"(?P<track>.+) light")
_SERVICE = re.compile(r"(?P<service>\S+) (?P<wagons>.+) on (?P<track>.+)")


def _step(text: Any) -> dict[str, Any]:
    """A step in short form, as a plan's JSON has it."""
    if isinstance(text, dict) and len(text) == 1:  # YAML reads `north: A+3` so.
        [(engine, work)] = text.items()
        return _step(work) | {"engine": engine}
    if match := _ARRIVE.fullmatch(str(text)):
        return {"do": "arrive", **match.groupdict()}
    if match := _COMPLETE.fullmatch(str(text)):
        return {"do": "complete", **match.groupdict()}
    if match := _RUN.fullmatch(str(text)):
        return {"do": "run", **match.groupdict()}
    if match := _SERVICE.fullmatch(str(text)):
        return {
            "do": "service",
            "service": match["service"],
            "track": match["track"],
            "wagons": match["wagons"].split(),
        }
    if match := _HOOK.fullmatch(str(text)):
        end = {"end": match["end"]} if match["end"] else {}
        do = "pick" if match["sign"] == "+" else "drop"
        return {"do": do, "track": match["track"], "count": int(match["count"]), **end}
    raise ValueError(
        say(
            "a step is like `A+3`, `B.right-2`, `complete D1 on B`, `arrive T1 on A` or `wash 1 2 on C`, not `{}`", text
        )
    )


def _track(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


def _refusal(value: Any) -> Any:
    """Text is part of the reason, except that `true` and `false` mean what they say."""
    words: dict[str, Any] = {"true": {}, "false": None}
    return words.get(value.lower(), {"because": value}) if isinstance(value, str) else value


Steps = list[Annotated[dict[str, Any], BeforeValidator(_step)]]
Rows = list[dict[str, str | list[str] | None]]


class Refused(Settings):
    by: Name = ""
    because: str = ""
    step: Annotated[Count, Field(ge=1)] | None = None


class Completed(Settings):
    track: Name | None = None
    wagons: list[Name] | None = None
    finish: Number | None = None


class Expected(Settings):
    unfilled: list[Name] = []
    unplaced: list[Name] = []
    hooks: Count | None = None
    minutes: Number | None = None
    steps: Steps | None = None
    orders: dict[str, Completed] = {}
    standing: dict[str, list[Name]] = {}


class Spec(Settings):
    tracks: list[Annotated[dict[str, Any], BeforeValidator(_track)]] = Field([{"name": n} for n in "ABC"], min_length=1)
    station: dict[str, Any] = {}
    wagons: Rows = []
    orders: Rows = []
    arrivals: Rows = []
    assigned: dict[str, list[Name]] = {}
    """For an order with services, the wagons that `steps` serve for it."""
    steps: Steps | None = Field(None, min_length=1)
    refused: Annotated[Refused | None, BeforeValidator(_refusal)] = None
    plan: Expected | None = None
    without: dict[str, Expected] = {}
    effort: Annotated[Number, Field(gt=0)] = 0.03

    @model_validator(mode="after")
    def _expects_one_thing(self) -> Self:
        if self.steps is None and self.plan is None:
            raise ValueError(say("a test needs `steps` to replay, or the `plan` to expect"))
        if self.refused and (self.steps is None or self.plan):
            raise ValueError(say("`refused` goes with `steps`, and with no `plan`"))
        if self.without and self.steps is not None:
            raise ValueError(say("`without` compares the planner's plans, so it cannot go with `steps`"))
        return self
