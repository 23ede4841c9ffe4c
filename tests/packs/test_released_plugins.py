"""Names that an interface adds do not take over those that a plugin already has."""

import pytest

from packs.kit import resolve
from yardwright import InputError, Rule
from yardwright.host.asking import answers
from yardwright.host.registry import installed
from yardwright_plugins.depot.rule import DepotRule

LATER = [(Rule, name, "step, yard") for name in ("earliest", "remember", "extra_minutes", "also_holds")]
LATER += [(DepotRule, "check_formation", "departure, units")]
later = pytest.mark.parametrize(("base", "name", "arguments"), LATER, ids=[name for _, name, _ in LATER])
SOURCE = """
from yardwright import hookimpl
from {base.__module__} import {base.__name__} as Base
{top}
class Own(Base):
    name = "{label}"
    {member}
    def check_standing(self, track, wagons):
        return {reason}

@hookimpl
def rules():
    return [Own]
"""


@pytest.fixture
def own(tmp_path):
    def own(base, member="", reason="None", options="{}", top="", label="own"):
        source = SOURCE.format(**locals())
        text = f"plugins: [own.py]\nrules: {{{label}: {options}}}"
        [rule] = resolve(tmp_path, text, installed().planner(base.kind), own_py=source).rules
        return rule

    return own


@later
def test_an_option_stays_an_option(own, base, name, arguments):
    rule = own(base, f"{name}: int = 1", f"self.{name}", f"{{{name}: 7}}")
    assert (rule.check_standing(None, ()), answers(rule, name)) == (7, False)


@later
def test_a_helper_with_other_arguments_is_not_asked(own, caplog, base, name, arguments):
    rule = own(base, f"def {name}(self, track, wagons): return 'mine'", f"self.{name}(track, wagons)")
    assert (rule.check_standing(None, ()), answers(rule, name)) == ("mine", False)
    assert f"Own.{name} is never asked; to be asked, it must take (self, {arguments})" in caplog.text


@later
def test_nor_is_one_with_the_same_arguments(own, caplog, base, name, arguments):
    member, call = f"def {name}(self, {arguments}): return self.start", f"[self.{name}(None, w) for w in wagons]"
    assert not answers(own(base, member, call), name)
    assert f"Own.{name} is taken for a helper" in caplog.text


@later
def test_a_question_is_asked(own, base, name, arguments):
    member, call = f"def {name}(self, {arguments}): return None", f"self.{name}(None, None)"
    assert answers(own(base, member), name)
    assert answers(own(base, member, call, top="INTERFACE = 2"), name)


@pytest.mark.parametrize("read", ["yard.recall(self)", "step.start", "step.travel", "step.work"])
def test_a_rule_that_reads_what_came_later_may_call_its_own_answer(own, read):
    rule = own(Rule, f"def remember(self, step, yard): return {read}", "self.remember(None, None)")
    assert answers(rule, "remember")


def test_recall_is_free(own):
    assert own(Rule, "def recall(self): return 'mine'", "self.recall()").check_standing(None, ()) == "mine"
    assert own(Rule, "recall: int = 1", options="{recall: 2}").recall == 2


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        ("def check_formation(self, units, departure): ...", r"must take \(self, departure, units\)"),
        ("def check_formaton(self, departure, units): ...", "did you mean `check_formation`"),
    ],
)
def test_a_check_that_nobody_would_call_is_a_fault(own, member, cause):
    with pytest.raises(InputError, match=cause):
        own(DepotRule, member)


FIRST_RELEASE = {
    *("carriage-selection", "target-tracks", "emergency-priority", "temporary-parking", "load-limits"),
    *("anti-pollution", "segregation", "route-limits", "stage-cycle", "fewest-hooks", "order-value"),
    *("wagon-charges", "due-times", "keep-off", "standing-limit"),
}
ADDED = [
    offer
    for offer in installed().offers("rules")
    if offer.plugin.pack == "yardwright" and offer.kind in ("yard", "depot") and offer.name not in FIRST_RELEASE
]


@pytest.mark.parametrize("offer", ADDED, ids=lambda offer: offer.name)
def test_a_sites_rule_keeps_its_name(own, offer):
    rule = own(Rule if offer.kind == "yard" else DepotRule, "mine: int", options="{mine: 3}", label=offer.name)
    assert (type(rule).__name__, rule.mine) == ("Own", 3)


@pytest.mark.parametrize(("base", "label"), [(Rule, "barrier"), (DepotRule, "formed-as-listed")])
def test_so_does_a_packs(tmp_path, site_packages, base, label):
    source = SOURCE.format(base=base, label=label, top="", member="", reason="None")
    (site_packages.folder / "acme.py").write_text(source)
    site_packages.register("acme", "1.0", "acme")
    [rule] = resolve(tmp_path, f"rules: {{{label}: {{}}}}", installed().planner(base.kind)).rules
    assert type(rule).__name__ == "Own"
