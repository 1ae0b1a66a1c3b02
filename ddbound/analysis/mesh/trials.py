"""The loads at which meshes are compared, and the fibre beams that yield under them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ddbound.analysis.mesh.errors import OF_WIDTH
from ddbound.analysis.mesh.meshed import Meshed
from ddbound.polyline import Polyline
from ddbound.structure import Loading, Role

CURVED = 0.01  # a law that strays from a line by this share of the range of stress needs more than the coarsest mesh
BETWEEN_STATIONS = 1.15  # how much higher the strain may peak between the stations of the coarsest mesh


class Trial(NamedTuple):
    """A load at which meshes are compared. One that is `raised_from` another stands for the weak edge of the bands."""

    loading: Loading
    tolerance: float
    raised_from: Loading | None = None


def trials_of(coarse: Meshed) -> list[Trial]:
    """The model's loadings, the largest first, and each combination's largest raised by the width of the bands."""
    model, trials, weakened = coarse.model, [], set()
    for loading in sorted(model.loadings(), key=lambda one: -abs(one.load_factor)):
        spread, tolerance = coarse.spread(loading), model.mesh_tolerance
        # A narrow band calls for a finer mesh, or the error would show beside the bounds.
        trials.append(Trial(loading, float(np.clip(2 * OF_WIDTH * spread, tolerance / 2, tolerance))))
        if spread > tolerance and (side := (loading.combination, loading.load_factor > 0)) not in weakened:
            weakened.add(side)
            raised = {case: factor / (1 - spread) for case, factor in loading.factors.items()}
            trials.append(Trial(replace(loading, factors=raised), 2 * tolerance, loading))
    return trials


def members_that_yield(meshed: Meshed, trials: Sequence[Trial]) -> set[str]:
    """Without an equilibrium nothing is known, so then it is all of them."""
    structure, problem = meshed.structure, meshed.problem
    solutions = [meshed.solve(one.loading) for one in trials if not one.raised_from or meshed.solve(one.loading)]
    if any(solution is None for solution in solutions):
        return set(structure.members_with(Role.FIBRE))
    strains = np.array([solution[1] for solution in solutions if solution])
    low, high = BETWEEN_STATIONS * strains.min(axis=0), BETWEEN_STATIONS * strains.max(axis=0)
    pieces = defaultdict(list)
    fibres = np.flatnonzero(structure.roles == Role.FIBRE)
    for point, owner, kind in np.column_stack([fibres, structure.owners[fibres], problem.kinds[fibres]]).tolist():
        pieces[owner, kind].append(point)
    return {
        structure.members[owner]
        for (owner, kind), points in pieces.items()
        if _is_curved(problem.bands[kind].law, low[points].min(), high[points].max())
    }


def _is_curved(law: Polyline, low: float, high: float) -> bool:
    strains = np.array([low, *law.x[(low < law.x) & (law.x < high)], high])
    stresses = law(strains)
    chord = np.interp(strains, strains[[0, -1]], stresses[[0, -1]])
    return bool(abs(stresses - chord).max() > CURVED * np.ptp(stresses))
