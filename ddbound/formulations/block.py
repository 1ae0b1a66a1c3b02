"""What an encoding writes for one material point, in a form that no solver owns."""

from __future__ import annotations

import inspect
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from ddbound.arrays import Floats
from ddbound.errors import InputError
from ddbound.formulations.encodings import Encoding
from ddbound.formulations.equations import NamedBuilder
from ddbound.formulations.implied_limits import with_implied_limits
from ddbound.solvers.program import OrderedSet, Program

if TYPE_CHECKING:
    from ddbound.formulations.recorder import Constraint, Variable

LARGEST_ENTRY = 1e15  # HiGHS refuses more
DUST = 1e-14  # what is left of a zero after rounding, and only slows the solvers
SIGNATURE = "encode(model, strain, stress, pieces)"


@dataclass(frozen=True, eq=False)
class Block:
    """Variables 0 and 1 of the program are the strain and the stress."""

    program: Program
    row_names: Sequence[str]

    def add_to(self, builder: NamedBuilder, given: dict[int, int], prefix: str = "") -> list[int]:
        """Copy the block, and return where its variables are. `given` has the places of those that exist already."""
        p = self.program
        places = [
            given[j] if j in given else builder.variable(prefix + p.names[j], p.low[j], p.high[j], p.integer[j])
            for j in range(len(p.names))
        ]
        columns = np.array(places)[p.columns]
        for i, name in enumerate(self.row_names):
            part = slice(p.starts[i], p.starts[i + 1])
            builder.row(columns[part], p.entries[part], p.row_low[i], p.row_high[i], prefix + name)
        builder.sets += [OrderedSet(kind, tuple(places[j] for j in members)) for kind, members in p.sets]
        return places

    def relaxed(self) -> Block:
        return replace(self, program=self.program.relaxed())

    @cached_property
    def without_sets(self) -> Block:
        """The same points, with binaries in place of ordered sets."""
        program = self.program.with_sets_as_binaries()
        return Block(program, [*self.row_names, *[""] * (len(program.row_low) - len(self.row_names))])

    def violation(self, x: Floats) -> float:
        """By how much x breaks a row or a limit, once its integers and the zeros of its sets are made exact."""
        p = self.program
        exact = np.where(p.integer, x.round(), x)
        for ordered in p.sets:
            exact[ordered.smallest(x)] = 0
        rows = p.matrix @ exact
        return float(np.concatenate([p.row_low - rows, rows - p.row_high, p.low - exact, exact - p.high]).max())


def name_of(encode: Encoding) -> str:
    inner = getattr(encode, "func", encode)  # of a functools.partial
    return str(getattr(inner, "__name__", type(inner).__name__))


def record(encode: Encoding, pieces: Sequence[Floats]) -> Block:
    """Call the encoding. Its two variables come with the limits of the box around the pieces."""
    import mip

    from ddbound.formulations.recorder import NotRecordable, Recorder

    recorder, corners = Recorder(), np.vstack(pieces)
    limits = list(zip(corners.min(axis=0).tolist(), corners.max(axis=0).tolist(), strict=True))
    point = [recorder.model.add_var(name, *ends) for name, ends in zip(("strain", "stress"), limits, strict=True)]
    try:
        returned = encode(recorder.model, point[0], point[1], [piece.copy() for piece in pieces])
    except NotRecordable as error:
        raise InputError(f"the encoding {name_of(encode)} asks for {error}.") from error
    except (Exception, SystemExit) as error:
        raise InputError(
            f"the encoding {name_of(encode)} raised {type(error).__name__}: {error}. It was called as {SIGNATURE}, "
            f"with {_described(pieces)}. ddbound.testing.check_encoding finds a small band on which it fails."
        ) from error
    faults = [*map(_fault_of_variable, recorder.variables), *map(_fault_of_row, recorder.rows)]
    if any(variable.var_type != mip.CONTINUOUS for variable in recorder.variables[:2]):
        faults.append("a strain or stress that is a whole number. Leave their types as they are")
    handed_back = returned if isinstance(returned, list | tuple) else [returned]
    if inspect.isgenerator(returned) or any(isinstance(row, mip.LinExpr) and row.sense for row in handed_back):
        faults.append("its rows to be taken from what it returns. Add them with model.add_constr")
    if fault := next(filter(None, faults), None):
        raise InputError(f"the encoding {name_of(encode)} asks for {fault}.")
    block = _block(recorder.variables, recorder.rows, limits)
    return _with_sets(block, recorder.sets, name_of(encode)) if recorder.sets else block


