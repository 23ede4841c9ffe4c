"""The next shift's tables in a workbook. Only their cells change: pictures, lists and other sheets are kept."""

import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.dom.minidom import Element

from openpyxl import Workbook, load_workbook
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from yardwright import Fault, Faults, InputError, say
from yardwright.provisional.files import fold, limits, listed, quoted, read_bytes
from yardwright.provisional.workbooks import Book, Package, SheetPart, position, unpacked
from yardwright_plugins.yard.replan.workbook_parts import Parts, add, children, drop, within

Rows = Sequence[Sequence[str]]
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_TEXT_FORMAT = "49"
_AFTER_CALCULATION = ("oleSize", "customWorkbookViews", "pivotCaches", "webPublishing", "fileRecoveryPr", "extLst")


def with_sheets(path: Path, sheets: Mapping[str, bytes], faults: Faults) -> bytes:
    """The workbook at `path`, or a new one, with the table on each named sheet replaced by that of one of ours."""
    data = read_bytes(path) if path.exists() else _blank(_valid(next(iter(sheets))))
    tables = {name: _rows(new) for name, new in sheets.items()}
    try:
        book = _Workbook(Package(unpacked(data, path), path), path, faults)
        for name, rows in tables.items():
            book.replace(name, rows)
        return book.saved()
    except InputError:
        raise
    except Exception:  # The readers of zip and XML raise errors of every kind for a damaged file.
        cause = say("it cannot be read as a workbook, so its sheets cannot be kept; give another name")
        raise InputError(Fault(str(path), "", cause)) from None


def _valid(name: str) -> str:
    if len(name) > 31 or re.search(r"[\\/*?:\[\]\x00-\x1f]|^'|'$", name):
        cause = say("{} cannot name a sheet: use at most 31 letters, and none of `\\ / * ? : [ ]`", quoted(name))
        raise InputError(Fault("", "", cause))
    return name


def _blank(title: str) -> bytes:
    book = Workbook()
    book.worksheets[0].title = title
    book.save(file := io.BytesIO())
    return file.getvalue()


def _rows(workbook: bytes) -> Rows:
    sheet = load_workbook(io.BytesIO(workbook)).worksheets[0]
    return [["" if cell is None else str(cell) for cell in row] for row in sheet.values]


