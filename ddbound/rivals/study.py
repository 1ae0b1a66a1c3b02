"""What every method is given, and what it hands back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import ClassVar

from ddbound.analysis.continuum.problem import PosedBody
from ddbound.errors import InputError
from ddbound.material import Band
from ddbound.material.statistics.nouns import BODY, STRUCTURE, Nouns
from ddbound.rivals.comparison import Estimate
from ddbound.rivals.methods import METHODS, PEAK
from ddbound.rivals.specimens import Specimens, specimens_of
from ddbound.structure import Loading, Model, Quantities, Structure


class NotApplicable(InputError):
    """A method cannot be used on this model. The message says why, and what would let it."""


@dataclass(frozen=True)
class Interval:
    """What a method gives for one quantity under one load. The fields are those of `Estimate`."""

    status: str
    lower: float | None = None
    upper: float | None = None
    value: float | None = None
    extrapolated: bool = False
    solves: int | None = None
    failed: int | None = None


@dataclass(frozen=True)
class Outcome:
    """All that one method found. `statement` is a guarantee of its own."""

    estimates: Sequence[Estimate]
    warnings: Sequence[str] = ()
    statement: str | None = None


@dataclass(frozen=True, eq=False)
class Setting:
    """A model with its bands, and the options of `compare`."""

    nouns: ClassVar[Nouns] = STRUCTURE

    model: Model
    quantities: Quantities
    bands: Mapping[str, Band]
    time_limit: float
    neighbourhood: float
    draws: int

    @cached_property
    def specimens(self) -> dict[str, Specimens]:
        """Of each material that has any."""
        found = {name: specimens_of(self.model.materials[name], self.model.units) for name in self.bands}
        return {name: specimens for name, specimens in found.items() if specimens is not None}

    @property
    def reported(self) -> list[tuple[str, str]]:
        """The name and the unit of each quantity."""
        return list(zip(self.quantities.names, self.quantities.units, strict=True))

    def estimates(self, method: str, loading: Loading, answers: Iterable[Interval]) -> list[Estimate]:
        """`answers` has one entry for each of `reported`."""
        kind, factor, combination = METHODS[method].kind, loading.load_factor, loading.combination
        return [
            Estimate(method, kind, name, factor, unit, combination=combination, **asdict(answer))
            for (name, unit), answer in zip(self.reported, answers, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Study(Setting):
    structure: Structure


@dataclass(frozen=True, eq=False)
class BodyStudy(Setting):
    nouns: ClassVar[Nouns] = BODY

    posed: PosedBody

    @property
    def reported(self) -> list[tuple[str, str]]:
        return [*super().reported, (PEAK, self.model.units.stress)]
