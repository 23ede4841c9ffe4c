"""The parts of an xlsx file, and how they refer to one another (ECMA-376, part 2)."""

import posixpath
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from yardwright.base.language import say
from yardwright.files.text import refusal
from yardwright.files.workbooks.cells import attributes


class Link(NamedTuple):
    """`kind` is the last word of a relationship's type, such as "worksheet"."""

    kind: str
    part: str


class SheetPart(NamedTuple):
    name: str
    part: str
    visible: bool


def links_part(part: str) -> str:
    """The part that lists what this one refers to."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    def __init__(self, archive: ZipFile, path: Path) -> None:
        self.archive = archive
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        self.main = self.linked("", "officeDocument") or self._members.get("xl/workbook.xml", "")
        if not self.main.lower().endswith("workbook.xml"):
            raise refusal(path, say("a zip file, but not an xlsx workbook; save the table as xlsx or CSV"))
        self.workbook = self.tree(self.main)
        links = self.links(self.main)
        self.sheets = [
            SheetPart(sheet["name"], links[sheet["id"]].part, sheet.get("state", "visible") == "visible")
            for sheet in map(attributes, self.workbook.iterfind("{*}sheets/{*}sheet"))
            if sheet.get("id") and links[sheet["id"]].kind == "worksheet"
        ]

    def tree(self, part: str) -> Element:
        return fromstring(self.archive.read(part))

    def links(self, part: str) -> dict[str, Link]:
        """What a part refers to, by the id of each reference."""
        listed = self._members.get(links_part(part).replace("\\", "/").lower())
        links = {}
        for link in map(attributes, self.tree(listed) if listed else ()):
            target = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), unquote(link["Target"])))[1:]
            links[link["Id"]] = Link(link["Type"].rpartition("/")[2], self._members.get(target.lower(), ""))
        return links

    def linked(self, part: str, kind: str) -> str:
        """The part of this kind that a part refers to, or ""."""
        return next((link.part for link in self.links(part).values() if link.kind == kind), "")
