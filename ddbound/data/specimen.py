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
    """Strain (a ratio) and stress, in the order of the file.

    `notes` say in words what was taken and what was left out. `columns` (by role: strain, stress,
    force, extension) and `left_out` (rows, by reason) say the same for programs.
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
        return replace(self, strain=self.strain * strain_factor, stress=self.stress * stress_factor)

    def with_note(self, note: str) -> Self:
        return replace(self, notes=(*self.notes, note))

    def with_warning(self, warning: str) -> Self:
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
    return "1 row" if count == 1 else f"{count} rows"
