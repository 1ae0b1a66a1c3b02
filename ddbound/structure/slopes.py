"""The slopes of the displaced members, from which second order follows.

A length of member that turns by ψ is stretched by ψ² / 2, and its axial force P adds P ψ to the equilibrium.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.structure.elements.kinds import Elements
from ddbound.structure.matrices import Structure
from ddbound.structure.model import Model
from ddbound.structure.model.loads import Loading
from ddbound.structure.sparse_rows import SparseRows


@dataclass(frozen=True, eq=False)
class Slopes:
    """ψ = G u + G_fixed · prescribed. The points of a site share one stretch, the sum of weight × ψ² / 2.

    A site is a bar, a station of a fibre beam, or the axial mode of another beam. `sites` has that of each slope,
    `point_sites` that of each point or -1, and `members` the index of each site's member. `case_forces` holds, for
    each load case, the axial force times length that a slope has beyond what the points of its site carry.
    """

    G: sparse.csr_array
    G_fixed: sparse.csr_array
    sites: Ints
    weights: Floats
    point_sites: Ints
    members: Ints
    case_forces: Mapping[str, Floats]

    def span_forces(self, loading: Loading) -> Floats:
        nothing = np.zeros(len(self.sites))
        return sum((factor * self.case_forces[case] for case, factor in loading.factors.items()), nothing)


def slopes_of(model: Model, structure: Structure, elements: Elements | None = None) -> Slopes:
    """Beams given by their inertia bow only if the model is in second order."""
    column = {dof: index for index, dof in enumerate(structure.dofs + structure.fixed_dofs)}
    elements = elements or Elements(model)
    parts = [element.slopes(column) for element in elements.all]
    firsts = np.cumsum([0, *(part.point_sites.max(initial=-1) + 1 for part in parts)])
    numbered = list(zip(parts, firsts, strict=False))
    point_sites = np.concatenate([np.where(part.point_sites < 0, -1, part.point_sites + at) for part, at in numbered])
    point_sites = point_sites[elements.order]
    members = np.empty(firsts[-1], dtype=np.intp)
    members[point_sites[point_sites >= 0]] = elements.owners[point_sites >= 0]
    case_forces = {
        case: np.concatenate([part.case_forces.get(case, np.zeros(len(part.sites))) for part in parts])
        for case in model.all_cases
    }
    G, free = SparseRows.stacked([part.rows for part in parts]).matrix(len(column)), len(structure.dofs)
    return Slopes(
        G[:, :free],
        G[:, free:],
        np.concatenate([part.sites + first for part, first in numbered]),
        np.concatenate([part.weights for part in parts]),
        point_sites,
        members,
        case_forces,
    )
