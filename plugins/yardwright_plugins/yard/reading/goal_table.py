"""The goal: a second wagon list, of where the wagons should stand when the shift ends."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator, Field

from yardwright import Fault, Faults, Row, TrackNames, say
from yardwright.provisional.files import origin_of, quoted, some
from yardwright_plugins.yard.reading import jmri
from yardwright_plugins.yard.reading.wagon_numbers import essence, wagon_number
from yardwright_plugins.yard.reading.wagon_table import WagonRow, spots

_NAMED = 12


class GoalRow(Row):
    """The other columns of a wagon list do not count here, so a fault in one of them stops nothing."""

    headings = {column: WagonRow.headings[column] for column in ("number", "track", "position", "spot")}
    slots = WagonRow.slots
    dialects = jmri.dialects(jmri.PLACES)

    number: Annotated[str, BeforeValidator(wagon_number)]
    track: Annotated[TrackNames, Field(min_length=1)]
    position: str = ""
    spot: Annotated[tuple[int, ...], BeforeValidator(spots)] = ()
    reporting_mark: str = ""


def set_goal(wagons: list[WagonRow], goal: list[GoalRow], file: str, faults: Faults) -> None:
    """Give each wagon that the goal lists its `to`, and its `spot` if the goal has that column."""
    exact = {wagon.number: wagon for wagon in wagons}
    alike: dict[str, list[WagonRow]] = {}
    for wagon in wagons:
        alike.setdefault(essence(wagon.number), []).append(wagon)
    for row in goal:
        row.number = f"{row.reporting_mark} {row.number}".strip()
    listed = {row.number for row in goal}
    placed: dict[str, GoalRow] = {}
    strangers = []
    for row in goal:
        found = [exact[row.number]] if row.number in exact else alike.get(essence(row.number), [])
        if len(found) != 1 or (found[0].number != row.number and found[0].number in listed):
            strangers.append(row)
        elif (first := placed.setdefault(found[0].number, row)) is row:
            _send(found[0], row, faults)
        elif (first.track, first.spot) != (row.track, row.spot):
            faults.add(row.fault("number", say("wagon {} is also in row {}", quoted(row.number), first.row)))
    if strangers:
        cause = say(
            "these are not in the yard at the start, so they are left out ({} in all): {}",
            len(strangers),
            _numbers(strangers),
        )
        (faults.warn if placed else faults.add)(strangers[0].fault("number", cause))
    if omitted := [wagon for wagon in wagons if wagon.number not in placed]:
        cause = say(
            "the goal omits these wagons, so each keeps its own `to`, or else may end anywhere ({} in all): {}",
            len(omitted),
            _numbers(omitted),
        )
        faults.warn(Fault(file, "", cause))
    if (
        goal
        and wagons
        and (origin_of(goal[0]).file, origin_of(goal[0]).sheet)
        == (origin_of(wagons[0]).file, origin_of(wagons[0]).sheet)
    ):
        faults.warn(Fault(file, "", say("the goal is the wagon list itself, so no wagon has to move")))


def _send(wagon: WagonRow, row: GoalRow, faults: Faults) -> None:
    if wagon.number != row.number:
        faults.warn(row.fault("number", say("{} is taken as wagon {}", quoted(row.number), quoted(wagon.number))))
    if row.heading("spot") or not set(row.track) <= set(wagon.to):  # Its own spots were those of another track.
        wagon.spot = row.spot
    wagon.to = row.track


def _numbers(rows: Sequence[GoalRow | WagonRow]) -> str:
    return some((quoted(row.number) for row in rows), _NAMED)
