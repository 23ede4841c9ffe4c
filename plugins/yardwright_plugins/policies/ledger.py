"""Each fact that a policy derived, with the policy and the facts behind it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from yardwright import say
from yardwright_plugins.policies.fields import FOLLOWS, Subject, name_of, texts
from yardwright_plugins.policies.matching import Witness
from yardwright_plugins.policies.patterns import Field, Test
from yardwright_plugins.policies.policy import Policy


class Key(NamedTuple):
    """A field or, with `tag`, one of the tags. Several policies may add to a field, so `adder` tells them apart."""

    field: str
    tag: str = ""
    adder: str = ""


class Derived(NamedTuple):
    """`witness` holds the subjects as they were when the policy matched them."""

    value: Any
    policy: Policy
    witness: Witness


class Concluded(frozenset[str]):
    """The `tags` of a subject that policies have changed, with what is needed to explain that and to undo it.

    A service or a replan copies a subject, and the record goes with the copy because it lies in one of its fields.
    """

    facts: dict[Key, Derived]
    before: dict[str, Any]
    """Each attribute that was changed, `tags` among them, with the value that the case's files gave it."""


def facts_of(subject: Subject) -> dict[Key, Derived]:
    return subject.tags.facts if isinstance(subject.tags, Concluded) else {}


def undone(subject: Subject, but: tuple[str, ...] = ()) -> Subject:
    """The subject as it was before any policy changed it, but for these attributes."""
    if not isinstance(subject.tags, Concluded):
        return subject
    return replace(subject, **{name: value for name, value in subject.tags.before.items() if name not in but})


def chain(policy: Policy, witness: Witness) -> str:
    """What a policy matched, then how each derived fact among that came about, back to the case's own files."""
    links = [premises(policy, witness)]
    waiting = list(_behind(policy, witness))
    for kind, name, key, fact in waiting:  # It grows as it is read.
        link = say("{}, since {}", _conclusion(say(kind), name, key, fact), premises(fact.policy, fact.witness))
        if link not in links:
            links.append(link)
            waiting += _behind(fact.policy, fact.witness)
    return "; ".join(links)


def _behind(policy: Policy, witness: Witness) -> Iterator[tuple[str, str, Key, Derived]]:
    for field, test in _read_by(policy):
        subject = witness[field.kind]
        facts = facts_of(subject)
        if field.name == "tag":
            keys = [Key("tag", tag) for tag in _tags(subject, test)]
        else:
            keys = [key for key in facts if key.field in FOLLOWS.get((field.kind, field.name), (field.name,))]
        yield from ((field.kind, name_of(subject), key, facts[key]) for key in keys if key in facts)


def premises(policy: Policy, witness: Witness) -> str:
    """Such as "wagon 0612 has tag corrosive and track R1 has riverside true"."""
    said: dict[str, list[str]] = {kind: [] for kind in policy.kinds}
    for field, test in _read_by(policy):
        subject = witness[field.kind]
        if field.name == "tag" and test and test.negated and any(test.values):
            said[field.kind].append(say("no tag {}", shown(test.values)))
        else:
            value = _tags(subject, test) if field.name == "tag" else field.of(subject)
            said[field.kind].append(f"{field.name} {shown(value)}" if texts(value) else say("no {}", field.name))
    return say(" and ").join(
        say("{} {} has {}", say(kind), name_of(witness[kind]), ", ".join(dict.fromkeys(facts)))
        if facts
        else say("{} {} is any {}", say(kind), name_of(witness[kind]), say(kind))
        for kind, facts in said.items()
    )


def shown(value: Any) -> str:
    return "|".join(texts(value)) or say("blank")


def _conclusion(kind: str, name: str, key: Key, fact: Derived) -> str:
    if key.tag:
        return say("{} tags {} {} {}", fact.policy.label, kind, name, key.tag)
    if key.adder:
        return say("{} adds {} to {} of {} {}", fact.policy.label, shown(fact.value), key.field, kind, name)
    return say("{} sets {} of {} {} to {}", fact.policy.label, key.field, kind, name, shown(fact.value))


def _read_by(policy: Policy) -> list[tuple[Field, Test | None]]:
    joined = [(side, None) for same in policy.sames for side in (same.field, same.other)]
    return [*((test.field, test) for test in policy.tests), *joined]


def _tags(subject: Subject, test: Test | None) -> list[str]:
    """Those of a subject's tags that bear on a test."""
    return [tag for tag in sorted(subject.tags) if not test or "" in test.values or test.accepts(tag)]
