"""The structure with a linear law σ = E ε + w at every point, where w is an offset in stress."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Protocol

import numpy as np

from ddbound.arrays import Floats, Ints, dense_columns
from ddbound.bounds.mechanics.frontal import FrontalFactors
from ddbound.bounds.mechanics.ldl import Factors, Singular
from ddbound.bounds.mechanics.memo import magnitudes, per_matrix
from ddbound.bounds.mechanics.moduli import Moduli, factorise, principal, stresses_of
from ddbound.bounds.tolerances import LAST_DIGITS, ROUNDING

__all__ = ["Matrices", "PlainMatrices", "Singular", "Stiffness"]

MOST_REFINEMENTS = 12
USELESS_ERROR = 1e-4


class Matrices(Protocol):
    """ε = L u + initial_strain and N σ = load factor × f, with N = Lᵀ diag(volumes)."""

    @property
    def L(self) -> Any: ...
    @property
    def N(self) -> Any: ...
    @property
    def volumes(self) -> Floats: ...
    @property
    def f(self) -> Floats: ...
    @property
    def initial_strain(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class PlainMatrices:
    L: Any
    N: Any
    volumes: Floats
    f: Floats
    initial_strain: Floats


class Stiffness:
    """K = N diag(E) L, factorised. `error` estimates the relative error of a solve, after refinement.

    Where E has blocks, `moduli` holds their eigenvalues. Their factorisation fails by itself if K is singular. So
    they are refined only once `error` has been asked for, which Newton's method never does.
    """

    _factors: Factors | FrontalFactors
    _refinements: int
    _error: float | None

    def __init__(self, structure: Matrices, moduli: Moduli) -> None:
        self.structure, self.moduli, self._moduli = structure, principal(moduli), moduli
        # One method often goes on with the moduli at which another ended.
        for volumes, known, found in (latest := _latest(structure.L))[:]:
            if volumes is structure.volumes and self.has(known):
                self._factors, self._refinements, self._error = found
                return
        self._factors = factorise(structure.L, structure.volumes, moduli)
        self._refinements, self._error = (0, None) if self.has_blocks else self._probe()
        if not self.has_blocks:
            latest[:] = [(structure.volumes, self.moduli.copy(), (self._factors, self._refinements, self.error))]

    @property
    def has_blocks(self) -> bool:
        return self.moduli is not self._moduli

    @property
    def error(self) -> float:
        if self._error is None:
            self._refinements, self._error = self._probe()
        return self._error

    def __reduce__(self) -> tuple[type[Stiffness], tuple[Matrices, Moduli]]:
        return Stiffness, (self.structure, self._moduli)

    def has(self, moduli: Moduli) -> bool:
        return isinstance(moduli, np.ndarray) and not self.has_blocks and bool((self.moduli == moduli).all())

    def stresses(self, strains: Floats) -> Floats:
        return stresses_of(self._moduli, strains)

    def solve(self, forces: Floats, initial_strain: Floats | None = None) -> tuple[Floats, Floats]:
        """u and ε = L u + initial_strain such that N E ε = forces, which may have several columns."""
        if initial_strain is None or not initial_strain.any():
            (u, strain), steps = self._step(forces), self._refinements
        else:  # the first step relaxes stiff members, and the rounding of their forces takes a second
            u, strain, steps = np.zeros(len(forces)), initial_strain.copy(), self._refinements + 2
        for _ in range(steps):
            # Summing the strains, rather than taking L u anew, keeps those of stiff members accurate.
            du, dstrain = self._step(forces - self.structure.N @ self.stresses(strain))
            u += du
            strain += dstrain
        return u, strain

    def roughly(self, forces: Floats) -> Floats:
        """The displacements, without refinement."""
        return self._factors.solve(forces)

    def respond(self, load_factor: float, offsets: Floats) -> tuple[Floats, Floats, Floats]:
        """The displacements, strains and stresses in equilibrium with the load."""
        s = self.structure
        u, strain = self.solve(load_factor * s.f - s.N @ offsets, s.initial_strain)
        return u, strain, self.stresses(strain) + offsets

    def sensitivity(self, on_displacements: Floats, on_stresses: Floats) -> Floats:
        """The derivative of c·u + d·σ with respect to the offsets, from one adjoint solve."""
        volumes = self.structure.volumes
        return -volumes * self.solve(on_displacements, -on_stresses / volumes)[1]

    def lost_strains(self, u: Floats) -> Floats:
        """The rounding error of L u, which is large where a member moves much further than it deforms."""
        return LAST_DIGITS * (magnitudes(self.structure.L) @ abs(u))

    def influence(self, rows: Ints) -> Floats:
        """Rows of G = -L K⁻¹ N, the derivative of the strains with respect to the offsets."""
        s = self.structure
        return np.multiply(self.solve(dense_columns(s.L, rows))[1].T, -s.volumes, order="C")

    def _step(self, forces: Floats) -> tuple[Floats, Floats]:
        u = self._factors.solve(forces)
        return u, self.structure.L @ u

    def _probe(self) -> tuple[int, float]:
        """Refine one irregular load until it settles, to learn how many refinements a solve needs."""
        s = self.structure
        weights = np.sqrt(abs(self.moduli) * s.volumes)
        forces = s.N @ (_irregular(len(weights)) * weights / s.volumes)
        strain = self._step(forces)[1]
        error = np.inf
        for refinements in range(MOST_REFINEMENTS):  # noqa: B007
            change = self._step(forces - s.N @ self.stresses(strain))[1]
            strain += change
            previous, error = error, float(np.linalg.norm(weights * change) / (np.linalg.norm(weights * strain) or 1))
            if error < ROUNDING or not error < previous / 2:
                break
        if not error < USELESS_ERROR:
            raise Singular
        return refinements, max(10 * error, ROUNDING / 10)


@per_matrix
def _latest(L: Any) -> list[tuple[Floats, Floats, tuple[Factors | FrontalFactors, int, float]]]:
    """The volumes and moduli that were factorised last, if any, with what was found."""
    return []


@lru_cache(maxsize=4)
def _irregular(count: int) -> Floats:
    return np.cos(np.arange(count) ** 1.5)
