import pytest
import yaml
from click.testing import CliRunner

from yardwright.cli.main import cli


class Folder:
    """Imports into one folder, and reads what is there."""

    def __init__(self, path):
        self.path, self.file = path / "works", path / "works" / "station.yaml"

    def run(self, content, *options, name="map.osm", status=0):
        """Returns all that was printed."""
        content = content.xml() if hasattr(content, "xml") else content
        source = self.path.parent / name
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        result = CliRunner().invoke(cli, ["import", str(source), "--out", str(self.path), *options])
        assert result.exit_code == status, result.output
        return result.output

    def text(self, name="station.yaml"):
        return (self.path / name).read_text("utf-8")

    def edit(self, old, new):
        assert old in self.text()
        self.file.write_text(self.text().replace(old, new), "utf-8")

    def __getitem__(self, section):
        entries = yaml.safe_load(self.text())[section]
        return entries if section == "links" else {entry["name"]: entry for entry in entries}

    def metres(self):
        links = [link["length_m"] if isinstance(link, dict) else float(link[2][:-2]) for link in self["links"]]
        return sum(links) + sum(track["length_m"] for track in self["tracks"].values())

    def noted(self, words):
        """The first line of the note that has these words, which has its first places."""
        return next((line for line in self.text("to-check.txt").splitlines() if words in line), "")


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
