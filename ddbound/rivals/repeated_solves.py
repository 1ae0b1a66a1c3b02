"""Solving a structure many times, each time with given curves at its material points."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.geometry.polylines import Polylines, tabulate
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.tolerances import ADMISSIBLE
from ddbound.material import Band
from ddbound.material.statistics.nouns import STRUCTURE
from ddbound.material.words import counted
from ddbound.polyline import Polyline
from ddbound.rivals.specimens import SpecimenLaw
from ddbound.rivals.study import Interval, NotApplicable, Setting, Study
from ddbound.structure import SPRING, Loading

EVERYWHERE = (-np.inf, np.inf)
NAMED = 3  # specimens that one warning names

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class CurveTable:
    """The curves that material points can be given. `rows` lists those of each material, springs included."""

    curves: Sequence[SpecimenLaw]
    rows: dict[str, Ints]

    @cached_property
    def laws(self) -> Polylines:
        return tabulate([curve.law for curve in self.curves])

    @cached_property
    def known(self) -> Floats:
        """The least and the greatest known strain of each curve, with room for rounding."""
        least, greatest = np.transpose([curve.known for curve in self.curves])
        rounding = ADMISSIBLE * (greatest - least)
        return np.column_stack([least - rounding, greatest + rounding])


@dataclass(eq=False)
class Solves:
    """The structures solved under one load. `outrun` and `in_failed` hold rows of the table of curves."""

    values: list[Floats] = field(default_factory=list)  # of the quantities, in each equilibrium
    failed: int = 0
    extrapolated: int = 0
    stopped: bool = False
    outrun: set[int] = field(default_factory=set)  # curves that were needed beyond their known strains
    in_failed: set[int] = field(default_factory=set)  # curves in the structures that gave no equilibrium

    @property
    def count(self) -> int:
        return len(self.values) + self.failed

    @property
    def whole(self) -> bool:
        """Every structure was solved, within the known strains."""
        return not (self.failed or self.extrapolated or self.stopped)

    def answers(self, quantities: int) -> list[Interval]:
        """The range of each quantity."""
        if not self.values:
            return [Interval("not found", solves=self.count, failed=self.failed)] * quantities
        status = "incomplete" if self.failed else "stopped" if self.stopped else "solved"
        ranges = zip(np.min(self.values, axis=0).tolist(), np.max(self.values, axis=0).tolist(), strict=True)
        return [
            Interval(status, low, high, None, self.extrapolated > 0, self.count, self.failed) for low, high in ranges
        ]


def known_strains(band: Band) -> tuple[float, float]:
    """A law without data is assumed wherever it exists."""
    return band.tested if band.measured else band.domain


def curve_table(study: Study, by_material: Mapping[str, Sequence[SpecimenLaw]]) -> CurveTable:
    modulus = study.structure.spring_modulus
    spring = SpecimenLaw(Polyline(np.zeros(1), np.zeros(1), modulus, modulus), EVERYWHERE)
    return table_of(study, {**by_material, SPRING: [spring]})


def table_of(study: Setting, by_material: Mapping[str, Sequence[SpecimenLaw]]) -> CurveTable:
    """A material that is not in `by_material` has one curve, its law."""
    laws = {name: [SpecimenLaw(band.law, known_strains(band))] for name, band in study.bands.items()}
    curves: list[SpecimenLaw] = []
    rows = {}
    for name, own in {**laws, **by_material}.items():
        rows[name] = len(curves) + np.arange(len(own))
        curves += own
    return CurveTable(curves, rows)


def specimen_table(study: Study) -> CurveTable:
    return curve_table(study, specimen_curves(study))


def specimen_curves(study: Setting) -> dict[str, Sequence[SpecimenLaw]]:
    if not study.specimens:
        raise NotApplicable(
            "it needs the curves of specimens. Separate points, saved bands and laws without data have none: "
            "give a material its test files as data."
        )
    return {name: specimens.curves for name, specimens in study.specimens.items()}


def solve_each(study: Study, loading: Loading, table: CurveTable, choices: Iterable[Ints]) -> Solves:
    """Each of `choices` is one structure: it holds a row of `table` for every material point."""
    structure, quantities = study.structure.under(loading), study.quantities.under(loading)

    def solve(rows: Ints) -> tuple[Floats, Floats] | None:
        if (solution := newton(structure, table.laws[rows], 1.0)) is None:
            return None
        displacements, strains, stresses = solution
        return quantities.values(displacements, stresses, 1.0), strains

    return repeat(study, table, ((rows, rows) for rows in choices), solve)


def repeat(
    study: Setting,
    table: CurveTable,
    choices: Iterable[tuple[Ints, T]],
    solve: Callable[[T], tuple[Floats, Floats] | None],
) -> Solves:
    """A choice is some rows of `table`, and what `solve` takes. That gives the quantities, and each row's strain."""
    deadline = time.monotonic() + study.time_limit * len(study.quantities.names)
    solves = Solves()
    for rows, given in choices:
        if solves.count and time.monotonic() > deadline:
            solves.stopped = True
            break
        if (solution := solve(given)) is None:
            solves.failed += 1
            solves.in_failed.update(rows.tolist())
            continue
        values, strains = solution
        solves.values.append(values)
        least, greatest = table.known[rows].T
        beyond = (strains < least) | (strains > greatest)
        solves.extrapolated += bool(beyond.any())
        solves.outrun.update(rows[beyond].tolist())
    return solves


def warnings_about(study: Setting, table: CurveTable, solved: Sequence[tuple[Loading, Solves]]) -> list[str]:
    """What replay and sampling must say about the materials without specimens, and about the solves."""
    warnings = [
        f"materials.{name} has no specimens, so its {study.nouns.part}s follow its law exactly. Its scatter is "
        "left out."
        for name in scattering_without_specimens(study)
    ]
    if outrun := [(loading, solves) for loading, solves in solved if solves.extrapolated]:
        loading, solves = outrun[0]
        warnings.append(
            f"at {loading.label}, {solves.extrapolated:,} of {solves.count:,} solves need strains that a curve does "
            f"not cover{_naming(table, solves.outrun)}{_other_loads(len(outrun) - 1)}. Such a curve was continued "
            "along its end, and counts in the range. Test to larger strains, raise max_strain, or set mirror = true "
            "if compression was not tested."
        )
    if failing := [(loading, solves) for loading, solves in solved if solves.failed]:
        loading, solves = failing[0]
        is_some = len(solves.in_failed) < len(table.curves) - (SPRING in table.rows)
        named = _naming(table, solves.in_failed) if is_some else ""
        those = "structures" if study.nouns == STRUCTURE else "bodies"
        warnings.append(
            f"at {loading.label}, {solves.failed:,} of {solves.count:,} solves found no equilibrium{named}"
            f"{_other_loads(len(failing) - 1)}. Those {those} may collapse, and the range holds only the others."
        )
    return warnings


def scattering_without_specimens(study: Setting) -> list[str]:
    """The materials whose band has a width that no specimens show."""
    names = []
    for name, band in study.bands.items():
        strains = np.r_[band.tested, band.lower.x, band.upper.x]
        if name not in study.specimens and (band.upper(strains) > band.lower(strains)).any():
            names.append(name)
    return names


def _naming(table: CurveTable, rows: set[int]) -> str:
    names = sorted({table.curves[row].name for row in rows} - {""})
    more = f" and {len(names) - NAMED:,} more" if len(names) > NAMED else ""
    return f" ({', '.join(names[:NAMED])}{more})" if names else ""


def _other_loads(count: int) -> str:
    return f", and so do some at {counted(count, 'other load')}" if count else ""
