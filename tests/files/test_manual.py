"""The manual's examples and figures are the product's."""

import re
from pathlib import Path

from files.kit import STATION, read
from yardwright import CaseFiles, Faults, check, load
from yardwright.app.loading import bundled_stations
from yardwright.files import limits, read_document
from yardwright.ruleset import Ruleset
from yardwright_plugins.yard.reading.order_table import OrderRow
from yardwright_plugins.yard.reading.wagon_table import WagonRow

DOCS = Path(__file__).parents[2] / "docs"
FILES, YARD = ((DOCS / name).read_text(encoding="utf-8") for name in ("files.md", "yard.md"))


def example(language):
    return re.search(f"```{language}\n(.*?)```", FILES, re.DOTALL)[1]


def test_the_limits():
    for name, limit in vars(limits).items():
        if name.isupper() and name != "NUMBER":
            assert (f"{limit // 10**6} MB" if name.endswith("BYTES") else f"{limit:,}") in FILES, name


def test_the_headings():
    for column, others in [*WagonRow.headings.items(), *OrderRow.headings.items()]:
        assert f"| `{column}` | {', '.join(others)} |" in FILES


def test_riverside_is_printed_in_full():
    for name in ("station.yaml", "wagons.csv", "orders.csv"):
        assert (bundled_stations()["riverside"] / name).read_text(encoding="utf-8") in YARD


def test_the_timed_hook():
    steps = [{"do": do, "track": "P1", "count": 3} for do in ("pick", "drop")]
    assert check(load("riverside"), {"steps": steps}).as_json()["steps"][0]["finish"] == 5.8


def test_a_stations_own_names(tmp_path):
    wagons = "Fleet no,Siding,Net kg\n7,old road,57500\n"
    [wagon] = read(tmp_path, station=STATION + example("yaml"), wagons=wagons).wagons
    assert (wagon.number, wagon.track, wagon.load) == ("0007", "P2", 57.5)


def test_the_plugin_example(tmp_path):
    plugin = {}
    exec(re.findall("```python\n(.*?)```", (DOCS / "planners.md").read_text("utf-8"), re.DOTALL)[1], plugin)
    (tmp_path / "station.yaml").write_text("kind: ferry\nstart: 8:00\nberths: 2\n")
    (tmp_path / "sailings.csv").write_text("Vessel;Time\nTern;9:30 AM\n")
    found = plugin["read"](CaseFiles(read_document(tmp_path / "station.yaml"), Ruleset(), Faults()))
    assert (found["berths"], [(row.ship, row.time) for row in found["sailings"]]) == (2, [("Tern", 90)])
