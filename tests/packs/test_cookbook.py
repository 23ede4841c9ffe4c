"""Each recipe of the cookbook runs on the cookbook's yard, and changes what is planned or allowed."""

import re
from pathlib import Path

import pytest

import yardwright
from yardwright import IllegalPlan

PAGE = (Path(__file__).parents[2] / "docs" / "cookbook.md").read_text("utf-8")
RECIPES = {
    section.partition("\n")[0]: dict(re.findall(r"`([^`\n]+)`:\n\n```\w+\n(.*?)```", section, re.DOTALL))
    for section in PAGE.split("\n## ")[1:]
}
YARD = RECIPES.pop("The yard")


@pytest.fixture
def plans(tmp_path):
    """The plan under the standard rules, and that under the recipe whose heading has these words."""

    def plans(words, search=None, **tables):
        [recipe] = [files for heading, files in RECIPES.items() if words in heading]
        for name, text in (YARD | recipe | {f"{name}.csv": text for name, text in tables.items()}).items():
            (tmp_path / name).write_text(text, "utf-8")
        cases = [yardwright.load(tmp_path, ruleset=ruleset) for ruleset in ("standard", None)]
        made = [yardwright.plan(case, search=search, effort=0.02, cores=1) for case in cases]
        assert [plan.case.warnings for plan in made] == [(), ()]
        assert "partial" not in [plan.status for plan in made]
        return made

    return plans


def steps(plan, do):
    return [step for step in plan.steps if step.do == do]


def train(plan):
    return [wagon.number for wagon in steps(plan, "complete")[0].wagons]


def test_there_are_ten_and_each_is_short():
    assert len(RECIPES) == 10
    assert (
        max(
            len(text.replace("    @answer\n", "").splitlines()) for files in RECIPES.values() for text in files.values()
        )
        <= 20
    )


def test_a_barrier_is_fetched(plans):
    usual, ruled = plans("barrier")
    assert [steps(plan, "pick")[0].wagons[0].loaded for plan in (usual, ruled)] == [True, False]
    with pytest.raises(IllegalPlan, match="11 needs a barrier"):
        yardwright.check(ruled.case, usual)


def test_a_track_is_entered_from_one_side(plans):
    ends = [{step.end for step in plan.steps if step.is_hook and step.track.name == "M1"} for plan in plans("one side")]
    assert ends == [{"left"}, {"right"}]


def test_hazardous_moves_are_slower(plans):
    drops = [next(step for step in steps(plan, "drop") if step.track.name == "M1") for plan in plans("Hazardous")]
    assert [(step.finish - step.start) / (step.travel + step.work) for step in drops] == [1, 1.5]


def test_nothing_passes_the_closed_crossing(plans):
    passing = [any("crossing" in s.route and s.finish > 5 and s.start < 25 for s in p.steps) for p in plans("crossing")]
    assert passing == [True, False]


def test_the_oldest_wagon_leaves(plans):
    assert ["32" in train(plan) for plan in plans("Oldest")] == [False, True]


def test_a_fourth_move_is_refused(plans, run, tmp_path):
    plans("three times")
    thrice, four_times = ("P1+4 P1-4 " * again + "P1+4 P2-1 M1-3" for again in (2, 3))
    run(f"check . '{four_times}' --no-compare --ruleset standard")
    run(f"check . '{thrice}' --no-compare")
    assert "11 has been moved 3 times" in run(f"check . '{four_times}' --no-compare", status=1)


def test_heavy_wagons_lead_and_empties_trail(plans):
    assert [train(plan) for plan in plans("Heavy")] == [["11", "12", "13"], ["13", "11", "12"]]


def test_a_full_zone_takes_no_more(plans):
    last = [[s.track.name for s in steps(p, "drop") if "14" in [w.number for w in s.wagons]][-1] for p in plans("zone")]
    assert last == ["P2", "P4"]


def test_loaded_wagons_go_by_the_weighbridge(plans):
    usual, ruled = plans("weighbridge")
    assert [any("scale" in step.route for step in plan.steps) for plan in (usual, ruled)] == [False, True]
    with pytest.raises(IllegalPlan, match="11 has not been weighed"):
        yardwright.check(ruled.case, usual)


def test_a_strategy_chooses_where_to_park(plans):
    wagons = "number,track,commodity\n1,P1,sand\n2,P1,coal\n3,P1,coal\n4,P1,coal\n"
    parked = [
        {step.track.name for step in steps(plan, "drop") if step.wagons[0].number == "1"}
        for plan in plans("strategy", "greedy", wagons=wagons)
    ]
    assert parked == [{"P1"}, {"P3"}]
