"""From bytes to text."""

import codecs

from ddbound.errors import InputError

_MARKS = (  # the UTF-32 marks come first because one of them begins with a UTF-16 mark
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED_BYTES = 4096


def decode(raw: bytes, encoding: str | None = None) -> str:
    """The text of a file, without its byte-order mark. Unmarked text that is not UTF-8 is taken as Windows-1252."""
    encoding = encoding or declared_encoding(raw)
    if encoding is None:
        try:
            return raw.decode("utf-8")
        except UnicodeDecodeError:
            return raw.decode("cp1252", errors="replace")
    try:
        return raw.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        raise InputError(f"the text is not valid {encoding}. Save the file again as UTF-8.") from error


def declared_encoding(raw: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes that UTF-16 puts beside digits."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:_SNIFFED_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
