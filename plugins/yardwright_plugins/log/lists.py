"""The list that the crews work, and a proposal for the next."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any

from yardwright_plugins.yard.replan.differences import aligned
from yardwright_plugins.yard.replan.given import identity
from yardwright_plugins.yard.replan.restrictions import passed_by
from yardwright_plugins.yard.replan.situation import Situation, StepJSON, Value
from yardwright_plugins.yard.replan.working import is_hook, is_standing

TIMES = ("start", "finish", "leaves")
OWN_KEYS = ("rows", "holds", "new_in", "since")
"""Those of a listed step that only the log needs: see `working.serve`, `waits_of` and `withdrawals`."""


class Change(Value):
    """A hook that is added, struck out or replaced. `follows` is the number of the hook before it, if any."""

    engine: str
    old: StepJSON | None
    new: StepJSON | None
    follows: str = ""


class Withdrawal(Value):
    """A crew may still be working a list from before the revision `first`, until it acknowledges `revision`."""

    first: int
    revision: int
    uses: tuple[str, ...]


class Listing(Value):
    """Times are minutes from the start of the first shift."""

    revision: int = 0
    proposal: int = 0
    at: float = 0
    steps: tuple[StepJSON, ...] = ()
    assigned: tuple[dict[str, Any], ...] = ()
    unfilled: dict[str, dict[str, Any]] = {}
    """The orders that it does not fill, each as it then was."""
    unplaced: tuple[str, ...] = ()
    breaches: tuple[str, ...] = ()
    """The tracks that it cannot put right."""
    changes: tuple[Change, ...] = ()
    oral: bool = False
    """Its changes are few enough to be read out, so its hooks keep the numbers of the last printed list."""
    withdrawn: dict[str, Withdrawal] = {}

    def open(self, yard: Situation) -> list[StepJSON]:
        """The running services come first."""
        rest = [step for step in self.steps if step["id"] not in yard.done and step["id"] not in yard.running]
        return [*yard.running.values(), *rest]


def later(step: StepJSON, minutes: float) -> StepJSON:
    return step | {key: round(step[key] + minutes, 2) for key in TIMES if key in step}


def by_engine(steps: Sequence[StepJSON]) -> dict[str, list[StepJSON]]:
    hooks = defaultdict(list)
    for step in filter(is_hook, steps):
        hooks[step.get("engine", "")].append(step)
    return hooks


def revised(
    old: Sequence[StepJSON], steps: Sequence[StepJSON], revision: int, ids: Iterator[str], most_oral: int
) -> tuple[list[StepJSON], list[Change], bool]:
    """The new steps with their ids and their hooks' numbers; the changes; and whether those can be read out."""
    new, olds, changes = [dict(step) for step in steps], by_engine(old), list[Change]()
    news, pairs = by_engine(new), dict[str, list[tuple[StepJSON | None, StepJSON | None]]]()
    for engine in dict.fromkeys([*olds, *news]):
        one, other = olds.get(engine, []), news.get(engine, [])
        places = aligned(list(map(identity, one)), list(map(identity, other)))
        pairs[engine] = [(None if i is None else one[i], None if j is None else other[j]) for i, j in places]
    differing = [(a, b) for own in pairs.values() for a, b in own if not (a and b and identity(a) == identity(b))]
    for before, after in (pair for own in pairs.values() for pair in own):
        if before and after and identity(before) == identity(after):
            after |= {"id": before["id"], "new_in": before["new_in"]}
    _give_ids(old, new, revision, ids)
    oral = revision > 1 and bool(olds) and len(differing) <= most_oral
    for engine, own in pairs.items():
        follows, taken = "", {step["hook"] for step in olds.get(engine, [])}
        numbers = count(1)
        for before, after in own:
            if after:
                kept = before["hook"] if before else _inserted(follows, taken)
                after["hook"] = kept if oral else str(next(numbers))
            if not (before and after and identity(before) == identity(after)):
                changes.append(Change(engine=engine, old=before, new=after, follows=follows))
            follows = after["hook"] if after else follows
    for change in changes if revision > 1 and olds else ():
        next((step for step in new if change.new and step["id"] == change.new["id"]), {})["changed"] = True
    return new, changes, oral


def _give_ids(old: Sequence[StepJSON], new: Sequence[StepJSON], revision: int, ids: Iterator[str]) -> None:
    """A step that has only moved in the list is still the same step."""
    used, spare = {step.get("id") for step in new}, defaultdict[Hashable, deque[StepJSON]](deque)
    for step in old:
        if step["id"] not in used:
            spare[identity(step)].append(step)
    for step in (step for step in new if "id" not in step):
        same = spare[identity(step)].popleft() if spare[identity(step)] else {"id": next(ids), "new_in": revision}
        step |= {"id": same["id"], "new_in": same["new_in"]}


