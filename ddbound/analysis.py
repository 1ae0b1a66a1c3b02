"""The main job: a model in, checked bounds out."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
from numbers import Integral
from pathlib import Path

from ddbound.bounds.condensed import condense
from ddbound.bounds.elastic import Singular
from ddbound.bounds.paper import PaperMilp
from ddbound.bounds.sweep import run_here, run_on
from ddbound.bounds.tight import tight_program
from ddbound.errors import DdboundError, InputError
from ddbound.files import write_atomically
from ddbound.findings import Findings
from ddbound.posing import Options, pose
from ddbound.result import Result
from ddbound.solvers.export import lp_text, mps_text
from ddbound.structure import LinearQuantity, Model
from ddbound.structure.values import wrong
from ddbound.workers import WorkerPool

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
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or jobs < 1:
        raise wrong("jobs", "a whole number from 1", jobs)
    if executor is not None and (jobs > 1 or not isinstance(executor, Executor)):
        raise InputError("give either jobs or a concurrent.futures.Executor (from Dask: client.get_executor()).")
    posed = pose(_asking(model, quantities, load_factors), options)
    settings = {key: None if value == math.inf else value for key, value in asdict(options).items()}
    findings = Findings(posed, settings)
    with ExitStack() as stack:
        if jobs > 1:
            executor = stack.enter_context(WorkerPool(min(int(jobs), findings.total)))
        work = stack.enter_context(closing(run_on(executor, posed.sweep) if executor else run_here(posed.sweep)))
        if progress is not None:
            progress(findings.result, 0, findings.total)
        for done, finished in enumerate(work, start=1):
            findings.add(finished)
            if progress is not None:
                progress(findings.result, done, findings.total)
    return findings.result()


def export_milp(
    model: Model,
    path: str | os.PathLike[str],
    quantity: str | LinearQuantity,
    load_factor: float = 1.0,
    sense: str = "min",
    formulation: str = "tight",
    big_m: float | None = None,
) -> None:
    """Write the MILP whose optimum is the lower ("min") or upper ("max") bound, as an .lp or .mps file."""
    write = {".lp": lp_text, ".mps": mps_text}.get(Path(path).suffix.lower())
    if write is None:
        raise InputError(f"{path}: the name gives the format. End it with .lp or .mps.")
    if sense not in ("min", "max"):
        raise wrong("sense", "'min' or 'max'", sense)
    sweep = pose(_asking(model, [quantity], [load_factor]), Options(formulation, big_m)).sweep
    if len(sweep.constant) != 1:
        raise InputError(f"{quantity} stands for {len(sweep.constant)} quantities. Name one to export.")
    objective = sweep.objective(0, load_factor)
    objective = -objective if sense == "min" else objective
    if sweep.method.cases is not None:
        program = PaperMilp(sweep.problem, sweep.method.cases, sweep.method.big_m).program(load_factor, objective, 1.0)
    else:
        enclosure = sweep.prepare(0).enclosure
        remedy = "Export the paper formulation"
        if enclosure.box.empty:
            raise InputError(f"no admissible state carries this load, so no tight MILP is left. {remedy}.")
        try:
            condensed = condense(sweep.problem, load_factor, enclosure)
        except Singular:
            raise DdboundError(f"the stiffness matrix is too ill-conditioned to condense. {remedy}.") from None
        if not condensed.boxed:
            raise InputError(
                "a flat or falling end of a band leaves the strains without a finite range, so the tight formulation "
                f"branches and has no single MILP. {remedy}, or set extrapolate = false."
            )
        program = tight_program(condensed, condensed.gain(objective))
    write_atomically(path, write(program, sense == "min"))


def _asking(
    model: Model, quantities: Sequence[str | LinearQuantity] | None, load_factors: Sequence[float] | None
) -> Model:
    if not isinstance(model, Model):
        raise wrong("the model", "a ddbound.Model (ddbound.load_model reads one from a file)", model)
    if quantities is None and load_factors is None:
        return model
    return replace(
        model,
        quantities=model.quantities if quantities is None else quantities,
        load_factors=model.load_factors if load_factors is None else load_factors,
    )
