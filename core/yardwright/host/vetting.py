"""Checks on what a plugin offers. A rule whose method is misspelt would never be asked, and its plans look safe."""

import inspect
import logging
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from types import CodeType
from typing import Any

from yardwright.base.errors import PluginError
from yardwright.base.formats import Importer, Reader, Writer
from yardwright.base.planner import Planner, Search
from yardwright.host.component import (
    BaseRule,
    BaseStrategy,
    Component,
    class_variables,
    frame_of,
    options_model,
)
from yardwright.host.hooks import name_of
from yardwright.host.questions import is_asked, methods_of, takes_its_arguments
from yardwright.host.section import RulesetSection

BASES: dict[str, type] = {
    "rules": BaseRule,
    "strategies": BaseStrategy,
    "estimates": Component,
    "sections": RulesetSection,
    "planners": Planner,
    "searches": Search,
    "readers": Reader,
    "writers": Writer,
    "importers": Importer,
}
PATHS = {"rulesets": "files", "translations": "folders"}
"""The hooks that return paths."""


def vet(hook: str, item: Any) -> None:
    """Raise `PluginError` unless the item is what the hook should return."""
    if hook in PATHS:
        if not (isinstance(item, Path) and (item.is_file() if PATHS[hook] == "files" else item.is_dir())):
            raise PluginError(f"the hook `{hook}` must return paths of {PATHS[hook]}, and {item!r} is not one")
        return
    base = BASES[hook]
    if not (isinstance(item, type) and issubclass(item, base)):
        shown = f"{type(item).__name__}()" if isinstance(item, base) else getattr(item, "__name__", repr(item))
        raise PluginError(f"the hook `{hook}` must return subclasses of {base.__name__}, and {shown} is not one")
    if not (isinstance(name_of(item), str) and name_of(item)):
        raise PluginError(f"{item.__name__} has no `{'kind' if base is Planner else 'name'}`")
    if inspect.isabstract(item):
        raise PluginError(f"{item.__name__} lacks {', '.join(sorted(vars(item)['__abstractmethods__']))}")
    if issubclass(item, Component):
        _vet_fields(item)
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


def _vet_fields(component: type[Component]) -> None:
    frame, title = frame_of(component), component.__name__
    own = component.__mro__[: component.__mro__.index(frame)]
    typed = {name for base in own for name in inspect.get_annotations(base)}
    taken = typed & {"label", "use", *_questions(frame)}
    taken |= {name for name in _questions(frame) if not callable(getattr(component, name))}
    taken |= {"kind"} if component.kind != frame.kind else set()
    if taken:
        raise PluginError(f"{title} has a field `{min(taken)}`, a name that Yardwright uses itself; rename it")
    if not isinstance(tier := getattr(component, "tier", 0), int | float):
        raise PluginError(f"{title}.tier must be a number, not {tier!r}")
    untyped = {name for base in own for name, value in vars(base).items() if not callable(value)} - typed
    for name in sorted(untyped - {*dir(frame), *class_variables(frame)} - _names_used(component)):
        if not name.startswith("_") and (close := get_close_matches(name, class_variables(frame), n=1, cutoff=0.75)):
            raise PluginError(f"{title}.{name} would never be read; did you mean `{close[0]}`?")


def _vet_methods(component: type[Component]) -> None:
    frame = frame_of(component)
    questions, methods, used = _questions(frame), methods_of(component), _names_used(component)
    later: dict[str, tuple[str, ...]] = getattr(frame, "_later_questions", {})
    asked = [name for name in later if is_asked(component, name)]
    checks = [name for name in later if name.startswith("check")]
    for name, method in methods.items():
        if name in questions:
            _vet_arguments(component, name, questions[name])
        elif name.startswith("_") or name in used or name in asked:
            continue
        elif name in checks:
            raise PluginError(f"{component.__name__}.{name} must take (self, {', '.join(later[name])})")
        elif hint := _misspelling(name, list(questions), checks):
            raise PluginError(
                f"{method.__qualname__} would never be called; {hint} A helper's name can start with an underscore"
            )
    written = [name for name, question in questions.items() if methods.get(name) is not question] + asked
    _doubt_unasked(component, later, {name: methods[name] for name in methods.keys() - {*written, *questions}})
    if issubclass(component, BaseRule) and component is not frame and not written:
        raise PluginError(
            f"{component.__name__} would do nothing; give the class one of {', '.join([*questions, *later])}"
        )


def _doubt_unasked(component: type, later: dict[str, tuple[str, ...]], methods: dict[str, Any]) -> None:
    """Such a method may be a released rule's own, so it cannot stop the run."""
    warn, used = logging.getLogger(__name__).warning, _names_used(component)
    for name, method in sorted(methods.items()):
        if name in later and takes_its_arguments(component, name):
            advice = "start its name with an underscore or, to have it asked too, write `INTERFACE = 2` in its module"
            warn("%s.%s is taken for a helper, since its class calls it; %s", component.__name__, name, advice)
        elif name not in used and not name.startswith("_") and len(inspect.signature(method).parameters) == 3:
            for close in get_close_matches(name, later, n=1, cutoff=0.8):
                advice = f"to be asked, it must be `{close}(self, {', '.join(later[close])})`"
                warn("%s.%s is never called; %s", component.__name__, name, advice)


def _questions(frame: type) -> dict[str, Any]:
    return {name: method for name, method in methods_of(frame).items() if not name.startswith("_")}


def _names_used(component: type) -> set[str]:
    return {name for method in methods_of(component).values() for name in _names_in(method.__code__)}


def _names_in(code: CodeType) -> set[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))


def _misspelling(name: str, questions: list[str], later_checks: list[str]) -> str:
    checks = [question for question in questions if question.startswith("check")]
    # The first release refused every idle method that starts with `check`, so only those are compared with later ones.
    checks += later_checks * name.startswith("check")
    close = get_close_matches(name.lower(), {*questions, *checks}, n=1, cutoff=0.75)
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
        given = inspect.signature(method).bind(*expected).arguments
    except TypeError:
        given = None
    # Arguments are passed by place, and a wagon and an order have so many columns alike that a swap would not raise.
    if given is None or any(ours in expected and ours != theirs for ours, theirs in given.items()):
        raise PluginError(f"{component.__name__}.{name} must take ({', '.join(expected)})")
