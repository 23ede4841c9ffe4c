"""The formats that serve every kind of station."""

from yardwright import Writer, hookimpl
from yardwright_plugins.writers.formats import CsvWriter, HtmlWriter, JsonWriter, TextWriter, XlsxWriter


@hookimpl
def writers() -> list[type[Writer]]:
    return [TextWriter, JsonWriter, CsvWriter, XlsxWriter, HtmlWriter]
