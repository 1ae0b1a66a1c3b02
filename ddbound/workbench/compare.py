"""Every formulation on every instance, with and without the enclosure, on each solver."""

from __future__ import annotations

import importlib.util
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from ddbound.analysis.options import FORMULATIONS
from ddbound.analysis.programs import NoMilp
from ddbound.checks import one_of, positive, whole_number, words
from ddbound.errors import InputError
from ddbound.formulations import Encoding
from ddbound.solvers.settings import BACK_ENDS, OBJECTIVE_SIZE, SOLVER_NAMES
from ddbound.solvers.workers import Worker
from ddbound.structure import LinearQuantity, Model
from ddbound.workbench.comparison import EncodingComparison
from ddbound.workbench.entries import Entrant, Instance, entrants_of, instances_of
from ddbound.workbench.runs import EncodingRun, measured

DEFAULT_SECONDS = 5.0
PACKAGES = {"scip": "pyscipopt", "gurobi": "gurobipy"}  # of the solvers that are not always installed


def compare_encodings(
    models: Model | Sequence[Model] | Mapping[str, Model] | str | Sequence[str] = "small",
    formulations: Sequence[str | Encoding] | Mapping[str, str | Encoding] = FORMULATIONS,
    *,
    solvers: str | Sequence[str] = BACK_ENDS,
    enclosure: bool | None = None,
    quantity: str | LinearQuantity | None = None,
    load_factor: float | None = None,
    time_limit: float = DEFAULT_SECONDS,
    work_limit: int | None = None,
    big_m: float | Sequence[float] | None = None,
    progress: Callable[[EncodingRun], object] | None = None,
) -> EncodingComparison:
    """Give the MILP of each formulation to each solver, and measure its size, its root gap, the nodes and the time.

    Each solver gets one attempt at each MILP, with no starting point. Its answer is judged against the bound that
    `analyze` finds with the tight formulation.

    Parameters
    ----------
    models : Model, sequence or mapping of Model, or grades
        Your models, or the bundled ones of the grades "small", "medium" and "large". A mapping names them.
    formulations : sequence or mapping
        Names, and functions ``encode(model, strain, stress, pieces)``. A mapping gives them labels.
    solvers : str or sequence of str
        Any of "cbc", "highs", "scip" and "gurobi". The last two need the packages pyscipopt and gurobipy.
    enclosure : bool, optional
        By default each formulation runs both with the enclosure and without it.
    quantity : str or LinearQuantity, optional
        Both of its bounds are found. By default it is each model's first quantity.
    load_factor : float, optional
        By default it is each model's largest. Every load combination is an instance of its own.
    time_limit : float
        Seconds of processor time for each MILP.
    work_limit : int, optional
        Nodes for each MILP.
    big_m : float or sequence of float, optional
        The M of "paper", or several to compare. By default it is 100, or the least valid M where that is more.
    progress : callable, optional
        Called with each run as it ends.

    Returns
    -------
    EncodingComparison

    Notes
    -----
    The bundled instances have these grades:

    - small: a braced panel of 6 material points, with fitted lines, a hardening law, and a law that drops after yield.
    - medium: two panels with a hardening and a dropping law, and the paper's cable-strut structure. They have 11 to 15
      points.
    - large: the paper's truss and frame, and a longer truss with a hardening law. They have 29 to 38 points.

    Each solver works on one thread. On Windows the time limit is in wall time. Building the MILP and proving the
    enclosure are not counted.

    Examples
    --------
    >>> import ddbound
    >>> compared = compare_encodings(ddbound.grid_model(1, 1), ["big-m"], solvers="cbc", enclosure=False)
    >>> [(run.sense, run.outcome) for run in compared.runs]
    [('min', 'agrees'), ('max', 'agrees')]
    """
    back_ends = dict.fromkeys(map(_installed, words(solvers, "solvers", "names")))
    entrants = entrants_of(formulations, enclosure, big_m)
    seconds = time_limit if time_limit == math.inf else positive(time_limit, "the time limit")
    limits = seconds, math.inf if work_limit is None else whole_number(work_limit, "the work limit", 1)
    if not (entrants and back_ends and (instances := instances_of(models, quantity, load_factor))):
        raise InputError("there is nothing to compare. Give at least one model, one formulation and one solver.")
    runs, worker = [], Worker()
    try:
        for instance, entrant in product(instances, entrants):
            for run in _runs(instance, entrant, list(back_ends), worker, limits):
                runs.append(run)
                if progress is not None:
                    progress(run)
    finally:
        worker.stop()
    return EncodingComparison(tuple(runs))


def _installed(solver: str) -> str:
    package = PACKAGES.get(one_of(solver, "the solver", tuple(SOLVER_NAMES)))
    if package is not None and importlib.util.find_spec(package) is None:
        raise InputError(f"{SOLVER_NAMES[solver]} needs the package {package}. Install it with: pip install {package}")
    return solver


def _runs(
    instance: Instance, entrant: Entrant, back_ends: Sequence[str], worker: Worker, limits: tuple[float, float]
) -> Iterator[EncodingRun]:
    try:
        built, note = instance.milps(entrant), ""
    except NoMilp as error:
        built, note = None, str(error)
    for back_end, (sense, (objective, reference)) in product(back_ends, instance.sides.items()):
        bound = reference.extreme.bound * (-1 if sense == "min" else 1)
        run = EncodingRun(instance.name, sense, entrant.label, back_end, entrant.enclosure, note=note)
        run = replace(run, reference=bound if math.isfinite(bound) else None)
        if built is not None:
            program = built.maximising(objective, (reference.width or reference.size) / OBJECTIVE_SIZE)
            run = measured(run, program, reference, worker, limits)
        yield run
