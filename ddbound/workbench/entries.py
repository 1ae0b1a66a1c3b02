"""What is compared or exported: the instances with their known bounds, and the MILPs that formulations give them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ddbound.analysis.options import DEFAULT_GAP, PAPERS_M, Options
from ddbound.analysis.problem import asking, pose, refuse_mesh
from ddbound.analysis.programs import Programs, programs
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.tolerances import NEGLIGIBLE
from ddbound.checks import flag, is_list, located, positive, wrong
from ddbound.errors import InputError
from ddbound.extremes.paper import PaperFormulation
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.sweep import Finished
from ddbound.formulations import Encoding
from ddbound.formulations.block import name_of
from ddbound.solvers.solver import Solver
from ddbound.structure import LinearQuantity, Model, Structure, asked_quantities, assemble, resolve_quantities
from ddbound.workbench.instances import graded_models
from ddbound.workbench.runs import Reference


@dataclass(frozen=True, eq=False)
class Entrant:
    """A formulation, with the enclosure or without it. Only "paper" has a `big_m`, and None leaves it to be chosen."""

    label: str
    options: Options
    big_m: float | None = None

    @property
    def enclosure(self) -> bool:
        return bool(self.options.enclosure)


@dataclass(frozen=True, eq=False)
class Instance:
    """One quantity at one load. `sides` has the objective to maximise and its reference, for "min" and for "max"."""

    name: str
    problem: Problem
    case: PreparedLoad
    sides: Mapping[str, tuple[Objective, Reference]]
    paper: PaperFormulation
    structure: Structure

    def milps(self, entrant: Entrant) -> Programs:
        """Raises NoMilp if there are none."""
        if entrant.options.formulation != "paper":
            return programs(self.problem, self.case, entrant.options.method([]).formulation)
        paper = replace(self.paper, big_m=entrant.big_m or self.paper.big_m, enclosure=entrant.enclosure)
        return programs(self.problem, self.case, paper)


def entrants_of(formulations: Any, enclosure: bool | None, big_m: Any) -> list[Entrant]:
    switches = [True, False] if enclosure is None else [flag(enclosure, "enclosure")]
    labelled = _labelled(formulations)
    given = [] if big_m is None else big_m if is_list(big_m) else [big_m]
    values = list(dict.fromkeys(positive(value, "M") for value in given))
    entrants = []
    for switch, (label, formulation) in product(switches, labelled.items()):
        options = Options(formulation, enclosure=switch)
        if formulation == "paper" and values:
            entrants += [Entrant(f"{label}, M = {m:g}" if len(values) > 1 else label, options, m) for m in values]
        # Without the enclosure, the tight MILP is the disaggregated one.
        elif switch or formulation != "tight" or "disaggregated" not in labelled.values():
            entrants.append(Entrant(label, options))
    return entrants


def instances_of(
    models: Any, quantity: str | LinearQuantity | None, load_factor: float | None, gap: float = DEFAULT_GAP
) -> list[Instance]:
    """`gap` is that of the known bounds."""
    named = _named(models).items()
    return [one for name, model in named for one in _instances(name, model, quantity, load_factor, gap)]


def _instances(
    name: str, model: Model, quantity: str | LinearQuantity | None, load_factor: float | None, gap: float
) -> Iterator[Instance]:
    with located(model.source):
        refuse_mesh(model, "A comparison of encodings")
    if quantity is None:
        first = asked_quantities(model)[0]
        quantity = resolve_quantities(model, assemble(model), [first]).names[0] if isinstance(first, str) else first
    asked = asking(model, [quantity], [max(model.load_factors, key=abs) if load_factor is None else load_factor])
    posed = pose(asked, Options("paper"))
    paper = posed.sweep.method.formulation
    assert isinstance(paper, PaperFormulation)
    sweep = replace(posed.sweep, method=Options(gap=gap).method([]))
    if len(sweep.quantities) != 1:
        raise InputError(f"{quantity} stands for {len(sweep.quantities)} quantities. Name one to compare on.")
    with closing(Solver("cbc")) as solver:
        for load, loading in enumerate(posed.loadings):
            problem, case = sweep.problem_at(load), sweep.prepare(load)
            (finished,) = sweep.bound(load, case, sweep.quantities, solver)
            box = case.enclosure.box
            proved = paper.milp(problem, case).sufficient_m(box) if not box.empty else math.inf
            own = replace(paper, big_m=max(PAPERS_M, proved)) if proved < math.inf else paper
            label = name if loading.combination is None else f"{name}, {loading.combination}"
            yield Instance(label, problem, case, _sides(finished, sweep.objective(0, load)), own, posed.structure)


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
