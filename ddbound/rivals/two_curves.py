"""Two curves: one solve with the weaker edge of the band everywhere, and one with the stronger.

The weaker edge is the lower one in tension and the upper one in compression, as when a low tensile curve is mirrored.
The lower edge alone would make ties weak and struts strong, and their effects on a deflection would cancel.
"""

import numpy as np

from ddbound.arrays import Bools
from ddbound.bounds.mechanics.equilibrium import solve_laws
from ddbound.polyline import Polyline
from ddbound.rivals.repeated_solves import curve_table, known_strains, solve_each
from ddbound.rivals.specimens import SpecimenLaw
from ddbound.rivals.study import Outcome, Study
from ddbound.structure import SPRING, Loading


def two_curves(study: Study) -> Outcome:
    edges = {
        name: [SpecimenLaw(edge, known_strains(band)) for edge in (band.lower, band.upper)]
        for name, band in study.bands.items()
    }
    table = curve_table(study, edges)
    lower, upper = np.array([table.rows[name][[0, -1]] for name in study.structure.point_materials]).T
    estimates = []
    for loading in study.model.loadings():
        compressed = _compressed(study, loading)
        weaker, stronger = np.where(compressed, upper, lower), np.where(compressed, lower, upper)
        solves = solve_each(study, loading, table, [weaker, stronger])
        estimates += study.estimates("two-curves", loading, solves.answers(len(study.quantities.names)))
    return Outcome(estimates)


def _compressed(study: Study, loading: Loading) -> Bools:
    """Which points the laws put in compression; or, if they cannot carry the load, their steepest lines."""
    structure = study.structure.under(loading)
    laws = {name: band.law for name, band in study.bands.items()} | {SPRING: _linear(structure.spring_modulus)}
    steepest = {name: _linear(float(abs(law.slopes).max()) or 1.0) for name, law in laws.items()}
    for tried in (laws, steepest):
        solution = solve_laws(structure, [tried[name] for name in structure.point_materials], 1.0)
        if solution is not None:
            _, strains, _ = solution
            return strains < 0
    return np.zeros(len(structure.points), dtype=bool)


def _linear(modulus: float) -> Polyline:
    return Polyline(np.zeros(1), np.zeros(1), modulus, modulus)
