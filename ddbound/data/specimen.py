"""The samples of one test, and the record of how they were obtained."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ddbound.arrays import Floats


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


def count_rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count} rows"
