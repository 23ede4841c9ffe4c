"""Chaining forward: what one policy concludes is put to the engine again, for every policy that reads it.

A policy waits for all those that can change what it reads, so `not` sees the final facts. Policies that feed each
other in a circle run in rounds, all on the same facts, until a round adds nothing. Nothing is ever taken back, and the
order of the file never matters.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from yardwright import Faults, Rule, RulesetEntry, YardCase, suggest
from yardwright_plugins.policies.fields import FOLLOWS, Subject, name_of, subjects_of, texts
from yardwright_plugins.policies.forbid import FORBIDS
from yardwright_plugins.policies.ledger import Derived, Key, Ledger, shown
from yardwright_plugins.policies.matching import Matches, Witness
from yardwright_plugins.policies.patterns import Field
from yardwright_plugins.policies.policy import Policy, PolicyReader

Topic = tuple[str, str, str]
"""A kind, a field and, for `tag`, which one; blank stands for any."""


def run(case: YardCase, entries: Sequence[RulesetEntry], faults: Faults) -> tuple[YardCase, list[Rule]]:
    """The case with its tags and new values, and a rule for each `forbid`."""
    reader, before = PolicyReader(case, faults), len(faults.errors)
    policies = [reader.read(entry) for entry in entries]
    if len(faults.errors) > before:
        return case, []
    chain = Chain(case, faults)
    for group in _strata([policy for policy in policies if policy.tags or policy.sets]):
        chain.settle(group)
    case = chain.case()
    rules: list[Rule] = []
    subjects = subjects_of(case)
    for policy in policies:
        if policy.forbid:
            matches = Matches(policy, subjects)
            rules.append(FORBIDS[policy.forbid](matches, chain.ledger, case))
            if any(matches):
                chain.matched.add(policy)
    _warn(policies, chain, faults)
    return case, rules


class Chain:
    """The subjects as the policies have left them so far."""

    def __init__(self, case: YardCase, faults: Faults) -> None:
        self.start, self.faults = case, faults
        self.subjects = subjects_of(case)
        self.ledger = Ledger()
        self.matched: set[Policy] = set()
        self._round = 0
        self._clashed: set[tuple[Policy, Policy, str]] = set()
        self._places: dict[tuple[str, str], list[int]] = {}
        for kind, subjects in self.subjects.items():
            for place, subject in enumerate(subjects):
                self._places.setdefault((kind, name_of(subject)), []).append(place)

    def settle(self, group: list[Policy]) -> None:
        waiting = group
        while waiting:
            self._round += 1
            found = [(policy, list(Matches(policy, self.subjects))) for policy in waiting]
            self.matched.update(policy for policy, witnesses in found if witnesses)
            changers = {policy for policy, witnesses in found for one in witnesses if self._conclude(policy, one)}
            changed = {topic for policy in changers for topic in _writes(policy)}
            waiting = [policy for policy in group if changed & _reads(policy)]

    def case(self) -> YardCase:
        tracks, wagons, rows = (list[Any](self.subjects[kind]) for kind in ("track", "wagon", "order"))
        orders = []
        for order in self.start.orders:
            first, *later = (rows[place] for place in self._places["order", order.name])
            orders.append(first if first is order else replace(first, later=tuple(later)))
        station = replace(self.start.station, tracks=tuple(tracks))
        return replace(self.start, station=station, wagons=tuple(wagons), orders=tuple(orders))

    def _conclude(self, policy: Policy, witness: Witness) -> bool:
        """Whether it was news."""
        kind = policy.kinds[0]
        name = name_of(witness[kind])
        tags = [tag for tag in policy.tags if self._note(Key(kind, name, "tag", tag), tag, policy, witness)]
        sets = {f: v for f, v in policy.sets.items() if self._note(Key(kind, name, f.name), v, policy, witness)}
        if tags or sets:
            for place in self._places[kind, name]:
                self.subjects[kind][place] = _changed(self.subjects[kind][place], tags, sets)
        return bool(tags or sets)

    def _note(self, key: Key, value: Any, policy: Policy, witness: Witness) -> bool:
        earlier = self.ledger.get(key)
        if not earlier:
            self.ledger[key] = Derived(value, policy, witness, self._round)
        elif not key.tag and _differ(earlier.value, value) and (earlier.policy, policy, key.field) not in self._clashed:
            self._clashed.add((earlier.policy, policy, key.field))
            at = ("then", "set", key.field)
            other = earlier.policy.entry.fault("", *at)
            cause = (
                f"{policy.label} sets `{key.field}` of {key.kind} {key.name} to {shown(value)}, and "
                f"{earlier.policy.label} ({other.file}, {other.place}) sets it to {shown(earlier.value)}"
            )
            self.faults.add(policy.entry.fault(cause, *at))
        return not earlier


def _differ(one: Any, other: Any) -> bool:
    return one != other and set(texts(one)) != set(texts(other))


def _changed(subject: Any, tags: list[str], sets: dict[Field, Any]) -> Subject:
    changes = {field.name: value for field, value in sets.items() if not field.own}
    if own := {field.name: value for field, value in sets.items() if field.own}:
        changes["extra"] = type(subject.extra)({**subject.extra, **own})
    changed: Subject = replace(subject, tags=subject.tags.union(tags), **changes)
    return changed


def _strata(policies: list[Policy]) -> Iterator[list[Policy]]:
    """Groups of policies, each after all that feed it."""
    graph: nx.DiGraph[Policy | Topic] = nx.DiGraph()
    for policy in policies:
        graph.add_edges_from((policy, topic) for topic in sorted(_writes(policy)))
        graph.add_edges_from((topic, policy) for topic in sorted(_reads(policy)))
    circles, place = nx.condensation(graph), {policy: place for place, policy in enumerate(policies)}
    for circle in nx.topological_sort(circles):
        if group := [node for node in circles.nodes[circle]["members"] if isinstance(node, Policy)]:
            yield sorted(group, key=place.__getitem__)


def _writes(policy: Policy) -> set[Topic]:
    kind = policy.kinds[0]
    tags = {(kind, "tag", which) for tag in policy.tags for which in (tag, "")}
    return tags | {(kind, field.name, "") for field in policy.sets}


def _reads(policy: Policy) -> set[Topic]:
    read = [(test.field, test.values if test.field.name == "tag" else ("",)) for test in policy.tests]
    read += [(side, ("",)) for same in policy.sames for side in (same.field, same.other)]
    return {
        (field.kind, source, which)
        for field, whiches in read
        for source in FOLLOWS.get((field.kind, field.name), (field.name,))
        for which in whiches
    }


def _warn(policies: list[Policy], chain: Chain, faults: Faults) -> None:
    given = {kind: {tag for subject in subjects for tag in subject.tags} for kind, subjects in chain.subjects.items()}
    for policy in policies:
        given[policy.kinds[0]].update(policy.tags)
    for policy in policies:
        unknown = [(kind, tag) for kind, _, tag in sorted(_reads(policy)) if tag and tag not in given[kind]]
        causes = [f"no policy tags a {kind} `{tag}`{suggest(tag, given[kind])}" for kind, tag in unknown]
        if policy not in chain.matched:
            causes.insert(0, "it matches nothing")
        if causes:
            faults.warn(policy.entry.fault(f"`{policy.label}`: {': '.join(causes)}"))
