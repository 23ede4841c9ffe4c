"""The tutorial's code runs, the other pages' examples load, and the rule reference is current."""

import json
import re
import shutil
from pathlib import Path

import pytest

from packs.kit import resolve, write
from yardwright import language, load
from yardwright.host.component import bind
from yardwright.host.registry import installed
from yardwright.ruleset.manual import markdown, pages_of

DOCS = Path(__file__).parents[2] / "docs"
PAGES = [page for page in pages_of(installed()) if page.offer.plugin.pack == "yardwright"]


def blocks(page):
    """Each fenced block as (the file named just before it, its language, its text)."""
    return re.findall(r"(?:`([^`\n]+)`:\n\n)?```(\w+)\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def example(name):
    """The one block of the plugins' page that defines this class."""
    [text] = (text for _, _, text in blocks("plugins.md") if f"class {name}(" in text)
    return text


def test_the_tutorial(run, site_packages, tmp_path):
    said, shown = "", 0
    for file, syntax, text in blocks("tutorial.md"):
        if syntax == "text":
            assert text.strip() in said
            shown += 1
        elif syntax != "sh":
            Path(file).write_text(text, "utf-8")
        for program, rest in (line.split(" ", 1) for line in text.splitlines() if syntax == "sh"):
            if program == "pip":
                site_packages.install(tmp_path / rest.removeprefix("install "))
            elif program == "cp":
                shutil.copy(*rest.split())
            else:
                quick = " --effort 0.2 --cores 1" * rest.startswith("plan")
                said = run(rest + quick, status=int(rest.startswith("check")))
    assert shown == 2


def test_the_policies_page_shows_a_real_refusal(tmp_path):
    (tmp_path / "ruleset.yaml").write_text(blocks("policies.md")[0][2])
    case = load("petrochemical", ruleset=tmp_path / "ruleset.yaml")
    rule = bind(case.ruleset.rules[-1], case)
    reason = rule.check_standing(case.station.track_named["P9"], tuple(w for w in case.wagons if w.track == "P4"))
    assert f"{rule.label}: {reason}" in " ".join((DOCS / "policies.md").read_text().split())
    assert case.warnings == ()


def test_the_plugins_page_shows_working_plugins(run):
    rule, writer = example("TrainLength"), example("Headline")
    ruleset = "extends: [standard]\nplugins: [rule.py, writer.py]\nrules: {train-length: {metres: 20}}"
    write(Path(), ruleset_yaml=ruleset, rule_py=rule, writer_py=writer)
    said = run("plan riverside --ruleset ruleset.yaml --search greedy --format headline", status=1)
    assert said.startswith("Status: partial")


def test_a_sites_rule_chooses_wagons_with_a_pattern(run):
    hook = "from yardwright import hookimpl\n@hookimpl\ndef rules(): return [OneAtATime]"
    ruleset = "plugins: [own.py]\nrules: {one-at-a-time: {wagons: {track: P1}}}"
    write(Path(), own_py=example("OneAtATime") + hook, own_yaml=ruleset)
    assert "one at a time" in run("check riverside 'P1+2 M1-2' --no-compare --ruleset own.yaml", status=1)


def test_a_pack_can_add_a_search_a_command_and_translations(run, site_packages):
    (locale := site_packages.folder / "extras" / "locale" / "zh").mkdir(parents=True)
    write(site_packages.folder / "extras", __init___py=example("Hasty"))
    write(locale, extras_po='msgid "{} wagons stand in the yard"\nmsgstr "场内有 {} 辆车"\n')
    site_packages.register("extras", "1.0", "extras")
    wagons = len(load("riverside").wagons)
    assert json.loads(run("plan riverside --search hasty --format json"))["search"]["name"] == "hasty"
    assert run("count riverside") == f"{wagons} wagons stand in the yard"
    with language("zh"):
        assert run("count riverside") == f"场内有 {wagons} 辆车"


def test_a_pack_can_add_a_kind_of_station(run, site_packages):
    write(site_packages.folder, wash_py=blocks("planners.md")[0][2])
    site_packages.register("wash", "1.0", "wash")
    write(Path(), station_yaml="kind: wash\nname: Plant", trains_csv="train,minutes\nA,30\nB,10\nC,20\n")
    run("plan . --out plan.json")
    assert json.loads(Path("plan.json").read_text())["turns"] == ["B", "C", "A"]
    assert "minutes waited 40" in run("plan .").replace(":", "")
    assert "quickest goes first" in run("explain . --plan plan.json")
    rule = "class First(WashRule):\n name = 'first'\n def check_turn(self, train, turn):\n"
    rule += "  return 'A goes first' if turn == 1 and train != 'A' else None\n"
    hook = "@hookimpl\ndef rules(): return [First]"
    write(Path(), own_py=f"from wash import WashRule, hookimpl\n{rule}{hook}")
    write(Path(), own_yaml="plugins: [own.py]\nrules: {first: {}}")
    assert "turn 1 Rule first Reason A goes first" in run("check . plan.json --ruleset own.yaml", status=1)
    assert json.loads(run("plan . --ruleset own.yaml --format json"))["turns"] == ["A", "B", "C"]


def test_the_rule_reference_is_current():
    command = "yardwright rules --markdown --pack yardwright"
    assert (DOCS / "rules.md").read_text("utf-8") == markdown(PAGES, command), f"run: {command} > docs/rules.md"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.offer.kind}-{page.offer.name}")
def test_each_built_in_is_documented_and_its_example_loads(tmp_path, page):
    assert page.summary
    assert [name for name, *_, meaning in page.options if not meaning] == []
    ruleset = resolve(tmp_path, page.example, installed().planner(page.offer.kind))
    assert [one.name for one in getattr(ruleset, page.hook)] == [page.offer.name]
