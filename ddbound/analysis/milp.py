"""One bound's MILP as an object."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats
from ddbound.bounds.mechanics.equilibrium import Solution
from ddbound.bounds.problem import Objective, Problem, State
from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.files import write_atomically
from ddbound.solvers.export import lp_text, mps_text
from ddbound.solvers.program import Program

if TYPE_CHECKING:
    import mip

WRITERS = {".lp": lp_text, ".mps": mps_text}


@dataclass(frozen=True, eq=False, repr=False)
class Milp:
    """The mixed-integer linear program whose optimum is one bound. `build_milp` makes it.

    Attributes
    ----------
    quantity : str
    load_factor : float
    combination : str or None
    sense : str
        "min" for the lower bound, "max" for the upper.
    formulation : str
    variables, rows : tuple of str
        Their names, such as ``node.12.uy``, ``member.7.stress`` and ``member.7.compatibility``.
    binaries : int
        How many of the variables are whole numbers.
    scales : dict
        For each displacement, strain and stress, what its variable is multiplied by to give the model's units.
        The tight formulation has eliminated these variables, so it has no scales.

    Notes
    -----
    A character of a name that a file format cannot hold becomes `_`. `state` also takes a dictionary of values by name,
    from any solver.

    Examples
    --------
    >>> import ddbound
    >>> milp = ddbound.build_milp(ddbound.example_model("truss"), "node.12.uy")
    >>> "member.7.stress" in milp.variables, milp.scales["member.7.stress"] > 0
    (True, True)
    """

    quantity: str
    load_factor: float
    combination: str | None
    sense: str
    formulation: str
    rows: tuple[str, ...]
    scales: Mapping[str, float]
    _program: Program
    _problem: Problem
    _load_factor: float  # on the problem's own f, which may hold the whole load
    _objective: Objective
    _decode: Callable[[Floats], Solution]

    @property
    def variables(self) -> tuple[str, ...]:
        return self._program.names

    @property
    def binaries(self) -> int:
        return int(self._program.integer.sum())

    def to_mip(self, solver_name: str = "CBC") -> mip.Model:
        """A new python-mip model whose optimum is the bound, in the model's units.

        Its last variable, ``one``, is fixed at 1 and carries the quantity's constant term. Its tolerances and gap are
        tightened, since CBC's defaults can give a bound that is too narrow. For the same reason an objective whose
        coefficients are all below 0.1 is magnified while `optimize` runs. Its values are scaled back; duals are not.

        Parameters
        ----------
        solver_name : str
            As python-mip takes it.

        Returns
        -------
        mip.Model

        Examples
        --------
        >>> import ddbound
        >>> program = ddbound.build_milp(ddbound.grid_model(1, 1), "node.4.uy").to_mip()
        >>> program.optimize().name, program.objective_value < 0
        ('OPTIMAL', True)
        """
        from ddbound.analysis.mip_model import mip_model

        return mip_model(self._program, self.sense == "min", self.rows, solver_name)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write an .lp or .mps file, with every digit.

        Parameters
        ----------
        path : str or path
            Its suffix gives the format.

        Examples
        --------
        >>> import pathlib, tempfile, ddbound
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     ddbound.build_milp(ddbound.grid_model(1, 1), "node.4.uy").write(f"{folder}/tip.lp")
        ...     "member.1.strain" in pathlib.Path(folder, "tip.lp").read_text()
        True
        """
        write_atomically(path, writer_for(path)(self._program, self.sense == "min", self.rows))

    def state(self, solution: mip.Model | Mapping[str, float] | ArrayLike) -> State:
        """Turn a solution into displacements, strains and stresses, and check them without a solver.

        Parameters
        ----------
        solution : mip.Model, mapping or array_like
            A solved model from `to_mip`, the value of each variable by its name, or the values in the order of
            `variables`.

        Returns
        -------
        State
            In the model's units. Its `admissible` says whether it satisfies compatibility, equilibrium and the bands,
            and its `residuals` say how closely. Nothing is mended.

        Examples
        --------
        >>> import ddbound
        >>> milp = ddbound.build_milp(ddbound.grid_model(1, 1), "node.4.uy")
        >>> milp.state([0] * len(milp.variables)).admissible
        False
        """
        return self._problem.check(self._load_factor, *self._decode(self._values(solution)))

    def value(self, state: State) -> float:
        """The quantity in a state.

        Parameters
        ----------
        state : State

        Returns
        -------
        float

        Examples
        --------
        >>> import ddbound
        >>> milp = ddbound.build_milp(ddbound.grid_model(1, 1), "node.4.uy")
        >>> milp.value(milp.state([0] * len(milp.variables)))
        0.0
        """
        return self._objective.at(state)

    def _values(self, solution: mip.Model | Mapping[str, float] | ArrayLike) -> Floats:
        import mip

        if isinstance(solution, mip.Model):
            solution = {variable.name: variable.x for variable in solution.vars}
            if None in solution.values():
                raise InputError("the mip.Model has no solution. Call its optimize(), and look at the status.")
        if isinstance(solution, Mapping):
            if missing := next((name for name in self.variables if name not in solution), None):
                raise InputError(f"the solution has no value for {missing}. {suggest(missing, map(str, solution))}")
            solution = [solution[name] for name in self.variables]
        count = len(self.variables)
        try:
            values = np.asarray(solution, dtype=float)
        except (TypeError, ValueError):
            values = np.zeros(0)
        if values.shape not in ((count,), (count + 1,)) or not np.isfinite(values).all():  # the last may be `one`
            raise InputError(f"the solution must have a finite number for each of the {count:,} variables.")
        return values[:count]

    def __repr__(self) -> str:
        size = f"{len(self.variables):,} variables ({self.binaries:,} binary), {len(self.rows):,} rows"
        return f"<Milp: {self.sense} {self.quantity} by {self.formulation}, {size}>"


def writer_for(path: str | os.PathLike[str]) -> Callable[..., str]:
    if (write := WRITERS.get(Path(path).suffix.lower())) is None:
        raise InputError(f"{path}: the name gives the format. End it with .lp or .mps.")
    return write
