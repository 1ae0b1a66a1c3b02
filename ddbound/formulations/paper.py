"""The `paper` formulation: Kanno's big-M MILP, constraint for constraint."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.bounds.geometry.regions import Box, Region
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.problem import Objective, Problem
from ddbound.solvers.program import Builder, Program


@dataclass(frozen=True, eq=False)
class BigMRows:
    """A band as a choice of k cases, each with rows (a, b, c) for a ε / scale[0] + b σ / scale[1] <= c."""

    rows: Sequence[Floats]
    scale: tuple[float, float]


def paper_rows(lines: Floats, borders: Floats, tau: float, scale: tuple[float, float]) -> BigMRows:
    """Case i lies between borders i - 1 and i, within τ of line i. Rows are (α, β, γ) and (p, q, r)."""
    width, no_border = np.array([0, 0, tau]), np.zeros((0, 3))
    sides = pairwise([no_border, *borders, no_border])
    rows = [
        np.vstack([-left, right, line + width, width - line]) for line, (left, right) in zip(lines, sides, strict=True)
    ]
    return BigMRows(rows, scale)


def upright_rows(band: Region, tested: tuple[float, float]) -> BigMRows:
    """For a band that the paper's borders do not describe: one case between each pair of corners.

    The units are the largest tested strain and stress, so that M = 100 reaches far beyond the data.
    """
    knots = np.union1d(band.lower.x, band.upper.x)
    strain, corners = max(map(abs, tested)), np.clip([*tested, *knots], *tested)
    stress = float(np.maximum(abs(band.lower(corners)), abs(band.upper(corners))).max()) or 1.0
    rows = []
    for start, end in pairwise([-np.inf, *knots, np.inf]):
        case = [(sign, 0.0, sign * x / strain) for sign, x in ((-1.0, start), (1.0, end)) if np.isfinite(x)]
        at = start if np.isfinite(start) else end
        for sign, edge in ((1.0, band.upper), (-1.0, band.lower)):
            slope = float(edge.slopes[np.searchsorted(edge.x, start, side="right")])
            case.append((-sign * slope * strain / stress, sign, sign * (float(edge(at)) - slope * at) / stress))
        rows.append(np.array(case) / np.hypot(*np.array(case).T[:2])[:, None])
    return BigMRows(rows, (strain, stress))


def encode_big_m(builder: Builder, label: str, point: tuple[int, int], cases: BigMRows, big_m: float) -> None:
    """s₁ >= s₂ >= ..., and each row of case i relaxed by M (i - 1 - s₁ - ... - sᵢ₋₁ + sᵢ + ... + sₖ₋₁)."""
    s = [builder.variable(f"s{label}_{j}", 0, 1, integer=True) for j in range(1, len(cases.rows))]
    for pair in pairwise(s):
        builder.row(pair, [1, -1], low=0)
    for i, rows in enumerate(cases.rows):
        for a, b, c in rows:
            builder.row([*point, *s], [a, b] + [big_m] * i + [-big_m] * (len(s) - i), high=c + big_m * i)


@dataclass(frozen=True, eq=False)
class PaperMilp:
    """The variables are u, ε and σ in that order, each divided by its unit, and then the 0-1 variables."""

    problem: Problem
    cases: Sequence[BigMRows]
    big_m: float

    def program(self, load_factor: float, objective: Objective, objective_scale: float) -> Program:
        s, domain = self.problem.structure, self.problem.regions.domain
        u_unit, strain_unit, stress_unit = self._units
        builder = Builder()
        u = np.array([builder.variable(f"u{j + 1}") for j in range(len(u_unit))], dtype=np.intp)
        limits = zip(domain.low / strain_unit, domain.high / strain_unit, strict=True)
        strain = [builder.variable(f"strain{e + 1}", *pair) for e, pair in enumerate(limits)]
        stress = np.array([builder.variable(f"stress{e + 1}") for e in range(len(strain))])
        for e, (columns, entries) in enumerate(_rows(s.L)):
            side = -s.initial_strain[e] / strain_unit[e]
            builder.row([*u[columns], strain[e]], [*entries * u_unit[columns] / strain_unit[e], -1], side, side)
        for load, (columns, entries) in zip(load_factor * s.f, _rows(s.N), strict=True):
            size = abs(entries * stress_unit[columns]).max()
            builder.row(stress[columns], entries * stress_unit[columns] / size, load / size, load / size)
        for e, kind in enumerate(self.problem.kinds):
            encode_big_m(builder, str(e + 1), (strain[e], stress[e]), self.cases[kind], self.big_m)
        gains = np.concatenate([objective.on_displacements * u_unit, objective.on_stresses * stress_unit])
        scale = max(objective_scale, 1e-5 * float(abs(gains).max()))
        return builder.program(np.concatenate([u, stress]), gains, scale, objective.constant)

    def solution(self, x: Floats) -> Solution:
        u_unit, strain_unit, stress_unit = self._units
        u, strain, stress, _ = np.split(x, np.cumsum([len(u_unit), len(strain_unit), len(stress_unit)]))
        return u * u_unit, strain * strain_unit, stress * stress_unit

    def sufficient_m(self, box: Box) -> float:
        """An M that cuts off no state within the box."""
        if not box.finite:
            return 0.0 if all(len(cases.rows) == 1 for cases in self.cases) else np.inf
        strain, *edges = self.problem.regions.corners(box)
        most = 0.0
        for kind, cases in enumerate(self.cases):
            own = self.problem.kinds == kind
            for stress in edges if own.any() else []:
                x, y = strain[own].ravel() / cases.scale[0], stress[own].ravel() / cases.scale[1]
                most = max(most, float((np.vstack(cases.rows) @ [x, y, -np.ones_like(x)]).max()))
        return most

    @cached_property
    def _units(self) -> tuple[Floats, Floats, Floats]:
        strain, stress = np.array([cases.scale for cases in self.cases], dtype=float)[self.problem.kinds].T
        by_dof = _rows(sparse.csr_array(self.problem.structure.L.T))
        return np.array([1 / abs(entries / strain[columns]).max() for columns, entries in by_dof]), strain, stress


def _rows(matrix: sparse.csr_array) -> list[tuple[np.ndarray, Floats]]:
    return [(matrix.indices[a:b], matrix.data[a:b]) for a, b in pairwise(matrix.indptr)]
