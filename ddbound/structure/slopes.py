"""The slopes of the displaced members, from which second order follows.

A length of member that turns by ψ is stretched by ψ² / 2, and its axial force P adds P ψ to the equilibrium.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.structure.assembly import Structure, element_of, sparse_rows
from ddbound.structure.elements.bars import Bars
from ddbound.structure.elements.span import COLUMN, spans_by_case
from ddbound.structure.model import Model
from ddbound.structure.model.loads import Loading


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


def slopes_of(model: Model, structure: Structure) -> Slopes:
    """Beams given by their inertia bow only if the model is in second order."""
    column = {dof: index for index, dof in enumerate(structure.dofs + structure.fixed_dofs)}
    rank, bars = {name: index for index, name in enumerate(model.members)}, Bars(model)
    point_sites = np.full(len(structure.points), -1)
    point_sites[[structure.point_index[name, "axial"] for name in bars.names]] = np.arange(len(bars.names))
    matrices, members = bars.slopes(column), [rank[name] for name in bars.names]
    sites: list[Ints] = [np.arange(len(members))] * len(matrices)
    weights: list[Floats] = [np.ones(len(members))] * len(matrices)
    count, on_spans = len(members) * len(matrices), []

    rows, shares = [], []
    for name in (name for name, member in model.members.items() if member.is_beam):
        element = element_of(model, name)
        own, first = element.slopes(), structure.point_index[name, element.points[0]]
        point_sites[first : first + len(own.point_sites)] = np.where(
            own.point_sites < 0, -1, own.point_sites + len(members)
        )
        rows += own.rows
        shares.append(sparse.csr_array(own.shares))
        sites.append(own.sites + len(members))
        weights.append(own.weights)
        members += [rank[name]] * (own.sites.max() + 1)
        places, after, lengths = own.span_forces.T
        for case, span in spans_by_case(model, name).items() if len(places) else ():
            on_spans.append((case, count, lengths * span.forces(places, after > 0)[:, COLUMN["force"]]))
        count += len(own.sites)
    if rows:
        matrices.append(sparse.block_diag(shares, format="csr") @ sparse_rows(rows, column))

    case_forces = {case: np.zeros(count) for case in model.all_cases}
    for case, first, forces in on_spans:
        case_forces[case][first : first + len(forces)] = forces
    G = sparse.csr_array(sparse.vstack(matrices, format="csr"))
    G.eliminate_zeros()
    free = len(structure.dofs)
    return Slopes(
        G[:, :free],
        G[:, free:],
        np.concatenate(sites),
        np.concatenate(weights),
        point_sites,
        np.array(members),
        case_forces,
    )
