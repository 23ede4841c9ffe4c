"""A plugin says which questions it answers, and one that is misspelt or takes the wrong arguments is never idle."""

import pytest

from packs.kit import resolve
from yardwright import InputError, Rule
from yardwright.host.asking import answers
from yardwright.host.questions import Question, questions_of
from yardwright.host.registry import installed
from yardwright_plugins.depot.rule import DepotRule
from yardwright_plugins.stage.rule import StageRule

SOURCE = """
from functools import cache
from yardwright import answer, hookimpl
from {base.__module__} import {base.__name__} as Base
{top}
class Own(Base):
    name = "own"
    {member}
    def prepare(self, case):
        {prepare}

@hookimpl
def rules():
    return [Own]
"""
EVERY = [
    pytest.param(base, name, one.arguments, id=f"{base.kind}-{name}")
    for base in (Rule, StageRule, DepotRule)
    for name, one in questions_of(base).items()
    if name != "prepare"
]
SECOND = ["earliest", "remember", "extra_minutes", "also_holds"]


@pytest.fixture
def own(tmp_path):
    def own(member, version=3, base=Rule, prepare="pass", **files):
        top = f"INTERFACE = {version}" if version else ""
        source = SOURCE.format(**locals())
        text = "plugins: [own.py]\nrules: {own: {}}"
        return resolve(tmp_path, text, installed().planner(base.kind), own_py=source, **files).rules[0]

    return own


@pytest.mark.parametrize(("base", "name", "arguments"), EVERY)
def test_a_marked_method_is_asked_and_an_unmarked_or_unfit_one_stops_the_run(own, base, name, arguments):
    signature = ", ".join(["self", *arguments])
    assert answers(own(f"@answer\n    def {name}({signature}): ...", base=base), name)
    with pytest.raises(InputError, match=f"Own.{name} would never be asked; mark it `@answer`"):
        own(f"def {name}({signature}): ...", base=base)
    with pytest.raises(InputError, match=rf"Own.{name} must take \({signature}\)"):
        own(f"@answer\n    def {name}({signature}, more): ...", base=base)


@pytest.mark.parametrize(
    "member",
    [
        "@answer\n    @staticmethod\n    def earliest(step, yard): ...",
        "@classmethod\n    @answer\n    def earliest(cls, step, yard): ...",
        "@answer\n    @cache\n    def earliest(self, s, y): ...",
        "@cache\n    @answer\n    def earliest(self, _, yard): ...",
    ],
)
def test_the_mark_goes_with_other_decorators(own, member):
    assert answers(own(member, prepare="self.earliest"), "earliest")


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        ("@answer\n    def earlyest(self, step, yard): ...", "no such question; did you mean `earliest`"),
        ("@answer\n    def weigh(self): ...", "the questions are .*check_haul"),
        ("@answer\n    def earliest(self, yard, step): ...", r"must take \(self, step, yard\)"),
        ("def check_standng(self, track, wagons): ...", "name it `check_standing` and mark it"),
        ("monotonic = True", "did you mean `monotone`"),
    ],
)
def test_a_slip_stops_the_run(own, member, cause):
    with pytest.raises(InputError, match=cause):
        own(member)


def test_a_class_that_marks_one_answer_must_mark_all(own):
    with pytest.raises(InputError, match=r"Own\.cost would never be asked"):
        own("@answer\n    def hook_cost(self): ...\n    def cost(self, step, yard): ...", version=None)


@pytest.mark.parametrize("name", SECOND)
@pytest.mark.parametrize("arguments", ["step", "step, yard, more", "yard, step", "s, y"])
def test_wrong_arguments_in_an_older_plugin(own, caplog, name, arguments):
    member, cause = f"def {name}(self, {arguments}): ...", rf"Own.{name} must take \(self, step, yard\)"
    with pytest.raises(InputError, match=cause):
        own(member, version=2)
    for version, prepare in [(2, f"self.{name}"), (1, "pass"), (None, "pass")]:
        caplog.clear()
        assert not answers(own(member, version, prepare=prepare), name)
        assert f"Own.{name} is never asked" in caplog.text


@pytest.mark.parametrize("version", [None, 1, 2])
def test_a_new_question_takes_over_nothing_of_an_older_plugin(own, monkeypatch, caplog, version):
    monkeypatch.setitem(Rule._added_questions, "check_tide", Question(lambda self, step, yard: None, since=3))
    member = "def check_tide(self, step, yard): ..."
    assert not answers(own(member, version, prepare="self.check_tide"), "check_tide")
    assert own("check_tide: int = 4", version).check_tide == 4
    assert caplog.text == ""
    assert not answers(own(member, version), "check_tide")
    assert "mark it `@answer`" in caplog.text
    assert answers(own(f"@answer\n    {member}"), "check_tide")


def test_a_rule_inherits_the_answers_of_an_older_one(tmp_path):
    older = "from yardwright import Rule\nclass Older(Rule):\n    def earliest(self, step, yard): ..."
    source = SOURCE.format(base=Rule, top="from older import Older as Base\nINTERFACE = 3", member="", prepare="pass")
    [rule] = resolve(tmp_path, "plugins: [own.py]\nrules: {own: {}}", own_py=source, older_py=older).rules
    assert answers(rule, "earliest")
