"""The writers. Those that need a large library import it only when they write."""

import csv
import io
import json
import re
from abc import abstractmethod

from yardwright import Plan, Planner, Report, Writer, plain


class TableWriter(Writer):
    """A format that needs nothing but the report."""

    def write(self, plan: Plan, planner: Planner, lang: str) -> bytes:
        return self.write_report(planner.report(plan, lang), lang)

    @abstractmethod
    def write_report(self, report: Report, lang: str) -> bytes: ...


class TextWriter(TableWriter):
    """What the terminal shows, 80 columns wide."""

    name = "text"
    for_people = True
    suffixes = (".txt",)

    def write_report(self, report: Report, lang: str) -> bytes:
        return report.text().encode()


class JsonWriter(Writer):
    """The whole plan, for programs and for `check`."""

    name = "json"
    suffixes = (".json",)

    def write(self, plan: Plan, planner: Planner, lang: str) -> bytes:
        return as_json(plan.as_json())

    def write_report(self, report: Report, lang: str) -> bytes:
        tables = {t.name: [dict(zip(t.columns, row, strict=True)) for row in t.rows] for t in report.tables}
        return as_json(
            {"title": report.title, "facts": dict(report.facts), "tables": tables, "notes": list(report.notes)}
        )


def as_json(document: dict[str, object]) -> bytes:
    """One line for each key and for each item of a list, so that a step can be read, edited and compared."""

    def line(value: object) -> str:
        # JSON allows these raw, but a terminal would obey them.
        text = json.dumps(value, ensure_ascii=False)
        return re.sub(r"[^ -~]", lambda m: m[0] if m[0].isprintable() else json.dumps(m[0])[1:-1], text)

    def lines(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(line, value)) + "\n ]"
        return line(value)

    return ("{\n " + ",\n ".join(f"{line(key)}: {lines(value)}" for key, value in document.items()) + "\n}\n").encode()


class CsvWriter(TableWriter):
    """The report's main table or, where it has none, each table under its title."""

    name = "csv"
    suffixes = (".csv",)

    def write_report(self, report: Report, lang: str) -> bytes:
        tables = [table for table in report.tables if table.name == report.main] or report.tables
        text = io.StringIO()
        sheet = csv.writer(text)
        for number, table in enumerate(tables):
            if len(tables) > 1:
                sheet.writerows([[], [_inert(table.title)]] if number else [[_inert(table.title)]])
            sheet.writerows(map(_inert, row) for row in (table.columns, *table.rows))
        content = text.getvalue()
        # Without the mark, Excel reads UTF-8 in the machine's own code page.
        return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _inert(cell: str | float | None) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. A sign alone is no formula."""
    text = plain(cell)
    is_formula = isinstance(cell, str) and text not in ("+", "-") and text.lstrip().startswith(tuple("=+-@＝＋－＠"))
    return f"'{text}" if is_formula else text


class XlsxWriter(TableWriter):
    """A workbook with a sheet for each table."""

    name = "xlsx"
    for_people = True
    suffixes = (".xlsx",)
    binary = True

    def write_report(self, report: Report, lang: str) -> bytes:
        from yardwright_plugins.writers.xlsx import workbook

        return workbook(report, lang)


class HtmlWriter(Writer):
    """One offline page: the plan's picture on a screen, and its forms and tables on A4."""

    name = "html"
    for_people = True
    suffixes = (".html", ".htm")

    def write(self, plan: Plan, planner: Planner, lang: str) -> bytes:
        return _page(planner.report(plan, lang), planner.chart(plan, lang), lang)

    def write_report(self, report: Report, lang: str) -> bytes:
        return _page(report, "", lang)


def _page(report: Report, chart: str, lang: str) -> bytes:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    from yardwright_plugins.writers.bars import bar_chart
    from yardwright_plugins.writers.pages import paginate, texts

    pages = Environment(loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined)
    pages.filters |= {"plain": plain, "texts": texts, "bars": bar_chart}
    forms = [paginate(table, table.form) for table in report.tables if table.form]
    tables = [table.brief() for table in report.tables if table.rows and not table.form]
    page = pages.get_template("report.jinja").render(report=report, chart=chart, forms=forms, tables=tables, lang=lang)
    return page.encode()
