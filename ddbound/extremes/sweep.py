"""Many quantities at many loads, in this process or on an executor. The answers are the same either way."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, dense_row
from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.bounds.problem import Objective, Problem
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.maximiser import Maximiser, Method
from ddbound.extremes.prepared_load import PreparedLoad, Probes, prepare_load
from ddbound.extremes.prover import FirstOrderProver, Prover
from ddbound.solvers.solver import Solver
from ddbound.solvers.workers import WorkerLost

SHARED_WORK = 0.6  # the most that the enclosure takes of what the quantities at one load have together
BATCHES = 16  # for each load: enough to even out the jobs, few enough that setting each one up costs little
LARGEST_BATCH = 128  # its states travel together


@dataclass(frozen=True, eq=False)
class Load:
    """The structure carries `factor` times its f, and quantity i has the constant term constants[i].

    `structure` replaces that of the sweep, from which it may differ in f and in the initial strains. `fixed` is
    the part of factor × f that does not grow with the load factor, if there is one.
    """

    factor: float
    constants: Floats
    structure: Matrices | None = None
    fixed: Floats | None = None


class Maximising(Protocol):
    def both_ways(self, objective: Objective, budget: Budget) -> tuple[Extreme, Extreme]: ...


class Finished(NamedTuple):
    """`load` and `quantity` are indices. `lowest` is the maximum of the negated quantity."""

    load: int
    quantity: int
    case: PreparedLoad
    lowest: Extreme
    highest: Extreme


@dataclass(frozen=True, eq=False)
class Sweep:
    """Quantity i is on_displacements[i] · u + on_stresses[i] · σ + the load's constant.

    `time_limit` and `work_limit` are for each quantity at each load.
    """

    problem: Problem
    on_displacements: sparse.csr_array
    on_stresses: sparse.csr_array
    loads: Sequence[Load]
    method: Method
    time_limit: float
    work_limit: float = math.inf

    @property
    def quantities(self) -> range:
        return range(self.on_stresses.shape[0])

    def problem_at(self, load: int) -> Problem:
        return self.problem.on(self.loads[load].structure or self.problem.structure)

    def objective(self, quantity: int, load: int) -> Objective:
        on_u, on_stress = (dense_row(matrix, quantity) for matrix in (self.on_displacements, self.on_stresses))
        return Objective(on_u, on_stress, float(self.loads[load].constants[quantity]))

    def prepare(self, load: int) -> PreparedLoad:
        given = self.problem_at(load), self.loads[load].factor, self.shared_budget()
        case = prepare_load(*given, self._probes(load), self.method.settings)
        return replace(case, fixed=self.loads[load].fixed)

    def shared_budget(self) -> Budget:
        count = len(self.quantities)
        return Budget.of(count * self.time_limit, count * self.work_limit).share(SHARED_WORK)

    def maximiser(self, load: int, case: PreparedLoad, solver: Solver) -> Maximising:
        return Maximiser(self.problem_at(load), case, self.method, solver)

    def prover(self, load: int, case: PreparedLoad, solver: Solver) -> Prover:
        return FirstOrderProver(self.problem_at(load), case, self.method, solver)

    def _probes(self, load: int) -> Probes | None:
        """Several quantities share the tightening of the enclosure. One alone does it for itself."""
        count = len(self.quantities)
        if count == 1 or self.method.solver_only or self.method.formulation is not None:
            return None
        probes, points_per_probe = self.method.settings.probes, self.method.settings.points_per_probe
        are_sample = count > max(probes, len(self.problem.kinds) / points_per_probe)
        chosen = ((np.arange(probes) + 0.5) * count // probes).astype(int) if are_sample else self.quantities
        return Probes([self.objective(quantity, load) for quantity in chosen], count, self.method.gap)

    def bound(self, load: int, case: PreparedLoad, quantities: range, solver: Solver) -> Iterator[Finished]:
        maximiser = self.maximiser(load, case, solver)
        count = len(self.quantities)
        for quantity in quantities:
            budget = Budget.of(self.time_limit - case.seconds / count, self.work_limit - case.steps / count)
            yield Finished(load, quantity, case, *maximiser.both_ways(self.objective(quantity, load), budget))

    def batch(self, load: int, case: PreparedLoad, quantities: range) -> list[Finished]:
        with closing(Solver(self.method.back_end)) as solver:
            return list(self.bound(load, case, quantities, solver))


def run_here(sweep: Sweep) -> Generator[Finished, None, None]:
    with closing(Solver(sweep.method.back_end)) as solver:
        for load in range(len(sweep.loads)):
            yield from sweep.bound(load, sweep.prepare(load), sweep.quantities, solver)


def run_on(executor: Executor, sweep: Sweep) -> Generator[Finished, None, None]:
    """One task for each enclosure, and as it arrives, one for each batch of quantities."""
    pending: dict[Future[Any], tuple[Callable[..., Any], tuple[Any, ...]]] = {}

    def submit(function: Callable[..., Any], *arguments: Any) -> None:
        pending[executor.submit(function, sweep, *arguments)] = function, arguments

    everything = sweep.quantities
    size = min(-(-len(everything) // BATCHES), LARGEST_BATCH)
    try:
        for load in range(len(sweep.loads)):
            submit(type(sweep).prepare, load)
        while pending:
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                function, arguments = pending.pop(future)
                try:
                    result = future.result()
                except WorkerLost:
                    result = function(sweep, *arguments)
                if function is Sweep.batch:
                    yield from result
                else:
                    for first in everything[::size]:
                        submit(Sweep.batch, *arguments, result, everything[first : first + size])
    finally:
        for future in pending:
            future.cancel()
