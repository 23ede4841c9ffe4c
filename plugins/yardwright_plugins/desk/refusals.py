"""Why a request is not served."""

import traceback

from yardwright import IllegalPlan, InputError, PluginError, say
from yardwright_plugins.log.reports import CannotBeTrue
from yardwright_plugins.log.store import Unavailable


class Refused(Exception):
    """An HTTP status, and its cause in the reader's language."""

    def __init__(self, status: int, cause: str) -> None:
        super().__init__(status, cause)
        self.status, self.cause = status, cause


def refusal_for(error: Exception) -> Refused:
    statuses = {CannotBeTrue: 409, Unavailable: 503, InputError: 422, PluginError: 502, IllegalPlan: 502}
    if isinstance(error, Refused):
        return error
    if status := next((status for kind, status in statuses.items() if isinstance(error, kind)), None):
        return Refused(status, str(error))
    traceback.print_exception(error)
    return Refused(500, say("Yardwright itself failed ({}); the service's output says where", type(error).__name__))
