"""A shift as it happens: the log of what was really done, and the list that the crews work.

A report (`reports`) is read into a fact (`reading`), judged (`judging`) and stored (`store`). The yard as it stands is
worked out from the facts (`journal`), and the open steps of the list (`lists`) are forecast from there (`outlook`).
`Log`, in `log`, is all of that behind one object.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from yardwright_plugins.log.log import Log
    from yardwright_plugins.log.reports import CannotBeTrue, Malformed

__all__ = ["CannotBeTrue", "Log", "Malformed"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `yardwright --help` pays for none of it.
    if name not in __all__:
        raise AttributeError(name)
    from yardwright_plugins.log import log

    return getattr(log, name)