class _Workbook:
    def __init__(self, package: Package, path: Path, faults: Faults) -> None:
        self._package, self._path, self._faults = package, path, faults
        self._parts, self._book = Parts(package), Book(package, path)
        self._written: set[str] = set()
        self._styles: dict[int, int] = {}

    def replace(self, name: str, rows: Rows) -> None:
        old = self._find(name)
        cells = self._book.sheet(old).rows if old else {}
        space = self._parts.root(self._package.main).namespaceURI
        part = (
            old.part
            if old
            else self._parts.add_sheet(_valid(name), f'<worksheet xmlns="{space}"><sheetData/></worksheet>')
        )
        sheet = self._parts.root(part)
        top, columns = _layout(cells, rows[0])
        if not cells:
            _make_room(sheet, rows)
        self._write(sheet, top, columns, rows)
        self._clear_marks(sheet, top)
        self._written.add(part)
        if old:
            self._fit_tables(part, top, dict(zip(columns, rows[0], strict=True)), len(rows))
            if self._package.linked(part, "comments"):
                self._warn(say("the notes on {} stay in their cells, though the rows have changed", quoted(old.name)))

    def saved(self) -> bytes:
        """A formula's stored result may come from the old table, so it is taken out, for a spreadsheet to calculate."""
        main, calculated = self._package.main, []
        for sheet in self._package.sheets:
            formulas = (
                within(self._parts.root(sheet.part), "f") if _FORMULA.search(self._parts.content[sheet.part]) else []
            )
            cells = [cell for one in formulas if isinstance(cell := one.parentNode, Element) and cell.localName == "c"]
            drop(*(value for cell in cells for value in within(cell, "v")))
            calculated += [sheet.name] * bool(cells)
        for link, target in self._package.links(main).items():
            if target.kind == "calcChain":  # It lists cells that may now have no formula.
                self._parts.remove(main, link)
        if calculated:
            root = self._parts.root(main)
            later = next((one for one in children(root) if one.localName in _AFTER_CALCULATION), None)
            (within(root, "calcPr") or [add(root, "calcPr", later)])[0].setAttribute("fullCalcOnLoad", "1")
            names = listed(calculated, "and")
            self._warn(say("the formulas on {} have no values until a spreadsheet opens and saves it", names))
        return self._parts.packed()

    def _warn(self, cause: str) -> None:
        self._faults.warn(Fault(str(self._path), "", cause))

    def _find(self, name: str) -> SheetPart | None:
        """`name` may be a part of a sheet's name, as it may when the sheet is read. A table's own name may not."""
        sheets = self._package.sheets
        found = [sheet for sheet in sheets if fold(sheet.name) == fold(name)]
        if not found and name not in ("wagons", "orders", "arrivals"):
            found = [sheet for sheet in sheets if fold(name) in fold(sheet.name) and sheet.part not in self._written]
        if len(found) > 1:
            names = listed((sheet.name for sheet in found), "and")
            raise InputError(Fault("", "", say("{} could each be the sheet to replace; give its whole name", names)))
        return next(iter(found), None)

    def _write(self, sheet: Element, top: int, columns: Sequence[int], rows: Rows) -> None:
        """The rows above `top` stay. The header and the rows below it look as the old header and first row did."""
        data, number = within(sheet, "sheetData")[0], 0
        looks: dict[tuple[int, int], int] = {}
        for row in children(data):
            number = int(row.getAttribute("r") or number + 1)
            for i, cell in enumerate(children(row)) if number in (top, top + 1) else ():
                column = position(address)[1] if (address := cell.getAttribute("r")) else i
                looks[number - top, column] = int(cell.getAttribute("s") or 0)
            if number >= top:
                drop(row)
        assert data.ownerDocument
        for offset, texts in enumerate(rows):
            row = add(data, "row", r=top + offset)
            for column, text in sorted(zip(columns, texts, strict=True)):
                style = self._as_text(looks.get((min(offset, 1), column), 0), len(text) >= 256)
                cell = add(row, "c", r=f"{get_column_letter(column + 1)}{top + offset}", s=style)
                if text:
                    cell.setAttribute("t", "inlineStr")
                    escaped = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)
                    add(add(cell, "is"), "t").appendChild(data.ownerDocument.createTextNode(escaped))

    def _as_text(self, look: int, long: bool) -> int:
        """The style that looks like this one, and keeps a cell as text. Excel shows a long text in it as ####."""
        part = self._package.linked(self._package.main, "styles")
        if long or not self._book.styles:
            return 0
        if look not in self._styles:
            styles = within(self._parts.root(part), "cellXfs")[0]
            usable = look < len(self._book.styles) and not self._book.styles[look].struck
            style = children(styles)[look if usable else 0].cloneNode(True)
            assert isinstance(style, Element)
            style.setAttribute("numFmtId", _TEXT_FORMAT)
            style.setAttribute("applyNumberFormat", "1")
            if style.toxml() not in (known := [one.toxml() for one in children(styles)]):
                styles.appendChild(style)
                styles.setAttribute("count", str(len(known) + 1))
            self._styles[look] = [*known, style.toxml()].index(style.toxml())
        return self._styles[look]

    def _clear_marks(self, sheet: Element, top: int) -> None:
        """Take out what belonged to the old rows: their merged cells, links, filters and sorting."""
        drop(*within(sheet, "dimension"), *within(sheet, "filterColumn"), *within(sheet, "sortState"))
        for group in (*within(sheet, "mergeCells"), *within(sheet, "hyperlinks")):
            drop(*(one for one in children(group) if position(one.getAttribute("ref").split(":")[-1])[0] >= top))
            _recount(group)

    def _fit_tables(self, part: str, top: int, headings: Mapping[int, str], height: int) -> None:
        """A range that is formatted as a table must match its cells, or Excel calls the workbook damaged."""
        for group in within(self._parts.root(part), "tableParts"):
            for entry in children(group):
                link = next(value for (_, key), value in entry.attributes.itemsNS() if key == "id")
                table = self._parts.root(self._package.links(part)[link].part)
                first, last = table.getAttribute("ref").split(":")
                names = [column.getAttribute("name") for column in within(table, "tableColumn")]
                row, left = position(first)
                if row == top and names == [headings.get(left + i) for i in range(len(names))]:
                    span = f"{first}:{last.rstrip('0123456789')}{top + max(height - 1, 1)}"
                    for ranged in (table, *within(table, "autoFilter")):
                        ranged.setAttribute("ref", span)
                    table.setAttribute("totalsRowCount", "0")
                    drop(*within(table, "filterColumn"), *within(table, "sortState"))
                elif position(last)[0] >= top:
                    self._warn(say("{} is no longer formatted as a table", quoted(table.getAttribute("displayName"))))
                    self._parts.remove(part, link)
                    drop(entry)
            _recount(group)


def _recount(group: Element) -> None:
    if not children(group):
        drop(group)
    elif group.hasAttribute("count"):
        group.setAttribute("count", str(len(children(group))))


def _layout(old: Mapping[int, Sequence[str]], headings: Sequence[str]) -> tuple[int, list[int]]:
    """The row of the header and the column of each heading: where they were, since lists and pictures stay there."""
    wanted = list(map(fold, headings))
    rows = {number: list(map(fold, old[number])) for number in list(old)[: limits.TITLE_ROWS]}
    top = max(rows, key=lambda number: len({*rows[number]} & {*wanted}), default=1)
    kept = {heading: rows[top].index(heading) for heading in wanted if heading in rows.get(top, ())}
    if len(kept) < 2:
        return 1, list(range(len(headings)))
    further = iter(range(max(kept.values()) + 1, max(kept.values()) + 1 + len(wanted)))
    return top, [kept[heading] if heading in kept else next(further) for heading in wanted]


def _make_room(sheet: Element, rows: Rows) -> None:
    """Give a blank sheet columns that are wide enough, and a header that stays in view."""
    if not within(sheet, "pane"):
        views = within(sheet, "sheetView") or [
            add(add(sheet, "sheetViews", _first_after_views(sheet)), "sheetView", workbookViewId=0)
        ]
        add(views[0], "pane", next(iter(children(views[0])), None), ySplit=1, topLeftCell="A2", state="frozen")
    if not within(sheet, "cols"):
        widths = add(sheet, "cols", within(sheet, "sheetData")[0])
        for number, column in enumerate(zip(*rows, strict=True), 1):
            add(widths, "col", min=number, max=number, width=min(50, 3 + max(map(cell_len, column))), customWidth=1)


def _first_after_views(sheet: Element) -> Element:
    return next(one for one in children(sheet) if one.localName in ("sheetFormatPr", "cols", "sheetData"))
