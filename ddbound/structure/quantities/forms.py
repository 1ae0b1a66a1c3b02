"""One response as a linear function of the displacements, the stresses and the load cases."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from scipy import sparse

from ddbound.structure.matrices import Structure
from ddbound.structure.model.axes import Row
from ddbound.units import Units


@dataclass(frozen=True)
class Form:
    """`per_case` holds what each load case adds directly, for a factor of 1.

    Two more terms count in second order only. `on_stretches` multiplies the strain that the slopes add at each point,
    and `on_supports` the force that the axial forces of turned members put on each held degree of freedom.
    """

    unit: str
    on_displacements: dict[int, float] = field(default_factory=dict)
    on_stresses: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0
    per_case: dict[str, float] = field(default_factory=dict)
    on_stretches: dict[int, float] = field(default_factory=dict)
    on_supports: dict[int, float] = field(default_factory=dict)


def add_forms(unit: str, terms: Iterable[tuple[float, Form]], constant: float = 0.0) -> Form:
    """The sum of factor times form."""
    totals: list[dict[Any, float]] = [defaultdict(float) for _ in range(5)]
    for factor, form in terms:
        parts: list[dict[Any, float]] = [form.on_displacements, form.on_stresses, form.per_case]
        parts += [form.on_stretches, form.on_supports]
        for total, part in zip(totals, parts, strict=True):
            for key, value in part.items():
                total[key] += factor * value
        constant += factor * form.constant
    return Form(unit, totals[0], totals[1], constant, *totals[2:])


def motion_form(structure: Structure, row: Row, unit: str) -> Form:
    """A function of the degrees of freedom. The held ones make its constant."""
    free, fixed = structure.dof_index, structure.fixed_index
    held = sum(share * structure.prescribed[fixed[dof]] for dof, share in row.items() if dof in fixed)
    return Form(unit, {free[dof]: share for dof, share in row.items() if dof in free}, constant=held)


def matrix_row(matrix: sparse.csr_array, index: int) -> dict[int, float]:
    span = slice(matrix.indptr[index], matrix.indptr[index + 1])
    return dict(zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True))


def force_unit(units: Units, moment: bool) -> str:
    return f"{units.force}·{units.length}" if moment else units.force
