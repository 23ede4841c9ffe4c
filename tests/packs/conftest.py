import shlex
import shutil
import sys
import tomllib
from importlib import invalidate_caches

import pytest
from click.testing import CliRunner

from yardwright.cli.main import cli
from yardwright.host.registry import installed, with_commands


class SitePackages:
    """Lays packs out as pip would, in a moment. `.ci/packs` uses pip itself."""

    def __init__(self, folder):
        self.folder, self.modules = folder, []

    def register(self, name, version, module):
        (info := self.folder / f"{name.replace('-', '_')}-{version}.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
        (info / "entry_points.txt").write_text(f"[yardwright]\n{name} = {module}\n")
        self.modules.append(module)
        invalidate_caches()
        installed.cache_clear()
        with_commands.cache_clear()

    def install(self, source):
        project = tomllib.loads((source / "pyproject.toml").read_text())["project"]
        shutil.copytree(source / "src", self.folder, dirs_exist_ok=True)
        [module] = project["entry-points"]["yardwright"].values()
        self.register(project["name"], project["version"], module)


@pytest.fixture
def site_packages(tmp_path_factory, monkeypatch):
    site = SitePackages(tmp_path_factory.mktemp("site-packages"))
    monkeypatch.syspath_prepend(site.folder)
    yield site
    installed.cache_clear()
    with_commands.cache_clear()
    for module in [module for module in sys.modules if module.split(".")[0] in site.modules]:
        del sys.modules[module]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command in an empty folder, and returns what it printed with its spacing evened out."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        result = CliRunner().invoke(cli, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    return run
