"""Chaining forward: what one policy concludes is put to the engine again, for every policy that reads it.

A policy waits for all those that can change what it reads, so `not` sees the final facts. Policies that feed each
other in a circle run in rounds, all on the same facts, until a round adds nothing. Nothing is ever taken back, and the
order of the file never matters.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from yardwright import Faults, Rule, RulesetEntry, Wagon, YardCase, say, suggest
from yardwright.provisional.files import said_place
from yardwright_plugins.policies.changing import changed
from yardwright_plugins.policies.costs import COSTS
from yardwright_plugins.policies.fields import CARGO, FOLLOWS, Subject, Subjects, name_of, subjects_of, texts
from yardwright_plugins.policies.forbid import FORBIDS
from yardwright_plugins.policies.ledger import Derived, Key, facts_of, shown, undone
from yardwright_plugins.policies.matching import Matches, Witness
from yardwright_plugins.policies.policy import Policy, PolicyReader

Topic = tuple[str, str, str]
"""A kind, a field and, for `tag`, which one; blank stands for any."""


def run(case: YardCase, entries: Sequence[RulesetEntry], faults: Faults) -> tuple[YardCase, list[Rule]]:
    """The case with its tags and new values, and a rule for each `forbid` and `cost`."""
    reader, before = PolicyReader(case, faults), len(faults.errors)
    policies = [reader.read(entry) for entry in entries]
    if len(faults.errors) > before:
        return case, []
    # A replan runs the policies again, and nothing must be added twice.
    chain = Chain({kind: list(map(undone, subjects)) for kind, subjects in subjects_of(case).items()}, faults)
    for group in _strata(policies):
        chain.settle(group)
    case = chain.case(case)
    chain.matched.update(_matched_later(case, [policy for policy in policies if policy not in chain.matched]))
    rules: list[Rule] = []
    for policy in policies:
        if policy.forbid or policy.cost:
            rule = (FORBIDS[policy.forbid] if policy.forbid else COSTS[policy.cost or ""])(policy, case)
            rules.append(rule)
            if rule.matches_something():
                chain.matched.add(policy)
    _warn(policies, chain, faults)
    return case, rules


def revise(case: YardCase, entries: Sequence[RulesetEntry], forms: Sequence[Wagon]) -> list[Wagon]:
    """Wagons as services leave them, each as the policies about wagons see it. Tracks and orders stay as they are."""
    faults = Faults()
    policies = [policy for policy in map(PolicyReader(case, faults).read, entries) if policy.kinds[0] == "wagon"]
    for policy in policies:  # The cargo is the service's doing, and no policy takes that back.
        policy.sets = {field: value for field, value in policy.sets.items() if field.name not in CARGO}
        policy.adds = {field: value for field, value in policy.adds.items() if field.name not in CARGO}
    strata = list(_strata(policies))
    if not strata:
        return list(forms)
    by_services = any(("wagon", "services", "") in _reads(policy) for group in strata for policy in group)

    def cargo(wagon: Wagon) -> tuple[object, ...]:
        return wagon.number, wagon.commodity, wagon.load, by_services and wagon.services

    revised: dict[tuple[object, ...], Any] = {cargo(wagon): wagon for wagon in case.wagons}
    new = {key: form for form in forms if (key := cargo(form)) not in revised}
    chain = Chain(subjects_of(case) | {"wagon": [undone(form, but=CARGO) for form in new.values()]}, faults)
    for group in strata:
        chain.settle(group)
    faults.stop_if_any()
    revised.update(zip(new, chain.subjects["wagon"], strict=True))
    return [replace(revised[cargo(form)], services=form.services, assigned_to=form.assigned_to) for form in forms]


def _matched_later(case: YardCase, policies: list[Policy]) -> Iterator[Policy]:
    """Those that match a wagon only once it has been served."""
    later = subjects_of(case, case.every_form)
    for policy in policies if len(case.every_form) > len(case.wagons) else ():
        if policy.kinds[0] == "wagon" and any(Matches(policy, later)):
            yield policy


class Chain:
    """The subjects as the policies have left them so far."""

    def __init__(self, subjects: Subjects, faults: Faults) -> None:
        self.subjects, self.faults = subjects, faults
        self.matched: set[Policy] = set()
        self._clashed: set[tuple[Policy, Policy, str]] = set()
        self._rows: dict[str, list[int]] = {}
        for place, row in enumerate(subjects["order"]):
            self._rows.setdefault(name_of(row), []).append(place)
        # A witness holds a subject as it was, so every version of a subject leads to its place.
        self._place = {subject: place for listed in subjects.values() for place, subject in enumerate(listed)}

    def settle(self, group: list[Policy]) -> None:
        waiting = group
        while waiting:
            found = [(policy, list(Matches(policy, self.subjects))) for policy in waiting]
            self.matched.update(policy for policy, witnesses in found if witnesses)
            changers = {policy for policy, witnesses in found for one in witnesses if self._conclude(policy, one)}
            topics = {topic for policy in changers for topic in _writes(policy)}
            waiting = [policy for policy in group if topics & _reads(policy)]

    def case(self, start: YardCase) -> YardCase:
        tracks, wagons, rows = (list[Any](self.subjects[kind]) for kind in ("track", "wagon", "order"))
        orders = []
        for order in start.orders:
            first, *later = (rows[place] for place in self._rows[order.name])
            orders.append(first if first is order else replace(first, later=tuple(later)))
        station = replace(start.station, tracks=tuple(tracks))
        return replace(start, station=station, wagons=tuple(wagons), orders=tuple(orders))

    def _conclude(self, policy: Policy, witness: Witness) -> bool:
        """Whether it was news."""
        kind = policy.kinds[0]
        subjects = self.subjects[kind]
        places = self._rows[name_of(witness[kind])] if kind == "order" else [self._place[witness[kind]]]
        known = facts_of(subjects[places[0]])
        values: dict[Key, Any] = {Key("tag", tag): tag for tag in policy.tags}
        values |= {Key(field.name): value for field, value in policy.sets.items()}
        values |= {Key(field.name, adder=policy.label): value for field, value in policy.adds.items()}
        for key in filter(known.__contains__, values):
            self._check_agreement(witness[kind], key.field, known[key], values[key], policy)
        news = {key: Derived(value, policy, witness) for key, value in values.items() if key not in known}
        for place in places if news else ():
            subjects[place] = changed(subjects[place], known | news)
            self._place[subjects[place]] = place
        return bool(news)

    def _check_agreement(self, subject: Subject, field: str, earlier: Derived, value: Any, policy: Policy) -> None:
        if _differ(earlier.value, value) and (earlier.policy, policy, field) not in self._clashed:
            self._clashed.add((earlier.policy, policy, field))
            at = ("then", "set", field)
            other = earlier.policy.entry.fault("", *at)
            cause = say(
                "{} sets `{}` of {} {} to {}, and {} ({}, {}) sets it to {}",
                policy.label,
                field,
                say(policy.kinds[0]),
                name_of(subject),
                shown(value),
                earlier.policy.label,
                other.file,
                said_place(other.place),
                shown(earlier.value),
            )
            self.faults.add(policy.entry.fault(cause, *at))


def _differ(one: Any, other: Any) -> bool:
    return one != other and set(texts(one)) != set(texts(other))


def _strata(policies: list[Policy]) -> Iterator[list[Policy]]:
    """Groups of the policies that change something, each after all that feed it."""
    policies = [policy for policy in policies if policy.tags or policy.sets or policy.adds]
    import networkx as nx  # It is slow to import, and many runs never come here.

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
    return tags | {(kind, field.name, "") for field in (*policy.sets, *policy.adds)}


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
        causes = [say("no policy tags a {} `{}`", say(kind), tag) + suggest(tag, given[kind]) for kind, tag in unknown]
        if policy not in chain.matched:
            causes.insert(0, say("it matches nothing"))
        if causes:
            faults.warn(policy.entry.fault(say("`{}`: {}", policy.label, say(": ").join(causes))))
