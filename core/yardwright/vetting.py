"""Checks on what a plugin offers. A rule whose method is misspelt would never be asked, and its plans look safe."""

import inspect
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from types import CodeType
from typing import Any

from yardwright.component import BaseRule, BaseStrategy, Component, options_model
from yardwright.errors import PluginError
from yardwright.formats import Importer, Reader, Writer
from yardwright.planner import Planner
from yardwright.section import RulesetSection

BASES: dict[str, type] = {
    "rules": BaseRule,
    "strategies": BaseStrategy,
    "estimates": Component,
    "sections": RulesetSection,
    "planners": Planner,
    "readers": Reader,
    "writers": Writer,
    "importers": Importer,
}


def name_of(item: Any) -> Any:
    """The word by which users ask for something that a hook returned."""
    if isinstance(item, Path):
        return item.stem
    return getattr(item, "kind" if issubclass(item, Planner) else "name", None)


def vet(hook: str, item: Any) -> None:
    """Raise `PluginError` unless the item is what the hook should return."""
    if hook == "rulesets":
        if not (isinstance(item, Path) and item.is_file()):
            raise PluginError(f"the hook `rulesets` must return paths of files, and {item!r} is not one")
        return
    base = BASES.get(hook, object)
    if not (isinstance(item, type) and issubclass(item, base)):
        raise PluginError(f"the hook `{hook}` must return subclasses of {base.__name__}, and {item!r} is not one")
    if not (isinstance(name_of(item), str) and name_of(item)):
        raise PluginError(f"{item.__name__} has no `{'kind' if base is Planner else 'name'}`")
    if inspect.isabstract(item):
        raise PluginError(f"{item.__name__} lacks {', '.join(sorted(vars(item)['__abstractmethods__']))}")
    if issubclass(item, Component):
        _vet_methods(item)
    else:
        item()  # Each is made whenever its hook is consulted, so one that cannot be would break them all.


def vet_options(items: Iterable[Any]) -> None:
    for item in items:
        if isinstance(item, type) and issubclass(item, Component):
            try:
                options_model(item)
            except Exception as error:
                cause = str(error).split(". ")[0]
                raise PluginError(f"a typed field of {item.__name__} cannot be an option: {cause}") from error


def _vet_methods(component: type[Component]) -> None:
    frame = _frame(component)
    questions = {name: method for name, method in _methods(frame).items() if not name.startswith("_")}
    methods = _methods(component)
    used = {name for method in methods.values() for name in _names_in(inspect.unwrap(method).__code__)}
    for name, method in methods.items():
        if name in questions:
            _vet_arguments(component, name, questions[name])
        elif not name.startswith("_") and name not in used and (hint := _misspelling(name, list(questions))):
            raise PluginError(
                f"{method.__qualname__} would never be called; {hint} A helper's name can start with an underscore"
            )


def _frame(component: type[Component]) -> type:
    """The base class that holds the questions for this kind of component, such as the yard's `Rule`."""
    roots = {Component, BaseRule, BaseStrategy}
    return next(base for base in reversed(component.__mro__) if issubclass(base, Component) and base not in roots)


def _methods(owner: type) -> dict[str, Any]:
    return dict(inspect.getmembers(owner, inspect.isfunction))


def _names_in(code: CodeType) -> set[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))


def _misspelling(name: str, questions: list[str]) -> str:
    checks = [question for question in questions if question.startswith("check")]
    close = get_close_matches(name.lower(), questions, n=1, cutoff=0.75)
    close = close or [check for check in checks if check == f"check_{name}"]
    if close:
        return f"did you mean `{close[0]}`?"
    return f"the checks are {', '.join(checks)}." if checks and name.startswith("check") else ""


def _vet_arguments(component: type[Component], name: str, question: Any) -> None:
    method = inspect.getattr_static(component, name)
    if method is question or not inspect.isfunction(method):
        return
    expected = list(inspect.signature(question).parameters)
    try:
        inspect.signature(method).bind(*expected)
    except TypeError:
        raise PluginError(f"{component.__name__}.{name} must take ({', '.join(expected)})") from None
