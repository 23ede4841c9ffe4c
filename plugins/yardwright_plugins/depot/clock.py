"""Clock times in a depot's reports."""

from yardwright_plugins.depot.model import DepotCase


def clock(case: DepotCase, minute: float) -> str:
    """A clock time, with its seconds if it has any: a depot's moves are too short to round to the minute."""
    whole, seconds = divmod(round(minute * 60), 60)
    time, plus, days = case.clock(whole).partition("+")
    return f"{time}{f':{seconds:02}' if seconds else ''}{plus}{days}"
