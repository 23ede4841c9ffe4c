"""Calling a plugin's code, so that whatever it raises is reported in one way, with the plugin's name."""

from collections.abc import Callable
from typing import Any, TypeVar

from yardwright.base.errors import IllegalPlan, InputError, PluginError, describe

T = TypeVar("T")


def call_plugin(who: str, method: Callable[..., T], *arguments: Any) -> T:
    """What the method returns. `who` names its owner, as in "rule `tank-limit`".

    Yardwright's own errors pass through. Any other exception, and `sys.exit`, becomes a `PluginError`.
    """
    try:
        return method(*arguments)
    except (InputError, IllegalPlan, PluginError):
        raise
    except (Exception, SystemExit) as error:
        raise failure(who, getattr(method, "__name__", "a call"), error) from error


def failure(who: str, doing: str, error: BaseException) -> PluginError:
    return PluginError(f"{who} failed in {doing}: {describe(error)}")
