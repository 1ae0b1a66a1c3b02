"""The oracle: one linear program for each assignment of segments, on the uncondensed equations.

It shares no code with ddbound.bounds. A segment is the part of a band between two neighbouring corners.
"""

from itertools import pairwise

import highspy
import numpy as np
from scipy import sparse

from ddbound.structure import assemble, resolve_quantities

Status = highspy.HighsModelStatus


class OracleFailed(Exception):
    pass


def segments(band):
    """Each as (first strain, last strain, [(slope, intercept) of the lower edge and of the upper])."""
    low, high = band.domain
    knots = [x for x in np.union1d(band.lower.x, band.upper.x) if low < x < high]
    for start, end in pairwise([low, *knots, high]):
        at = start if start > -np.inf else min(end, band.lower.x[0], band.upper.x[0])
        slopes = [edge.slopes[(edge.x <= start).sum()] for edge in (band.lower, band.upper)]
        yield start, end, [(s, edge(at) - s * at) for s, edge in zip(slopes, (band.lower, band.upper), strict=True)]


def enumerated_bounds(model, bands):
    """(lower, upper) of the model's first quantity at its first load, infinite if unbounded; None if infeasible."""
    s, load = assemble(model), model.load_factors[0]
    asked = resolve_quantities(model, s, model.quantities)
    own = [bands[name] for name in s.point_materials]
    strain_unit = np.array([np.abs(band.tested).max() for band in own])
    stress_unit = np.array([np.abs(band.stress).max() for band in own])
    points, dofs = s.L.shape
    L, N = s.L.toarray(), s.N.toarray() * stress_unit
    u_unit = np.sqrt(strain_unit.max() * strain_unit.min()) / abs(L).max(axis=0)
    size = abs(N).max(axis=1)

    # Columns: u, strains, stresses. Each segment adds two rows, which bind only while it is the chosen one.
    rows = [np.hstack([L * u_unit / strain_unit[:, None], -np.eye(points), np.zeros((points, points))])]
    rows.append(np.hstack([np.zeros((dofs, dofs + points)), N / size[:, None]]))
    sides = np.concatenate([-s.initial_strain / strain_unit, load * s.f / size])
    choices, count = [[] for _ in own], len(sides)
    for e, band in enumerate(own):
        for start, end, edges in segments(band):
            for slope, _ in edges:
                rows.append(np.zeros((1, dofs + 2 * points)))
                rows[-1][0, [dofs + e, dofs + points + e]] = -slope * strain_unit[e] / stress_unit[e], 1
            limits = [intercept / stress_unit[e] for _, intercept in edges]
            choices[e].append((count, start / strain_unit[e], end / strain_unit[e], *limits))
            count += 2
    matrix = sparse.csr_array(np.vstack(rows))
    lp = highspy.Highs()
    lp.silent()
    for side in ("primal", "dual"):
        lp.setOptionValue(f"{side}_feasibility_tolerance", 1e-9)
    width, free = matrix.shape[1], np.full(count - len(sides), np.inf)
    lp.addVars(width, np.full(width, -np.inf), np.full(width, np.inf))
    lp.addRows(
        count, np.append(sides, -free), np.append(sides, free), matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )

    on_u, on_stress = asked.on_displacements.toarray()[0], asked.on_stresses.toarray()[0]
    cost = np.concatenate([on_u * u_unit, np.zeros(points), on_stress * stress_unit])
    scale = abs(cost).max() or 1

    def least(sign):
        lp.changeColsCost(width, np.arange(width), sign * cost / scale)
        statuses = []
        for strategy, presolve in ((1, "off"), (4, "off"), (1, "on"), (1, "off")):  # 1 is dual, 4 primal
            lp.setOptionValue("simplex_strategy", strategy)
            lp.setOptionValue("presolve", presolve)
            lp.run()
            status = lp.getModelStatus()
            if status == Status.kOptimal:
                return lp.getObjectiveValue() * scale
            # From a warm start, HiGHS has called a band without width infeasible when it was not.
            if status in (Status.kInfeasible, Status.kUnbounded) and status in statuses:
                return np.inf if status == Status.kInfeasible else -np.inf
            statuses.append(status)
            lp.clearSolver()
        if Status.kInfeasible in statuses and Status.kUnbounded not in statuses:
            return np.inf
        raise OracleFailed(statuses)

    def leaves(e):
        """An assignment that is partial and already has no state is not completed."""
        if least(0) == np.inf:
            return
        if e == points:
            yield least(1), -least(-1)
            return
        for row, start, end, low, high in choices[e]:
            lp.changeColBounds(dofs + e, start, end)
            lp.changeRowBounds(row, low, np.inf)
            lp.changeRowBounds(row + 1, -np.inf, high)
            yield from leaves(e + 1)
            lp.changeRowBounds(row, -np.inf, np.inf)
            lp.changeRowBounds(row + 1, -np.inf, np.inf)
        lp.changeColBounds(dofs + e, -np.inf, np.inf)

    found = np.array(list(leaves(0)))
    constant = asked.constant[0] + asked.per_load[0] * load
    return (found[:, 0].min() + constant, found[:, 1].max() + constant) if len(found) else None
