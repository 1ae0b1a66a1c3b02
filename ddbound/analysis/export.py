"""One bound's MILP as a file."""

from __future__ import annotations

import os
import warnings
from pathlib import Path

from ddbound.analysis.options import Options
from ddbound.analysis.problem import asking, pose
from ddbound.analysis.search_warnings import proved_m
from ddbound.bounds.geometry.regions import Box
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.problem import Objective, Problem
from ddbound.checks import wrong
from ddbound.errors import DdboundError, InputError
from ddbound.extremes.load_case import LoadCase
from ddbound.extremes.paper import PaperFormulation
from ddbound.files import write_atomically
from ddbound.formulations.paper import PaperMilp
from ddbound.formulations.tight import tight_program
from ddbound.solvers.export import lp_text, mps_text
from ddbound.solvers.program import Program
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
    """Write the MILP whose optimum is one bound, as an .lp or .mps file.

    Parameters
    ----------
    model : Model
        The structure, its materials and its loads.
    path : str or path
        The file to write. Its suffix gives the format.
    quantity : str or LinearQuantity
        One quantity, such as "node.12.uy".
    load_factor : float
        The factor on the loads.
    sense : str
        "min" for the lower bound, "max" for the upper.
    formulation : str
        "tight", or "paper" for the paper's big-M MILP.
    big_m : float, optional
        The constant M of the paper's MILP; 100 by default.

    Warns
    -----
    UserWarning
        If M is not proved to be large enough. The warning names an M that is, where there is one.

    Examples
    --------
    >>> import pathlib, tempfile, ddbound
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ddbound.export_milp(ddbound.example_model("truss"), f"{folder}/tip.lp", "node.12.uy")
    ...     "Minimize" in pathlib.Path(folder, "tip.lp").read_text()
    True
    """
    write = {".lp": lp_text, ".mps": mps_text}.get(Path(path).suffix.lower())
    if write is None:
        raise InputError(f"{path}: the name gives the format. End it with .lp or .mps.")
    if sense not in ("min", "max"):
        raise wrong("sense", "'min' or 'max'", sense)
    sweep = pose(asking(model, [quantity], [load_factor]), Options(formulation, big_m)).sweep
    if len(sweep.quantities) != 1:
        raise InputError(f"{quantity} stands for {len(sweep.quantities)} quantities. Name one to export.")
    objective = -sweep.objective(0, 0) if sense == "min" else sweep.objective(0, 0)
    problem, case, paper = sweep.problem_at(0), sweep.prepare(0), sweep.method.formulation
    if isinstance(paper, PaperFormulation):
        milp = PaperMilp(problem, paper.rows, paper.big_m)
        program = milp.program(case.load_factor, objective, 1.0)
        _warn_of_small_m(milp, case.enclosure.box)
    else:
        program = _tight_program(problem, case, objective)
    write_atomically(path, write(program, sense == "min"))


def _warn_of_small_m(milp: PaperMilp, box: Box) -> None:
    sufficient = 0.0 if box.empty else milp.sufficient_m(box)
    if milp.big_m < sufficient:
        warnings.warn(
            f"M = {milp.big_m:g} may be too small. The exported MILP can then be infeasible, or give a bound that is "
            f"too narrow. Here {proved_m(sufficient)} enough. Raise M with --big-m (big_m in Python), or export the "
            "tight formulation.",
            stacklevel=3,
        )


def _tight_program(problem: Problem, case: LoadCase, objective: Objective) -> Program:
    remedy = "Export the paper formulation"
    if case.enclosure.box.empty:
        raise InputError(f"no admissible state carries this load, so no tight MILP is left. {remedy}.")
    try:
        condensed = condense(problem, case.load_factor, case.enclosure)
    except Singular:
        raise DdboundError(f"the stiffness matrix is too ill-conditioned to condense. {remedy}.") from None
    if not condensed.boxed:
        raise InputError(
            "a flat or falling end of a band leaves the strains without a finite range, so the tight formulation "
            f"branches and has no single MILP. {remedy}, or set extrapolate = false."
        )
    return tight_program(condensed, condensed.condense_objective(objective))
