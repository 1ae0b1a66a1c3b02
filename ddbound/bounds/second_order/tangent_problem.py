"""The displaced structure near its reference state, as a problem of the first-order kind. docs/proofs.md has the proof.

With B = L + H diag(ψ) G at the reference, every state has

    ε = ε_ref + B Δu + H Δψ² / 2,    Bᵀ V Δσ + Gᵀ (p Δψ) = 0.

So each slope is one more point, whose strain is Δψ, and whose band is the cone between the least and the greatest p.
The stretch H Δψ² / 2 of each site is one more unknown, and one more point keeps it to its range.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.geometry.regions import Regions
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.mechanics.ldl import Factors, Singular
from ddbound.bounds.mechanics.stiffness import PlainMatrices
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.relaxation.certificate import Reserve
from ddbound.bounds.second_order.kinematics import Displaced, DisplacedState
from ddbound.bounds.second_order.response import Response
from ddbound.bounds.tolerances import FEASIBLE, FLAT, NEGLIGIBLE

# A stretch is imposed, so its point is stiff. This multiple of the site's modulus is, and costs few digits.
IMPOSED = 100.0
SHARE_STEPS = 9  # halvings in the search for the share of the stiffness that the compression takes
SHARE_MARGIN = 1.01  # keeps the reserve clear of rounding


class Ranges(NamedTuple):
    """Changes from the reference: of each material point's strain, each slope, and each member's mean axial stress."""

    strains: Box
    slopes: Box
    axial: Box


class Linearised:
    """The matrices at the state with `laws`. Their points are those of the material, the slopes, and the sites."""

    def __init__(self, problem: Problem, displaced: Displaced, reference: DisplacedState, laws: Polylines) -> None:
        self.problem, self.reference, self.laws = problem, reference, laws
        k = self.kinematics = displaced.kinematics
        site_volumes = k.in_site @ k.volumes
        # With these volumes, the slope of a cone is the mean axial stress.
        self.slope_volumes = k.weights * site_volumes[k.sites]
        self._site_means = sparse.csr_array(k.in_site * k.volumes / site_volumes[:, None])
        _, first_sites, members = np.unique(k.members, return_index=True, return_inverse=True)
        self._members: Ints = members
        self.mean_axial = self._site_means[first_sites]

        B = k.L + k.H @ sparse.diags_array(reference.slopes) @ k.G
        blocks = [[B, k.in_site.T], [k.G, None], [None, sparse.eye_array(len(k.members))]]
        L = sparse.csr_array(sparse.block_array(blocks, format="csr"))
        volumes = np.concatenate([k.volumes, self.slope_volumes, site_volumes])
        N, none = sparse.csr_array(L.T @ sparse.diags_array(volumes)), np.zeros(len(volumes) - len(k.volumes))
        strains, stresses = np.append(reference.strains, none), np.append(reference.stresses, none)
        self.centre: Solution = np.zeros(L.shape[1]), strains, stresses
        self.matrices = PlainMatrices(L, N, volumes, N @ stresses, strains)

    def box(self, ranges: Ranges) -> Box:
        """Of all the points."""
        stretches = np.bincount(self.kinematics.sites, self.kinematics.weights * _half_squares(ranges))
        low = np.concatenate([ranges.strains.low, ranges.slopes.low, np.zeros(len(stretches))])
        return Box(
            self.centre[1] + low, self.centre[1] + np.concatenate([ranges.strains.high, ranges.slopes.high, stretches])
        )

    def within(self, ranges: Ranges) -> Problem:
        """The problem whose states in `box` include all the true ones that keep to `ranges`."""
        bands, (least, most) = self.problem.regions, self._axial_stresses(ranges)
        falls, rises = (change[self._members] for change in ranges.axial)
        flat, site_moduli = np.zeros(len(falls)), self._site_means @ bands.modulus
        lower, upper = (
            Polylines(edge.x, edge.y + sign * self._leeway[:, None], edge.slopes)
            for edge, sign in ((bands.lower, -1), (bands.upper, 1))
        )
        everywhere = np.full(len(self.centre[1]), np.inf)
        regions = Regions(
            _followed_by(lower, most, least, flat, -rises),
            _followed_by(upper, least, most, flat, -falls),
            Box(-everywhere, everywhere),
            np.concatenate([bands.modulus, site_moduli[self.kinematics.sites], IMPOSED * site_moduli]),
        )
        axial = self.reference.forces / self.slope_volumes
        laws = _followed_by(self.laws, axial, axial, IMPOSED * site_moduli, flat)
        return Problem.of_sets(self.matrices, regions, laws, dips=True)

    def moduli(self, ranges: Ranges, softness: float) -> Floats:
        """Lines that stay near the bands within `ranges`: the secants of the material's, and the reference forces.

        Virtual work holds a point back least where it is soft, so it does best with lines that lean that way: by the
        power `softness`, towards the softer side.
        """
        bands, low, high = self.problem.regions, *(self.reference.strains + change for change in ranges.strains)
        secants = (bands.lower(high) + bands.upper(high) - bands.lower(low) - bands.upper(low)) / (2 * (high - low))
        secants = np.maximum(secants, 0) ** (1 - softness) * self._least_secants(ranges) ** softness
        gentle = bands.widths(high) / (4 * (high - low))
        gentle = np.clip(gentle, FLAT * bands.modulus, NEGLIGIBLE * bands.modulus)
        of_points = np.where(secants > FLAT * bands.modulus, secants, gentle)
        of_sites = IMPOSED * (self._site_means @ bands.modulus)
        return np.concatenate([of_points, self.reference.forces / self.slope_volumes, of_sites])

    def reserve(self, ranges: Ranges) -> Reserve | None:
        """A reserve that takes from each cone all of its fall, and from each site all of its negative work.

        A stretch s is the sum of weight × Δψ² / 2, so the term c s of a site cancels with -c Δψ² / 2 on its slopes.
        What is left has a positive definite stiffness matrix. The material pays for that with a share of its secants,
        and the points that yield with a smaller one. None if all of them are not enough.
        """
        s, secants = self.matrices, self._least_secants(ranges)
        kept = np.minimum(secants / self.problem.regions.modulus, 1)
        least, (falls, rises) = self._axial_stresses(ranges)[0], (change[self._members] for change in ranges.axial)
        # A stiff site keeps its member's axial stiffness in the matrix, but adds to the compression as it stretches.
        stretches = self.box(ranges).high[-len(rises) :]
        of_sites = np.minimum(IMPOSED**0.5 * (self._site_means @ secants), 4 * (rises - falls) / stretches)

        def with_share(share: float) -> Reserve:
            of_material = share * secants * kept ** (max(1 - 2 * share, 0) / 2)
            shifts = np.concatenate([0 * secants, 0 * least, -rises - share * of_sites * stretches])
            return Reserve(shifts, np.concatenate([of_material, least, share * of_sites]))

        def suffices(share: float) -> bool:
            shifts, moduli = with_share(share)
            moduli[len(secants) : -len(rises)] += shifts[-len(rises) :][self.kinematics.sites] / 2
            try:
                return Factors(s.L, s.volumes * moduli).positive_definite
            except Singular:
                return False

        if not suffices(1.0):
            return None
        low, high = NEGLIGIBLE, 1.0
        for _ in range(SHARE_STEPS):
            middle = (low * high) ** 0.5
            low, high = (low, middle) if suffices(middle) else (middle, high)
        return with_share(SHARE_MARGIN * high) if suffices(SHARE_MARGIN * high) else None

    def objective(self, response: Response, ranges: Ranges) -> Objective:
        """An objective of the tangent problem that is at least the response, in any state that keeps to `ranges`."""
        k, reference, none = self.kinematics, self.reference, np.zeros(len(self._members))
        on_u = response.linear.on_displacements + k.transposes[1] @ (response.on_squares * reference.slopes)
        on_points = response.linear.on_stresses + k.volumes * (k.H @ (response.on_turns * reference.slopes))
        left_out = np.maximum(response.on_squares, 0) @ _half_squares(ranges)
        constant = response.at(reference) - on_points @ reference.stresses + left_out
        on_stresses = np.concatenate([on_points, response.on_turns * self.slope_volumes, none])
        return Objective(np.append(on_u, none), on_stresses, float(constant))

    def holds(self, ranges: Ranges, state: DisplacedState) -> bool:
        reference = self.reference
        axial = self.mean_axial @ (state.stresses - reference.stresses)
        changes = state.strains - reference.strains, state.slopes - reference.slopes, axial
        return all(((box.low <= one) & (one <= box.high)).all() for box, one in zip(ranges, changes, strict=True))

    def _least_secants(self, ranges: Ranges) -> Floats:
        """From the reference to either end of each point's range."""
        strains, stresses = self.reference.strains, self.reference.stresses
        secants = np.minimum(*((self.laws(strains + change) - stresses) / change for change in ranges.strains))
        return np.maximum(secants, FLAT * self.problem.regions.modulus)

    def _axial_stresses(self, ranges: Ranges) -> tuple[Floats, Floats]:
        """The least and the greatest at each slope."""
        axial, members = self.reference.forces / self.slope_volumes, self._members[self.kinematics.sites]
        return axial + ranges.axial.low[members], axial + ranges.axial.high[members]

    @cached_property
    def _leeway(self) -> Floats:
        """The reference is in equilibrium only so far."""
        size = abs(self.reference.stresses)
        return FEASIBLE * (size + NEGLIGIBLE * (size.max() + self.laws.sizes[0]))


def _half_squares(ranges: Ranges) -> Floats:
    return np.maximum(ranges.slopes.low**2, ranges.slopes.high**2) / 2


def _followed_by(curves: Polylines, left: Floats, right: Floats, slopes: Floats, levels: Floats) -> Polylines:
    """The curves; then pairs of lines that meet at the origin; then lines with these slopes and levels."""
    at_cones, at_lines = (np.zeros((len(values), curves.x.shape[1])) for values in (left, levels))
    of_cones = np.column_stack([left, at_cones + right[:, None]])
    of_lines = np.column_stack([slopes, at_lines + slopes[:, None]])
    return Polylines(
        np.vstack([curves.x, at_cones, at_lines]),
        np.vstack([curves.y, at_cones, at_lines + levels[:, None]]),
        np.vstack([curves.slopes, of_cones, of_lines]),
    )
