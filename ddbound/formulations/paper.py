"""The `paper` formulation: Kanno's big-M MILP, constraint for constraint."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.geometry.regions import Region
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.tolerances import ROUNDING
from ddbound.formulations.block import Block
from ddbound.formulations.equations import Equations, NamedBuilder
from ddbound.solvers.program import Builder, Program

REACH_ERROR = 1e-6  # of the strains; keeping a case too many costs a binary, and dropping one would cut off states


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


def paper_block(cases: BigMRows, big_m: float, corners: Floats, units: tuple[float, float]) -> Block:
    """The rows of one point by themselves, in other units, over the strains of these corners and any nearby stress."""
    builder = NamedBuilder()
    (first, least), (last, most) = corners.min(axis=0), corners.max(axis=0)
    point = builder.variable("strain", first, last), builder.variable("stress", least - 1, most + 1)
    converted = [rows * np.append(np.divide(units, cases.scale), 1) for rows in cases.rows]
    encode_big_m(builder, "", point, BigMRows(converted, units), big_m)
    return Block(builder.program([], []), builder.row_names)


def cases_within(cases: BigMRows, low: float, high: float) -> BigMRows:
    """The cases that reach into a range of strain."""
    slack = REACH_ERROR * max(abs(end) for end in (low, high, cases.scale[0]) if np.isfinite(end))
    reaches = np.array([_strains_of(rows) for rows in cases.rows]) * cases.scale[0]
    reaches[0, 0], reaches[-1, 1] = -np.inf, np.inf
    kept = (reaches[:, 0] <= high + slack) & (low - slack <= reaches[:, 1])
    return BigMRows([rows for rows, keep in zip(cases.rows, kept, strict=True) if keep], cases.scale)


def least_m(cases: BigMRows, low: float, high: float) -> float:
    """The least M that cuts off no point of the band within a range of strain.

    While case j is chosen, the rows of case i are relaxed by M |i - j|. They must then hold at each corner of case j.
    """
    if len(cases.rows) == 1:
        return 0.0
    if not np.isfinite([low, high]).all():
        return np.inf
    ends = np.array([[-1, 0, -low / cases.scale[0]], [1, 0, high / cases.scale[0]]])
    every_row, owners = np.vstack(cases.rows), np.repeat(range(len(cases.rows)), [len(rows) for rows in cases.rows])
    most = 0.0
    for j, rows in enumerate(cases.rows):
        others = every_row[owners != j] / abs(owners[owners != j] - j)[:, None]
        most = (_corners(np.vstack([rows, ends])) @ others[:, :2].T - others[:, 2]).max(initial=most)
    return float(most)


def _strains_of(rows: Floats) -> tuple[float, float]:
    """The least and the greatest strain among the corners of a case, or no limits if it shows no corner."""
    corners = _corners(rows)
    return (corners[:, 0].min(), corners[:, 0].max()) if len(corners) else (-np.inf, np.inf)


def _corners(rows: Floats) -> Floats:
    unit_rows = rows / np.hypot(rows[:, 0], rows[:, 1])[:, None]
    pairs = np.array(list(combinations(unit_rows, 2)))
    pairs = pairs[abs(np.linalg.det(pairs[:, :, :2])) > ROUNDING]
    crossings = np.linalg.solve(pairs[:, :, :2], pairs[:, :, 2:])[:, :, 0]
    excess = (crossings @ unit_rows[:, :2].T - unit_rows[:, 2]).max(axis=1)
    return crossings[excess <= REACH_ERROR * (1 + abs(crossings).max(axis=1))]


@dataclass(frozen=True, eq=False)
class PaperMilp:
    """The equations, and then the 0-1 variables. With a `box`, each point has only the cases that reach into it."""

    problem: Problem
    cases: Sequence[BigMRows]
    big_m: float
    box: Box | None = None

    @cached_property
    def equations(self) -> Equations:
        strain, stress = np.array([cases.scale for cases in self.cases], dtype=float)[self.problem.kinds].T
        return Equations(self.problem.structure, strain, stress)

    def builder(self, load_factor: float) -> NamedBuilder:
        equations = self.equations
        builder = equations.builder(load_factor, self.box or self.problem.regions.domain)
        for e, kind in enumerate(self.problem.kinds):
            cases = self.cases[kind]
            if self.box is not None:
                cases = cases_within(cases, self.box.low[e], self.box.high[e])
            first_row = len(builder.row_names)
            encode_big_m(builder, str(e + 1), equations.point(e), cases, self.big_m)
            builder.row_names[first_row:] = [f"own{e + 1}_row{j}" for j in range(len(builder.row_names) - first_row)]
        return builder

    def program(self, load_factor: float, objective: Objective, objective_scale: float) -> Program:
        return self.equations.program(self.builder(load_factor), objective, objective_scale)

    def sufficient_m(self, box: Box) -> float:
        """The least M that cuts off no point of a band within the box."""
        most = 0.0
        for kind in np.unique(self.problem.kinds):
            own = self.problem.kinds == kind
            # The excess over a row is not convex along a band, so the gaps between the ranges must be left out.
            for low, high in _merged(box.low[own], box.high[own]):
                most = max(most, least_m(self.cases[kind], low, high))
        return most


def _merged(low: Floats, high: Floats) -> Floats:
    """The union of ranges, as ranges that do not overlap."""
    starts, ends = np.sort(low), np.sort(high)
    gaps = starts[1:] > ends[:-1]
    return np.column_stack([starts[np.append(True, gaps)], ends[np.append(gaps, True)]])
