"""Moduli: a number for each row of L, or a symmetric block for each point that has several rows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.bounds.mechanics.ldl import Factors


@dataclass(frozen=True, eq=False)
class Blocks:
    """D = axes · diag(values) · axesᵀ, where `axes` is sparse, block diagonal and orthogonal."""

    values: Floats
    axes: Any

    @staticmethod
    def of(blocks: Floats) -> Blocks:
        """From symmetric blocks of one size."""
        values, vectors = np.linalg.eigh(blocks)
        rows = np.arange(len(blocks) + 1)
        return Blocks(values.ravel(), sparse.csr_array(sparse.bsr_array((vectors, rows[:-1], rows))))


Moduli = Floats | Blocks


def principal(moduli: Moduli) -> Floats:
    """One for each row: the moduli themselves, or the eigenvalues of the blocks."""
    return moduli.values if isinstance(moduli, Blocks) else moduli


def with_principal(moduli: Moduli, values: Floats) -> Moduli:
    return Blocks(values, moduli.axes) if isinstance(moduli, Blocks) else values


def at_least(moduli: Moduli, floor: Floats) -> Moduli:
    return with_principal(moduli, np.maximum(principal(moduli), floor))


def stresses_of(moduli: Moduli, strains: Floats) -> Floats:
    """`strains` may have several columns."""
    if isinstance(moduli, Blocks):
        return moduli.axes @ (moduli.values * (moduli.axes.T @ strains).T).T
    return (moduli * strains.T).T


def factorise(L: Any, volumes: Floats, moduli: Moduli) -> Factors:
    """Of Lᵀ V D L. The rows of one point have one volume."""
    rows = sparse.csr_array(moduli.axes.T @ L) if isinstance(moduli, Blocks) else L
    return Factors(rows, volumes * principal(moduli))
