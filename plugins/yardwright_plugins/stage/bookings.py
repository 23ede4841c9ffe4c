"""Finding the departure on which a row's wagons are booked, by its `for` and `for_day`."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from yardwright import CaseFiles, Spellings, say, suggest
from yardwright_plugins.stage.files import ArrivalRow
from yardwright_plugins.stage.model import Departure


class Bookings:
    def __init__(self, files: CaseFiles, departures: Sequence[tuple[Departure, date | None]]) -> None:
        """`departures` are in the order of their times, each with its date."""
        self._files = files
        self._named: dict[str, list[tuple[Departure, date | None]]] = defaultdict(list)
        for train, day in departures:
            self._named[train.name].append((train, day))
        self._spellings = Spellings(self._named)

    def departure(self, row: ArrivalRow, arrives: float) -> Departure | None:
        """With no `for_day`, it is the first train of that number to leave after the wagons arrive."""
        if not row.booked_on:
            return None
        name = self._spellings.find(row.booked_on)
        if name is None:
            hint = suggest(row.booked_on, self._named)
            self._unbooked(row, "for", say("there is no departure `{}`", row.booked_on), hint)
            return None
        trains = [train for train, day in self._named[name] if row.for_day in (None, day) or day is None]
        if not trains:
            self._unbooked(row, "for_day", say("train `{}` does not leave on {}", name, str(row.for_day)))
            return None
        if row.for_day and not self._files.start_date:
            self._files.faults.warn(row.fault("for_day", say("`for_day` counts only if `start` has a date")))
        train = next((train for train in trains if train.time >= arrives), trains[-1])
        if train.time < arrives:
            cause = say("train `{}` leaves before these wagons arrive, so they stay", train.label)
            self._files.faults.warn(row.fault("for", cause))
        return train

    def _unbooked(self, row: ArrivalRow, column: str, cause: str, hint: str = "") -> None:
        """Only a warning: the train may leave after this stage, or a station may use the column in its own sense."""
        phrase = "{}, so these wagons go by their block" if row.block else "{}, so these wagons stay"
        if "departures" not in self._files.incomplete:
            self._files.faults.warn(row.fault(column, say(phrase, cause) + hint))
