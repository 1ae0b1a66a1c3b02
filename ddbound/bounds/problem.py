"""The problem, its states, and the check that every reported state must pass."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.geometry.polylines import Polylines, tabulate
from ddbound.bounds.geometry.regions import Region, Regions, monotone_hull, stack
from ddbound.bounds.mechanics.equilibrium import Laws, relative
from ddbound.bounds.mechanics.memo import magnitudes
from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.bounds.points import PointSets
from ddbound.bounds.tolerances import ADMISSIBLE, NEGLIGIBLE


@dataclass(frozen=True)
class Residuals:
    """The worst relative violation of ε = L u + ε₀, of N σ = f, and of (ε, σ) ∈ C(τ)."""

    compatibility: float
    equilibrium: float
    membership: float


@dataclass(frozen=True, eq=False)
class State:
    """One state of a structure, as found in `Bound.states`.

    Attributes
    ----------
    displacements : ndarray
        Of the free degrees of freedom, in the order of `Result.structure.dofs`.
    strains, stresses : ndarray
        Of the material points, in the order of `Result.structure.points`.
    residuals : Residuals
        The worst relative violations of compatibility, equilibrium and the bands.
    admissible : bool
        Whether all three are at most 1e-7.

    Examples
    --------
    >>> import ddbound
    >>> lowest, highest = ddbound.analyze(ddbound.example_model("truss"), load_factors=[1]).bounds[0].states
    >>> lowest.admissible, lowest.stresses.shape
    (True, (29,))
    """

    displacements: Floats
    strains: Floats
    stresses: Floats
    residuals: Residuals

    @property
    def admissible(self) -> bool:
        return all(residual <= ADMISSIBLE for residual in vars(self.residuals).values())

    @property
    def solution(self) -> tuple[Floats, Floats, Floats]:
        return self.displacements, self.strains, self.stresses


@dataclass(frozen=True, eq=False)
class Objective:
    """q = on_displacements · u + on_stresses · σ + constant."""

    on_displacements: Floats
    on_stresses: Floats
    constant: float = 0.0

    def __call__(self, displacements: Floats, stresses: Floats) -> float:
        return float(self.on_displacements @ displacements + self.on_stresses @ stresses + self.constant)

    def __neg__(self) -> Objective:
        return Objective(-self.on_displacements, -self.on_stresses, -self.constant)

    def terms(self, displacements: Floats, stresses: Floats) -> float:
        """The size that the value could have in a state like this one, were nothing to cancel."""
        by_motion = abs(self.on_displacements).sum() * abs(displacements).max(initial=0)
        return float(by_motion + abs(self.on_stresses).sum() * abs(stresses).max() + abs(self.constant))

    def at(self, state: State) -> float:
        return self(state.displacements, state.stresses)

    def near(self, strains: Floats, stresses: Floats) -> Objective:
        """The linear quantity that has the same value and gradient in this state."""
        return self


@dataclass(frozen=True, eq=False)
class Problem:
    """A structure whose point e lies in bands[kinds[e]]."""

    structure: Matrices
    bands: Sequence[Region]
    kinds: Ints

    @staticmethod
    def of_sets(structure: Matrices, points: PointSets, laws: Laws, dips: bool = False) -> Problem:
        """With a set and a law for each point, in place of bands. Nothing is known of the shape of those sets."""
        problem = Problem(structure, (), np.zeros(len(structure.volumes), np.intp))
        vars(problem).update(points=points, regions=points, laws=laws, dips=dips, monotone=None)
        return problem

    @cached_property
    def points(self) -> PointSets:
        return self.regions

    @property
    def scalar(self) -> bool:
        """Whether every point has one strain. Only then may a method use `regions`, and take `laws` for polylines."""
        return isinstance(self.points, Regions)

    def on(self, structure: Matrices) -> Problem:
        """The same bands on a structure that differs only in its loads and initial strains."""
        if structure is self.structure:
            return self
        other = Problem(structure, self.bands, self.kinds)
        vars(other).update({name: value for name, value in vars(self).items() if name != "structure"})
        return other

    @cached_property
    def regions(self) -> Regions:
        return stack(self.bands, self.kinds)

    @cached_property
    def monotone(self) -> Regions | None:
        """Regions that hold the true ones, reach every strain, and have edges that never fall."""
        hulls = [hull for hull in map(monotone_hull, self.bands) if hull is not None]
        return stack(hulls, self.kinds) if len(hulls) == len(self.bands) else None

    @cached_property
    def dips(self) -> bool:
        """Whether an edge falls anywhere, so that one choice of edges can have several equilibria."""
        return any(edge.slopes.min() < 0 for band in self.bands for edge in (band.lower, band.upper))

    @cached_property
    def laws(self) -> Polylines:
        return tabulate([band.law for band in self.bands])[self.kinds]

    def check(self, load_factor: float, u: Floats, strain: Floats, stress: Floats) -> State:
        """Measure a candidate against the equations and the bands themselves, with no solver."""
        s, points = self.structure, self.points
        size_of_l, size_of_n = magnitudes(s.L), magnitudes(s.N)
        outside, stress_size = points.membership(strain, stress)
        # Points that carry nothing still pick up the rounding errors of those that do.
        stress_size = stress_size + NEGLIGIBLE * abs(stress).max() + 4 * points.rounding / ADMISSIBLE
        strain_size = abs(strain) + stress_size / points.modulus
        beyond = np.maximum(np.maximum(points.domain.low - strain, strain - points.domain.high), 0)
        load = load_factor * s.f
        residuals = Residuals(
            relative(s.L @ u + s.initial_strain - strain, size_of_l @ abs(u) + abs(s.initial_strain) + strain_size),
            relative(s.N @ stress - load, size_of_n @ stress_size + abs(load)),
            relative(np.concatenate([outside, beyond]), np.concatenate([stress_size, strain_size])),
        )
        return State(u, strain, stress, residuals)
