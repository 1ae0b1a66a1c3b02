"""What all quantities at one load share."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget, WorkClock
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.presolve.enclosure import Enclosure, enclose
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.settings import DEFAULTS, Settings
from ddbound.extremes.refinement import Effort, Refinement, relax_sides, search_locally
from ddbound.extremes.side import Side

SEARCH_SHARE = 0.4  # the most that the local searches take of the budget


@dataclass(frozen=True, eq=False)
class PreparedLoad:
    """`reference` is the state with the fitted laws. `seconds` and `steps` are what it took to get this far.

    `quantities` is how many share it. `fixed` is the part of the load that does not grow with the load factor.
    """

    load_factor: float
    reference: State | None
    enclosure: Enclosure
    seconds: float
    steps: float
    quantities: int = 1
    fixed: Floats | None = None


@dataclass(frozen=True, eq=False)
class Probes:
    """The objectives by whose gaps the shared tightening is judged. They may be a sample of the `quantities`."""

    objectives: Sequence[Objective]
    quantities: int
    gap: float


def prepare_load(
    problem: Problem, load_factor: float, budget: Budget, probes: Probes | None = None, settings: Settings = DEFAULTS
) -> PreparedLoad:
    started = WorkClock.now()
    solution = newton(problem.structure, problem.laws, load_factor, budget=budget)
    reference = None if solution is None else problem.check(load_factor, *solution)
    enclosure = enclose(problem, load_factor, solution, budget, settings)
    has_box = enclosure.box.finite and not enclosure.box.empty
    if probes is not None and has_box and len(enclosure.undecided) > settings.few_undecided:
        with contextlib.suppress(Singular):
            condensed, centre = condense(problem, load_factor, enclosure), Centre(problem, load_factor, solution)
            quantities = [Side.both_of(condensed, probe, reference) for probe in probes.objectives]
            search_locally(quantities, budget.share(SEARCH_SHARE))
            influence = relax_sides(centre, enclosure.box, quantities, probes.gap, budget)
            effort = Effort(probes.gap, settings, probes.quantities / len(quantities))
            refinement = Refinement(centre, enclosure, quantities, effort, influence)
            refinement.run(budget)
            enclosure = refinement.enclosure
    seconds, count = WorkClock.now() - started, probes.quantities if probes else 1
    return PreparedLoad(load_factor, reference, enclosure, seconds, budget.counter.steps, count)
