"""Each fact that a policy derived, with the policy and the facts behind it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from yardwright_plugins.policies.fields import FOLLOWS, Subject, name_of, texts
from yardwright_plugins.policies.matching import Witness
from yardwright_plugins.policies.patterns import Field, Test
from yardwright_plugins.policies.policy import Policy


class Key(NamedTuple):
    """A subject's field or, with `tag`, one of its tags."""

    kind: str
    name: str
    field: str
    tag: str = ""


class Derived(NamedTuple):
    """`witness` holds the subjects as they were when the policy matched them, in the round `when`."""

    value: Any
    policy: Policy
    witness: Witness
    when: int


class Ledger(dict[Key, Derived]):
    def chain(self, policy: Policy, witness: Witness) -> str:
        """What a policy matched, then how each derived fact among that came about, back to the case's own files."""
        links, told = [premises(policy, witness)], set()
        waiting = list(self._behind(policy, witness, None))
        for key in waiting:  # It grows as it is read.
            if key not in told:
                told.add(key)
                fact = self[key]
                said = f"tags {key.kind} {key.name} {key.tag}" if key.tag else _setting(key, fact.value)
                links.append(f"{fact.policy.label} {said}, since {premises(fact.policy, fact.witness)}")
                waiting += self._behind(fact.policy, fact.witness, fact.when)
        return "; ".join(links)

    def _behind(self, policy: Policy, witness: Witness, before: int | None) -> Iterator[Key]:
        for field, test in _read_by(policy):
            subject = witness[field.kind]
            if field.name == "tag":
                keys = [Key(field.kind, name_of(subject), "tag", tag) for tag in _tags(subject, test)]
            else:
                sources = FOLLOWS.get((field.kind, field.name), (field.name,))
                keys = [Key(field.kind, name_of(subject), source) for source in sources]
            yield from (key for key in keys if key in self and (before is None or self[key].when < before))


def premises(policy: Policy, witness: Witness) -> str:
    """Such as "wagon 0612 has tag corrosive and track R1 has riverside true"."""
    said: dict[str, list[str]] = {kind: [] for kind in policy.kinds}
    for field, test in _read_by(policy):
        subject = witness[field.kind]
        if field.name == "tag" and test and test.negated and any(test.values):
            said[field.kind].append(f"no tag {shown(test.values)}")
        else:
            value = _tags(subject, test) if field.name == "tag" else field.of(subject)
            said[field.kind].append(f"{field.name} {shown(value)}" if texts(value) else f"no {field.name}")
    return " and ".join(
        f"{kind} {name_of(witness[kind])} " + (f"has {', '.join(dict.fromkeys(facts))}" if facts else f"is any {kind}")
        for kind, facts in said.items()
    )


def shown(value: Any) -> str:
    return "|".join(texts(value)) or "blank"


def _setting(key: Key, value: Any) -> str:
    return f"sets {key.field} of {key.kind} {key.name} to {shown(value)}"


def _read_by(policy: Policy) -> list[tuple[Field, Test | None]]:
    joined = [(side, None) for same in policy.sames for side in (same.field, same.other)]
    return [*((test.field, test) for test in policy.tests), *joined]


def _tags(subject: Subject, test: Test | None) -> list[str]:
    """Those of a subject's tags that bear on a test."""
    return [tag for tag in sorted(subject.tags) if not test or "" in test.values or test.accepts(tag)]
