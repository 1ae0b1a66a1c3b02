"""The proved range of strain over which a MILP describes each band, with the enclosure or without it."""

from __future__ import annotations

import numpy as np

from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.presolve.enclosure import PLATEAU_MARGINS
from ddbound.bounds.presolve.work_box import off_plateaus, work_box
from ddbound.bounds.problem import Problem
from ddbound.extremes.prepared_load import PreparedLoad

END_PIECE = 0.1  # of the span of a range: how far it goes on beyond the outermost knots

NO_RANGE = (
    "no finite range of strain could be proved, as happens when a band ends flat or falling, and an encoding needs "
    "one. If members stay within the tested strains, set extrapolate = false for the material"
)


def strain_range(problem: Problem, case: PreparedLoad, enclosure: bool) -> Box:
    """A box that holds the strains of every admissible state. It is infinite where no limit can be proved."""
    if not enclosure:
        return _whole_bands(problem, plain_box(problem, case.load_factor))
    box = case.enclosure.box
    # The enclosure leaves a linear structure without limits, since the tight formulation needs none there.
    return box if box.finite or box.empty else box.meet(plain_box(problem, case.load_factor))


def _whole_bands(problem: Problem, proved: Box) -> Box:
    """One range for all points of a band, which takes in every piece of it. A wider range is as valid."""
    if proved.empty or not proved.finite:
        return proved
    low, high = proved.low.copy(), proved.high.copy()
    for kind in np.unique(problem.kinds):
        band, own = problem.bands[kind], problem.kinds == kind
        knots = np.union1d(band.lower.x, band.upper.x)
        beyond = END_PIECE * np.ptp([*knots, low[own].min(), high[own].max()])
        low[own], high[own] = min(low[own].min(), knots[0] - beyond), max(high[own].max(), knots[-1] + beyond)
    return problem.regions.domain.meet(Box(low, high))


def plain_box(problem: Problem, load_factor: float) -> Box:
    """The bands' own domains. Where these have no end, virtual work gives one if no edge falls for ever."""
    domain, monotone, structure = problem.regions.domain, problem.monotone, problem.structure
    if domain.finite or monotone is None:
        return domain
    middle = monotone.laws_at(np.full(len(problem.kinds), 0.5))
    for laws in (middle, *(off_plateaus(monotone, share) for share in PLATEAU_MARGINS)):
        if (state := newton(structure, laws, load_factor, None, Budget())) is not None:
            box = domain.meet(work_box(structure.volumes, monotone, state[1], state[2]))
            if box.finite:
                return box
    return domain
