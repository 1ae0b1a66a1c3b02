"""Many quantities at many loads, in this process or on an executor. The answers are the same either way."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

from scipy import sparse

from ddbound.arrays import Floats
from ddbound.bounds.problem import Objective, Problem
from ddbound.extremes.maximiser import Extreme, LoadCase, Maximiser, Method, load_case
from ddbound.solvers.solver import Solver
from ddbound.solvers.workers import WorkerLost

ENCLOSURE_SHARE = 0.6  # of the time that the quantities at one load have together
BATCHES = 16  # for each load: enough to even out the jobs, few enough that setting each one up costs little
LARGEST_BATCH = 128  # its states travel together


class Finished(NamedTuple):
    """`lowest` is the maximum of the negated quantity."""

    load: int
    quantity: int
    case: LoadCase
    lowest: Extreme
    highest: Extreme


@dataclass(frozen=True, eq=False)
class Sweep:
    """Quantity i is on_displacements[i] · u + on_stresses[i] · σ + constant[i] + per_load[i] × the load factor."""

    problem: Problem
    on_displacements: sparse.csr_array
    on_stresses: sparse.csr_array
    constant: Floats
    per_load: Floats
    load_factors: Sequence[float]
    method: Method
    time_limit: float

    def objective(self, quantity: int, load_factor: float) -> Objective:
        on_u, on_stress = (
            matrix[quantity : quantity + 1].toarray()[0] for matrix in (self.on_displacements, self.on_stresses)
        )
        return Objective(on_u, on_stress, float(self.constant[quantity] + self.per_load[quantity] * load_factor))

    def prepare(self, load: int) -> LoadCase:
        return load_case(self.problem, self.load_factors[load], ENCLOSURE_SHARE * self.time_limit * len(self.constant))

    def bound(self, load: int, case: LoadCase, quantities: range, solver: Solver) -> Iterator[Finished]:
        maximise = Maximiser(self.problem, case, self.method, solver)
        seconds = self.time_limit - case.seconds / len(self.constant)
        for quantity in quantities:
            objective, started = self.objective(quantity, case.load_factor), time.monotonic()
            lowest = maximise(-objective, started + seconds / 2)
            highest = lowest if lowest.status == "infeasible" else maximise(objective, started + seconds)
            yield Finished(load, quantity, case, lowest, highest)

    def batch(self, load: int, case: LoadCase, quantities: range) -> list[Finished]:
        with closing(Solver(self.method.back_end)) as solver:
            return list(self.bound(load, case, quantities, solver))


def run_here(sweep: Sweep) -> Generator[Finished, None, None]:
    with closing(Solver(sweep.method.back_end)) as solver:
        for load in range(len(sweep.load_factors)):
            yield from sweep.bound(load, sweep.prepare(load), range(len(sweep.constant)), solver)


def run_on(executor: Executor, sweep: Sweep) -> Generator[Finished, None, None]:
    """One task for each enclosure, and as it arrives, one for each batch of quantities."""
    pending: dict[Future[Any], tuple[Callable[..., Any], tuple[Any, ...]]] = {}

    def submit(function: Callable[..., Any], *arguments: Any) -> None:
        pending[executor.submit(function, sweep, *arguments)] = function, arguments

    everything = range(len(sweep.constant))
    size = min(-(-len(everything) // BATCHES), LARGEST_BATCH)
    try:
        for load in range(len(sweep.load_factors)):
            submit(Sweep.prepare, load)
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
