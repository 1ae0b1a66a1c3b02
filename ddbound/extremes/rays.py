"""Branch and bound for bands whose flat or falling rays leave the strains without a finite box.

No MILP can switch a ray off without a big M, so the pieces are chosen by branching, with one linear program for
each node. A cap on the objective keeps those programs bounded; a node that reaches it proves nothing.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.presolve.condensation import Condensed, CondensedObjective
from ddbound.bounds.search.frontier import Frontier
from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.tolerances import ADMISSIBLE, DISAGREEMENT, FEASIBLE, ROUNDING, SOLVER_ERROR, closed
from ddbound.formulations.tight import objective_scale, tight_program
from ddbound.solvers.program import Answer, Program
from ddbound.solvers.settings import BACK_ENDS, OBJECTIVE_SIZE
from ddbound.solvers.solver import Attempt, Solver

FAR = 1e3  # the factor by which the cap is raised
HIGHEST_CAP = 1e12  # beyond this, a double cannot hold both the cap and the band's width
FURTHEST = 1e10  # a point beyond this needs a second solver to confirm that it exists


class RaySearch:
    """`bound` is valid at all times. `unbounded` is set once a ray of admissible states has been checked."""

    def __init__(self, condensed: Condensed, objective: CondensedObjective, best: Incumbent, solver: Solver) -> None:
        self.condensed, self.objective, self.best, self.solver = condensed, objective, best, solver
        self.nodes, self.unbounded = 0, False
        self.failures: list[str] = []
        self._reach = objective_scale(objective) * OBJECTIVE_SIZE
        self._cap = FAR
        self._open = Frontier(condensed.box, np.inf)

    @property
    def bound(self) -> float:
        proved = max(self.best.value, self._open.bound)
        if self.unbounded or proved == -np.inf:
            return np.inf if self.unbounded else proved
        return proved + self.objective.error + SOLVER_ERROR * max(abs(proved), self.objective.size)

    def run(self, budget: Budget, most_nodes: float) -> None:
        while self._open and not self.unbounded and not self._beaten(self._open.next_bound):
            if self.nodes >= most_nodes or budget.exhausted:
                return
            self._explore(*self._open.pop(), budget)
            self.nodes += 1
            budget.spend()

    def _explore(self, box: Box, bound: float, budget: Budget) -> None:
        c, cap = self.condensed, self._cap * self._reach
        program = tight_program(c, self.objective, box, self.objective.base + cap)
        answer = self._solve(program, budget)
        if answer.status == "infeasible":
            # Either there is no state, or all lie above the cap.
            uncapped = tight_program(c, self.objective._replace(slope=0 * self.objective.slope), box)
            if self._solve(uncapped, budget).status == "infeasible" or self._raise_cap(box):
                return
        elif answer.x is not None:
            capped = program.scale * answer.bound > cap / 2
            bound = bound if capped else min(bound, program.offset + program.scale * answer.bound)
            solution = c.solution(answer.x)
            strain, stress = solution[1][c.points], solution[2][c.points]
            if not self._beaten(bound):
                if self._split(box, bound, strain, stress, FEASIBLE):
                    return
                state = self.best.offer(solution)
                if capped and state is not None and self._follow_ray(box, state.strains[c.points], budget):
                    return
                if capped and self._raise_cap(box):
                    return
            if not self._beaten(bound) and self._split(box, bound, strain, stress, -np.inf):
                return
        self._open.set_aside(bound)

    def _solve(self, program: Program, budget: Budget) -> Answer:
        """The most cautious answer. A node is empty only if both back ends say so, and neither finds a point in it."""
        optima: list[Answer] = []
        solved_by, refused_by = set(), set()
        for attempt in self.solver.attempts:
            answer = self.solver.solve(program, attempt, budget.deadline)
            if answer.status == "infeasible":
                refused_by.add(attempt.back_end)
            elif answer.status == "failed":
                self.failures.append(answer.cause)
            elif answer.status == "optimal" and answer.x is not None and _is_sound(program, answer.x, answer.bound):
                optima.append(replace(answer, bound=max(answer.bound, float(program.objective @ answer.x))))
                solved_by.add(attempt.back_end)
            # CBC can solve an infeasible program at a point so far out that rounding errors satisfy the rows.
            credible = any(optimum.x is not None and abs(optimum.x).max() < FURTHEST for optimum in optima)
            if len(refused_by) == len(BACK_ENDS) and not credible:
                return Answer("infeasible")
            if len(solved_by) == len(BACK_ENDS):
                break
        if len(optima) > 1:
            return max(optima, key=lambda optimum: optimum.bound)
        silent = [first for first in self.solver.attempts[: len(BACK_ENDS)] if first.back_end not in refused_by]
        if refused_by and not optima and all(self._finds_no_point(program, attempt, budget) for attempt in silent):
            return Answer("infeasible")
        return Answer("failed")

    def _finds_no_point(self, program: Program, attempt: Attempt, budget: Budget) -> bool:
        """Ask a back end that failed on the program for its least violation, which always exists."""
        answer = self.solver.solve(_least_violation(program), attempt, budget.deadline)
        return answer.status == "optimal" and answer.bound < -DISAGREEMENT

    def _raise_cap(self, box: Box) -> bool:
        if self._cap >= HIGHEST_CAP:
            return False
        self._cap *= FAR
        self._open.push(box, np.inf)
        return True

    def _split(self, box: Box, bound: float, strain: Floats, stress: Floats, tolerance: float) -> bool:
        """Branch on the point that is furthest outside its region, if any is by more than the tolerance."""
        c = self.condensed
        knots = c.regions.lower.x
        inside = c.regions.reflex_within(box)
        outside = np.maximum(c.regions.lower(strain) - stress, stress - c.regions.upper(strain)) / c.unit[c.points]
        outside[~inside.any(axis=1)] = -np.inf
        i = int(outside.argmax())
        if not outside[i] > tolerance:
            return False
        knot = knots[i, np.where(inside[i], abs(knots[i] - strain[i]), np.inf).argmin()]
        left, right = Box(box.low, box.high.copy()), Box(box.low.copy(), box.high)
        left.high[i] = right.low[i] = knot
        for part in (left, right) if strain[i] > knot else (right, left):
            self._open.push(part, bound)
        return True

    def _follow_ray(self, box: Box, strain: Floats, budget: Budget) -> bool:
        """Look for a direction in which the state stays on its pieces for ever while the objective rises."""
        c = self.condensed
        knots, reflex = c.regions.lower.x, c.regions.reflex
        low = np.where(reflex & (knots < strain[:, None]), knots, -np.inf).max(axis=1)
        high = np.where(reflex & (knots >= strain[:, None]), knots, np.inf).min(axis=1)
        if (held := box.meet(Box(low, high))).empty:
            return False
        answer = self._solve(_directions(tight_program(c, self.objective, held)), budget)
        if answer.x is None:
            return False
        ray = answer.x[: len(c.unit)]
        self.unbounded = float(self.objective.slope @ ray) > SOLVER_ERROR * self._reach and self._stays(held, ray)
        return self.unbounded

    def _stays(self, held: Box, ray: Floats) -> bool:
        """Whether every point stands still or runs along an open end of its piece. No solver is asked."""
        c = self.condensed
        ray = np.where(np.isfinite(c.strips.radius), 0, ray)
        strain, stress = ((far - near)[c.points] for far, near in zip(c.solution(ray)[1:], c.middle[1:], strict=True))
        slack = ADMISSIBLE * c.unit[c.points]
        still = abs(strain) * c.strips.stiffness.moduli[c.points] <= slack
        open_end = np.where(strain < 0, held.low == -np.inf, held.high == np.inf)
        rows, side = np.arange(len(strain)), np.where(strain < 0, 0, -1)
        least, most = (edge.slopes[rows, side] * strain for edge in (c.regions.lower, c.regions.upper))
        return bool(((still | open_end) & (least - slack <= stress) & (stress <= most + slack)).all())

    def _beaten(self, bound: float) -> bool:
        return closed(bound, self.best.value, self.objective.size, self.objective.error, strictly=True)


def _is_sound(program: Program, x: Floats, bound: float) -> bool:
    if not np.isfinite([*x, bound]).all():
        return False
    rows = program.matrix @ x
    excess = np.concatenate([program.row_low - rows, rows - program.row_high, program.low - x, x - program.high])
    return bool(excess.max() <= DISAGREEMENT + ROUNDING * abs(x).max())


def _least_violation(program: Program) -> Program:
    """Maximise minus t, where every row may be missed by t."""
    rows, column = program.matrix, np.ones((len(program.row_low), 1))
    matrix = sparse.bmat([[rows, sparse.csr_array(column)], [-rows, sparse.csr_array(column)]])
    low = np.concatenate([program.row_low, -program.row_high])
    limits = np.append(program.low, 0), np.append(program.high, np.inf)
    return Program.linear(np.append(0 * program.objective, -1), matrix, (low, np.full(len(low), np.inf)), limits)


def _directions(program: Program) -> Program:
    """The recession cone of a linear program, cut to the unit cube."""
    row_low, row_high = (np.where(np.isfinite(side), 0.0, side) for side in (program.row_low, program.row_high))
    low, high = (np.where(np.isfinite(side), 0.0, np.sign(side)) for side in (program.low, program.high))
    return replace(program, row_low=row_low, row_high=row_high, low=low, high=high)
