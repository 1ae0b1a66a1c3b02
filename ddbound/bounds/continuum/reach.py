"""Which points no state can take beyond a given strain.

Over any two states, Σ V Δε·Δσ = 0. So no point's Δε·Δσ can be larger than what all the others can cancel. That clears
a point only if it is not too small a part of the body.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ddbound.arrays import Bools
from ddbound.bounds.continuum.sets import VonMisesSets
from ddbound.bounds.continuum.terms import Edges
from ddbound.bounds.problem import Objective
from ddbound.bounds.relaxation.certificate import Centre, Multipliers, certify


def stays_within(centre: Centre, sets: VonMisesSets, strains: Sequence[float]) -> Bools:
    """For each point, whether it is proved to stay below the strain of its material along its tensile curve."""
    s, width = centre.problem.structure, sets.layout.width
    limits = np.array(strains, dtype=float)
    terms = sets.terms(sets.domain, (centre.strain, centre.stress), centre.reserve)
    beyond = replace(terms, edges=Edges.of(sets.bands, np.where(limits < np.inf, limits, 0.0).tolist()))
    nothing = Objective(0 * s.f, 0 * s.volumes)
    whole = certify(centre, terms, nothing, Multipliers(0 * s.f, 0 * s.volumes, 1.0))
    with np.errstate(invalid="ignore"):
        losses = width * (s.volumes * (whole.terms - beyond.greatest(whole.fields, 1.0)))[::width]
    return (losses > whole.bound) | (limits == np.inf)[sets.layout.materials]
