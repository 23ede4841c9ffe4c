"""From a file to its text, whatever encoding it was saved in."""

import codecs
import os
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from yardwright.base.errors import Fault, Faults, InputError, system_cause
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.code_pages import fitting_pages, has_accents, is_garbled
from yardwright.files.words import quoted

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
WORKBOOKS = (b"PK\x03\x04", OLD_WORKBOOK)
# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_FOREIGN = re.compile(r"[^\x00-\x7f]+")
# Korean and Cyrillic code pages also decode as GB18030, but not to these.
_RAILWAY_CHINESE = re.compile("[车股道线站场库罐号货装卸苯酸碱油]")
_RESAVE = "save the file as UTF-8"


class Decoded(NamedTuple):
    text: str
    encoding: str


def refusal(path: Path, cause: str, place: str = "") -> InputError:
    return InputError(Fault(str(path), place, cause))


def split_sheet(path: Path) -> tuple[Path, str]:
    """The file and the sheet that `day.xlsx#start` names. A file whose own name has a `#` is still that file."""
    name = str(path)
    cuts = [i for i in reversed(range(len(name))) if name[i] == "#" and os.sep not in name[i:]]
    if not cuts or os.path.lexists(name):
        return path, ""
    cut = next((i for i in cuts if os.path.isfile(name[:i])), None)  # noqa: PTH113 (a name may be too long for a path)
    return (path, "") if cut is None else (Path(name[:cut]), name[cut + 1 :])


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """A file's content. For a name with `#SHEET`, it is that of the whole workbook."""
    path, sheet = split_sheet(path)
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise refusal(path, say("no such file")) from None
    except OSError as error:
        raise refusal(path, say("cannot be read: {}", system_cause(error).lower())) from None
    except ValueError:
        raise refusal(path, say("no file can have this name")) from None
    if len(data) > limit:
        raise refusal(path, say("larger than the limit of {} MB", limit // 1000000))
    if sheet and not data.startswith(WORKBOOKS) and b"Workbook" not in data[:3000]:
        raise refusal(path, say("this file is no xlsx workbook, so it has no sheet {}", quoted(sheet)))
    return data


def read_text(path: Path, faults: Faults | None = None, limit: int = limits.FILE_BYTES) -> str:
    """A file's text, with `\\n` line ends. Raises `InputError`; a doubt about its encoding is a warning."""
    return decode(read_bytes(path, limit), path, faults)


def decode(data: bytes, path: Path, faults: Faults | None = None) -> str:
    return decoded(data, path, faults).text


def decoded(data: bytes, path: Path, faults: Faults | None = None, declared: str = "") -> Decoded:
    """`declared` is the code page of a file that has no mark and is not UTF-8."""
    text, encoding = _marked(data, path) or _unmarked(data, path, faults or Faults(), declared)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if found := _CONTROL.search(text):
        cause = say("holds the control character {}, so it is damaged or is not text", quoted(found[0]))
        raise refusal(path, cause, _line(text, found.start()))
    if (at := text.find("\ufffd")) >= 0 and faults:
        faults.warn(Fault(str(path), _line(text, at), say("`�` stands for a letter that was lost when it was saved")))
    return Decoded(text, encoding)


def code_page(name: str) -> str:
    """Python's name for an encoding. As in a browser, a narrow one stands for the wider that has replaced it."""
    try:
        name = codecs.lookup(name).name
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        raise ValueError(say("expected a code page such as `cp850` or `windows-1250`, not {}", quoted(name))) from None
    return {"gb2312": "gb18030", "gbk": "gb18030", "iso8859-1": "cp1252"}.get(name, name)


def _line(text: str, offset: int) -> str:
    return f"line {text.count(chr(10), 0, offset) + 1}"


def _marked(data: bytes, path: Path) -> Decoded | None:
    """The text of a file that shows its encoding: by a mark or, for UTF-16, by its zero bytes."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if not encoding and abs(even - odd) > len(data[:2000]) / 16:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return Decoded(data.decode(encoding), encoding) if encoding else None
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(error.encoding, "replace")
        cause = say("begins as {}, but this line is not; {}", error.encoding.upper(), say(_RESAVE))
        raise refusal(path, cause, _line(before, len(before))) from None


def _unmarked(data: bytes, path: Path, faults: Faults, declared: str) -> Decoded:
    try:
        return Decoded(data.decode("utf-8"), "utf-8")
    except UnicodeDecodeError as error:
        place = f"line {data.count(10, 0, error.start) + 1}"
    if declared and (text := _attempt(data, declared)):
        return Decoded(text, declared)
    if _partly_utf8(data):
        raise refusal(path, say("this line is not UTF-8, though others are; retype it and {}", say(_RESAVE)), place)
    best, sure = _likeliest(data)
    if best is None:
        raise refusal(path, say("not text in UTF-8, UTF-16, GB18030 or Windows-1252; {}", say(_RESAVE)), place)
    if not sure:
        sample = re.search(r"\w{0,8}[^\x00-\x7f]+\w{0,8}", best.text)
        cause = say(
            "the encoding is not marked; read as {}, which gives {}", best.encoding, quoted(sample and sample[0])
        )
        advice = say("{}, or name a table's code page under the station's `encodings`", say(_RESAVE))
        faults.warn(Fault(str(path), place, say("{}. If that is wrong, {}", cause, advice)))
    return best


def _likeliest(data: bytes) -> tuple[Decoded | None, bool]:
    """The text in the code page that fits best, and whether that is beyond doubt."""
    chinese, western = _attempt(data, "gb18030"), _attempt(data, "cp1252")
    as_chinese, as_western = _odd_as_chinese(chinese) if chinese else 1, _odd_as_western(western) if western else 1
    rivals = [Decoded(text, page) for page, text in fitting_pages(data).items() if text != western]
    rivals = rivals if not western or has_accents(western) else []
    garbled = not western or is_garbled(western)
    if rivals and garbled and as_chinese >= min(as_western, 0.3):
        return rivals[0], False
    if chinese and as_chinese < as_western and as_chinese <= 0.5:
        return Decoded(chinese, "GB18030"), bool(_RAILWAY_CHINESE.search(chinese))
    if western and as_western <= 0.5:
        sure = as_western < 0.2 and as_chinese - as_western > 0.3 and not rivals and not garbled
        return Decoded(western, "Windows-1252"), sure
    return None, False


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _partly_utf8(data: bytes) -> bool:
    """Whether lines from two files were pasted together. Short GB18030 lines can pass for UTF-8 by chance."""
    lines = [_attempt(line, "utf-8") for line in data.splitlines()[:5000] if not line.isascii()]
    whole = [line for line in lines if line is not None]
    if _attempt(data, "gb18030") is None:
        return bool(whole)
    return any(re.search("[\u4e00-\u9fff]{2}|[A-Za-z][À-ÿ][a-z]", line) and _common(line) for line in whole)


def _common(text: str) -> bool:
    """Whether all its Chinese characters are in everyday use."""
    return all(c.encode("gb2312", "ignore") for c in text if c >= "\u2e80")


def _odd_as_chinese(text: str) -> float:
    """The share of its foreign words with rare characters. A Western accent swallows the letter after it."""

    def odd(word: re.Match[str]) -> float:
        if len(word[0]) == 1:  # GB2312 lists the commoner half of its characters first.
            return 0 if b"" < word[0].encode("gb2312", "ignore") < b"\xd8" else 0.5 if _common(word[0]) else 1
        return 0 if _common(word[0]) else 0.4

    return _share([odd(word) for word in _FOREIGN.finditer(text[:100_000])])


def _odd_as_western(text: str) -> float:
    """The share of its foreign words that no Western language has: accents in a row, or signs inside a word."""

    def odd(word: re.Match[str]) -> float:
        run = word[0].replace("\xa0", "")
        if len(run) < 2:
            return 0.4 if run in set("¹³¿¾¼£¥¯ðþ") and text[word.end() : word.end() + 1].isalpha() else 0
        letters = all(unicodedata.category(c) in ("Ll", "Lu") for c in run)
        beside = text[max(word.start() - 1, 0) : word.start()] + text[word.end() : word.end() + 1]
        in_a_word = any(c.isalpha() for c in beside) and (run.islower() or run.isupper() or run.istitle())
        return 0.1 if letters and in_a_word and len(run) < 4 else 1

    return _share([odd(word) for word in _FOREIGN.finditer(text[:100_000])])


def _share(odds: list[float]) -> float:
    return sum(odds) / max(len(odds), 1)
