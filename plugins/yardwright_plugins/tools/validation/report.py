"""A validation as people read it."""

from pathlib import Path

from yardwright import Cell, Report, Table, say
from yardwright.provisional.files import ColumnRead, TableRead
from yardwright_plugins.tools.validation import Validation


def report(found: Validation, name: str) -> Report:
    """`name` is for a case that could not be read."""
    facts: list[tuple[str, Cell]] = []
    if found.case:
        facts += [(say("Kind"), say(found.case.kind)), (say("Ruleset"), found.case.ruleset.name)]
        facts += [(say("Starts at"), found.case.dated_clock(0))] * (found.case.start is not None)
    facts.append((say("Faults"), len(found.faults)))
    facts += [(say("Warnings"), len(found.warnings) + len(found.findings))] * (not found.faults)
    columns = [say("Table"), say("File"), say("Saved as"), say("Header row"), say("Rows")]
    rows: list[list[Cell]] = [[t.name, _file(t), _form(t), t.header_row, t.rows] for t in found.tables]
    tables = [Table("tables", say("Tables"), columns, rows), *map(_columns, found.tables)] if rows else []
    said = [(say("Fault"), str(fault)) for fault in found.faults]
    said += [(say("Warning"), warning) for warning in (*found.warnings, *found.findings)]
    # A terminal has these on standard error, where a line that is to be pasted is not broken up.
    tables += [Table("findings", say("Faults and warnings"), [say("Kind"), say("Message")], said, detail=True)] * bool(
        said
    )
    notes = [say("Not in the table of {}: {}", t.name, ", ".join(t.absent)) for t in found.tables if t.absent]
    title = say("{} can be planned", found.case.name) if found.case else say("{} cannot be planned", name)
    return Report(title, facts, tables, notes)


def _file(table: TableRead) -> str:
    return Path(table.file).name + (f"#{table.sheet}" if table.sheet else "")


def _form(table: TableRead) -> str:
    delimiter = {",": say("commas"), ";": say("semicolons"), "\t": say("tabs")}.get(table.delimiter, table.delimiter)
    return ", ".join(filter(None, [say(table.form), table.encoding, delimiter]))


def _columns(table: TableRead) -> Table:
    rows = [[column.heading, _taken_for(column), column.example] for column in table.columns]
    title = say("Columns of {}", _file(table))
    return Table(table.name, title, [say("Heading"), say("Taken for"), say("First cell")], rows)


def _taken_for(column: ColumnRead) -> str:
    if column.column:
        return column.column if column.factor == 1 else f"{column.column} × {column.factor:g}"
    return {
        "read": say("a note on the wagon"),
        "rules": say("your own, named by a rule"),
        "own": say("your own, kept for rules"),
        "unread": say("NOT READ"),
    }[column.use]
