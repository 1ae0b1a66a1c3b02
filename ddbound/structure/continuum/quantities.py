"""Means over groups, and reactions, as functions of a state."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.checks import located, suggest
from ddbound.errors import InputError
from ddbound.structure.continuum.body import Body
from ddbound.structure.continuum.groups import Extent
from ddbound.structure.continuum.tensors import COMPONENTS, rows_to_strain, rows_to_stress
from ddbound.structure.model import Model
from ddbound.structure.model.checks import checked_quantities
from ddbound.structure.model.linear_quantity import LinearQuantity
from ddbound.structure.quantities.names import Quantities, asked_quantities

PATTERN = "Write group.NAME.uy, group.NAME.stress_xx or reaction.NAME.fy, for example, with * as NAME for all."
NAME = re.compile(r"(group|reaction)\.(.+)\.([^.]*)", re.DOTALL)
LENGTHS = ("equivalent_strain", "von_mises")


class Mean(NamedTuple):
    """A stress or a strain of a group, as a part of a quantity."""

    component: str
    extent: Extent
    factor: float = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class BodyQuantities(Quantities):
    """Each value also has `on_lengths` times the equivalent strains of all points, and then their von Mises stresses.

    `local` names those whose bounds widen as the mesh is refined. `limited` has the names that each limit applies to.
    """

    on_lengths: sparse.csr_array
    local: tuple[str, ...]
    limited: Mapping[str, list[str]]
    means: tuple[tuple[Mean, ...], ...]


class Term(NamedTuple):
    """`row` multiplies u, the stresses, the lengths, the factors of the load cases, and 1."""

    unit: str
    row: sparse.csr_array
    is_local: bool
    means: tuple[Mean, ...] = ()


def resolve_on_body(model: Model, body: Body) -> BodyQuantities:
    """The model's quantities, and those that its limits name."""
    names = _Names(model, body)
    terms: dict[str, Term] = {}
    sums = {quantity.name for quantity in model.quantities if isinstance(quantity, LinearQuantity)}
    limited: dict[str, list[str]] = {name: [] for name in model.limits}
    with located(model.source):
        for name, limit in model.limits.items():
            with located(f"limits.{name}"):
                for text in limit.quantity:
                    limited[name] += [text] if text in sums else list(names.expand(text))
        for quantity in checked_quantities(asked_quantities(model)):
            found = names.expand(quantity) if isinstance(quantity, str) else {quantity.name: names.combine(quantity)}
            for name, term in found.items():
                if (terms.setdefault(name, term).row != term.row).nnz:
                    raise InputError(f"two different quantities are named {name!r}. Rename one.")
        if not terms:
            raise InputError(f"no quantity to bound. Set quantities under [analysis], or use --quantity. {PATTERN}")
    rows = sparse.csr_array(sparse.vstack([term.row for term in terms.values()], format="csr"))
    part = {key: rows[:, columns] for key, columns in names.columns.items()}
    per_case = dict(zip(model.all_cases, part["cases"].toarray().T, strict=True))
    return BodyQuantities(
        names=tuple(terms),
        units=tuple(term.unit for term in terms.values()),
        on_displacements=part["u"],
        on_stresses=part["stresses"],
        constant=part["constant"].toarray().ravel(),
        per_load=sum((per_case[name] for name, case in model.all_cases.items() if case.scaled), np.zeros(len(terms))),
        per_case=per_case,
        on_lengths=part["lengths"],
        local=tuple(name for name, term in terms.items() if term.is_local),
        limited=limited,
        means=tuple(term.means for term in terms.values()),
    )


