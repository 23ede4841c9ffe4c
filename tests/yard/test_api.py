import re
from pathlib import Path


def test_the_manuals_example_runs(capsys):
    page = (Path(__file__).parents[2] / "docs/api.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    printed = capsys.readouterr().out
    assert printed.count(" complete ") == 3
    assert printed.endswith("step 1 (hook 1, pick on P1)  it cannot pick 9: P1 holds 5\n")
