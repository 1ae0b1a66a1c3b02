"""A mixed-integer linear program and a solver's answer, in a form that no solver owns."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from collections.abc import Iterator


class OrderedSet(NamedTuple):
    """A special ordered set: at most `kind` of these variables are not zero, and those are neighbours."""

    kind: int
    columns: tuple[int, ...]

    def smallest(self, x: Floats) -> Ints:
        """The members that are to be zero, if those that are largest in x are not."""
        first = int(np.convolve(abs(x[list(self.columns)]), np.ones(self.kind), "valid").argmax())
        return np.delete(self.columns, slice(first, first + self.kind))


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise objective · x over row_low <= A x <= row_high and low <= x <= high, with some x integer.

    A is in compressed rows. The quantity that the program stands for is offset + scale × the objective.
    """

    objective: Floats
    starts: Ints
    columns: Ints
    entries: Floats
    row_low: Floats
    row_high: Floats
    low: Floats
    high: Floats
    integer: Bools
    names: tuple[str, ...]
    scale: float = 1.0
    offset: float = 0.0
    sets: tuple[OrderedSet, ...] = ()

    @staticmethod
    def linear(objective: Floats, matrix: Any, rows: tuple[Floats, Floats], limits: tuple[Floats, Floats]) -> Program:
        """A linear program from a sparse matrix, the limits of its rows and those of its variables."""
        matrix, count = matrix.tocsr(), len(objective)
        names = tuple(f"x{j + 1}" for j in range(count))
        return Program(
            objective, matrix.indptr, matrix.indices, matrix.data, *rows, *limits, np.zeros(count, bool), names
        )

    @property
    def discrete(self) -> bool:
        return bool(self.sets) or bool(self.integer.any())

    @property
    def matrix(self) -> Any:
        from scipy import sparse  # CBC's process starts sooner without it

        # Before SciPy 1.15, milp refuses indices of 64 bits.
        indices = self.columns.astype(np.int32), self.starts.astype(np.int32)
        return sparse.csr_array((self.entries, *indices), (len(self.row_low), len(self.low)))

    def rows(self) -> Iterator[tuple[list[int], list[float], str, float]]:
        """Each constraint as columns, coefficients, one of = < >, and the right-hand side."""
        for row, (low, high) in enumerate(zip(self.row_low.tolist(), self.row_high.tolist(), strict=True)):
            part = slice(self.starts[row], self.starts[row + 1])
            for sense, side in [("=", low)] if low == high else [(">", low), ("<", high)]:
                if abs(side) < np.inf:
                    yield self.columns[part].tolist(), self.entries[part].tolist(), sense, side

    def with_integers_at(self, x: Floats) -> Program:
        """The linear program that is left when the integers, and the zeros of the sets, are fixed as in x."""
        low, high = (np.where(self.integer, np.round(x), side) for side in (self.low, self.high))
        for zeros in (ordered.smallest(x) for ordered in self.sets):
            low[zeros], high[zeros] = np.maximum(low[zeros], 0), np.minimum(high[zeros], 0)
        return replace(self.relaxed(), low=low, high=high)

    def relaxed(self) -> Program:
        return replace(self, integer=np.zeros_like(self.integer), sets=())

    def with_sets_as_binaries(self) -> Program:
        """The same program for a solver that takes no ordered sets. Their members must have finite limits.

        One new binary for each run of neighbours says that only these may differ from zero. The binaries come last.
        """
        if not self.sets:
            return self
        builder = Builder()
        for variable in zip(self.names, self.low, self.high, self.integer, strict=True):
            builder.variable(*variable)
        for row, (start, end) in enumerate(pairwise(self.starts)):
            builder.row(self.columns[start:end], self.entries[start:end], self.row_low[row], self.row_high[row])
        for number, (kind, members) in enumerate(self.sets):
            runs = [builder.variable(f"set{number}_{j}", 0, 1, True) for j in range(len(members) - kind + 1)]
            builder.row(runs, np.ones(len(runs)), 1, 1)
            for place, j in enumerate(members):
                own = runs[max(place - kind + 1, 0) : place + 1]
                if self.high[j] > 0:
                    builder.row([j, *own], [1] + [-self.high[j]] * len(own), high=0)
                if self.low[j] < 0:
                    builder.row([j, *own], [1] + [-self.low[j]] * len(own), low=0)
        return replace(builder.program(np.arange(len(self.low)), self.objective), scale=self.scale, offset=self.offset)


@dataclass(frozen=True, eq=False)
class Answer:
    """What a solver claims. `bound` is on the program's own objective, and counts only with the status "optimal".

    `cause` says why the solver failed.
    """

    status: Literal["optimal", "stopped", "infeasible", "failed"]
    x: Floats | None = None
    bound: float = np.inf
    nodes: int | None = None
    cause: str = ""


class Builder:
    """Collects variables, rows and ordered sets."""

    def __init__(self) -> None:
        self._variables: list[tuple[str, float, float, bool]] = []
        self._rows: list[tuple[Ints, Floats, float, float]] = []
        self.sets: list[OrderedSet] = []

    def variable(self, name: str, low: float = -np.inf, high: float = np.inf, integer: bool = False) -> int:
        self._variables.append((name, low, high, integer))
        return len(self._variables) - 1

    def row(self, columns: ArrayLike, entries: ArrayLike, low: float = -np.inf, high: float = np.inf) -> None:
        values = np.asarray(entries, dtype=float)
        self._rows.append((np.asarray(columns, dtype=np.intp)[values != 0], values[values != 0], low, high))

    def program(self, columns: ArrayLike, entries: ArrayLike, scale: float = 1.0, offset: float = 0.0) -> Program:
        """The program that maximises offset + Σ entries × columns, which the solver sees divided by `scale`."""
        names, low, high, integer = zip(*self._variables, strict=True)
        objective = np.zeros(len(names))
        objective[np.asarray(columns, dtype=np.intp)] = np.asarray(entries) / scale
        return Program(
            objective,
            np.cumsum([0] + [len(row[0]) for row in self._rows]),
            np.concatenate([np.zeros(0, np.intp), *(row[0] for row in self._rows)]),
            np.concatenate([np.zeros(0), *(row[1] for row in self._rows)]),
            np.array([row[2] for row in self._rows], dtype=float),
            np.array([row[3] for row in self._rows], dtype=float),
            np.array(low, dtype=float),
            np.array(high, dtype=float),
            np.array(integer),
            names,
            scale,
            offset,
            tuple(self.sets),
        )
