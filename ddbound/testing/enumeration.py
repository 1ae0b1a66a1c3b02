"""The oracle: one linear program for each way to place the material points between the knots of their bands.

It shares no code with the bounds or the formulations, so that a fault in those cannot hide in both.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddbound.analysis.displaced import refuse_second_order
from ddbound.analysis.problem import refuse_mesh
from ddbound.arrays import Floats
from ddbound.errors import DdboundError, InputError
from ddbound.material import Band, calibrate_materials
from ddbound.structure import SPRING, Model, Structure, asked_quantities, assemble, draws, resolve_quantities

FEASIBILITY = 1e-9  # on the scaled rows; bounds are compared with the oracle's to about 1e-7
DUAL, PRIMAL = 1, 4  # HiGHS's numbers for its simplex methods


class OracleFailed(DdboundError):
    """The enumeration has no answer: a linear program could not be solved, or there were too many."""


class _Choice(NamedTuple):
    """A part of a band between two knots. Rows `row` and `row + 1` are its edges, with the sides `low` and `high`."""

    row: int
    start: float
    end: float
    low: float
    high: float


def enumerated_bounds(
    model: Model, bands: Mapping[str, Band] | None = None, *, most_programs: int = 200_000
) -> tuple[float, float] | None:
    """The exact bounds on the model's first quantity under its first load, found by brute force.

    The work grows exponentially with the number of material points, so this is for models with about six.

    Parameters
    ----------
    model : Model
        For fibre beams, give the `model` of a result, which has the mesh that the analysis chose.
    bands : mapping, optional
        The band of each material. By default they are calibrated as `analyze` does it.
    most_programs : int
        After so many linear programs, OracleFailed is raised.

    Returns
    -------
    tuple of float, or None
        The lower and the upper bound, which are infinite where there is no limit. None if no state is admissible.

    Examples
    --------
    >>> import ddbound
    >>> model = ddbound.grid_model(1, 1)
    >>> lower, upper = enumerated_bounds(model)
    >>> (bound,) = ddbound.analyze(model).bounds
    >>> abs(bound.lower - lower) < 1e-6 and abs(bound.upper - upper) < 1e-6
    True
    """
    if not isinstance(model, Model):
        raise InputError("the model must be a ddbound.Model. ddbound.load_model reads one from a file.")
    refuse_mesh(model, "The enumeration")
    refuse_second_order(model, "The enumeration")
    structure, loading = assemble(model), model.loadings()[0]
    asked = resolve_quantities(model, structure, asked_quantities(model)).under(loading)
    if bands is None:
        counts = draws(model, structure)
        used = {name: material for name, material in model.materials.items() if name in counts}
        bands = calibrate_materials(used, model.guarantee, model.units, counts).bands
    with_springs = {**bands, SPRING: Band.from_lines([structure.spring_modulus], [0], 0)}
    programs = _Programs(
        structure.under(loading), [with_springs[name] for name in structure.point_materials], most_programs
    )
    cost = programs.cost(asked.on_displacements.toarray()[0], asked.on_stresses.toarray()[0])
    found = np.array([(programs.least(cost), -programs.least(-cost)) for _ in programs.assignments()])
    if not len(found):
        return None
    return float(found[:, 0].min() + asked.constant[0]), float(found[:, 1].max() + asked.constant[0])


def _between_knots(band: Band) -> Iterator[tuple[float, float, list[tuple[float, float]]]]:
    """The first strain, the last strain, and the slope and intercept of the lower edge and of the upper."""
    low, high = band.domain
    knots = [x for x in np.union1d(band.lower.x, band.upper.x) if low < x < high]
    for start, end in pairwise([low, *knots, high]):
        at = start if start > -np.inf else min(end, band.lower.x[0], band.upper.x[0])
        slopes = [(edge, float(edge.slopes[(edge.x <= start).sum()])) for edge in (band.lower, band.upper)]
        yield start, end, [(slope, float(edge(at)) - slope * at) for edge, slope in slopes]


class _Programs:
    """The columns are u, the strains and the stresses. Each choice has two rows, which bind only while it is made."""

    def __init__(self, s: Structure, bands: Sequence[Band], most_programs: int) -> None:
        try:
            import highspy
        except ImportError as error:
            raise ImportError("the oracle needs highspy. Install it with: pip install 'ddbound[testing]'") from error

        self.status, self.programs_left = highspy.HighsModelStatus, most_programs
        strain_unit = np.array([np.abs(band.tested).max() for band in bands])
        self.stress_unit = stress_unit = np.array([np.abs(band.stress).max() or 1.0 for band in bands])
        points, self.dofs = s.L.shape
        L, N, dofs = s.L.toarray(), s.N.toarray() * stress_unit, self.dofs
        self.u_unit = np.sqrt(strain_unit.max() * strain_unit.min()) / abs(L).max(axis=0)
        size = abs(N).max(axis=1)

        rows = [np.hstack([L * self.u_unit / strain_unit[:, None], -np.eye(points), np.zeros((points, points))])]
        rows.append(np.hstack([np.zeros((dofs, dofs + points)), N / size[:, None]]))
        sides = np.concatenate([-s.initial_strain / strain_unit, s.f / size])
        self.choices: list[list[_Choice]] = [[] for _ in bands]
        count = len(sides)
        for e, band in enumerate(bands):
            for start, end, edges in _between_knots(band):
                for slope, _ in edges:
                    rows.append(np.zeros((1, dofs + 2 * points)))
                    rows[-1][0, [dofs + e, dofs + points + e]] = -slope * strain_unit[e] / stress_unit[e], 1
                limits = [intercept / stress_unit[e] for _, intercept in edges]
                self.choices[e].append(_Choice(count, start / strain_unit[e], end / strain_unit[e], *limits))
                count += 2

        matrix = sparse.csr_array(np.vstack(rows))
        self.lp, self.width = highspy.Highs(), matrix.shape[1]
        self.lp.silent()
        for side in ("primal", "dual"):
            self.lp.setOptionValue(f"{side}_feasibility_tolerance", FEASIBILITY)
        self.lp.addVars(self.width, np.full(self.width, -np.inf), np.full(self.width, np.inf))
        free = np.full(count - len(sides), np.inf)
        low, high = np.append(sides, -free), np.append(sides, free)
        self.lp.addRows(count, low, high, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)

    def cost(self, on_displacements: Floats, on_stresses: Floats) -> Floats:
        return np.concatenate([on_displacements * self.u_unit, 0 * on_stresses, on_stresses * self.stress_unit])

    def assignments(self, e: int = 0) -> Iterator[None]:
        """Set up each assignment that has a state. One that is partial and already has none is not completed."""
        if self.least(np.zeros(self.width)) == np.inf:
            return
        if e == len(self.choices):
            yield
            return
        for row, start, end, low, high in self.choices[e]:
            self.lp.changeColBounds(self.dofs + e, start, end)
            self.lp.changeRowBounds(row, low, np.inf)
            self.lp.changeRowBounds(row + 1, -np.inf, high)
            yield from self.assignments(e + 1)
            self.lp.changeRowBounds(row, -np.inf, np.inf)
            self.lp.changeRowBounds(row + 1, -np.inf, np.inf)
        self.lp.changeColBounds(self.dofs + e, -np.inf, np.inf)

    def least(self, cost: Floats) -> float:
        """The minimum with the present choices: infinite if there is no state, and -inf if there is no limit."""
        self.programs_left -= 1
        if self.programs_left < 0:
            raise OracleFailed("there are too many assignments to try. Use a smaller model, or raise most_programs.")
        lp, scale = self.lp, abs(cost).max() or 1
        infeasible, unbounded = self.status.kInfeasible, self.status.kUnbounded
        lp.changeColsCost(self.width, np.arange(self.width), cost / scale)
        statuses = []
        for method, presolve in ((DUAL, "off"), (PRIMAL, "off"), (DUAL, "on"), (DUAL, "off")):
            lp.setOptionValue("simplex_strategy", method)
            lp.setOptionValue("presolve", presolve)
            lp.run()
            status = lp.getModelStatus()
            if status == self.status.kOptimal:
                return float(lp.getObjectiveValue() * scale)
            # From a warm start, HiGHS has called a band without width infeasible when it was not.
            if status in (infeasible, unbounded) and status in statuses:
                return np.inf if status == infeasible else -np.inf
            statuses.append(status)
            lp.clearSolver()
        if infeasible in statuses and unbounded not in statuses:
            return np.inf
        raise OracleFailed(f"HiGHS could not solve one of the linear programs: {statuses}.")
