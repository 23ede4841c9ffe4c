"""The tests that a policy's `when` makes."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from yardwright_plugins.policies.fields import Subject, canonical, flag_in, number_in, texts

FLAGS = {
    "true": True,
    "True": True,
    "TRUE": True,
    "yes": True,
    "false": False,
    "False": False,
    "FALSE": False,
    "no": False,
}
"""The words of a pattern that ask a column of the station's own for yes or no. `NO` is left to be a country."""


@dataclass(frozen=True)
class Field:
    kind: str
    name: str
    own: bool
    """Whether it is a column of the station's own, whose type nobody has declared."""

    def of(self, subject: Any) -> Any:
        if self.own:
            return subject.extra.get(self.name, "")
        return getattr(subject, "tags" if self.name == "tag" else self.name)


@dataclass(frozen=True)
class Test:
    """A field against `values` (any of them, with "" for blank) or, for "above" and "below", against a bound."""

    field: Field
    operator: str
    values: tuple[str, ...]
    negated: bool = False

    def answer(self, subject: Subject) -> int:
        """1 or 0, before any negation."""
        value = self.field.of(subject)
        answer = self._answers.get(value)
        if answer is None:
            answer = self._answers[value] = int(any(map(self.accepts, texts(value) or ("",))))
        return answer

    def accepts(self, text: str) -> bool:
        if self.operator != "is":
            number, bound = number_in(text), Decimal(self.values[0])
            return number is not None and (number > bound if self.operator == "above" else number < bound)
        if not self.field.own:
            return text in self._wanted
        return canonical(text) in self._wanted or (bool(self._flags) and flag_in(text) in self._flags)

    @cached_property
    def _answers(self) -> dict[Any, int]:
        return {}

    @cached_property
    def _wanted(self) -> set[str]:
        return set(map(canonical, self.values) if self.field.own else self.values)

    @cached_property
    def _flags(self) -> set[bool]:
        return {FLAGS[value] for value in self.values if value in FLAGS}


@dataclass(frozen=True)
class Same:
    """Two fields share a value. Blank is the same as nothing, not even blank."""

    field: Field
    other: Field
    negated: bool = False

    def keys(self, side: Field, subject: Subject) -> tuple[str, ...]:
        values = texts(side.of(subject))
        return tuple(dict.fromkeys(map(canonical, values) if self.field.own and self.other.own else values))

    def holds(self, subjects: dict[str, Subject]) -> bool:
        ours, theirs = (self.keys(side, subjects[side.kind]) for side in (self.field, self.other))
        return set(ours).isdisjoint(theirs) == self.negated
