"""The main job: a model in, checked bounds out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from copy import deepcopy

from ddbound.analysis.collector import ResultCollector
from ddbound.analysis.continuum.collector import BodyCollector
from ddbound.analysis.continuum.problem import pose_body
from ddbound.analysis.options import DEFAULT_GAP, Options
from ddbound.analysis.problem import asking, pose
from ddbound.checks import whole_number
from ddbound.errors import InputError
from ddbound.extremes.sweep import run_here, run_on
from ddbound.formulations import Encoding
from ddbound.result import Result
from ddbound.solvers.workers import WorkerPool
from ddbound.structure import LinearQuantity, Model

Progress = Callable[[Callable[[], Result], int, int], None]


def analyze(
    model: Model,
    *,
    quantities: Sequence[str | LinearQuantity] | None = None,
    load_factors: Sequence[float] | None = None,
    formulation: str | Encoding = "tight",
    big_m: float | None = None,
    enclosure: bool | None = None,
    time_limit: float | None = None,
    work_limit: int | None = None,
    gap: float = DEFAULT_GAP,
    solver: str = "cbc",
    solver_only: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Result:
    """Bound each quantity at each load factor, over all states whose material points lie in their bands.

    Parameters
    ----------
    model : Model
        The structure, its materials and its loads.
    quantities, load_factors : sequence, optional
        What to bound, in place of the model's own. With `quantities`, the model's limits are not checked.
    formulation : str or callable
        "tight"; "paper" for the paper's big-M MILP; one of `ddbound.formulations.ENCODINGS`; or your own
        ``encode(model, strain, stress, pieces)``.
    big_m : float, optional
        The constant M of the paper's MILP; 100 by default.
    enclosure : bool, optional
        Whether each band is first cut to the enclosure of the strains. By default it is, except for "paper".
    time_limit : float, optional
        Seconds for each quantity at each load factor. The default is 60, or no limit if `work_limit` is given.
    work_limit : int, optional
        Steps for each quantity at each load factor. A step is one node of a branch and bound, or one factorisation
        of the stiffness matrix. Unlike a time limit, it does not make the result depend on the machine's speed.
    gap : float
        A search that does not close quickly ends when its bounds are at most this share wider than the attained
        values, or when it has stalled. With 0 it goes on to the limit, or until no stage can gain any more.
    solver : str
        "cbc" or "highs". The other is the fallback.
    solver_only : bool
        Give the solver the tight MILP at once, rather than what the built-in search leaves open.
    jobs : int
        The number of processes to work in.
    executor : concurrent.futures.Executor, optional
        Where to work, in place of `jobs`.
    progress : callable, optional
        Called as ``progress(snapshot, done, total)`` at the start and after each bound. ``snapshot()`` returns
        the result so far.

    Returns
    -------
    Result
        The bounds, with their guarantee, any warnings, and a verdict on each of the model's limits.

    Notes
    -----
    Each limit includes the quantity's share of the work that all quantities at one load have in common. It leaves out
    reading and fitting the data, and the time that Numba takes to compile in the first run after installing. However
    low the limit is, a few Newton solves always run, so that there is a bound and an attained value to return.

    A structure may have up to 150,000 material points, and a larger one is refused at once. A result keeps the extreme
    states of its first bounds, up to 160 MB, and the residuals of all of them.

    A solver's work at its root is charged by the size of the MILP, and the solver is not started if too few steps are
    left.

    Examples
    --------
    >>> import ddbound
    >>> (bound,) = ddbound.analyze(ddbound.example_model("truss"), load_factors=[1]).bounds
    >>> bound.status, bound.lower < bound.reference < bound.upper
    ('optimal', True)
    """
    options = Options(formulation, big_m, solver, time_limit, solver_only, gap, work_limit, enclosure)
    jobs = whole_number(jobs, "jobs", 1)
    if executor is not None and (jobs > 1 or not isinstance(executor, Executor)):
        raise InputError("give either jobs or a concurrent.futures.Executor (from Dask: client.get_executor()).")
    model = asking(model, quantities, load_factors)
    collector: BodyCollector | ResultCollector
    if model.mesh is None:
        collector = ResultCollector(pose(model, options), options.settings())
    else:
        collector = BodyCollector(pose_body(model, options), options.settings())
    sweep = collector.posed.sweep
    if model.mesh is not None and (jobs > 1 or executor is not None):
        sweep = deepcopy(sweep)  # the checks fill its caches, which would break a thread that is pickling it
    with ExitStack() as stack:
        if jobs > 1:
            executor = stack.enter_context(WorkerPool(min(jobs, collector.total)))
        work = stack.enter_context(closing(run_on(executor, sweep) if executor else run_here(sweep)))
        if progress is not None:
            progress(collector.result, 0, collector.total)
        for done, finished in enumerate(work, start=1):
            collector.add(finished)
            if progress is not None:
                progress(collector.result, done, collector.total)
    return collector.result()
