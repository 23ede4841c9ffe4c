"""The sheets of a workbook in any form, as the text that a spreadsheet shows.

Each form is read for more than its values: an error such as `#N/A`, a formula with no result and a merged cell would
otherwise all look like blanks.
"""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from yardwright.base.errors import InputError
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.sheet import Sheet
from yardwright.files.text import OLD_WORKBOOK, refusal
from yardwright.files.workbooks.ods import ods_sheets
from yardwright.files.workbooks.package import Package
from yardwright.files.workbooks.xlsx import xlsx_sheets


def read_workbook(data: bytes, path: Path, also: str = "") -> list[Sheet]:
    """Its visible sheets, and a hidden one if `also` is its whole name."""
    with refusing_damage(path):
        if data.startswith(OLD_WORKBOOK):
            from yardwright.files.workbooks.xls import xls_sheets

            return list(xls_sheets(data, path, also))
        archive = unpacked(data, path)
        if "content.xml" in archive.namelist():
            return list(ods_sheets(archive.read("content.xml"), path, also))
        return list(xlsx_sheets(Package(archive, path), path, also))


def unpacked(data: bytes, path: Path) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise refusal(path, say("unpacks to more than the limit of {} MB", limits.UNPACKED_BYTES // 1000000))
    return archive


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # The readers of zip, XML and xls raise errors of every kind for a damaged file.
        raise refusal(path, say("a damaged workbook ({}); open it and save it again", type(error).__name__)) from None
