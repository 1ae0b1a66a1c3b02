"""From bytes to text."""

import codecs
import re
from functools import partial

from ddbound.data import vocabulary
from ddbound.data.formats.code_pages import garbled
from ddbound.errors import InputError

_MARKS = (  # the UTF-32 marks come first because one of them begins with a UTF-16 mark
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1250", "cp1251", "cp1254", "cp932", "gbk", "cp950", "cp949")
_SNIFFED_BYTES = 16384  # room for the metadata and the headings


def decode(raw: bytes, encoding: str | None = None) -> str:
    """Turn the bytes of a file into text, without its byte-order mark.

    Parameters
    ----------
    raw : bytes
        The content of the file.
    encoding : str, optional
        By default a byte-order mark decides. Unmarked text is UTF-8, with any other byte read as Windows-1252, unless
        another code page turns more of its words into the names of columns and specimens, or garbles fewer.

    Returns
    -------
    str

    Examples
    --------
    >>> decode("N/mm²".encode("cp1252")), decode("N/mm²".encode("utf-16"))
    ('N/mm²', 'N/mm²')
    """
    encoding = encoding or _wide_encoding(raw)
    if encoding is not None:
        try:
            return raw.decode(encoding).lstrip("\ufeff")
        except UnicodeError as error:
            raise InputError(f"the text is not valid {encoding}. Save the file again as UTF-8.") from error
    try:
        return raw.decode("utf-8").lstrip("\ufeff")
    except UnicodeDecodeError:
        page = max((None, *_CODE_PAGES), key=partial(_fitness, _foreign_part(raw)))
        return _decode_legacy(raw, page).lstrip("\ufeff")


def _wide_encoding(raw: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes that UTF-16 puts beside digits."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:_SNIFFED_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(raw: bytes, page: str | None) -> str:
    if page is not None:
        return raw.decode(page, errors="replace")
    return re.sub(
        "[\udc80-\udcff]+",
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace"),
        raw.decode(errors="surrogateescape"),
    )


def _foreign_part(raw: bytes) -> bytes:
    """From the first line that is not ASCII. The name of a late specimen may be the only such text."""
    first = re.search(rb"[\x80-\xff]", raw)
    start = raw.rfind(b"\n", 0, first.start()) + 1 if first else 0
    end = raw.find(b"\n", start + _SNIFFED_BYTES, start + 2 * _SNIFFED_BYTES)  # not within a character
    return raw[start : end if end > 0 else start + 2 * _SNIFFED_BYTES]


def _fitness(raw: bytes, page: str | None) -> tuple[int, int]:
    text = _decode_legacy(raw, page)
    foreign = [vocabulary.words(word) for word in set(re.findall(r"[^\W\d_]+", text)) if not word.isascii()]
    known = sum(vocabulary.QUANTITY.among(words) or vocabulary.SPECIMEN.among(words) for words in foreign)
    return known, -garbled(text, page)