class _Names:
    def __init__(self, model: Model, body: Body) -> None:
        self.model, self.body, self.axes = model, body, "xyz"[: model.dimension]
        sizes = body.L.shape[1], body.L.shape[0], 2 * len(body.places), len(model.all_cases), 1
        starts = np.append(0, np.cumsum(sizes))
        self.columns = dict(
            zip(("u", "stresses", "lengths", "cases", "constant"), map(slice, starts, starts[1:]), strict=True)
        )
        tensors = [f"{field}_{name}" for field in ("stress", "strain") for name in COMPONENTS[: body.width]]
        self.of_groups = [*(f"u{axis}" for axis in self.axes), *tensors, *LENGTHS]

    def expand(self, text: str) -> dict[str, Term]:
        if (parts := NAME.fullmatch(text.strip())) is None:
            raise InputError(f"unknown quantity {text!r} of a mesh. {PATTERN}")
        (kind, name, component), mesh, where = parts.groups(), self.body.mesh, f"quantity {text!r}"
        groups = list(mesh.grid.groups) if name == "*" else [mesh.group_name(name, where)]
        offered = self.of_groups if kind == "group" else [f"f{axis}" for axis in self.axes]
        if component not in offered:
            raise InputError(f"{where}: unknown component {component!r}. {suggest(component, offered)}")
        if kind == "group":
            return {
                f"group.{one}.{component}": self._mean(self.body.groups.extent(one, where), component) for one in groups
            }
        if not (held := [one for one in groups if self._is_held(one, component[1])]):
            raise InputError(
                f"{where}: a reaction needs a group whose nodes are all held in u{component[1]}. "
                "Name one of those under [supports]."
            )
        return {f"reaction.{one}.{component}": self._reaction(one, component[1]) for one in held}

    def combine(self, quantity: LinearQuantity) -> Term:
        terms = [(factor, term) for text, factor in quantity.terms.items() for term in self.expand(text).values()]
        units = {term.unit for _, term in terms}
        shared = units.pop() if len(units) == 1 else ""
        row = sum((factor * term.row for factor, term in terms), self._row(constant=quantity.constant))
        means = tuple(mean._replace(factor=factor) for factor, term in terms for mean in term.means)
        unit = shared if quantity.unit is None else quantity.unit
        return Term(unit, row, any(term.is_local for _, term in terms), means)

    def _mean(self, extent: Extent, component: str) -> Term:
        body, units, whole = self.body, self.model.units, self.model.dimension
        if component[0] == "u":
            nodal = np.outer(extent.weights, np.eye(whole)[self.axes.index(component[1])])
            row = self._row(u=body.on_unknowns(nodal), constant=nodal.flat[body.held] @ body.prescribed)
            return Term(units.length, row, extent.dimension < whole - 1)
        if extent.dimension == whole:
            weights = body.point_volumes * np.isin(body.point_elements, extent.elements)
            weights /= weights.sum()
        else:
            weights = extent.weights @ body.to_nodes
        if component in LENGTHS:
            row = self._row(lengths=np.kron(np.eye(2)[LENGTHS.index(component)], weights))
        elif component.startswith("stress"):
            on_rows = np.kron(weights, rows_to_stress(body.width)[COMPONENTS.index(component[-2:])])
            row = self._row(stresses=on_rows @ body.acting_stresses)
        else:
            on_rows = np.kron(weights, rows_to_strain(body.width)[COMPONENTS.index(component[-2:])])
            row = self._row(u=on_rows @ body.L, constant=on_rows @ body.initial_strain)
        unit = "" if "strain" in component else units.stress
        return Term(unit, row, extent.dimension < whole, (Mean(component, extent),))

    def _dofs(self, group: str, axis: str) -> Floats:
        """1 for the displacements of the group along the axis, by node and direction."""
        nodal = np.zeros(self.body.mesh.grid.points.shape)
        nodal[self.body.mesh.group(group).nodes, self.axes.index(axis)] = 1
        return nodal

    def _is_held(self, group: str, axis: str) -> bool:
        return not self._dofs(group, axis).flat[self.body.free].any()

    def _reaction(self, group: str, axis: str) -> Term:
        body, nodal = self.body, self._dofs(group, axis)
        on_supports = [-(nodal * forces).sum() for forces in body.case_forces.values()]
        row = self._row(stresses=body.volumes * (body.L_held @ nodal.flat[body.held]), cases=np.array(on_supports))
        return Term(self.model.units.force, row, False)

    def _row(self, **parts: Floats | float) -> sparse.csr_array:
        row = np.zeros(self.columns["constant"].stop)
        for key, values in parts.items():
            row[self.columns[key]] = values
        return sparse.csr_array(row[None])
