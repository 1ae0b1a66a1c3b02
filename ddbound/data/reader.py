"""From a file to specimens."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ddbound.data.delimited import split_text
from ddbound.data.options import ReadOptions, option
from ddbound.data.selection import select_specimens
from ddbound.data.sheet import MAX_BYTES, Sheet, check_size
from ddbound.data.specimen import Specimen
from ddbound.data.tables import find_tables
from ddbound.data.text import decode
from ddbound.data.workbook import read_workbook
from ddbound.errors import InputError
from ddbound.units import Units

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old (XLS) or password-protected workbook",
    b"\x1f\x8b": "a compressed file",
    b"%PDF": "a PDF document",
}
# A strain with no unit is suspect above this ratio, which few structural materials reach,
_LARGE_STRAIN = 0.5
# or if a material stronger than this, in MPa, is this far stretched at half its strength.
_STRONG, _SOFT_START = 20.0, 0.05
_ABSURD_STRAIN = 20.0  # beyond any rubber, whatever unit was stated


def read_specimens(
    path: str | os.PathLike[str],
    options: ReadOptions = ReadOptions(),  # noqa: B008 (frozen)
    units: Units = Units(),  # noqa: B008 (frozen)
) -> list[Specimen]:
    """Every specimen in a text file or an XLSX workbook, with its stress in `units`."""
    try:
        tables = [table for sheet in _load(Path(path), options) for table in find_tables(sheet)]
        if not tables:
            raise InputError(
                "found no table with two columns of numbers. Export strain and stress, or extension and force, "
                "as columns; if they are there, set --separator or --encoding, or save the workbook with its formulas "
                "calculated."
            )
        specimens = select_specimens(tables, options, units)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    seen: Counter[str] = Counter()
    finished = []
    for specimen in specimens:
        seen[specimen.name] += 1
        label = specimen.name + (f" ({seen[specimen.name]})" if seen[specimen.name] > 1 else "")
        name = f"{Path(path).name}: {label}" if len(specimens) > 1 else Path(path).name
        warnings = [*specimen.warnings, *_implausibilities(specimen)]
        stress = specimen.stress / units.size("stress")
        finished.append(replace(specimen, name=name, stress=stress, warnings=tuple(f"{name}: {w}" for w in warnings)))
    return finished


def _load(path: Path, options: ReadOptions) -> list[Sheet]:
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


def _implausibilities(specimen: Specimen) -> Iterator[str]:
    strain, stress = np.abs(specimen.strain), np.abs(specimen.stress)
    if not specimen.strain_unit_stated:
        soft = stress.max() > _STRONG and strain[stress >= stress.max() / 2].min() > _SOFT_START
        if soft or strain.max() > _LARGE_STRAIN:
            yield (
                f"the strain has no unit and is read as a ratio, but reaches {strain.max():.4g}, which is implausible "
                f"for most materials; if it is in % or microstrain, set {option('strain_unit')}"
            )
    elif strain.max() > _ABSURD_STRAIN:
        yield f"a strain of {strain.max():.4g} (as a ratio) is implausible; check the column and its unit"
    for what, values in (("strain", specimen.strain), ("stress", specimen.stress)):
        if len(values) > 1 and values.min() == values.max():
            yield f"the {what} is the same in every row; check that the right column was taken"
