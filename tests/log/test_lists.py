"""Proposals, revisions, and what keeps crews apart."""

import pytest

from log.kit import QUICK, first, hooks, replan, work
from yardwright_plugins.log import CannotBeTrue
from yardwright_plugins.log.lists import revised, waits_of
from yardwright_plugins.log.papers.amendment import amendment

RUSH = {"type": "order", "rows": [{"order": "X", "kind": "urgent", "number": "03"}]}
COAL = {"type": "order", "rows": [{"order": "X", "kind": "delivery", "commodity": "coal"}]}


def test_with_nothing_new_a_replan_keeps_every_step_and_its_id(log):
    before = log.shift()
    after = replan(log)
    assert (after["changes"], after["revision"], after["unacknowledged"]) == (0, 2, [])
    assert after["steps"] == before["steps"]


def test_next_hooks_stay_and_no_id_is_used_twice(log):
    before = log.shift()
    log.report(COAL)
    assert log.shift()["stale"] == "the list does not fill X"
    unused = {step["id"] for step in log.propose(**QUICK).as_json()["steps"]} - {s["id"] for s in before["steps"]}
    after = replan(log)
    for engine in ("north", "south"):
        assert [h for h in hooks(after) if h[0] == engine][:1] == [h for h in hooks(before) if h[0] == engine][:1]
    assert unused and unused.isdisjoint(step["id"] for step in after["steps"])
    assert (after["stale"], after["unfilled"]) == (None, [])


def test_a_proposal_changes_nothing_and_outlives_reports_that_fit_it(log):
    log.report(COAL)
    proposal, hook = log.propose(**QUICK), first(log, do="pick")
    assert log.shift()["revision"] == 1
    log.report({"type": "done", "step": hook["id"]})
    log.report({"type": "order", "rows": [{"order": "Y", "kind": "return"}]})
    shift = log.issue(proposal.id).as_json()
    assert hook["id"] not in [step["id"] for step in shift["steps"]]
    assert (shift["stale"], [entry["order"] for entry in shift["unfilled"]]) == (None, ["Y"])


def test_a_proposal_that_has_become_impossible_is_refused(log):
    proposal = log.propose(**QUICK)
    log.report({"type": "out-of-use", "of": "L1"})
    with pytest.raises(CannotBeTrue, match=r"out of date: .*L1 is out of use"):
        log.issue(proposal.id)
    assert log.shift()["revision"] == 1


def test_two_dispatchers_cannot_issue_over_each_other(log):
    mine, theirs = log.propose(**QUICK), log.propose(**QUICK)
    log.issue(theirs.id)
    with pytest.raises(CannotBeTrue, match="another list has been issued"):
        log.issue(mine.id)


def test_each_step_waits_for_every_other_crew_rack_and_train_on_its_places(log):
    steps = log.shift()["steps"]
    before = {}
    for index, step in enumerate(steps):
        own = [s["id"] for s in steps[:index] if "engine" in step and s.get("engine") == step["engine"]]
        before[step["id"]] = {*step["after"], *own}.union(*(before[name] for name in [*step["after"], *own]))
        places = {step["track"], *step.get("route", ())}
        clashing = {s["id"] for s in steps[:index] if places & {s["track"], *s.get("route", ())}}
        assert clashing <= before[step["id"]]


def test_a_stale_list_stops_each_crew_at_the_first_hook_that_is_affected(log):
    log.report({"type": "out-of-use", "of": "L1"})
    drop = first(log, do="drop", track="L1")
    own = [step for step in log.shift()["steps"] if step.get("engine") == drop["engine"] and "end" in step]
    assert [step["id"] for step in own if step.get("stop")] == [drop["id"]]


def test_what_a_withdrawn_list_gave_one_crew_goes_to_no_other_until_it_has_acknowledged(log):
    pick = first(log, do="pick", track="P2")
    log.report({"type": "out-of-use", "of": pick["engine"], "until": "12:00", "clear": True})
    replan(log, afresh=True)
    log.report({"type": "in-use", "of": pick["engine"]})
    taken_over = first(log, do="pick", track="P2")
    assert taken_over["engine"] != pick["engine"] and taken_over["needs_acknowledged"] == [pick["engine"]]
    log.report({"type": "acknowledge", "engine": pick["engine"]})
    assert "needs_acknowledged" not in first(log, do="pick", track="P2")
    work(log)


def steps(text):
    return [{"do": "pick", "track": name, "end": "left", "route": [name], "wagons": ["1"]} for name in text]


@pytest.mark.parametrize(
    ("new", "numbers", "changes"),
    [
        ("ABXCD", "1 2 2a 3 4", 1),
        ("XYABC", "0a 0b 1 2 3", 3),
        ("AXCD", "1 2 3 4", 1),
        ("DCBA", "1 2 3 4", 4),
        ("WXYZAB", "1 2 3 4 5 6", 6),
    ],
)
def test_an_oral_amendment_keeps_the_numbers_on_the_crews_paper(new, numbers, changes):
    ids = (f"s{number}" for number in range(99))
    old, _, _ = revised([], steps("ABCD"), 1, ids, 3)
    listed, changed, oral = revised(old, steps(new), 2, ids, 3)
    assert (" ".join(step["hook"] for step in listed), len(changed), oral) == (numbers, changes, changes <= 3)
    assert {s["track"]: s["id"] for s in listed if s["track"] in "ABCD"}.items() <= {
        s["track"]: s["id"] for s in old
    }.items()


def test_a_few_changes_come_as_words_and_the_ruleset_says_how_few(log, log_of):
    def closed(log):
        log.report({"type": "track", "track": "P2", "wagons": ["05", "04", "06"]})
        return log.propose(**QUICK)

    proposal = closed(log)
    words = amendment(proposal.new, proposal.old)
    assert proposal.as_json()["oral"] and any("is now: pick 2 from P2, 05 04" in line for line in words)
    assert not closed(log_of(rules_yaml="extends: [standard]\noral_changes: 0\n")).as_json()["oral"]


def test_an_engine_does_not_wait_for_a_service_on_the_track_that_it_only_leaves():
    load = {"id": "s1", "do": "service", "service": "load", "track": "L1", "wagons": ["01"]}
    away = {"id": "s2", "do": "drop", "end": "left", "track": "P1", "wagons": ["02"], "holds": ["L1"]}
    back = {"id": "s3", "do": "pick", "end": "left", "track": "L1", "wagons": ["01"]}
    steps = [load, away | {"route": ["L1.left", "lead", "P1.left"]}, back | {"route": ["P1.left", "lead", "L1.left"]}]
    assert waits_of(steps, {}) == {"s1": [], "s2": [], "s3": ["s1"]}
