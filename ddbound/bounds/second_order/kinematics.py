"""A structure whose members turn by moderate angles: von Kármán's theory.

    ψ = G u + ψ₀,    ε = L u + ε₀ + H ψ² / 2,    N σ + Gᵀ (p ψ) = f,    p = Hᵀ V σ + p₀.

ψ holds the slopes, and p the axial force at each slope times the length that it stands for.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints, weighted_transpose
from ddbound.bounds.mechanics.ldl import Factors
from ddbound.bounds.mechanics.stiffness import Matrices, PlainMatrices
from ddbound.bounds.problem import Problem, State


class DisplacedState(NamedTuple):
    """u, ε, σ, ψ and p."""

    displacements: Floats
    strains: Floats
    stresses: Floats
    slopes: Floats
    forces: Floats


@dataclass(frozen=True, eq=False)
class Kinematics:
    """What all loads share. The points of a site have one stretch: the sum of weight × ψ² / 2 over its slopes.

    `sites` has the site of each slope, and `point_sites` that of each point or -1. Equilibrium makes the axial force
    change by the same amount at all sites of one of the `members`.
    """

    L: Any
    volumes: Floats
    G: Any
    sites: Ints
    weights: Floats
    point_sites: Ints
    members: Ints

    @cached_property
    def H(self) -> Any:
        starts = np.append(0, np.cumsum(np.bincount(self.sites, minlength=len(self.members))))
        slopes = np.argsort(self.sites, kind="stable")
        by_site = sparse.csr_array((self.weights[slopes], slopes, starts), (len(self.members), len(slopes)))
        return self.in_site.T @ by_site

    @cached_property
    def in_site(self) -> Any:
        """Sites × points, with ones."""
        inside = self.point_sites >= 0
        parts = np.ones(inside.sum()), self.point_sites[inside], np.append(0, np.cumsum(inside))
        return sparse.csc_array(parts, (len(self.members), len(self.volumes)))

    @cached_property
    def to_forces(self) -> Any:
        """Hᵀ V."""
        return weighted_transpose(self.H, self.volumes)

    @cached_property
    def transposes(self) -> tuple[Any, Any]:
        """Of L and of G."""
        return self.L.T, self.G.T

    @cached_property
    def rows(self) -> _TangentRows:
        return _TangentRows(self)


@dataclass(frozen=True, eq=False)
class Displaced:
    """The structure under one load: `load` is f, `initial_slopes` ψ₀ and `span_forces` p₀."""

    kinematics: Kinematics
    structure: Matrices
    load: Floats
    initial_slopes: Floats
    span_forces: Floats

    def at_rest(self) -> DisplacedState:
        points, slopes = np.zeros(len(self.structure.volumes)), np.zeros(len(self.initial_slopes))
        return DisplacedState(np.zeros(len(self.load)), points, points, slopes, slopes)

    def forces(self, stresses: Floats, level: float = 1.0) -> Floats:
        """p, under this share of the load."""
        return self.kinematics.to_forces @ stresses + level * self.span_forces

    def completed(self, u: Floats, strains: Floats, stresses: Floats) -> DisplacedState:
        return DisplacedState(u, strains, stresses, self.kinematics.G @ u + self.initial_slopes, self.forces(stresses))

    def checked(self, problem: Problem, state: DisplacedState) -> State:
        """With the terms of second order as initial strains and loads, the check of first order applies."""
        s, k, whole = self.structure, self.kinematics, self.completed(*state[:3])
        load = self.load - k.transposes[1] @ (whole.forces * whole.slopes)
        frozen = PlainMatrices(s.L, s.N, s.volumes, load, s.initial_strain + k.H @ whole.slopes**2 / 2)
        return problem.on(frozen).check(1.0, *state[:3])

    def resisting(self, stresses: Floats, slopes: Floats, forces: Floats) -> Floats:
        return self.structure.N @ stresses + self.kinematics.transposes[1] @ (forces * slopes)


class Tangent:
    """K = Bᵀ V diag(moduli) B + Gᵀ diag(forces) G, factorised, where B = L + H diag(slopes) G."""

    def __init__(self, kinematics: Kinematics, moduli: Floats, slopes: Floats, forces: Floats) -> None:
        self.kinematics, self.moduli, self.slopes = kinematics, moduli, slopes
        rows = kinematics.rows
        self._factors = Factors(rows.pattern, *rows.weights_and_entries(kinematics.volumes * moduli, slopes, forces))

    @property
    def stable(self) -> bool:
        return self._factors.positive_definite

    def solve(self, forces: Floats) -> Floats:
        return self._factors.solve(forces)

    def strains(self, motion: Floats) -> Floats:
        """B times a motion."""
        k = self.kinematics
        return k.L @ motion + k.H @ (self.slopes * (k.G @ motion))

    def nodal_forces(self, stresses: Floats) -> Floats:
        """Bᵀ V times stresses."""
        k = self.kinematics
        return k.transposes[0] @ (k.volumes * stresses) + k.transposes[1] @ (self.slopes * (k.to_forces @ stresses))


class _TangentRows:
    """K as a weighted sum of squares of rows whose pattern never changes. The rows of B would be far denser.

    With the weights W = V × moduli of a site's points, their sum S, their mean row m and the site's row t of
    H diag(ψ) G, the sum of W (l + t)² is that of W l², plus S (m + t)², less S m². For one point, only the
    second is left.
    """

    def __init__(self, kinematics: Kinematics) -> None:
        k = self.kinematics = kinematics
        self.L, self.G = (sparse.csr_array(matrix, copy=True) for matrix in (k.L, k.G))
        for matrix in (self.L, self.G):
            matrix.sum_duplicates()
        columns, counts = max(self.L.shape[1], 1), k.in_site @ np.ones(len(k.volumes))
        self._point_of, self._slope_of = (np.repeat(np.arange(m.shape[0]), np.diff(m.indptr)) for m in (self.L, self.G))
        self._in_site = k.point_sites[self._point_of] >= 0
        of_points = k.point_sites[self._point_of][self._in_site] * columns + self.L.indices[self._in_site]
        of_slopes = k.sites[self._slope_of] * columns + self.G.indices
        keys, places = np.unique(np.concatenate([of_points, of_slopes]), return_inverse=True)
        self._places, self._site_of = np.split(places, [len(of_points)]), keys // columns
        self._shared = counts > 1
        self._kept = (k.point_sites < 0) | self._shared[k.point_sites]
        self._kept_entries = self.L.data[self._kept[self._point_of]]
        of_sites, site_lengths = keys % columns, np.bincount(self._site_of, minlength=len(counts))
        indices = self.L.indices[self._kept[self._point_of]], of_sites, of_sites[self._shared[self._site_of]]
        lengths = np.diff(self.L.indptr)[self._kept], site_lengths, site_lengths[self._shared], np.diff(self.G.indptr)
        starts = np.append(0, np.cumsum(np.concatenate(lengths)))
        parts = np.ones(starts[-1]), np.concatenate([*indices, self.G.indices]), starts
        self.pattern = sparse.csr_array(parts, (len(starts) - 1, self.L.shape[1]))

    def weights_and_entries(self, weights: Floats, slopes: Floats, forces: Floats) -> tuple[Floats, Floats]:
        k, count = self.kinematics, len(self._site_of)
        sums = k.in_site @ weights
        totals = np.bincount(self._places[0], (weights[self._point_of] * self.L.data)[self._in_site], count)
        with np.errstate(divide="ignore", invalid="ignore"):  # the factorisation then refuses its pivots
            means = totals / sums[self._site_of]
        turns = np.bincount(self._places[1], (k.weights * slopes)[self._slope_of] * self.G.data, count)
        return (
            np.concatenate([weights[self._kept], sums, -sums[self._shared], forces]),
            np.concatenate([self._kept_entries, means + turns, means[self._shared[self._site_of]], self.G.data]),
        )
