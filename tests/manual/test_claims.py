"""What the README, the first plan and the table of tiers show is what the product does."""

import re
import shlex
from pathlib import Path

from click.testing import CliRunner

import yardwright
from manual.test_pages import FENCED, ROOT
from yardwright.cli.main import cli
from yardwright.yard.rulebook import COSTS, MINUTES_TIER, UNDONE_TIER, URGENT_TIER
from yardwright_plugins.rules import rules
from yardwright_plugins.rules.oldest_first import BEFORE_MINUTES


def blocks(page):
    return FENCED.findall((ROOT / page).read_text("utf-8"))


def run(*words, status=0):
    result = CliRunner().invoke(cli, words, catch_exceptions=False, env={"COLUMNS": "80"})
    assert result.exit_code == status, result.output
    return [line.rstrip() for line in result.output.splitlines()]


def test_the_readmes_switch_list_is_an_optimal_plan_as_it_is_printed():
    # The list is replayed, so the search is free to find another plan that is as good.
    shown = blocks("README.md")[0][2].splitlines()
    hooks = " ".join("".join(line.split()[1:4]) for line in shown[1:] if line[:4].strip())
    assert set(shown) <= set(run("check", "riverside", hooks, "--table", "hooks"))
    best = yardwright.plan(yardwright.load("riverside"), cores=1)
    assert best.status == "optimal"
    assert f"Minutes {best.minutes:g}" in " ".join(
        " ".join(run("check", "riverside", hooks, "--table", "hooks")).split()
    )


def test_the_first_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sidings").mkdir()
    said, compared = [], 0
    for file, syntax, text in blocks("docs/first-plan.md"):
        if file:
            Path(file).write_text(text, "utf-8")
        elif syntax == "text":
            assert [line for line in text.splitlines() if line not in said] == []
            compared += 1
        for line in text.splitlines() if syntax == "sh" else ():
            said = run(*shlex.split(line, comments=True)[1:], status=int("exit status 1" in line))
    assert compared == 4
    assert "Coal sidings" in Path("list.html").read_text("utf-8")


def test_the_table_of_tiers_has_every_rule_with_a_cost():
    rows = re.findall(r"(?m)^\| (\d+) \|.*\|(.*)\|$", (ROOT / "docs/yard.md").read_text("utf-8"))
    listed = {(int(tier), name) for tier, cell in rows for name in re.findall("always|(?<=`)[a-z]+-[a-z-]+", cell)}
    costing = [
        rule for rule in rules() if any(getattr(rule, cost) is not getattr(yardwright.Rule, cost) for cost in COSTS)
    ]
    always = {(tier, "always") for tier in (URGENT_TIER, UNDONE_TIER, MINUTES_TIER)}
    assert listed == always | {(rule.tier, rule.name) for rule in costing} | {(BEFORE_MINUTES, "oldest-first")}
