"""Named responses as linear functions of the displacements, the stresses and the load factor."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.checks import located, suggest
from ddbound.errors import InputError
from ddbound.structure.assembly import Structure, sparse_rows
from ddbound.structure.axes import FORCE_ALONG, TRANSLATIONS
from ddbound.structure.elements import member_modes, section_forces
from ddbound.structure.linear_quantity import LinearQuantity
from ddbound.structure.model import Model, checked_quantities

PATTERN = "Write node.ID.uy, member.ID.stress or reaction.ID.fy, for example, with * as ID for all."


@dataclass(frozen=True, eq=False)
class Quantities:
    """value = on_displacements @ u + on_stresses @ stress + constant + per_load * load_factor, a row for each name."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    on_displacements: sparse.csr_array
    on_stresses: sparse.csr_array
    constant: Floats
    per_load: Floats

    def values(self, u: ArrayLike, stress: ArrayLike, load_factor: float) -> Floats:
        return self.on_displacements @ u + self.on_stresses @ stress + self.constant + self.per_load * load_factor


@dataclass(frozen=True)
class _Form:
    unit: str
    on_displacements: dict[int, float] = field(default_factory=dict)
    on_stresses: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0
    per_load: float = 0.0


def resolve_quantities(model: Model, structure: Structure, quantities: Sequence[str | LinearQuantity]) -> Quantities:
    """Expand `*` to every id that has the component. A quantity asked for twice appears once."""
    forms: dict[str, _Form] = {}
    with located(model.source):
        for quantity in checked_quantities(quantities):
            if isinstance(quantity, str):
                found = dict(_expand(model, structure, quantity))
            else:
                found = {quantity.name: _combine(model, structure, quantity)}
            for name, form in found.items():
                if forms.setdefault(name, form) != form:
                    raise InputError(f"two different quantities are named {name!r}. Rename one.")
        if not forms:
            raise InputError(f"no quantity to bound. Set quantities under [analysis], or use --quantity. {PATTERN}")
    rows = list(forms.values())
    return Quantities(
        names=tuple(forms),
        units=tuple(row.unit for row in rows),
        on_displacements=sparse_rows([row.on_displacements for row in rows], range(len(structure.dofs))),
        on_stresses=sparse_rows([row.on_stresses for row in rows], range(len(structure.points))),
        constant=np.array([row.constant for row in rows]),
        per_load=np.array([row.per_load for row in rows]),
    )


def _expand(model: Model, structure: Structure, text: str) -> Iterator[tuple[str, _Form]]:
    kind, _, rest = text.strip().partition(".")
    name, _, component = rest.rpartition(".")  # what lies between the first and the last dot is the id
    if not name or kind not in _KINDS:
        raise InputError(f"unknown quantity {text!r}. {PATTERN}")
    noun, ids = ("member", model.members) if kind == "member" else ("node", model.nodes)
    if name != "*" and name not in ids:
        raise InputError(f"quantity {text!r}: unknown {noun} {name!r}. {suggest(name, ids)}")
    offered: dict[str, None] = {}
    for each in ids if name == "*" else [name]:
        forms = _KINDS[kind](model, structure, each)
        offered |= dict.fromkeys(forms)
        if component in forms:
            yield f"{kind}.{each}.{component}", forms[component]
    if component not in offered:
        subject = f"no {noun} has" if name == "*" else f"{noun} {name} has no"
        raise InputError(f"quantity {text!r}: {subject} {component!r}. {_remedy(kind, name, component, list(offered))}")


def _remedy(kind: str, name: str, component: str, offered: Sequence[str]) -> str:
    choices = f"Choose from: {', '.join(offered)}." if offered else "Choose a supported node."
    if kind == "node" and component in FORCE_ALONG.values():
        return f"For a support's reaction write reaction.{name}.{component}."
    if kind == "node" and component.startswith("r") and "rz" not in offered:
        return f"A node rotates only where a beam is joined to it without a hinge. {choices}"
    if kind == "reaction":
        return f"There is a reaction only where a support holds the node. {choices}"
    return choices


def _combine(model: Model, structure: Structure, quantity: LinearQuantity) -> _Form:
    on_displacements: dict[int, float] = defaultdict(float)
    on_stresses: dict[int, float] = defaultdict(float)
    constant, per_load, units = quantity.constant, 0.0, set()
    for term, factor in quantity.terms.items():
        for _, form in _expand(model, structure, term):
            for total, part in ((on_displacements, form.on_displacements), (on_stresses, form.on_stresses)):
                for index, value in part.items():
                    total[index] += factor * value
            constant += factor * form.constant
            per_load += factor * form.per_load
            units.add(form.unit)
    shared = units.pop() if len(units) == 1 else ""
    return _Form(shared if quantity.unit is None else quantity.unit, on_displacements, on_stresses, constant, per_load)


def _node_forms(model: Model, structure: Structure, node: str) -> dict[str, _Form]:
    forms = {}
    for part in FORCE_ALONG:
        unit = model.units.length if part in TRANSLATIONS[3] else "rad"
        if (node, part) in structure.dof_index:
            forms[part] = _Form(unit, on_displacements={structure.dof_index[node, part]: 1.0})
        elif (node, part) in structure.fixed_index:
            forms[part] = _Form(unit, constant=structure.prescribed[structure.fixed_index[node, part]])
    return forms


def _reaction_forms(model: Model, structure: Structure, node: str) -> dict[str, _Form]:
    forms = {}
    for part, force in FORCE_ALONG.items():
        if (index := structure.fixed_index.get((node, part))) is not None:
            unit = _force_unit(model, moment=part not in TRANSLATIONS[3])
            forms[force] = _Form(unit, on_stresses=_row(structure.N_fixed, index), per_load=-structure.f_fixed[index])
    return forms


def _member_forms(model: Model, structure: Structure, name: str) -> dict[str, _Form]:
    modes = {structure.point_index[name, mode.name]: mode for mode in member_modes(model, name)}
    forms = {}
    scale = model.units.force_per_stress_area
    for force in section_forces(model.members[name], model.dimension):
        row = {point: scale * mode.forces[force] for point, mode in modes.items() if force in mode.forces}
        forms[force] = _Form(_force_unit(model, moment=force.startswith(("moment", "torque"))), on_stresses=row)
    for point, mode in modes.items():
        suffix = "" if mode.name == "axial" else f"_{mode.name}"
        forms[f"stress{suffix}"] = _Form(model.units.stress, on_stresses={point: 1.0})
        forms[f"strain{suffix}"] = _Form("", _row(structure.L, point), constant=structure.initial_strain[point])
    return forms


def _force_unit(model: Model, moment: bool) -> str:
    return f"{model.units.force}·{model.units.length}" if moment else model.units.force


def _row(matrix: sparse.csr_array, index: int) -> dict[int, float]:
    span = slice(matrix.indptr[index], matrix.indptr[index + 1])
    return dict(zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True))


_KINDS: dict[str, Callable[[Model, Structure, str], dict[str, _Form]]] = {
    "node": _node_forms,
    "member": _member_forms,
    "reaction": _reaction_forms,
}
