"""Running one rule test, and saying how it differs from what was expected."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import yardwright
from yardwright import Case, IllegalPlan, InputError, Plan, PluginError, YardCase, YardPlan, plain, say
from yardwright_plugins.tools.ruletest.reading import RuleTest
from yardwright_plugins.tools.ruletest.shape import Expected, Refused, Spec

Steps = Sequence[Mapping[str, Any]]
TOLERANCE = 0.011


def failures(test: RuleTest) -> list[str]:
    """Nothing if the test passes."""
    spec, case = test.spec, test.case
    try:
        if spec.steps is None:
            return list(_planned(case, spec))
        assigned = [_assignment(case, order, wagon) for order, wagons in spec.assigned.items() for wagon in wagons]
        if spec.refused:
            return list(_refused(case, assigned, spec.steps, spec.refused))
        replayed = yardwright.check(case, {"steps": spec.steps, "assigned": assigned})
        return _differences(replayed, spec.plan) if spec.plan else []
    except IllegalPlan as breach:
        return [say("refused at {}", str(breach))]
    except (InputError, PluginError) as error:
        return str(error).splitlines()


def _assignment(case: Case, order: str, wagon: str) -> dict[str, Any]:
    """To the first of the order's rows that has services and could take the wagon."""
    assert isinstance(case, YardCase)
    rows = [row for form, row in case.forms.assigned if row[0] == order and case.every_form[form].number == wagon]
    return {"wagon": wagon, "order": order, "row": rows[0][1] if rows else 1}


def _refused(case: Case, assigned: Steps, steps: Steps, expected: Refused) -> Iterator[str]:
    number = expected.step or len(steps)
    breach = _breach(case, assigned, steps[:number])
    if number > len(steps):
        yield say("expected a refusal at step {}, and there are only {}", number, len(steps))
    elif breach is None or not breach.rule:
        yield say("no rule refused step {}", number) + (
            say("; the replay ended with: {}", str(breach)) if breach else ""
        )
    elif (earlier := _breach(case, assigned, steps[: number - 1])) and earlier.rule:
        yield say("expected a refusal at step {}, and one came sooner, at {}", number, str(earlier))
    elif expected.by not in ("", breach.rule):
        yield say("expected a refusal by {}, and found one at {}", expected.by, str(breach))
    elif not any(expected.because in reason for reason in _reasons(case, assigned, steps[:number])):
        yield say("expected the reason to contain `{}`, and found: {}", expected.because, breach.reason)


def _reasons(case: Case, assigned: Steps, steps: Steps) -> Iterator[str]:
    """The refusal's reason in each language, so that a test passes or fails alike on every PC."""
    for lang in ("en", "zh"):
        with yardwright.language(lang):
            breach = _breach(case, assigned, steps)
        if breach:
            yield breach.reason


def _breach(case: Case, assigned: Steps, steps: Steps) -> IllegalPlan | None:
    try:
        yardwright.check(case, {"steps": steps, "assigned": assigned})
    except IllegalPlan as breach:
        return breach
    return None


def _planned(case: Case, spec: Spec) -> Iterator[str]:
    plan = _plan(case, spec.effort)
    yield from _differences(plan, spec.plan or Expected())
    for label, otherwise in spec.without.items():
        other = _plan(replace(case, ruleset=case.ruleset.without(label)), spec.effort)
        yield from (say("without {}: {}", label, line) for line in _differences(other, otherwise))
        if other.body()["steps"] == plan.body()["steps"]:
            yield say("without {}: the plan is the same", label)


def _plan(case: Case, effort: float) -> Plan:
    return yardwright.plan(case, effort=effort, cores=1, audit=True)


def _differences(plan: Plan, expected: Expected) -> list[str]:
    assert isinstance(plan, YardPlan)
    lines = [
        say("{}: expected {}, found {}", what, _shown(wanted), _shown(found))
        for what, wanted, found in _pairs(plan, expected)
        if wanted is not None and not _same(wanted, found)
    ]
    reasons = [f"{name}: {reason}" for name, reason in (*plan.unfilled.items(), *plan.unplaced.items())]
    return lines and [*lines, say("the steps were {}", _shown(_short(plan, plan.body()["steps"]))), *reasons]


def _pairs(plan: YardPlan, expected: Expected) -> Iterator[tuple[str, Any, Any]]:
    """Each thing that may be expected, with what was expected and what the plan has."""
    steps = plan.body()["steps"]
    yield "unfilled", sorted(expected.unfilled), sorted(plan.unfilled)
    yield "unplaced", sorted(expected.unplaced), sorted(plan.unplaced)
    yield "hooks", expected.hooks, plan.hooks
    yield "minutes", expected.minutes, plan.minutes
    yield "steps", None if expected.steps is None else _short(plan, expected.steps), _short(plan, steps)
    for name, order in expected.orders.items():
        completed: Mapping[str, Any] = next((step for step in steps if step.get("order") == name), {})
        yield name, "filled", "filled" if completed else None
        yield from ((f"{name}'s {key}", wanted, completed.get(key)) for key, wanted in order)
    for track, numbers in expected.standing.items():
        known = track in plan.case.station.track_named
        yield (
            f"on {track}",
            numbers,
            [w.number for w in plan.yards[-1].standing(track)] if known else say("no such track"),
        )


def _short(plan: YardPlan, steps: Steps) -> list[str]:
    heads = {track.name: track.head for track in plan.case.station.tracks}

    def short(step: Mapping[str, Any]) -> str:
        engine = f"{step['engine']}: " if step.get("engine") and step["do"] != "complete" else ""
        return engine + work(step)

    def work(step: Mapping[str, Any]) -> str:
        if step["do"] in ("complete", "arrive"):
            return f"{step['do']} {step.get('order') or step['train']} on {step['track']}"
        if step["do"] == "service":
            return f"{step['service']} {' '.join(step['wagons'])} on {step['track']}"
        end = "" if step.get("end") in (None, heads.get(step["track"])) else f".{step['end']}"
        return f"{step['track']}{end}{'+' if step['do'] == 'pick' else '-'}{step.get('count') or len(step['wagons'])}"

    return [short(step) for step in steps]


def _same(wanted: Any, found: Any) -> bool:
    if isinstance(wanted, int | float) and isinstance(found, int | float):
        return abs(wanted - found) < TOLERANCE
    return bool(wanted == found)


def _shown(value: Any) -> str:
    return f"[{', '.join(value)}]" if isinstance(value, list) else plain(value) or say("nothing")
