"""The questions that a kind of component is asked, and the mark with which a plugin says that it answers one."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
MARKS_SINCE = 3
"""The version of the interface from which a plugin marks its answers."""


def answer(method: F) -> F:
    """Marks a method of a rule, a strategy or an estimate as its answer to the question of that name.

    The name and the arguments are checked when the plugin loads.
    """
    vars(getattr(method, "__func__", method))["yardwright_answer"] = True
    return method


def is_marked(member: object) -> bool:
    return getattr(getattr(member, "__func__", member), "yardwright_answer", False) is True


@dataclass(frozen=True)
class Question:
    """A method that may be asked, and the version of the interface that brought it."""

    method: Callable[..., Any]
    since: int = 1

    @property
    def arguments(self) -> list[str]:
        """Their names, without `self`."""
        return list(inspect.signature(self.method).parameters)[1:]

    def __set_name__(self, frame: Any, name: str) -> None:
        # An older plugin may have an option or a helper of this name, so the base class must not hand one down.
        delattr(frame, name)
        frame._added_questions = {**frame._added_questions, name: self}


def question(*, since: int) -> Callable[[F], F]:
    """In a base class such as `Rule`: declares a question that interface 1 did not have.

    The body never runs. From version 3, only a method that is marked `@answer` is asked.
    """

    def declare(method: F) -> F:
        return cast(F, Question(method, since))

    return declare


def questions_of(frame: Any) -> dict[str, Question]:
    """A base class's public methods, and the questions that were added to it."""
    first = {name: Question(method) for name, method in methods_of(frame).items() if not name.startswith("_")}
    return {**first, **frame._added_questions}


def methods_of(owner: type) -> dict[str, Any]:
    """Decorated ones too, such as those under `functools.cache`."""
    members = inspect.getmembers(owner, lambda member: callable(member) and not isinstance(member, type))
    bare = {name: inspect.unwrap(getattr(member, "__func__", member)) for name, member in members}
    return {name: method for name, method in bare.items() if inspect.isfunction(method)}


def marks_answers(component: type) -> bool:
    """Whether this class was written for an interface that has marks."""
    return (declared_interface(component.__module__) or 1) >= MARKS_SINCE or any(
        map(is_marked, vars(component).values())
    )


def declared_interface(module: str) -> int | None:
    """The `INTERFACE` of the module, or of the nearest package that holds it."""
    names = reversed(list(accumulate(module.split("."), "{}.{}".format)))
    versions = (getattr(sys.modules.get(name), "INTERFACE", None) for name in names)
    return next((version for version in versions if isinstance(version, int)), None)
