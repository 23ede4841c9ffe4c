"""In a process that lives long and serves several sites, Yardwright keeps them apart and keeps nothing of theirs."""

import gc
import os
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from math import inf, nan

import pytest

import yardwright
from output.sample import run
from yardwright import InputError, language

PLUGIN = """
import sys
from pathlib import Path
from yardwright import Rule, hookimpl, say
{top}
class Own(Rule):
    name = "{name}"

    def check_haul(self, wagons):
        {body}

@hookimpl
def rules():
    return [Own]
"""
TRANSLATED = "@hookimpl\ndef translations():\n    return [Path(__file__).parent / 'locale']"


def site(folder, body, top="", files=(), name="own", extends="standard"):
    ruleset = f"extends: [{extends}]\nplugins: [own.py]\nrules: {{{name}: {{}}}}"
    for file, text in {"own.py": PLUGIN.format(**locals()), "site.yaml": ruleset, **dict(files)}.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder / "site.yaml"


def rule_of(ruleset):
    return yardwright.load("riverside", ruleset=ruleset).ruleset.rules[-1]


@pytest.mark.parametrize(
    ("top", "body", "file"),
    [
        ("", "import helpers; return helpers.WORD", "helpers.py"),
        ("", "from helpers import WORD; return WORD", "helpers/__init__.py"),
        ("", "from . import helpers; return helpers.WORD", "helpers.py"),
        ("", "import helpers.inner; return helpers.inner.WORD", "helpers/inner.py"),
        ("import go_between", "return go_between.word()", "helpers.py"),
        ("import importlib", "return importlib.import_module('helpers').WORD", "helpers.py"),
        ("sys.path.insert(0, str(Path(__file__).parent))", "import helpers; return helpers.WORD", "helpers.py"),
        (
            "sys.path.append(str(Path(__file__).parent / 'lib'))",
            "import helpers; return helpers.WORD",
            "lib/helpers.py",
        ),
    ],
)
def test_each_site_gets_its_own_helpers_from_any_thread(tmp_path, monkeypatch, top, body, file):
    monkeypatch.setattr(sys, "path", list(sys.path))
    between = "def word():\n    import helpers\n    return helpers.WORD"
    words, out = ["a", "b", "c"], sys.stdout
    sites = [site(tmp_path / w, body, top, {file: f"WORD = {w!r}", "go_between.py": between}) for w in words]
    with ThreadPoolExecutor(3) as threads:
        rules = list(threads.map(rule_of, sites * 2))
        assert list(threads.map(lambda rule: rule.check_haul(()), rules)) == words * 2
    assert "helpers" not in sys.modules and sys.stdout is out


def test_a_site_never_gets_a_helper_that_only_another_has(tmp_path):
    rule_of(site(tmp_path / "a", "pass", "import helpers", {"helpers.py": ""}))
    with pytest.raises(InputError, match="No module named 'helpers'"):
        rule_of(site(tmp_path / "b", "pass", "import helpers"))


def test_a_shared_plugin_gets_the_helper_of_each_site_that_extends_it(tmp_path):
    site(tmp_path / "common", "return helpers.WORD", "import helpers", name="common")
    for word in "ab":
        ruleset = site(tmp_path / word, "pass", "", {"helpers.py": f"WORD = {word!r}"}, extends="../common/site.yaml")
        assert yardwright.load("riverside", ruleset=ruleset).ruleset.rules[-2].check_haul(()) == word


def test_a_neighbour_hides_no_installed_package_and_an_edit_is_seen(tmp_path):
    files = {"json.py": "1/0", "yaml.py": "1/0", "helpers.py": "WORD = 'a'"}
    ruleset = site(tmp_path, "return helpers.WORD", "import json, yaml, helpers", files)
    before = rule_of(ruleset)
    (tmp_path / "helpers.py").write_text("WORD = 'bb'")
    assert (rule_of(ruleset).check_haul(()), before.check_haul(())) == ("bb", "a")


