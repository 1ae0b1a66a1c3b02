"""Every formulation on every instance, with and without the enclosure, on each solver."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ddbound.analysis.options import FORMULATIONS, PAPERS_M, Options
from ddbound.analysis.problem import asking, pose
from ddbound.analysis.programs import NoMilp, programs
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.tolerances import NEGLIGIBLE
from ddbound.checks import flag, is_list, one_of, positive, whole_number, words, wrong
from ddbound.errors import InputError
from ddbound.extremes.maximiser import Formulation
from ddbound.extremes.paper import PaperFormulation
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.sweep import Finished
from ddbound.formulations import Encoding
from ddbound.formulations.block import name_of
from ddbound.solvers.settings import BACK_ENDS, OBJECTIVE_SIZE
from ddbound.solvers.solver import Solver
from ddbound.solvers.workers import Worker
from ddbound.structure import LinearQuantity, Model, asked_quantities, assemble, resolve_quantities
from ddbound.workbench.comparison import EncodingComparison
from ddbound.workbench.instances import graded_models
from ddbound.workbench.runs import EncodingRun, Reference, measured

DEFAULT_SECONDS = 5.0


@dataclass(frozen=True, eq=False)
class _Instance:
    """One quantity at one load. `sides` has the objective to maximise and its reference, for "min" and for "max"."""

    name: str
    problem: Problem
    case: PreparedLoad
    sides: Mapping[str, tuple[Objective, Reference]]
    paper: PaperFormulation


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
    big_m: float | None = None,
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
        "cbc", "highs" or both.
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
    big_m : float, optional
        The M of "paper". By default it is 100, or more where it takes more to be proved large enough.
    progress : callable, optional
        Called with each run as it ends.

    Returns
    -------
    EncodingComparison

    Examples
    --------
    >>> import ddbound
    >>> compared = compare_encodings(ddbound.grid_model(1, 1), ["big-m"], solvers="cbc", enclosure=False)
    >>> [(run.sense, run.outcome) for run in compared.runs]
    [('min', 'agrees'), ('max', 'agrees')]
    """
    back_ends = dict.fromkeys(one_of(name, "the solver", BACK_ENDS) for name in words(solvers, "solvers", "names"))
    switches = [True, False] if enclosure is None else [flag(enclosure, "enclosure")]
    labelled = _labelled(formulations)
    entrants = {
        (label, switch): Options(formulation, enclosure=switch)
        for switch, (label, formulation) in product(switches, labelled.items())
        # Without the enclosure, the tight MILP is the disaggregated one.
        if switch or formulation != "tight" or "disaggregated" not in labelled.values()
    }
    seconds = time_limit if time_limit == math.inf else positive(time_limit, "the time limit")
    limits = seconds, math.inf if work_limit is None else whole_number(work_limit, "the work limit", 1)
    named = _named(models)
    if not (named and entrants and back_ends):
        raise InputError("there is nothing to compare. Give at least one model, one formulation and one solver.")
    instances = [one for name, model in named.items() for one in _instances(name, model, quantity, load_factor, big_m)]
    runs, worker = [], Worker()
    try:
        for instance, ((label, switch), options) in product(instances, entrants.items()):
            is_paper = options.formulation == "paper"
            formulation = replace(instance.paper, enclosure=switch) if is_paper else options.method([]).formulation
            blanks = [EncodingRun(instance.name, "", label, back_end, switch) for back_end in back_ends]
            for run in _runs(instance, formulation, blanks, worker, limits):
                runs.append(run)
                if progress is not None:
                    progress(run)
    finally:
        worker.stop()
    return EncodingComparison(tuple(runs))


def _runs(
    instance: _Instance,
    formulation: Formulation | None,
    blanks: Sequence[EncodingRun],
    worker: Worker,
    limits: tuple[float, float],
) -> Iterator[EncodingRun]:
    try:
        built, note = programs(instance.problem, instance.case, formulation), ""
    except NoMilp as error:
        built, note = None, str(error)
    for blank, (sense, (objective, reference)) in product(blanks, instance.sides.items()):
        bound = reference.extreme.bound * (-1 if sense == "min" else 1)
        run = replace(blank, sense=sense, reference=bound if math.isfinite(bound) else None, note=note)
        if built is not None:
            program = built.maximising(objective, (reference.width or reference.size) / OBJECTIVE_SIZE)
            run = measured(run, program, reference, worker, limits)
        yield run


def _instances(
    name: str, model: Model, quantity: str | LinearQuantity | None, load_factor: float | None, big_m: float | None
) -> Iterator[_Instance]:
    if quantity is None:
        first = asked_quantities(model)[0]
        quantity = resolve_quantities(model, assemble(model), [first]).names[0] if isinstance(first, str) else first
    asked = asking(model, [quantity], [max(model.load_factors, key=abs) if load_factor is None else load_factor])
    posed = pose(asked, Options("paper", big_m))
    paper = posed.sweep.method.formulation
    assert isinstance(paper, PaperFormulation)
    sweep = replace(posed.sweep, method=Options().method([]))
    if len(sweep.quantities) != 1:
        raise InputError(f"{quantity} stands for {len(sweep.quantities)} quantities. Name one to compare on.")
    with closing(Solver("cbc")) as solver:
        for load, loading in enumerate(posed.loadings):
            problem, case = sweep.problem_at(load), sweep.prepare(load)
            (finished,) = sweep.bound(load, case, sweep.quantities, solver)
            box = case.enclosure.box
            proved = paper.milp(problem, case).sufficient_m(box) if big_m is None and not box.empty else math.inf
            own = replace(paper, big_m=max(PAPERS_M, proved)) if proved < math.inf else paper
            label = name if loading.combination is None else f"{name}, {loading.combination}"
            yield _Instance(label, problem, case, _sides(finished, sweep.objective(0, load)), own)


def _sides(finished: Finished, objective: Objective) -> dict[str, tuple[Objective, Reference]]:
    values = [extreme.value for extreme in (finished.lowest, finished.highest) if extreme.value is not None]
    width = max(sum(values), 0.0) if len(values) == 2 else 0.0
    states = [extreme.state for extreme in (finished.lowest, finished.highest) if extreme.state is not None]
    # A quantity that is zero by symmetry still has the rounding errors of the terms that cancel in it.
    terms = [NEGLIGIBLE * objective.terms(state.displacements, state.stresses) for state in states]
    size = max([width, *map(abs, values), *terms]) or 1.0
    return {
        "min": (-objective, Reference(finished.lowest, width, size)),
        "max": (objective, Reference(finished.highest, width, size)),
    }


def _named(models: Any) -> Mapping[str, Model]:
    if isinstance(models, str) or (is_list(models) and all(isinstance(grade, str) for grade in models)):
        return graded_models(models)
    if not isinstance(models, Mapping):
        each = list(models) if is_list(models) else [models]
        models = {f"model {number}": model for number, model in enumerate(each, start=1)}
    for model in models.values():
        if not isinstance(model, Model):
            raise wrong("each model", "a ddbound.Model (ddbound.load_model reads one from a file)", model)
    return {str(name): model for name, model in models.items()}


def _labelled(formulations: Any) -> dict[str, str | Encoding]:
    if isinstance(formulations, Mapping):
        return {str(label): formulation for label, formulation in formulations.items()}
    labelled: dict[str, str | Encoding] = {}
    for number, formulation in enumerate(formulations if is_list(formulations) else [formulations], start=1):
        label = name_of(formulation) if callable(formulation) else str(formulation)
        labelled[f"{label} {number}" if label in labelled else label] = formulation
    return labelled
