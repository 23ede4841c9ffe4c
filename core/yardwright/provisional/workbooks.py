"""The parts of an xlsx file, for a plugin that changes a workbook in place."""

from yardwright.files.workbooks import unpacked
from yardwright.files.workbooks.package import Package, SheetPart, links_part
from yardwright.files.workbooks.xlsx import Book, position

__all__ = ["Book", "Package", "SheetPart", "links_part", "position", "unpacked"]
