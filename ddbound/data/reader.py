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

    Notes
    -----
    **What a file may look like.**

    - Encoding: UTF-8, UTF-16, UTF-32 and Windows-1252. The Central European, Cyrillic, Turkish, Chinese, Japanese and
      Korean code pages are recognised by the names of the columns and specimens. A short name can fit two pages; set
      `--encoding` if it comes out wrong.
    - Separator: Tabs, semicolons, bars, commas or spaces. Cells may be quoted.
    - Numbers: A decimal point or comma, digits in groups, exponents with `E` or `D`, and a unit in the cell. `(1.5)`
      and `1.5-` are negative.
    - Headings: Names on one or two rows, with units in the names or in a row of their own. Metadata and small tables
      may stand above them. Two columns without headings are taken as strain and stress, with a warning.
    - Several specimens: One on each sheet, one for each id in a column, one in each block under repeated headings, or
      several side by side. Blocks that continue one another are joined as pages of one test.
    - Specimen ids: Invisible characters and kinds of space make no difference. Ids that are nearly alike, such as `Bar
      A` and `bar-a`, stay apart and draw a warning.
    - Rows that are left out: Rows with a blank, `NaN` or `#N/A` in a column that is used. Rows with text in place of a
      number, and summaries such as `Mean`, also draw a warning.
    - Tables that are left out: Small tables of results, hidden sheets, sheets named as a summary, and tables without
      strain and stress.

    Two things cannot always be told from the file, and ddbound then asks instead of guessing:

    - `1,234` and `1.234` may each have a decimal mark or a thousands separator. If nothing else in the table settles
      it, set `--decimal`.
    - A spreadsheet cell that is shown as `1.5%` holds 0.015. In XLSX and ODS it is read as 1.5 %. In XLS it cannot be
      told which cells have that format. If such a workbook uses it at all, set `--strain-unit` to `ratio` when the
      strain cells show a % sign, and to `%` when they do not.

    Curves that run along rows must be saved again as columns.

    JSON, MATLAB, NumPy, HDF5, Parquet and TDMS files have no fixed place for strain and stress, so they are named and
    not read.

    **How the columns are chosen.** The names of the columns may be in English, German, French, Spanish, Italian,
    Portuguese, Dutch, Polish, Russian, Chinese, Japanese or Korean, or be symbols such as `ε`, `σ` and `F`. A column
    with an unknown name can be taken for its unit alone, with a warning.

    - Strain and stress are preferred to extension and force.
    - Engineering values are preferred to true ones. True values are used only when there is nothing else. They are not
      converted, and they draw a warning.
    - Transverse and plastic strains, rates, set points, serial numbers and results such as "maximum force" are taken
      only if you name them.
    - If two columns could serve, such as the travel of the crosshead and of the extensometer, the message lists them
      and you choose.

    **Units.**

    - Strain: ratio, %, ‰, microstrain (µε), any length over a length (mm/mm, µm/m, in/in), ×10⁻³ and the like.
    - Stress: Pa, kPa, MPa, GPa, bar, psi, ksi, Msi, psf, ksf, any force over a square length (N/mm², kgf/cm²).
    - Force: N, mN, cN, daN, kN, MN, lbf, kip, ozf, gf, kgf, tf.
    - Length: mm, µm, nm, cm, m, in, ft.

    A unit is never guessed from the size of the numbers. A stress, force or extension without a unit is an error. A
    strain without a unit is read as a ratio. That draws a warning if the strain exceeds 0.5, or if a material stronger
    than 20 MPa needs a strain of more than 0.05 to reach half its strength.

    **Size.** A file may have up to 250 MB and 5 million rows. For an XLSX or ODS workbook the 250 MB are those of its
    unpacked content. In an XLS or ODS workbook, each empty cell above and to the left of a sheet's last entries also
    takes 32 bytes, and these may come to another 250 MB. So a stray cell far from the table can make a small file too
    large. The size is checked before any sheet is built.

    Workbooks take longest to read, so export long records as text.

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
