"""The main job: a model in, checked bounds out."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import asdict

from ddbound.analysis.collector import ResultCollector
from ddbound.analysis.options import Options
from ddbound.analysis.problem import asking, pose
from ddbound.checks import whole_number
from ddbound.errors import InputError
from ddbound.extremes.sweep import run_here, run_on
from ddbound.result import Result
from ddbound.solvers.workers import WorkerPool
from ddbound.structure import LinearQuantity, Model

Progress = Callable[[Callable[[], Result], int, int], None]


def analyze(
    model: Model,
    *,
    quantities: Sequence[str | LinearQuantity] | None = None,
    load_factors: Sequence[float] | None = None,
    formulation: str = "tight",
    big_m: float | None = None,
    time_limit: float = 60.0,
    solver: str = "cbc",
    solver_only: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Result:
    """Bound each quantity at each load factor, over all states whose material points lie in their bands.

    `quantities` and `load_factors` replace the model's own. `formulation` is "tight", or "paper" with the constant
    `big_m` (100). `time_limit` is in seconds, for each quantity at each load factor. `solver` is "cbc" or "highs";
    with `solver_only` it gets the tight MILP at once, rather than what the built-in search leaves open. The work
    runs in `jobs` processes, or on `executor`. `progress(snapshot, done, total)` is called at the start and after
    each bound, and `snapshot()` returns the result so far.
    """
    options = Options(formulation, big_m, solver, time_limit, solver_only)
    jobs = whole_number(jobs, "jobs", 1)
    if executor is not None and (jobs > 1 or not isinstance(executor, Executor)):
        raise InputError("give either jobs or a concurrent.futures.Executor (from Dask: client.get_executor()).")
    posed = pose(asking(model, quantities, load_factors), options)
    settings = {key: None if value == math.inf else value for key, value in asdict(options).items()}
    collector = ResultCollector(posed, settings)
    with ExitStack() as stack:
        if jobs > 1:
            executor = stack.enter_context(WorkerPool(min(jobs, collector.total)))
        work = stack.enter_context(closing(run_on(executor, posed.sweep) if executor else run_here(posed.sweep)))
        if progress is not None:
            progress(collector.result, 0, collector.total)
        for done, finished in enumerate(work, start=1):
            collector.add(finished)
            if progress is not None:
                progress(collector.result, done, collector.total)
    return collector.result()
