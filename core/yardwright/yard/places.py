"""The type of an option that names a place, which must compare equal to that place in a step's route."""

from typing import Annotated, Self

from pydantic import AfterValidator, ValidationInfo

from yardwright.base.language import say
from yardwright.host.fitting import warn
from yardwright.host.questions import marks_answers
from yardwright.host.unmarked import names_used
from yardwright.yard.known import PlaceAsWritten
from yardwright.yard.model import YardCase


class _TrackAsPlace(str):
    """For a rule of interface 2, which may count on getting the track's own name. It also equals the track's head."""

    head: str

    def __new__(cls, name: str, head: str = "") -> Self:
        made = super().__new__(cls, name)
        made.head = head
        return made

    def __eq__(self, other: object) -> bool:
        return other in (str(self), self.head)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def _as_in_routes(name: str, info: ValidationInfo) -> str:
    case, component = getattr(info.context, "case", None), getattr(info.context, "component", None)
    if not isinstance(case, YardCase) or component is None or (place := case.station.place(name)) == name:
        return name
    if marks_answers(component):
        return place
    if "place" not in names_used(component):
        # A set or a mapping of places would still miss it.
        phrase = "routes spell the track `{}` as `{}`; if the rule looks for it in a route, write that"
        warn(say(phrase, name, place))
    return _TrackAsPlace(name, place)


KnownPlace = Annotated[PlaceAsWritten, AfterValidator(_as_in_routes)]
"""A junction, a track or a track's end; any other name stops the run. It is spelt as in `step.route`, so a track's bare
name becomes its head, such as `L1.left`."""
