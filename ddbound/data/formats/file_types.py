"""Telling the type of a file from its content, and reading it as sheets."""

import io
import zipfile
from pathlib import Path

from ddbound.data.formats.delimited import split_text
from ddbound.data.formats.encoding import decode
from ddbound.data.formats.sheet import MAX_BYTES, Sheet, check_size
from ddbound.data.formats.unsupported import refuse_archive, refuse_by_signature, refuse_text
from ddbound.data.formats.workbooks import unreadable_as
from ddbound.data.formats.xls_ods import read_ods, read_xls
from ddbound.data.formats.xlsx import read_workbook
from ddbound.data.options import ReadOptions, option
from ddbound.errors import InputError

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_sheets(path: Path, options: ReadOptions) -> list[Sheet]:
    """The sheets of a workbook, or a text file as one sheet."""
    raw = _read_bytes(path)
    if raw.startswith(_COMPOUND_FILE):
        return read_xls(raw, options.sheet)
    if raw.startswith(_ZIP):
        members = _members(raw)
        if "content.xml" in members:
            return read_ods(raw, options.sheet)
        refuse_archive(members)
        return read_workbook(raw, options.sheet)
    refuse_by_signature(raw)
    text = decode(raw, options.encoding)
    refuse_text(text)
    if options.sheet is not None:
        raise InputError(f"this is a text file, which has no sheets. Leave out {option('sheet')}.")
    return [split_text(text, options.delimiter)]


def _read_bytes(path: Path) -> bytes:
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
    return raw


def _members(raw: bytes) -> list[str]:
    with unreadable_as("XLSX or ODS"), zipfile.ZipFile(io.BytesIO(raw)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), what="the unpacked workbook")
        return archive.namelist()
