"""An xlsx file whose parts are changed one by one, so that all the others stay byte for byte as they were."""

import io
import posixpath
import zipfile
from itertools import count
from xml.dom.minidom import Document, Element, parseString

from yardwright.provisional.workbooks import Package, links_part

_TYPES = "[Content_Types].xml"


def within(parent: Document | Element, name: str) -> list[Element]:
    """The elements of this name at any depth, whatever their prefix."""
    return list(parent.getElementsByTagNameNS("*", name))


def children(parent: Element) -> list[Element]:
    return [node for node in parent.childNodes if isinstance(node, Element)]


def add(parent: Element, name: str, /, before: Element | None = None, **attributes: object) -> Element:
    """A new child, in its parent's namespace."""
    assert parent.ownerDocument
    child = parent.ownerDocument.createElementNS(parent.namespaceURI, f"{parent.prefix or ''}:{name}".lstrip(":"))
    for key, value in attributes.items():
        child.setAttribute(key, str(value))
    parent.insertBefore(child, before)
    return child


def drop(*elements: Element) -> None:
    for element in elements:
        if element.parentNode:
            element.parentNode.removeChild(element)


class Parts:
    """minidom keeps each namespace's prefix, on which Excel relies and which other XML libraries change."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.content = {name: package.archive.read(name) for name in package.archive.namelist()}
        self._changed: dict[str, Document] = {}

    def root(self, part: str) -> Element:
        """A part's XML, to be changed in place."""
        if part not in self._changed:
            self._changed[part] = parseString(self.content[part])
        root = self._changed[part].documentElement
        assert root
        return root

    def remove(self, owner: str, link: str) -> None:
        """Take out the part that `owner` refers to by this id."""
        part = self.package.links(owner)[link].part
        drop(*(one for one in children(self.root(links_part(owner))) if one.getAttribute("Id") == link))
        drop(*(one for one in children(self.root(_TYPES)) if one.getAttribute("PartName") == f"/{part}"))
        self.content.pop(part, None)

    def add_sheet(self, name: str, xml: str) -> str:
        """Put a sheet after the others, and return its part."""
        main = self.package.main
        folder, links = posixpath.dirname(main), self.root(links_part(main))
        part = next(
            p for n in count(1) if (p := posixpath.join(folder, f"worksheets/sheet{n}.xml")) not in self.content
        )
        link = next(f"rId{n}" for n in count(1) if all(one.getAttribute("Id") != f"rId{n}" for one in children(links)))
        sheets = within(self.root(main), "sheet")
        space = next(str(space) for (space, key), _ in sheets[0].attributes.itemsNS() if key == "id")
        add(links, "Relationship", Id=link, Type=f"{space}/worksheet", Target=f"/{part}")
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
        add(self.root(_TYPES), "Override", PartName=f"/{part}", ContentType=kind)
        number = 1 + max(int(sheet.getAttribute("sheetId")) for sheet in sheets)
        entry = add(within(self.root(main), "sheets")[0], "sheet", name=name, sheetId=number)
        entry.setAttribute("xmlns:r", space)
        entry.setAttribute("r:id", link)
        self.content[part] = xml.encode()
        return part

    def packed(self) -> bytes:
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in self.content.items():
                archive.writestr(name, self._changed[name].toxml("UTF-8") if name in self._changed else content)
        return file.getvalue()