def _inserted(follows: str, taken: set[str]) -> str:
    """A hook that is added after hook 9 is 9a, so that no other number on the crew's paper changes."""
    stem = follows.rstrip("abcdefghijklmnopqrstuvwxyz") or "0"
    names = (stem + letter * size for size in count(1) for letter in "abcdefghjkmnpqrstuvwxyz")
    taken.add(name := next(name for name in names if name not in taken))
    return name


def uses(step: StepJSON) -> set[str]:
    """The places and tracks that a step needs to itself."""
    return {step["track"], *passed_by(step), *step.get("holds", ())}


def waits_of(steps: Sequence[StepJSON], crews: Mapping[str, int | None]) -> dict[str, list[str]]:
    """For each step, those of other engines, racks and trains that must be reported before it may start."""
    waits: dict[str, list[str]] = {}
    last: dict[str, int] = {}
    served: dict[str, list[int]] = defaultdict(list)
    kept: dict[str, str] = {}  # the track at which each engine stands with wagons
    held = Counter[str]()
    for index, step in enumerate(steps):
        engine, needs = _engine(step), uses(step)
        if "route" in step:
            needs |= {f"engine {engine}", *[kept.get(engine or "", "")] * (held[engine or ""] > 0)} - {""}
            held[engine or ""] += len(step["wagons"]) * {"pick": 1, "drop": -1}.get(step["do"], 0)
            kept[engine or ""] = step["track"]
        needs -= {name for name in needs if name in last and _is_only_left_behind(steps[last[name]], step)}
        before = {last[name] for name in needs if name in last}
        if limit := crews.get(step.get("service", "")):
            before |= set(served[step["service"]][-limit:][:1] if len(served[step["service"]]) >= limit else ())
            served[step["service"]].append(index)
        others = {_engine(steps[n]) if _engine(steps[n]) is not None else n: n for n in sorted(before)}
        waits[step["id"]] = [steps[n]["id"] for who, n in others.items() if who != engine and not step.get("running")]
        last |= dict.fromkeys(needs, index)
    return waits


def _is_only_left_behind(service: StepJSON, step: StepJSON) -> bool:
    """An engine may set off from a track on which a service has begun, since it touches nothing there."""
    leaves = bool(step.get("route")) and step["route"][0].rpartition(".")[0] == service["track"]
    return leaves and is_standing(service) and service["track"] not in (step["track"], *passed_by(step))


def _engine(step: StepJSON) -> str | None:
    """`None` for a step that no engine makes."""
    return None if step["do"] == "arrive" or is_standing(step) else str(step.get("engine", ""))


def withdrawals(
    old: Listing, new: Listing, yard: Situation, crews: Mapping[str, int | None]
) -> tuple[list[StepJSON], dict[str, Withdrawal]]:
    """The crews whose lists change, and the new steps, each with the revision `since` which it has been as it is."""
    before, after = old.open(yard), new.open(yard)
    waited, waits = waits_of(before, crews), waits_of(after, crews)
    since = {s["id"]: s.get("since", 0) for s in before if set(waited[s["id"]]) <= set(waits.get(s["id"], ()))}
    steps = [step | {"since": since.get(step["id"], new.revision)} for step in new.steps]
    withdrawn = {e: one for e, one in old.withdrawn.items() if yard.acknowledged.get(e, 0) < one.revision}
    hooks = by_engine(after)
    for engine, own in by_engine(before).items():
        told = [(step["id"], passed_by(step), waited[step["id"]]) for step in own]
        if told != [(step["id"], passed_by(step), waits[step["id"]]) for step in hooks.get(engine, [])]:
            earlier = withdrawn.get(engine) or Withdrawal(first=new.revision, revision=0, uses=())
            given = {*earlier.uses, *(name for step in own for name in (*uses(step), *step["wagons"]))}
            withdrawn[engine] = Withdrawal(first=earlier.first, revision=new.revision, uses=tuple(sorted(given)))
    return steps, withdrawn


def unacknowledged(listing: Listing, yard: Situation) -> dict[str, Withdrawal]:
    return {
        engine: withdrawal
        for engine, withdrawal in listing.withdrawn.items()
        if yard.acknowledged.get(engine, 0) < withdrawal.revision and not yard.restriction("engine", engine)
    }


def awaited(step: StepJSON, withdrawn: Mapping[str, Withdrawal]) -> list[str]:
    """The crews that must have the new list before this step may start, since their old one gave them its tracks."""
    needs = {*uses(step), *step["wagons"]}
    return [
        engine
        for engine, withdrawal in withdrawn.items()
        if engine != _engine(step) and step.get("since", 0) >= withdrawal.first and needs & set(withdrawal.uses)
    ]
