"""A wagon, track or order with the facts that policies have derived about it."""

from dataclasses import replace
from math import fsum
from typing import Any

from yardwright import InputError, say
from yardwright_plugins.policies.fields import TYPES, Subject, flag_in, name_of, number_in, texts
from yardwright_plugins.policies.ledger import Concluded, Derived, Key, undone
from yardwright_plugins.policies.patterns import Field


def changed(subject: Subject, facts: dict[Key, Derived]) -> Subject:
    """It is worked out afresh from the subject as it began, so the order in which facts came never matters."""
    first: Any = undone(subject)
    values = {field: fact.value for key, fact in facts.items() for field in fact.policy.sets if key == Key(field.name)}
    adding: dict[Field, list[Derived]] = {}
    for key, fact in facts.items():
        if key.adder:
            adding.setdefault(next(f for f in fact.policy.adds if f.name == key.field), []).append(fact)
    for field, adds in adding.items():
        values[field] = _sum(first, field, values.get(field, field.of(first)), adds)
    changes = {field.name: value for field, value in values.items() if not field.own}
    if own := {field.name: value for field, value in values.items() if field.own}:
        changes["extra"] = type(first.extra)({**first.extra, **own})
        if "mixed" in own and hasattr(first, "mixed"):  # The planner reads this column of the site's too.
            changes["mixed"] = bool(flag_in(own["mixed"]))
    tags = Concluded(first.tags.union(key.tag for key in facts if key.tag))
    tags.facts, tags.before = facts, {name: getattr(first, name) for name in ("tags", *changes)}
    result: Subject = replace(first, tags=tags, **changes)
    return result


def _sum(subject: Subject, field: Field, value: Any, adds: list[Derived]) -> Any:
    added = fsum(fact.value for fact in adds)
    if field.own:
        number = number_in(value or "0")
        if number is None:
            cause = say("`{}` of {} is `{}`, which is not a number", field.name, name_of(subject), value)
            policy = adds[0].policy
            raise InputError(policy.entry.fault(say("`{}`: {}", policy.label, cause), "then", "add", field.name))
        return texts(float(number) + added)[0]
    if value is None:  # No limit, or no due time, stays so.
        return None
    type = TYPES[field.kind][field.name]
    total = value + added if type == "time" else max(value + added, 0)
    return round(total) if type == "count" else total
