"""From a file to specimens."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ddbound.data.detect.specimen_tables import select_specimens
from ddbound.data.detect.tables import tables_of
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
    r"""Read every specimen in a text file or a workbook (XLSX, XLS or ODS).

    Parameters
    ----------
    path : str or path-like
        The file. Its type is told from its content, not from its name.
    options : ReadOptions, optional
        What the file does not say, such as the area or a missing unit.
    units : Units, optional
        The units of the stress that is returned, and of the area and gauge length in `options`. The default is mm and
        MPa.

    Returns
    -------
    list of Specimen
        The rows as they are in the file. `prepare` cuts and corrects them.

    Raises
    ------
    InputError
        If the file cannot be read, or leaves a choice open. The message names the options to set.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "bar.csv")
    ...     _ = path.write_text("Strain (%),Force (kN)\n0,0\n0.1,4\n0.2,8\n")
    ...     (specimen,) = read_specimens(path, ReadOptions(area=20))
    >>> specimen.strain.tolist(), specimen.stress.tolist()
    ([0.0, 0.001, 0.002], [0.0, 200.0, 400.0])
    """
    try:
        tables = tables_of(read_sheets(Path(path), options))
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
        warnings = tuple(f"{name}: {text}" for text in (*specimen.warnings, *_implausibilities(specimen)))
        stress = specimen.stress / units.size("stress")
        finished.append(replace(specimen, name=name, stress=stress, warnings=warnings))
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
