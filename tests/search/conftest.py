import pytest

from yardwright_plugins.searches import papers


@pytest.fixture(autouse=True)
def brief_greedy(monkeypatch):
    """`joint` waits for `greedy`, whose budget no effort changes."""
    monkeypatch.setattr(papers, "STEPS_AN_ORDER", 3000)
