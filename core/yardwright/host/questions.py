"""Telling a question that came after the first release from a rule's own use of its name."""

import dis
import inspect
import sys
from collections.abc import Iterator
from itertools import accumulate, pairwise
from types import CodeType
from typing import Any

LATER_READS = {("yard", "recall"), ("step", "start"), ("step", "travel"), ("step", "work")}
"""What no rule could read in the first release."""


def methods_of(owner: type) -> dict[str, Any]:
    """Decorated ones too, such as those under `functools.cache`."""
    members = inspect.getmembers(owner, lambda member: callable(member) and not isinstance(member, type))
    bare = {name: inspect.unwrap(getattr(member, "__func__", member)) for name, member in members}
    return {name: method for name, method in bare.items() if inspect.isfunction(method)}


def is_asked(rule: Any, name: str) -> bool:
    """Whether this class of rule answers one of its `_later_questions`."""
    return takes_its_arguments(rule, name) and not is_helper(rule, name)


def takes_its_arguments(rule: Any, name: str) -> bool:
    """One of them may be unnamed, as `_`."""
    if not hasattr(rule, name) or name not in methods_of(rule):
        return False
    names = [parameter.strip("_") for parameter in inspect.signature(getattr(rule, name)).parameters]
    static = not inspect.isfunction(inspect.getattr_static(rule, name)) and names[:1] != ["self"]
    given, expected = names[0 if static else 1 :], rule._later_questions[name]
    alike = all(ours in ("", theirs) for ours, theirs in zip(given, expected, strict=False))
    return alike and len(given) == len(expected) and any(given)


def is_helper(rule: Any, name: str) -> bool:
    """The class calls the method itself, and nothing shows that it was written after the first release."""
    methods = methods_of(rule)
    reads = {read for method in methods.values() for read in _reads(method.__code__)}
    called = any((owner, name) in reads for owner in ("self", "cls", rule.__name__))
    return called and reads.isdisjoint(LATER_READS) and not _declares_later_interface(methods[name].__module__)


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


def _declares_later_interface(module: str) -> bool:
    """In the module itself, or in a package that holds it."""
    names = accumulate(module.split("."), "{}.{}".format)
    return any(getattr(sys.modules.get(name), "INTERFACE", 1) != 1 for name in names)
