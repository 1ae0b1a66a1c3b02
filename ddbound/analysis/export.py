"""One bound's MILP, as an object or as a file."""

from __future__ import annotations

import os
import warnings
from contextlib import closing
from dataclasses import replace

from ddbound.analysis.displaced import refuse_second_order
from ddbound.analysis.encoding_warnings import describe
from ddbound.analysis.milp import Milp, writer_for
from ddbound.analysis.milp_names import readable
from ddbound.analysis.options import Options
from ddbound.analysis.problem import asking, load_index, pose
from ddbound.analysis.programs import programs
from ddbound.analysis.search_warnings import proved_m
from ddbound.bounds.geometry.box import Box
from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.checks import wrong
from ddbound.errors import InputError
from ddbound.extremes.audit import audit
from ddbound.extremes.paper import PaperFormulation
from ddbound.formulations import Encoding
from ddbound.formulations.encoded import EncodedMilp
from ddbound.formulations.paper import PaperMilp
from ddbound.formulations.probes import Prober
from ddbound.solvers.solver import Solver
from ddbound.structure import LinearQuantity, Model


def build_milp(
    model: Model,
    quantity: str | LinearQuantity,
    load_factor: float = 1.0,
    sense: str = "min",
    formulation: str | Encoding = "multiple-choice",
    big_m: float | None = None,
    *,
    enclosure: bool | None = None,
    combination: str | None = None,
) -> Milp:
    """The mixed-integer linear program whose optimum is one bound.

    Parameters
    ----------
    model : Model
        The structure, its materials and its loads.
    quantity : str or LinearQuantity
        One quantity, such as "node.12.uy".
    load_factor : float
        The factor on the loads.
    sense : str
        "min" for the lower bound, "max" for the upper.
    formulation : str or callable
        "tight", "paper", the name of an encoding, or your own ``encode(model, strain, stress, pieces)``.
    big_m : float, optional
        The constant M of the paper's MILP; 100 by default.
    enclosure : bool, optional
        Whether each band is first cut to the enclosure of the strains. By default it is, except for "paper".
    combination : str, optional
        The load combination, if the model has several.

    Returns
    -------
    Milp

    Warns
    -----
    UserWarning
        If the optimum may be too narrow: M is not proved to be large enough, or your encoding cuts off part of a band.

    Examples
    --------
    >>> import ddbound
    >>> milp = ddbound.build_milp(ddbound.example_model("truss"), "node.12.uy", formulation="paper", big_m=1e4)
    >>> milp.binaries
    58
    """
    if sense not in ("min", "max"):
        raise wrong("sense", "'min' or 'max'", sense)
    options = Options(formulation, big_m, enclosure=enclosure)
    asked = asking(model, [quantity], [load_factor])
    refuse_second_order(asked, "A MILP")
    posed = pose(asked, options)
    sweep, load = posed.sweep, load_index(posed, combination)
    if len(sweep.quantities) != 1:
        raise InputError(f"{quantity} stands for {len(sweep.quantities)} quantities. A MILP has one: name it.")
    problem, case, objective = sweep.problem_at(load), sweep.prepare(load), sweep.objective(0, load)
    built, structure = programs(problem, case, sweep.method.formulation), posed.structure
    program = built.maximising(-objective if sense == "min" else objective, 1.0)
    if isinstance(sweep.method.formulation, PaperFormulation):
        _warn_of_small_m(sweep.method.formulation.milp(problem, case), case.enclosure.box)
    elif callable(formulation) and built.encoded is not None:
        _warn_of_missing_points(built.encoded, structure)
    names = readable(program.names, structure)
    return Milp(
        posed.quantities.names[0],
        float(load_factor),
        combination,
        sense,
        options.settings()["formulation"],
        readable(built.row_names or ["" for _ in program.rows()], structure),
        dict(zip(names, built.units.tolist(), strict=False)),
        replace(program, names=names),
        problem,
        case.load_factor,
        objective,
        built.decode,
    )


def export_milp(
    model: Model,
    path: str | os.PathLike[str],
    quantity: str | LinearQuantity,
    load_factor: float = 1.0,
    sense: str = "min",
    formulation: str | Encoding = "tight",
    big_m: float | None = None,
    *,
    enclosure: bool | None = None,
    combination: str | None = None,
) -> None:
    """Write the MILP of `build_milp` as an .lp or .mps file.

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
    formulation : str or callable
        "tight", "paper", the name of an encoding, or your own ``encode(model, strain, stress, pieces)``.
    big_m : float, optional
        The constant M of the paper's MILP; 100 by default.
    enclosure : bool, optional
        Whether each band is first cut to the enclosure of the strains. By default it is, except for "paper".
    combination : str, optional
        The load combination, if the model has several.

    Warns
    -----
    UserWarning
        If M is not proved to be large enough. The warning names an M that is, where there is one.

    Notes
    -----
    The file is in LP or free MPS format, as its suffix says, and has every digit. Its optimum is the bound in the
    model's units: the lower bound for `"min"`, and the upper for `"max"`. An MPS file marks a maximisation with
    `OBJSENSE`. If your reader ignores that section, use the LP file.

    A band with a flat or falling end may have no tight MILP, and the error then says so.

    Examples
    --------
    >>> import pathlib, tempfile, ddbound
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ddbound.export_milp(ddbound.example_model("truss"), f"{folder}/tip.lp", "node.12.uy")
    ...     "Minimize" in pathlib.Path(folder, "tip.lp").read_text()
    True
    """
    writer_for(path)
    build_milp(
        model, quantity, load_factor, sense, formulation, big_m, enclosure=enclosure, combination=combination
    ).write(path)


def _warn_of_small_m(milp: PaperMilp, box: Box) -> None:
    sufficient = 0.0 if box.empty else milp.sufficient_m(box)
    if milp.big_m < sufficient:
        warnings.warn(
            f"M = {milp.big_m:g} may be too small. The exported MILP can then be infeasible, or give a bound that is "
            f"too narrow. Here {proved_m(sufficient)} enough. Raise M with --big-m (big_m in Python), or export the "
            "tight formulation.",
            stacklevel=3,
        )


def _warn_of_missing_points(milp: EncodedMilp, structure: Matrices) -> None:
    with closing(Solver("highs")) as solver:
        finding = audit(milp, Prober(solver)).finding
    if finding is not None:
        warnings.warn(f"{describe(finding, structure)}.", stacklevel=3)