def catalogue(words, charset="UTF-8", english="{} is one too many here"):
    return f'msgid ""\nmsgstr "Content-Type: text/plain; charset={charset}\\n"\n\nmsgid "{english}"\nmsgstr "{words}"\n'


def translating(folder, content, english="{} is one too many here", file="locale/zh/site.po"):
    return rule_of(site(folder, f"return say({english!r}, 2)", TRANSLATED, {file: content}))


def test_each_site_keeps_its_own_translations_in_any_encoding(tmp_path, caplog):
    encodings = [("UTF-8", "utf-8-sig"), ("GBK", "gbk"), ("GBK", "utf-8"), ("UTF-8", "utf-16"), ("Big5", "big5")]
    rules = [
        translating(tmp_path / str(n), catalogue(f"{{}} 太多{n}", charset).encode(encoding))
        for n, (charset, encoding) in enumerate(encodings)
    ]
    with language("zh"):
        assert [rule.check_haul(()) for rule in rules] == [f"2 太多{n}" for n in range(len(rules))]
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("content", "file", "cause"),
    [
        (catalogue("{} 太多", english="{} beyond").encode("gbk"), "zh/site.po", "site.po: it cannot be read"),
        (catalogue("{} 太多", "CHARSET", "{} beyond").encode("gbk"), "zh/site.po", "site.po: it cannot be read"),
        ("this is no catalogue", "zh/site.po", "site.po: it cannot be read"),
        (catalogue("{1} 太多", english="{} beyond"), "zh/site.po", "site.po: the braces"),
        (catalogue("{} 太多", english="{} beyond"), "zh_CN/LC_MESSAGES/site.po", "locale: it has no catalogue"),
    ],
    ids=["not as it says", "no charset", "syntax", "braces", "layout"],
)
def test_a_catalogue_that_cannot_be_used_is_named(tmp_path, caplog, content, file, cause):
    rule = translating(tmp_path, content, "{} beyond", f"locale/{file}")
    with language("zh"):
        assert rule.check_haul(()) == "2 beyond"
    assert cause in caplog.text


@pytest.mark.parametrize(
    "budget",
    [{"effort": value} for value in (0, -1, nan, inf, "1", None)]
    + [{"seconds": value} for value in (-1, nan, "1")]
    + [{"cores": value} for value in (-1, 1.5)],
    ids=str,
)
def test_a_bad_budget_is_refused(budget):
    with pytest.raises(InputError, match=f"{next(iter(budget))}: .* is not a"):
        yardwright.plan(yardwright.load("riverside"), **budget)


@pytest.mark.parametrize("station", ["riverside", "refinery", "depot", "junction"])
def test_nothing_keeps_a_case_alive_and_the_collector_stays_on(station):
    case, collecting = yardwright.load(station), []
    yardwright.plan(case, effort=0.005, cores=1, progress=lambda _: collecting.append(gc.isenabled()))
    alive = [weakref.ref(case), weakref.ref(case.ruleset)]
    del case
    gc.collect()
    assert [ref() for ref in alive] == [None, None]
    assert all(collecting) and (collecting or station in ("depot", "junction"))


def test_the_benchmark_of_many_plans_runs():
    assert "another site's rule 0" in " ".join(
        run("benchmark", "--plans=4", "--effort=0.002", "--cores=1").stdout.split()
    )


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on a file's size")
@pytest.mark.parametrize("format", ["json", "text"])
def test_unbuffered_output_that_is_cut_short_is_an_error(tmp_path, format):
    limited = "import resource as r, yardwright.cli.main as m; r.setrlimit(r.RLIMIT_FSIZE, (100, 100)); m.main()"
    line = [sys.executable, "-B", "-c", limited, "plan", "riverside", "--search", "greedy", "--format", format]
    with (tmp_path / "out").open("wb") as out:
        ran = subprocess.run(line, stdout=out, stderr=subprocess.PIPE, env=os.environ | {"PYTHONUNBUFFERED": "1"})
    assert (ran.returncode, b"the output" in ran.stderr) == (2, True)
