"""The formats that serve every kind of station."""

from pathlib import Path

from yardwright import Writer, hookimpl
from yardwright_plugins.writers.formats import CsvWriter, HtmlWriter, JsonWriter, TextWriter, XlsxWriter


@hookimpl
def writers() -> list[type[Writer]]:
    return [TextWriter, JsonWriter, CsvWriter, XlsxWriter, HtmlWriter]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