def _with_sets(block: Block, sets: Sequence[OrderedSet], name: str) -> Block:
    members = [j for ordered in sets for j in ordered.columns]
    program = with_implied_limits(block.program, members)
    for j in members:
        if not program.high[j] - program.low[j] < LARGEST_ENTRY:
            raise InputError(
                f"the encoding {name} puts the variable {program.names[j]} in a special ordered set, but no limit on "
                "its size was found. Give it a finite lb and ub, so that the set can be checked."
            )
    return replace(block, program=replace(program, sets=tuple(sets)))


def _described(pieces: Sequence[Floats]) -> str:
    counts = [len(piece) for piece in pieces]
    hint = " (a piece with two corners has no width)" if 2 in counts else ""
    return f"pieces that have {counts} corners{hint}"


def _block(variables: Sequence[Variable], rows: Sequence[Constraint], limits: Sequence[tuple[float, float]]) -> Block:
    builder = NamedBuilder()
    # The only piece is always chosen, and its binary is not worth counting.
    fixed = {j: row.side / entry for row in rows if _fixes_one(row) for j, entry in row.terms.items()}
    for j, v in enumerate(variables):
        low, high = (max(v.lb, 0), min(v.ub, 1)) if v.var_type == "B" else (v.lb, v.ub)
        if j < 2:
            builder.variable(v.name, *limits[j])
        else:
            builder.variable(v.name or f"var{j - 1}", low, high, v.var_type != "C" and fixed.get(j) not in (0, 1))
    for j, (v, (low, high)) in enumerate(zip(variables, limits, strict=False)):
        if v.lb > low:
            builder.row([j], [1], low=v.lb, name=f"least_{v.name}")
        if v.ub < high:
            builder.row([j], [1], high=v.ub, name=f"most_{v.name}")
    for number, row in enumerate(rows, start=1):
        entries = np.array(list(row.terms.values()), dtype=float)
        # The solvers' tolerances are absolute, so a row of small numbers would hardly bind.
        size = min(float(abs(entries).max(initial=0)), 1.0) or 1.0
        entries, side = entries / size, row.side / size
        low, high = -np.inf if row.sense == "<" else side, np.inf if row.sense == ">" else side
        name = f"row{number}" if row.name.startswith("constr(") else row.name
        builder.row(list(row.terms), np.where(abs(entries) > DUST, entries, 0), low, high, name)
    return Block(builder.program([], []), builder.row_names)


def _fixes_one(row: Constraint) -> bool:
    return row.sense == "=" and len(row.terms) == 1 and all(row.terms.values())


def _fault_of_variable(v: Variable) -> str | None:
    which = f"the variable {v.name}" if v.name else "a variable"
    if not isinstance(v.name, str):
        return f"{which}, whose name is no text. The first argument of add_var is the name"
    if v.var_type not in ("B", "I", "C"):
        return f"{which} of the type {v.var_type!r}. Use mip.BINARY, mip.INTEGER or mip.CONTINUOUS"
    numbers = isinstance(v.lb, Real) and isinstance(v.ub, Real)
    if not (numbers and v.lb <= v.ub and v.lb < math.inf and v.ub > -math.inf):
        return f"{which} between {v.lb} and {v.ub}, where there is no number. Without lb, its lower limit is 0"
    return f"{which} to enter the objective, which is the quantity to be bounded. Leave out obj" if v.obj else None


def _fault_of_row(row: Constraint) -> str | None:
    for number in (*row.terms.values(), row.side):
        if not abs(number) < LARGEST_ENTRY:
            return f"a row with the number {number:g} in it. Every number must be finite, and below {LARGEST_ENTRY:g}"
    return None
