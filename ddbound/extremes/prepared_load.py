"""What all quantities at one load share."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget, WorkClock
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.presolve.enclosure import FEW_UNDECIDED, Enclosure, enclose
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.extremes.refinement import refine, search_locally
from ddbound.extremes.side import Side


@dataclass(frozen=True, eq=False)
class PreparedLoad:
    """`reference` is the state with the fitted laws. `seconds` and `steps` are what it took to get this far.

    `tightened` says that the enclosure has been tightened for all quantities, so that none need do it for itself.
    `fixed` is the part of the load that does not grow with the load factor.
    """

    load_factor: float
    reference: State | None
    enclosure: Enclosure
    seconds: float
    steps: float
    tightened: bool = False
    fixed: Floats | None = None


@dataclass(frozen=True, eq=False)
class Probes:
    """The objectives by whose gaps the shared tightening is judged.

    If they are only a sample, `stand_for` is the number of quantities; otherwise it is 0.
    """

    objectives: Sequence[Objective]
    stand_for: int
    gap: float


def prepare_load(problem: Problem, load_factor: float, budget: Budget, probes: Probes | None = None) -> PreparedLoad:
    started = WorkClock.now()
    solution = newton(problem.structure, problem.laws, load_factor, budget=budget)
    reference = None if solution is None else problem.check(load_factor, *solution)
    enclosure, tightened = enclose(problem, load_factor, solution, budget), False
    if (
        probes is not None
        and len(enclosure.undecided) > FEW_UNDECIDED
        and enclosure.box.finite
        and not enclosure.box.empty
    ):
        with contextlib.suppress(Singular):
            condensed = condense(problem, load_factor, enclosure)
            quantities = [[Side.of(condensed, q, reference) for q in (-probe, probe)] for probe in probes.objectives]
            search_locally(quantities, budget)
            centre = Centre(problem, load_factor, solution)
            enclosure = refine(centre, enclosure, quantities, probes.gap, budget, probes.stand_for)
            tightened = any(side.stalled for sides in quantities for side in sides)
            tightened = tightened or (budget.exhausted and probes.stand_for > 0)  # a few can each go on by themselves
    seconds = WorkClock.now() - started
    return PreparedLoad(load_factor, reference, enclosure, seconds, budget.counter.steps, tightened)
