"""Moduli: a number for each row of L, or a symmetric block for each point that has several rows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.mechanics.frontal import FrontalFactors
from ddbound.bounds.mechanics.ldl import Factors


@dataclass(frozen=True, eq=False)
class Blocks:
    """D = axes · diag(values) · axesᵀ, with a square of orthonormal `axes` for each point.

    The points from first_points[e] to first_points[e + 1] make one element, and share most of their unknowns.
    """

    values: Floats
    axes: Floats
    first_points: Ints

    @staticmethod
    def of(blocks: Floats) -> Blocks:
        """From symmetric blocks of one size."""
        values, vectors = np.linalg.eigh(blocks)
        return Blocks(values.ravel(), np.ascontiguousarray(vectors), np.arange(len(blocks) + 1))


Moduli = Floats | Blocks


def principal(moduli: Moduli) -> Floats:
    """One for each row: the moduli themselves, or the eigenvalues of the blocks."""
    return moduli.values if isinstance(moduli, Blocks) else moduli


def with_principal(moduli: Moduli, values: Floats) -> Moduli:
    return replace(moduli, values=values) if isinstance(moduli, Blocks) else values


def at_least(moduli: Moduli, floor: Floats) -> Moduli:
    return with_principal(moduli, np.maximum(principal(moduli), floor))


def stresses_of(moduli: Moduli, strains: Floats) -> Floats:
    """Without blocks, `strains` may have several columns."""
    if isinstance(moduli, Blocks):
        from ddbound.bounds.mechanics.frontal_kernels import principal_stresses

        return principal_stresses(moduli.values, moduli.axes, strains)
    return (moduli * strains.T).T


def factorise(L: Any, volumes: Floats, moduli: Moduli) -> Factors | FrontalFactors:
    """Of Lᵀ V D L. The rows of one point have one volume. With blocks, the matrix must be positive definite."""
    if isinstance(moduli, Blocks):
        return FrontalFactors(L, volumes * moduli.values, moduli.axes, moduli.first_points)
    return Factors(L, volumes * moduli)
