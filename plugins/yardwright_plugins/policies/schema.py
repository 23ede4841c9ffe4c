"""The shape of a policy, for checking and for editors. What its fields mean depends on the case: see policy.py."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

_VALUE = {"type": ["string", "number", "boolean", "null"]}
_VALUES = [_VALUE, {"type": "array", "items": _VALUE}]
_OPERATORS = {
    "above": {"type": ["number", "string"], "description": "Greater than this number or time."},
    "below": {"type": ["number", "string"], "description": "Less than this number or time."},
    "same_as": {"type": "string", "description": "Equal to another field, such as track.owner."},
    "not": {"description": "Anything but this value, list or test."},
}
OPERATORS = tuple(_OPERATORS)

Match = Annotated[
    Any,
    WithJsonSchema({"anyOf": [*_VALUES, {"type": "object", "properties": _OPERATORS, "additionalProperties": False}]}),
]
Values = Annotated[Any, WithJsonSchema({"anyOf": _VALUES})]
Minutes = Annotated[float, Field(ge=0, allow_inf_nan=False)]


class Shape(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class Then(Shape):
    tag: Values = Field(None, description="A tag, or a list of them, for the first pattern's subject.")
    set: dict[str, Values] = Field({}, description="New values for fields of the first pattern's subject.")
    add: dict[str, Values] = Field({}, description="Numbers to add to fields of the first pattern's subject.")
    cost: dict[Literal["standing", "selection", "target", "left"], Minutes] | None = Field(
        None, description="What the match may do only at a price, in minutes.", min_length=1, max_length=1
    )
    forbid: Literal["standing", "selection", "target"] | None = Field(None, description="What the match may not do.")
    because: str = Field("", description="The reason that a refusal gives.")


class PolicyEntry(Shape):
    when: dict[Literal["wagon", "track", "order"], dict[str, Match] | None] = Field(
        description="Patterns that must all match. The first is the subject of `tag` and `set`."
    )
    then: Then
