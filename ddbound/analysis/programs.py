"""The MILP of each formulation at one load, for a solver outside the search."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.problem import Objective, Problem
from ddbound.errors import DdboundError, InputError
from ddbound.extremes.encoded import EncodedFormulation
from ddbound.extremes.maximiser import Formulation
from ddbound.extremes.paper import PaperFormulation
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.strain_range import NO_RANGE, strain_range
from ddbound.formulations.encoded import EncodedMilp, encode_problem
from ddbound.formulations.tight import tight_program
from ddbound.solvers.program import Program

REMEDY = "The paper formulation has a MILP in any case"


class NoMilp(InputError):
    """The formulation has no single MILP for this model at this load."""


@dataclass(frozen=True, eq=False)
class Programs:
    """`maximising(objective, scale)` is the MILP. `units` belong to its first variables."""

    maximising: Callable[[Objective, float], Program]
    decode: Callable[[Floats], Solution]
    row_names: Sequence[str] | None
    units: Floats
    encoded: EncodedMilp | None = None


def programs(problem: Problem, case: PreparedLoad, formulation: Formulation | None) -> Programs:
    if isinstance(formulation, PaperFormulation):
        paper = formulation.milp(problem, case)
        equations, builder, encoded = paper.equations, paper.builder(case.load_factor), None
    elif isinstance(formulation, EncodedFormulation):
        box = strain_range(problem, case, formulation.enclosure)
        if box.empty:
            raise _no_state()
        if not box.finite:
            raise NoMilp(f"{NO_RANGE}. {REMEDY}.")
        encoded = encode_problem(problem, case.load_factor, box, formulation.encode, Budget())
        equations, builder = encoded.equations, encoded.builder
    else:
        return _tight(problem, case)
    maximising = partial(equations.program, builder)
    return Programs(maximising, equations.solution, builder.row_names, equations.units, encoded)


def _tight(problem: Problem, case: PreparedLoad) -> Programs:
    if case.enclosure.box.empty:
        raise _no_state()
    try:
        condensed = condense(problem, case.load_factor, case.enclosure)
    except Singular:
        raise DdboundError(f"the stiffness matrix is too ill-conditioned to condense. {REMEDY}.") from None
    if not condensed.boxed:
        raise NoMilp(
            "a flat or falling end of a band leaves the strains without a finite range, so the tight formulation "
            "branches and has no single MILP. Use the paper formulation, or set extrapolate = false."
        )

    def maximising(objective: Objective, scale: float) -> Program:
        return tight_program(condensed, condensed.condense_objective(objective))  # which has a scale of its own

    return Programs(maximising, condensed.solution, None, np.zeros(0))


def _no_state() -> NoMilp:
    return NoMilp(f"no admissible state carries this load, so no range of strain is left for a MILP. {REMEDY}.")
