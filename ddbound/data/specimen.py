"""The samples of one test, and the record of how they were obtained."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ddbound.arrays import Bools, Floats


@dataclass(frozen=True)
class Source:
    """A column that was taken: its number from 1, its heading, and the unit it was read in."""

    number: int
    name: str
    unit: str


@dataclass(frozen=True, eq=False)
class Specimen:
    """The strain and the stress of one specimen, with an account of how they were obtained.

    Parameters
    ----------
    name : str
        The file, and what tells the specimen from others in it.
    strain, stress : ndarray
        One value for each row, in the order of the file. Strain is a ratio.
    notes : tuple of str, optional
        In words, what was taken, changed and left out.
    warnings : tuple of str, optional
        What the user should check. Each begins with the name.
    columns : mapping of str to Source, optional
        The columns that were taken, by role: strain, stress, force or extension.
    left_out : mapping of str to int, optional
        The number of rows left out for each reason.
    strain_unit_stated : bool, optional
        False if the strain had no unit, and was taken as a ratio.

    Examples
    --------
    >>> specimen = Specimen("bar", np.array([0, 0.002, 0.1]), np.array([0.0, 400, 350]))
    >>> float(specimen.stress[specimen.peak])
    400.0
    """

    name: str
    strain: Floats
    stress: Floats
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    columns: Mapping[str, Source] = field(default_factory=dict)
    left_out: Mapping[str, int] = field(default_factory=dict)
    strain_unit_stated: bool = True

    @property
    def peak(self) -> int:
        """The first row with the stress of largest magnitude."""
        return int(np.argmax(np.abs(self.stress)))

    def scaled(self, strain_factor: float, stress_factor: float) -> Self:
        """A copy with the strain and the stress multiplied by these factors."""
        return replace(self, strain=self.strain * strain_factor, stress=self.stress * stress_factor)

    def with_note(self, note: str) -> Self:
        """A copy with one more note."""
        return replace(self, notes=(*self.notes, note))

    def with_warning(self, warning: str) -> Self:
        """A copy with one more warning, which is given the name of the specimen."""
        return replace(self, warnings=(*self.warnings, f"{self.name}: {warning}"))

    def only(self, rows: Bools, reason: str) -> Self:
        """These rows, with the `reason` for leaving out the others on record."""
        count = int((~rows).sum())
        if not count:
            return self
        return replace(
            self,
            strain=self.strain[rows],
            stress=self.stress[rows],
            notes=(*self.notes, f"left out {count_rows(count)}: {reason}"),
            left_out={**self.left_out, reason: self.left_out.get(reason, 0) + count},
        )


def count_rows(count: int) -> str:
    """A number of rows in words, for a message.

    Parameters
    ----------
    count : int
        How many rows.

    Returns
    -------
    str

    Examples
    --------
    >>> count_rows(1), count_rows(12)
    ('1 row', '12 rows')
    """
    return "1 row" if count == 1 else f"{count} rows"
