"""The parts that a ruleset names and gives options to."""

import inspect
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import (
    Annotated,
    Any,
    ClassVar,
    Literal,
    TypeVar,
    dataclass_transform,
    get_args,
    get_origin,
    get_type_hints,
)

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, create_model

from yardwright.base.language import say
from yardwright.base.planner import DEFAULT_KIND, Case
from yardwright.files.causes import cause_of, details_of
from yardwright.files.words import some
from yardwright.host.fitting import NamesInCase, OptionContext, beside, warn
from yardwright.host.questions import Question, is_marked
from yardwright.host.unmarked import is_asked

C = TypeVar("C", bound="Component")


@dataclass_transform(kw_only_default=True)
class Component:
    """Its docstring is its manual, and each typed field is an option."""

    name: ClassVar[str]
    kind: ClassVar[str] = DEFAULT_KIND
    example: ClassVar[str] = ""
    """Its options as a ruleset would give them, in YAML."""
    _added_questions: ClassVar[dict[str, Question]] = {}
    """Those that its base class declares with `@question`."""

    def __init__(self, /, **options: Any) -> None:
        self._label = self.name
        context = OptionContext.of_case()
        vars(self).update(options_model(type(self)).model_validate(options, context=context))
        # A clock time, of which the reader is in doubt here, has no minute until a case gives its `start`.
        self._as_written = options if context.doubts else {}
        self._in_minutes = context.read_minutes
        self._to_fit = options if context.doubts or context.needs_case else None

    @property
    def label(self) -> str:
        """Its name in the ruleset, which differs from `name` for a second use."""
        return self._label


class BaseRule(Component):
    """A rule of any kind of station. Each kind's planner has a subclass with the questions that it asks."""

    tier: ClassVar[float] = 100
    """Where its costs rank. A lower tier counts first."""

    def prepare(self, case: Any) -> None:
        """Look at the case before any question is asked. Raise `ValueError` if an option does not fit it."""


class BaseStrategy(Component):
    """A way to search, listed under a ruleset's `strategies`."""


def frame_of(component: type[Component]) -> type[Component]:
    """The base class that declares the questions for this kind of component, such as the yard's `Rule`."""
    roots = {Component, BaseRule, BaseStrategy}
    return next(base for base in reversed(component.__mro__) if issubclass(base, Component) and base not in roots)


def answers(component: type[Component], question: str) -> bool:
    """Whether the question is put to this class of component."""
    if is_marked(getattr(component, question, None)):
        return True
    if question in component._added_questions:
        return is_asked(component, question)
    return getattr(component, question) is not getattr(frame_of(component), question)


def options_model(component: type) -> type[BaseModel]:
    """The pydantic model of a component's options."""
    return _options_model(component)  # Typed here: mypy takes a component's class for unhashable.


@cache
def _options_model(component: type) -> type[BaseModel]:
    fields: dict[str, Any] = {
        name: (_default_checked(_from_text(hint)), getattr(component, name, ...))
        for name, hint in get_type_hints(component, include_extras=True).items()
        if not name.startswith("_") and get_origin(hint) is not ClassVar and not hasattr(Component, name)
        if name not in class_variables(component)
    }
    config = ConfigDict(extra="forbid", allow_inf_nan=False)
    return create_model(component.__name__, __config__=config, __doc__=inspect.getdoc(component), **fields)


def _from_text(hint: Any) -> Any:
    """A ruleset's values are text, which pydantic converts for every type but a choice among numbers."""
    if get_origin(hint) is not Literal:
        return hint
    choices = {str(choice): choice for choice in get_args(hint)}
    return Annotated[hint, BeforeValidator(lambda value: choices.get(str(value), value))]


def _default_checked(hint: Any) -> Any:
    """A default can name what the case lacks, just as a ruleset can."""

    def names(part: Any) -> bool:
        return isinstance(part, NamesInCase) or any(map(names, get_args(part)))

    return Annotated[hint, Field(validate_default=True)] if names(hint) else hint


def class_variables(component: type) -> set[str]:
    """Names such as `name` and `tier`, which stay out of the options even where a subclass gives them a type."""
    hints = (get_type_hints(base) for base in component.__mro__)
    return {name for fields in hints for name, hint in fields.items() if get_origin(hint) is ClassVar}


def anchor_paths(component: Component, folders: dict[str, Path]) -> None:
    """Take the paths in each option from the folder of the file that gives the option."""
    written = {name: vars(component)[name] for name in folders if name in vars(component)}
    moved = {name: new for name, old in written.items() if (new := beside(old, folders[name])) != old}
    vars(component).update(moved, _path_folders=folders, _paths_as_written={name: written[name] for name in moved})


def fitted(component: C, case: Case) -> C:
    """A copy whose options are read against the case. Raises `ValueError` if one does not fit."""
    copy, model, context = deepcopy(component), options_model(type(component)), OptionContext.of_case(case)
    context.component = type(component)
    if (given := getattr(component, "_to_fit", None)) is not None:
        try:
            options = model.model_validate(given, context=context)
        except ValidationError as error:
            raise ValueError(
                "; ".join(dict.fromkeys(cause_of(detail, model) for detail in details_of(error)))
            ) from None
        vars(copy).update({name: value for name, value in options if name in given})
        anchor_paths(copy, getattr(component, "_path_folders", {}))
    for phrase, names in context.absent.items():
        warn(say(phrase, some(dict.fromkeys(names))))
    return copy


def times_in_minutes(case: Case) -> list[str]:
    """The labels of the rules with a time that counts from `start`, and so means something else in the next shift."""
    return [rule.label for rule in case.ruleset.rules if getattr(rule, "_in_minutes", False)]


def bind(rule: BaseRule, case: Case) -> BaseRule:
    """A copy of the rule, prepared for this case. The ruleset's own stays fresh, for the replay and other cases."""
    bound = fitted(rule, case)
    bound.prepare(case)
    return bound
