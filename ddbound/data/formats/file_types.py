"""Telling the type of a file from its content, and reading it as sheets."""

from pathlib import Path

from ddbound.data.formats.delimited import split_text
from ddbound.data.formats.encoding import decode
from ddbound.data.formats.sheet import MAX_BYTES, Sheet, check_size
from ddbound.data.formats.xlsx import read_workbook
from ddbound.data.options import ReadOptions, option
from ddbound.errors import InputError

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old (XLS) or password-protected workbook",
    b"\x1f\x8b": "a compressed file",
    b"%PDF": "a PDF document",
}


def read_sheets(path: Path, options: ReadOptions) -> list[Sheet]:
    if path.is_dir():
        raise InputError(f"this is a folder. Name the test files in it, such as {path / '*.csv'}.")
    try:
        check_size(path.stat().st_size)
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)  # a pipe does not know its size
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.") from error
    check_size(len(raw))
    if not raw.strip():
        raise InputError("the file is empty. Export the test again.")
    for signature, what in _UNREADABLE.items():
        if raw.startswith(signature):
            raise InputError(f"this is {what}. Save the data as plain XLSX or CSV.")
    if raw.startswith(b"PK\x03\x04"):
        return read_workbook(raw, options.sheet)
    if options.sheet is not None:
        raise InputError(f"this is a text file, which has no sheets. Leave out {option('sheet')}.")
    return [split_text(decode(raw, options.encoding), options.delimiter)]
