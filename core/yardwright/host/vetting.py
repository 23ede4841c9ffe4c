"""Checks on what a plugin offers. A rule whose method is misspelt would never be asked, and its plans look safe."""

import inspect
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from yardwright.base.errors import PluginError, suggest
from yardwright.base.formats import Importer, Reader, Writer
from yardwright.base.planner import Planner, Search
from yardwright.host import unmarked
from yardwright.host.component import (
    BaseRule,
    BaseStrategy,
    Component,
    answers,
    class_variables,
    frame_of,
    options_model,
)
from yardwright.host.hooks import name_of
from yardwright.host.questions import (
    MARKS_SINCE,
    Question,
    declared_interface,
    is_marked,
    marks_answers,
    methods_of,
    questions_of,
)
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


def vet(hook: str, item: Any, version: int) -> None:
    """Raise `PluginError` unless the item is what the hook should return. `version` is its plugin's."""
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
        _vet_fields(item, version)
        _vet_methods(item, version)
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


def vet_added(rule: type[Component]) -> None:
    """A rule that no hook offered, such as one that a section adds. Those of interfaces 1 and 2 are taken on trust."""
    if marks_answers(rule):
        _vet_methods(rule, MARKS_SINCE)


def _vet_fields(component: type[Component], version: int) -> None:
    frame, title = frame_of(component), component.__name__
    own = component.__mro__[: component.__mro__.index(frame)]
    typed = {name for base in own for name in inspect.get_annotations(base)}
    first = [name for name, question in questions_of(frame).items() if question.since == 1]
    taken = typed & {"label", "use", *first}
    taken |= {name for name in first if not callable(getattr(component, name))}
    taken |= {"kind"} if component.kind != frame.kind else set()
    if taken:
        raise PluginError(f"{title} has a field `{min(taken)}`, a name that Yardwright uses itself; rename it")
    if not isinstance(tier := getattr(component, "tier", 0), int | float):
        raise PluginError(f"{title}.tier must be a number, not {tier!r}")
    for base in own:
        _vet_class_variables(component, base, typed, _version_of(base, component, version))


def _vet_class_variables(component: type[Component], base: type, typed: set[str], version: int) -> None:
    """A misspelt `monotone` or `tier` would do nothing."""
    frame, members = frame_of(component), vars(base)
    untyped = {name for name, value in members.items() if not callable(value) and not name.startswith("_")} - typed
    if version < MARKS_SINCE:
        untyped -= unmarked.names_used(component)
    else:
        untyped -= {name for name in untyped if hasattr(members[name], "__get__")}
    for name in sorted(untyped - {*dir(frame), *class_variables(frame)}):
        if close := get_close_matches(name, class_variables(frame), n=1, cutoff=0.75):
            raise PluginError(f"{component.__name__}.{name} would never be read; did you mean `{close[0]}`?")


def _vet_methods(component: type[Component], version: int) -> None:
    """Each answer must fit its question, and no method that looks like an answer may go unasked."""
    frame = frame_of(component)
    questions, methods = questions_of(frame), methods_of(component)
    for name in dir(component):
        owner = next((base for base in component.__mro__ if name in vars(base)), object)
        if owner in frame.__mro__:
            continue
        member, written_for = vars(owner)[name], _version_of(owner, component, version)
        if is_marked(member):
            _vet_answer(component, name, questions)
        elif name.startswith("_") or name not in methods:
            continue
        elif written_for >= MARKS_SINCE and name != "prepare":
            _vet_helper(component, name, [known for known, one in questions.items() if one.since <= written_for])
        elif name not in questions or not answers(component, name):
            unmarked.vet_method(component, name, questions, written_for)
        elif questions[name].since == 1 and inspect.isfunction(member):
            _vet_arguments(component, name, questions[name])
    idle = not any(answers(component, name) for name in questions)
    if idle and issubclass(component, BaseRule) and component is not frame:
        raise PluginError(f"{component.__name__} would do nothing; give the class one of {', '.join(questions)}")


def _version_of(owner: type, component: type, plugins: int) -> int:
    """The interface for which one of the component's classes was written. A base class may come from an older pack."""
    declared = declared_interface(owner.__module__)
    if declared is None:
        declared = plugins if owner is component else min(plugins, MARKS_SINCE - 1)
    return max(declared, MARKS_SINCE) if marks_answers(owner) else declared


def _vet_answer(component: type[Component], name: str, questions: dict[str, Question]) -> None:
    if name not in questions:
        hint = suggest(name, questions) or f"; the questions are {', '.join(questions)}"
        raise PluginError(f"{component.__name__}.{name} is marked `@answer`, but there is no such question{hint}")
    _vet_arguments(component, name, questions[name])


def _vet_helper(component: type[Component], name: str, questions: list[str]) -> None:
    if close := get_close_matches(name.lower(), questions, n=1, cutoff=0.85):
        advice = "mark it `@answer`" if name in questions else f"name it `{close[0]}` and mark it `@answer`"
        raise PluginError(
            f"{component.__name__}.{name} would never be asked; {advice}, or start a helper's name with an underscore"
        )


def _vet_arguments(component: type[Component], name: str, question: Question) -> None:
    expected = ["self", *question.arguments]
    static = isinstance(inspect.getattr_static(component, name), staticmethod | classmethod)
    try:
        given = inspect.signature(getattr(component, name)).bind(*expected[static:]).arguments
    except TypeError:
        given = None
    # Arguments are passed by place, and a wagon and an order have so many columns alike that a swap would not raise.
    if given is None or any(ours in expected and ours != theirs for ours, theirs in given.items()):
        raise PluginError(f"{component.__name__}.{name} must take ({', '.join(expected)})")
