"""Naming the formats that are not read, so that none is taken for text and given advice that cannot help."""

import json
import re

from ddbound.errors import InputError

_USE_ARRAYS = (
    "Export strain and stress as columns of a CSV file, or load the file in Python{how} and pass the arrays: "
    "ddbound.calibrate(strain, stress), with specimen= to label the rows of several curves."
)
_UNPACK = "Unpack it, and name the files in it."
_EXPORT = "Export the readings from the test machine as CSV, text or a workbook."
_SIGNATURES = (
    (rb"MATLAB 5\.0 MAT-file", "a MATLAB (.mat) file", _USE_ARRAYS.format(how=" with scipy.io.loadmat")),
    (rb"MATLAB 7\.3 MAT-file", "a MATLAB (.mat) file", _USE_ARRAYS.format(how=" with h5py")),
    (rb"\x89HDF", "an HDF5 file", _USE_ARRAYS.format(how=" with h5py")),
    (rb"\x93NUMPY", "a NumPy (.npy) file", _USE_ARRAYS.format(how=" with numpy.load")),
    (rb"PAR1\x15", "a Parquet file", _USE_ARRAYS.format(how=" with pandas.read_parquet")),
    (rb"ARROW1\0", "a Feather file", _USE_ARRAYS.format(how=" with pandas.read_feather")),
    (rb"TDSm", "a LabVIEW (TDMS) file", _USE_ARRAYS.format(how=" with npTDMS")),
    (rb"SQLite format 3\0", "an SQLite database", _USE_ARRAYS.format(how=" with sqlite3")),
    (rb"\x80[\x02-\x05]", "a Python pickle", _USE_ARRAYS.format(how="")),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a compressed file", _UNPACK),
    (rb"%PDF", "a PDF document", _EXPORT),
    (rb"\x89PNG|\xff\xd8\xff", "a picture", _EXPORT),
)
_SNIFFED = 100_000  # characters
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_BINARY = 0.03  # share of control characters: random bytes have 9 %, and text has next to none
_MANY_NULS = 20  # in the first thousand characters
_JSON_OBJECT = re.compile(r'[\s\[]*\{\s*"[^"\n]*"\s*:')
_MARKUP = re.compile(r"\s*<(?:(\?xml)|!doctype html|html|table|meta)", re.IGNORECASE)
_LINE_OF_NUMBERS = re.compile(r"^[ \t]*[-+.\d][-+.,\deE]*[ \t;,]+[-+.\d][-+.,;\deE \t]*\r?$", re.MULTILINE)


def refuse_by_signature(raw: bytes) -> None:
    for signature, what, remedy in _SIGNATURES:
        if re.match(signature, raw):
            raise _refusal(what, remedy)


def refuse_archive(members: list[str]) -> None:
    """Refuse a ZIP file that is no XLSX workbook."""
    if members and all(name.endswith(".npy") for name in members):
        raise _refusal("a NumPy (.npz) file", _USE_ARRAYS.format(how=" with numpy.load"))
    if "xl/workbook.bin" in members:
        raise _refusal("a binary (XLSB) workbook", "Save it as XLSX.")
    if "word/document.xml" in members:
        raise _refusal("a Word document", _EXPORT)
    if "[Content_Types].xml" not in members:
        raise _refusal("a ZIP archive", _UNPACK)


def refuse_text(text: str) -> None:
    """Refuse decoded text that is not made of lines of cells."""
    start = text[:_SNIFFED]
    padded = start.count("\0", 0, 1000) > _MANY_NULS and "\ufffd" in start[:1000]
    if padded or len(_CONTROL.findall(start)) > max(_BINARY * len(start), _MANY_NULS):
        raise _refusal("a binary file", _USE_ARRAYS.format(how=""))
    if _is_json(text):
        raise _refusal("a JSON file", _USE_ARRAYS.format(how=" with json.load"))
    if _LINE_OF_NUMBERS.search(start):  # some machines put JSON or XML above an ordinary table
        return
    if _JSON_OBJECT.match(start):
        raise _refusal("a JSON file", _USE_ARRAYS.format(how=" with json.load"))
    if markup := _MARKUP.match(start):
        remedy = "Open it in a spreadsheet program and save it as XLSX, or export the test again as CSV."
        raise _refusal("an XML file" if markup[1] else "an HTML file", remedy)


def _is_json(text: str) -> bool:
    if not re.match(r"\s*[\[{]", text):
        return False
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _refusal(what: str, remedy: str) -> InputError:
    return InputError(f"this is {what}, which is not read as test data. {remedy}")
