"""A back end for python-mip that solves nothing, and only keeps what an encoding writes.

So the encoding runs in the caller's process, where it can be debugged, while no solver does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NoReturn

import mip

from ddbound.solvers.program import OrderedSet

REFUSED = {
    "add_lazy_constr": "a lazy constraint, which HiGHS does not take. Add it as an ordinary row",
    "add_cut": "a cut, which HiGHS does not take. Add it as an ordinary row",
    "set_objective": "the objective, which is the quantity to be bounded. An expression without <=, >= or == sets it",
}


class NotRecordable(Exception):
    """The encoding asked for more than variables and rows. The message says for what."""


@dataclass
class Variable:
    name: str
    lb: float
    ub: float
    var_type: str
    obj: float


@dataclass
class Constraint:
    """Σ terms[j] × variable j, then `sense`, then `side`."""

    name: str
    terms: dict[int, float]
    sense: str
    side: float


def _getter(field: str) -> Callable[[Recorder, mip.Var], Any]:
    return lambda self, var: getattr(self.variables[var.idx], field)


def _setter(field: str) -> Callable[[Recorder, mip.Var, Any], None]:
    return lambda self, var, value: setattr(self.variables[var.idx], field, value)


class _Model(mip.Model):
    def __init__(self, recorder: Recorder) -> None:
        # mip.Model(solver=...) fails in python-mip 2.0.2, and any other way to make one loads a solver.
        self.solver, self.solver_name, self._status = recorder, "", mip.OptimizationStatus.LOADED
        self.constrs, self.vars = mip.ConstrList(self), mip.VarList(self)

    def optimize(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise NotRecordable("a solve. To solve something on the way, make a mip.Model of your own")


class Recorder:
    """Has those methods of mip.Solver that building a model calls."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.rows: list[Constraint] = []
        self.sets: list[OrderedSet] = []
        self.model = _Model(self)

    def add_var(self, obj: float, lb: float, ub: float, var_type: str, column: mip.Column | None, name: str) -> None:
        if column is not None:
            for row, entry in zip(column.constrs or (), column.coeffs or (), strict=True):
                self.rows[row.idx].terms[len(self.variables)] = entry
        self.variables.append(Variable(name, lb, ub, var_type, obj))

    def add_constr(self, row: mip.LinExpr, name: str = "") -> None:
        if not isinstance(row, mip.LinExpr) or not row.sense:
            raise NotRecordable("a row that is no equation or inequality. Give it a <=, >= or ==")
        self._refuse_foreign(row.expr)
        self.rows.append(Constraint(name, {var.idx: entry for var, entry in row.expr.items()}, row.sense, -row.const))

    def add_sos(self, members: Iterable[tuple[mip.Var, float]], kind: int) -> None:
        ordered = sorted(members, key=lambda member: member[1])
        self._refuse_foreign(var for var, _ in ordered)
        columns = tuple(var.idx for var, _ in ordered)
        if kind not in (1, 2):
            raise NotRecordable(f"a special ordered set of type {kind!r}. The types are 1 and 2")
        if len(set(columns)) < len(columns) or (kind == 2 and len({weight for _, weight in ordered}) < len(columns)):
            raise NotRecordable("a special ordered set with no clear order. List each variable once, by its own weight")
        if len(columns) > kind:
            self.sets.append(OrderedSet(int(kind), columns))

    def _refuse_foreign(self, variables: Iterable[mip.Var]) -> None:
        if any(var.model is not self.model for var in variables):
            raise NotRecordable("a variable of another model. Each call must make its own variables")

    var_get_lb, var_set_lb = _getter("lb"), _setter("lb")
    var_get_ub, var_set_ub = _getter("ub"), _setter("ub")
    var_get_obj, var_set_obj = _getter("obj"), _setter("obj")
    var_get_var_type, var_set_var_type = _getter("var_type"), _setter("var_type")

    def var_get_name(self, index: int) -> str:
        return self.variables[index].name or f"var({index})"

    def var_get_index(self, name: str) -> int:
        return _index(name, self.variables)

    def constr_get_name(self, index: int) -> str:
        return self.rows[index].name

    def constr_get_index(self, name: str) -> int:
        return _index(name, self.rows)

    def constr_get_rhs(self, index: int) -> float:
        return self.rows[index].side

    def constr_set_rhs(self, index: int, side: float) -> None:
        self.rows[index].side = side

    def constr_get_expr(self, constr: mip.Constr) -> mip.LinExpr:
        row = self.rows[constr.idx]
        return mip.LinExpr([self.model.vars[j] for j in row.terms], list(row.terms.values()), -row.side, row.sense)

    def num_cols(self) -> int:
        return len(self.variables)

    def num_rows(self) -> int:
        return len(self.rows)

    def num_int(self) -> int:
        return sum(variable.var_type != mip.CONTINUOUS for variable in self.variables)

    def num_nz(self) -> int:
        return sum(len(row.terms) for row in self.rows)

    def set_verbose(self, verbose: int) -> None:
        """There is nothing to print."""

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("__"):
            raise AttributeError(name)
        raise NotRecordable(
            REFUSED.get(name, f"the solver's {name}. An encoding can only add variables, rows and sets")
        )


def _index(name: str, entries: Iterable[Variable | Constraint]) -> int:
    return next((index for index, entry in enumerate(entries) if entry.name == name), -1)
