"""Which European code page a text is in. Its bytes never show it, but an alphabet that fits its words may."""

import re
import unicodedata
from contextlib import suppress

_WESTERN = ("äöüßé", "àâçéèêëîïôûùüœ", "áéíóúüñ", "áâãàçéêíóôõú", "àèéìòù", "åæøé", "åäöé", "áéíóúýþæöð", "éèëïö")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_ALPHABETS = {
    "cp850": _WESTERN,
    "cp1250": _CENTRAL,
    "cp852": _CENTRAL,
    "cp1254": ("çğıİöşü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
# These are met inside and between the words of any Western text.
_PUNCTUATION = re.compile("[\xa0\xad’´–—°]")


def fitting_pages(data: bytes) -> dict[str, str]:
    """The code pages other than Windows-1252 in which the data is words of one language, each with its text."""
    found = {}
    for page, alphabets in _ALPHABETS.items():
        with suppress(UnicodeDecodeError):
            if _is_spelt_in(text := data.decode(page), alphabets):
                found[page] = text
    return found


def has_accents(text: str) -> bool:
    """False for a text that has only such signs as a typographer's dash, which other code pages take for letters."""
    return not _PUNCTUATION.sub("", text).isascii()


def is_garbled(text: str) -> bool:
    """Whether signs stand where letters should, as in `S„ure`."""
    words = (word for word in _WORD.findall(_PUNCTUATION.sub(" ", text[:100_000])) if not word.isascii())
    return any(
        not _is_cased(word)
        or any(unicodedata.category(sign) not in ("Ll", "Lu") for sign in word[1:-1] + word[0].strip("„“‘‚«‹¿¡£€§"))
        for word in words
        if re.search("[A-Za-z].*[A-Za-z]", word)
    )


def _is_spelt_in(text: str, alphabets: tuple[str, ...]) -> bool:
    words = {word for word in _WORD.findall(_PUNCTUATION.sub(" ", text[:100_000])) if not word.isascii()}
    letters = {letter for word in words for letter in word if not letter.isascii()}
    sound = all(_is_cased(word) and re.search("[A-Za-z]", word) for word in words)
    return bool(words) and sound and any(letters <= {*one, *one.upper()} for one in alphabets)


def _is_cased(word: str) -> bool:
    return word[1:] == word[1:].lower() or word.replace("ß", "").isupper()
