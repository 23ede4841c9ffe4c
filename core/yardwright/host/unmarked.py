"""FROZEN: guessing which methods are answers, for plugins of interfaces 1 and 2, which do not mark them.

This is the only module that reads a plugin's bytecode. It serves the plugins that were written for those two versions,
and must never grow: a later question is asked only of a method that is marked `@answer`.
"""

import dis
import inspect
import logging
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import pairwise
from types import CodeType
from typing import Any

from yardwright.base.errors import PluginError
from yardwright.host.questions import MARKS_SINCE, Question, declared_interface, methods_of

READS_OF_VERSION_2 = {("yard", "recall"), ("step", "start"), ("step", "travel"), ("step", "work")}
"""What no rule could read under interface 1."""
_warn = logging.getLogger(__name__).warning


def is_asked(rule: Any, name: str) -> bool:
    """Whether an unmarked method of this class of rule answers a question that was added in version 2."""
    return rule._added_questions[name].since < MARKS_SINCE and _takes_arguments(rule, name) and not _helps(rule, name)


def vet_method(component: Any, name: str, questions: dict[str, Question], version: int) -> None:
    """Stop at, or warn of, a public method that is not asked but looks as if it were meant to be."""
    title, called = f"{component.__name__}.{name}", name in names_used(component)
    if (question := questions.get(name)) is None:
        if not called:
            _vet_spelling(component, name, {k: q for k, q in questions.items() if q.since < MARKS_SINCE})
        return
    must_take = f"must take (self, {', '.join(question.arguments)})"
    if question.since >= MARKS_SINCE:
        if not called and _takes_arguments(component, name):
            _warn("%s is never called; to have it asked, mark it `@answer` and write `INTERFACE = 3`", title)
        elif not called:
            _vet_spelling(component, name, {k: q for k, q in questions.items() if q.since < MARKS_SINCE})
    elif _takes_arguments(component, name):
        advice = "start its name with an underscore or, to have it asked too, write `INTERFACE = 2` in its module"
        _warn("%s is taken for a helper, since its class calls it; %s", title, advice)
    elif not called and (version >= question.since or name.startswith("check")):
        raise PluginError(f"{title} {must_take}")
    else:
        _warn("%s is never asked; to be asked, it %s. A helper's name can start with an underscore", title, must_take)


def names_used(component: type) -> set[str]:
    """Every global or attribute that the class's methods and properties name."""
    getters = (getattr(member, "fget", None) or getattr(member, "func", None) for member in _descriptors(component))
    functions = [*methods_of(component).values(), *filter(inspect.isfunction, getters)]
    return {name for function in functions for name in _names_in(function.__code__)}


def _descriptors(component: type) -> Iterator[object]:
    return (member for base in component.__mro__ for member in vars(base).values() if hasattr(member, "__get__"))


def _vet_spelling(component: type, name: str, questions: dict[str, Question]) -> None:
    first = [known for known, question in questions.items() if question.since == 1]
    added = [known for known in questions if known not in first]
    # Interface 1 refused every idle method that starts with `check`, so only those can be stopped for a later name.
    checks = [known for known in (questions if name.startswith("check") else first) if known.startswith("check")]
    close = get_close_matches(name.lower(), {*first, *checks}, n=1, cutoff=0.75)
    close = close or [check for check in checks if check == f"check_{name}"]
    method = methods_of(component)[name]
    if close or (checks and name.startswith("check")):
        hint = f"did you mean `{close[0]}`?" if close else f"the checks are {', '.join(checks)}."
        raise PluginError(
            f"{method.__qualname__} would never be called; {hint} A helper's name can start with an underscore"
        )
    for meant in get_close_matches(name, added, n=1, cutoff=0.8):
        advice = f"to be asked, it must be `{meant}(self, {', '.join(questions[meant].arguments)})`"
        if len(inspect.signature(method).parameters) == 3:
            _warn("%s.%s is never called; %s", component.__name__, name, advice)


def _takes_arguments(rule: Any, name: str) -> bool:
    """Those of the question, by name. One of them may be unnamed, as `_`."""
    if not hasattr(rule, name) or name not in methods_of(rule):
        return False
    names = [parameter.strip("_") for parameter in inspect.signature(getattr(rule, name)).parameters]
    static = not inspect.isfunction(inspect.getattr_static(rule, name)) and names[:1] != ["self"]
    given, expected = names[0 if static else 1 :], rule._added_questions[name].arguments
    alike = all(ours in ("", theirs) for ours, theirs in zip(given, expected, strict=False))
    return alike and len(given) == len(expected) and any(given)


def _helps(rule: Any, name: str) -> bool:
    """The class calls the method itself, and nothing shows that it was written for version 2."""
    methods = methods_of(rule)
    reads = {read for method in methods.values() for read in _reads(method.__code__)}
    called = any((owner, name) in reads for owner in ("self", "cls", rule.__name__))
    return called and reads.isdisjoint(READS_OF_VERSION_2) and declared_interface(methods[name].__module__) in (None, 1)


def _reads(code: CodeType) -> Iterator[tuple[str, str]]:
    """Each `variable.attribute` in the code."""
    steps = (step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG")
    for first, second in pairwise(steps):
        if second.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            # From Python 3.13, one instruction may load two variables.
            loaded = first.argval[-1] if isinstance(first.argval, tuple) and first.argval else first.argval
            yield str(loaded), second.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _reads(constant)


def _names_in(code: CodeType) -> set[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))
