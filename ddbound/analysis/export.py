"""One bound's MILP as a file."""

from __future__ import annotations

import os
from pathlib import Path

from ddbound.analysis.options import Options
from ddbound.analysis.problem import asking, pose
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import condense
from ddbound.checks import wrong
from ddbound.errors import DdboundError, InputError
from ddbound.files import write_atomically
from ddbound.formulations.paper import PaperMilp
from ddbound.formulations.tight import tight_program
from ddbound.solvers.export import lp_text, mps_text
from ddbound.structure import LinearQuantity, Model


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
    sweep = pose(asking(model, [quantity], [load_factor]), Options(formulation, big_m)).sweep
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
        program = tight_program(condensed, condensed.condense_objective(objective))
    write_atomically(path, write(program, sense == "min"))
