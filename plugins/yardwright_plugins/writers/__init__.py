"""The formats that serve every kind of station."""

from yardwright import Writer, hookimpl
from yardwright_plugins.writers.simple import CsvWriter, JsonWriter, TextWriter


@hookimpl
def writers() -> list[type[Writer]]:
    return [TextWriter, JsonWriter, CsvWriter]
