"""Lets pytest collect `*.ruletest.yaml`. It loads in every pytest run, so it imports the rest only when needed."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from yardwright import InputError
from yardwright_plugins.tools.ruletest import SUFFIXES

if TYPE_CHECKING:
    from yardwright_plugins.tools.ruletest.reading import RuleTest


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    return RuleTestFile.from_parent(parent, path=file_path) if file_path.name.endswith(SUFFIXES) else None


class RuleTestFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from yardwright_plugins.tools.ruletest.reading import read_tests

        try:
            tests = read_tests(self.path)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for test in tests:
            yield RuleTestItem.from_parent(self, name=test.name, test=test)


class RuleTestItem(pytest.Item):
    def __init__(self, *, test: RuleTest, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.test = test

    def runtest(self) -> None:
        from yardwright_plugins.tools.ruletest.judging import failures

        if found := failures(self.test):
            pytest.fail("\n".join([f"{self.path}: line {self.test.line}", *found]), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.test.line - 1, self.name
