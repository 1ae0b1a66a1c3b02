"""Replay and two curves on a meshed body. Both also give the range of the peak von Mises stress."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ddbound.analysis.continuum.materials import knee_of
from ddbound.arrays import Floats, Ints
from ddbound.bounds.continuum.laws import RadialLaws
from ddbound.bounds.continuum.tensile import TensileBand
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.material import Band
from ddbound.records.fields import at_nodes_by_material
from ddbound.rivals.repeated_solves import (
    CurveTable,
    Solves,
    repeat,
    specimen_curves,
    table_of,
    warnings_about,
)
from ddbound.rivals.replay import one_lot_each, replay_outcome
from ddbound.rivals.specimens import SpecimenLaw
from ddbound.rivals.study import BodyStudy, NotApplicable, Outcome


def replay(study: BodyStudy) -> Outcome:
    table = table_of(study, {name: list(map(_in_tension, own)) for name, own in specimen_curves(study).items()})
    sets, followed = study.posed.sweep.sets, {}
    for (name, rows), tensile in zip(table.rows.items(), sets.bands, strict=True):
        for row in rows.tolist():
            own = name in study.specimens
            followed[row] = _following(table.curves[row], study.bands[name], tensile) if own else tensile
    choices = one_lot_each(study, table, list(table.rows))
    laws = [
        sets.following([followed[row].reference for row in rows], [followed[row].modulus for row in rows])
        for rows in choices
    ]
    solved = [(one, _solve_each(study, load, table, choices, laws)) for load, one in enumerate(study.posed.loadings)]
    return replay_outcome(study, solved, warnings_about(study, table, solved))


def two_curves(study: BodyStudy) -> Outcome:
    """The weak edge goes with the least modulus, and the strong edge with the greatest."""
    sets, table = study.posed.sweep.sets, table_of(study, {})
    laws = [sets.laws_at(np.full(len(sets.modulus), share)) for share in (0.0, 1.0)]
    estimates = []
    for load, loading in enumerate(study.posed.loadings):
        solves = _solve_each(study, load, table, [np.arange(len(table.curves))] * 2, laws)
        estimates += study.estimates("two-curves", loading, solves.answers(len(study.reported)))
    return Outcome(estimates)


def on_points(study: BodyStudy) -> Outcome:
    raise NotApplicable("it needs points with one strain each, as bars and fibres are, and this model has a mesh.")


def sampling(study: BodyStudy) -> Outcome:
    raise NotApplicable("it draws a specimen for each member, and a meshed body has none. Use replay.")


def _solve_each(
    study: BodyStudy, load: int, table: CurveTable, choices: Iterable[Ints], laws: Sequence[RadialLaws]
) -> Solves:
    """Each of `choices` has a row of `table` for each material, and goes with one of `laws`."""
    sweep, body = study.posed.sweep, study.posed.body
    structure, layout = sweep.problem_at(load).structure, sweep.sets.layout
    objectives = [sweep.objective(quantity, load) for quantity in sweep.quantities]
    start = newton(structure, sweep.problem.laws, 1.0)

    def solve(own: RadialLaws) -> tuple[Floats, Floats] | None:
        if (solution := (start and newton(structure, own, 1.0, start)) or newton(structure, own, 1.0)) is None:
            return None
        displacements, strains, stresses = solution
        von_mises, furthest = layout.lengths(stresses), np.zeros(len(table.rows))
        np.maximum.at(furthest, layout.materials, layout.lengths(strains) + own.compliances * von_mises)
        peak = np.nanmax(at_nodes_by_material(body, "von_mises", von_mises))
        return np.array([*(objective(displacements, stresses) for objective in objectives), peak]), furthest

    return repeat(study, table, zip(choices, laws, strict=True), solve)


def _in_tension(curve: SpecimenLaw) -> SpecimenLaw:
    """The theory takes the two sides to be alike, so a test in compression gives a tensile curve too."""
    low, high = curve.known
    return curve if high >= -low else SpecimenLaw(curve.law.turned(), (-high, -low), curve.name)


def _following(curve: SpecimenLaw, band: Band, tensile: TensileBand) -> TensileBand:
    """With this curve as the law. If its modulus was not measured, it follows from the stresses at the knee."""
    measured = next((record.modulus for record in band.specimens if record.name == curve.name), None)
    knee = knee_of(tensile.law, tensile.modulus, band.tested[1])
    modulus = measured or float(np.clip(tensile.modulus * curve.law(knee) / tensile.law(knee), *tensile.moduli))
    return replace(tensile, law=curve.law, modulus=modulus)
