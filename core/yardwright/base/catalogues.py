"""Reading one gettext catalogue. What is wrong with it is told, and its phrases then stay English."""

import codecs
import re
from pathlib import Path
from string import Formatter


def read_catalogue(file: Path) -> dict[str, str]:
    """Its translations, by their English. Raises `OSError` or `ValueError`."""
    import polib

    entries = polib.pofile(_text(file.read_bytes()) + "\n", encoding="utf-8").translated_entries()
    return {entry.msgid: entry.msgstr for entry in entries if entry.msgstr}


def _text(content: bytes) -> str:
    """UTF-8 comes before the header's word, which an editor leaves as it was when it saves the file anew."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        charset = re.search(rb"charset=\s*([\w-]+)", content)
        name = charset[1].decode().lower() if charset else "utf-8"
        try:
            return content.decode("gb18030" if name in ("gb2312", "gbk") else name)
        except LookupError as error:
            raise ValueError(error) from None


def fits(english: str, translation: str) -> bool:
    """Whether the values that fill the one can fill the other."""
    try:
        count = sum(field is not None for _, field, _, _ in Formatter().parse(english))
    except ValueError:
        return True  # Such a phrase takes no values.
    try:
        return not count or bool(translation.format(*["?"] * count))
    except (LookupError, ValueError, AttributeError, TypeError):
        return False
