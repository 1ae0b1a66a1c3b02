"""From a file to specimens."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ddbound.data.detect.specimen_tables import select_specimens
from ddbound.data.detect.tables import find_tables
from ddbound.data.formats.file_types import read_sheets
from ddbound.data.options import ReadOptions, option
from ddbound.data.specimen import Specimen
from ddbound.errors import InputError
from ddbound.units import Units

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
        tables = [table for sheet in read_sheets(Path(path), options) for table in find_tables(sheet)]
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
