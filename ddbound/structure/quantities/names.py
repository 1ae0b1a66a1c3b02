"""From the names of quantities to linear functions of the displacements, the stresses and the loads."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.checks import located, suggest
from ddbound.errors import InputError
from ddbound.structure.elements.springs import spring_point
from ddbound.structure.matrices import Structure
from ddbound.structure.model import Model
from ddbound.structure.model.axes import FORCE_ALONG, TRANSLATIONS
from ddbound.structure.model.checks import checked_quantities
from ddbound.structure.model.linear_quantity import LinearQuantity
from ddbound.structure.model.loads import Loading
from ddbound.structure.quantities.forms import Form, add_forms, force_unit, matrix_row, motion_form
from ddbound.structure.quantities.member_response import MemberResponse
from ddbound.structure.sparse_rows import sparse_rows

PATTERN = "Write node.ID.uy, member.ID.stress or reaction.ID.fy, for example, with * as ID for all."
# An id may hold dots, and so may the place that ends a component.
NAME = re.compile(r"(node|member|reaction)\.(.+?)\.(\w+@\d*\.\d+(?:e-\d+)?\+?|[^.]*)", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Quantities:
    """value = on_displacements @ u + on_stresses @ stress + constant + per_load * load_factor, a row for each name.

    `per_load` goes with `Structure.f`: it is the sum of `per_case` over the scaled load cases. In second order,
    a strain and a reaction have further terms: `on_stretches` and `on_supports`, as in `Form`.
    """

    names: tuple[str, ...]
    units: tuple[str, ...]
    on_displacements: sparse.csr_array
    on_stresses: sparse.csr_array
    constant: Floats
    per_load: Floats
    per_case: Mapping[str, Floats] = field(default_factory=dict)
    on_stretches: sparse.csr_array | None = None
    on_supports: sparse.csr_array | None = None

    def values(self, u: ArrayLike, stress: ArrayLike, load_factor: float) -> Floats:
        return self.on_displacements @ u + self.on_stresses @ stress + self.constant + self.per_load * load_factor

    def under(self, loading: Loading) -> Quantities:
        """The quantities with the whole load of one of `Model.loadings` in their `constant`."""
        constant = sum((factor * self.per_case[case] for case, factor in loading.factors.items()), self.constant)
        return replace(self, constant=constant, per_load=np.zeros(len(constant)), per_case={})


def split_quantity(quantity: str) -> tuple[str, str, str] | None:
    """The kind, id and component of a name, unless it is a name of the user's own.

    >>> split_quantity("member.a.1.moment@0.25"), split_quantity("drift")
    (('member', 'a.1', 'moment@0.25'), None)
    """
    parts = NAME.fullmatch(quantity)
    return None if parts is None else (parts[1], parts[2], parts[3])


def resolve_quantities(model: Model, structure: Structure, quantities: Sequence[str | LinearQuantity]) -> Quantities:
    """Expand `*` to every id that has the component. A quantity asked for twice appears once."""
    forms: dict[str, Form] = {}
    names = _Names(model, structure)
    with located(model.source):
        for quantity in checked_quantities(quantities):
            found = names.expand(quantity) if isinstance(quantity, str) else {quantity.name: names.combine(quantity)}
            for name, form in found.items():
                if forms.setdefault(name, form) != form:
                    raise InputError(f"two different quantities are named {name!r}. Rename one.")
        if not forms:
            raise InputError(f"no quantity to bound. Set quantities under [analysis], or use --quantity. {PATTERN}")
    rows = list(forms.values())
    per_case = {case: np.array([row.per_case.get(case, 0.0) for row in rows]) for case in model.all_cases}
    return Quantities(
        names=tuple(forms),
        units=tuple(row.unit for row in rows),
        on_displacements=sparse_rows([row.on_displacements for row in rows], range(len(structure.dofs))),
        on_stresses=sparse_rows([row.on_stresses for row in rows], range(len(structure.points))),
        constant=np.array([row.constant for row in rows], dtype=float),
        per_load=sum((per_case[name] for name, case in model.all_cases.items() if case.scaled), np.zeros(len(rows))),
        per_case=per_case,
        on_stretches=sparse_rows([row.on_stretches for row in rows], range(len(structure.points))),
        on_supports=sparse_rows([row.on_supports for row in rows], range(len(structure.fixed_dofs))),
    )


def limited_quantities(model: Model, structure: Structure) -> dict[str, list[str]]:
    """The name of every quantity that each limit applies to."""
    sums = {quantity.name for quantity in model.quantities if isinstance(quantity, LinearQuantity)}
    limited: dict[str, list[str]] = {name: [] for name in model.limits}
    names = _Names(model, structure)
    for name, limit in model.limits.items():
        with located(model.source), located(f"limits.{name}"):
            for text in limit.quantity:
                limited[name] += [text] if text in sums else list(names.expand(text))
    return limited


def asked_quantities(model: Model) -> list[str | LinearQuantity]:
    """The model's quantities, and then those that only its limits name."""
    sums = {quantity.name for quantity in model.quantities if isinstance(quantity, LinearQuantity)}
    return [
        *model.quantities,
        *(text for limit in model.limits.values() for text in limit.quantity if text not in sums),
    ]


class _Names:
    """Turns names into forms. It keeps the fibre beams that it has met, which take a while to set up."""

    def __init__(self, model: Model, structure: Structure) -> None:
        self.model, self.structure = model, structure
        self._fibre_beams: dict[str, MemberResponse] = {}

    def expand(self, text: str) -> dict[str, Form]:
        parts = split_quantity(text.strip())
        if parts is None:
            raise InputError(f"unknown quantity {text!r}. {PATTERN}")
        kind, name, component = parts
        noun, ids = ("member", self.model.members) if kind == "member" else ("node", self.model.nodes)
        with located(f"quantity {text!r}"):
            if name != "*" and name not in ids:
                raise InputError(f"unknown {noun} {name!r}. {suggest(name, ids)}")
            chosen = list(ids) if name == "*" else [name]
            found = {f"{kind}.{one}.{end}": form for one in chosen for end, form in self._forms(kind, one, component)}
            if not found:
                offered = list(dict.fromkeys(each for one in chosen for each in self._offered(kind, one)))
                subject = f"no {noun} has" if name == "*" else f"{noun} {name} has no"
                raise InputError(f"{subject} {component!r}. {_remedy(kind, name, component, offered)}")
        return found

    def combine(self, quantity: LinearQuantity) -> Form:
        terms = [(factor, form) for term, factor in quantity.terms.items() for form in self.expand(term).values()]
        units = {form.unit for _, form in terms}
        shared = units.pop() if len(units) == 1 else ""
        return add_forms(shared if quantity.unit is None else quantity.unit, terms, quantity.constant)

    def _forms(self, kind: str, name: str, component: str) -> Iterable[tuple[str, Form]]:
        if kind == "member":
            return self._member(name).forms(component)
        return [(part, form) for part, form in self._at_node(kind, name).items() if part == component]

    def _offered(self, kind: str, name: str) -> list[str]:
        return self._member(name).offered() if kind == "member" else list(self._at_node(kind, name))

    def _at_node(self, kind: str, node: str) -> dict[str, Form]:
        return (_node_forms if kind == "node" else _reaction_forms)(self.model, self.structure, node)

    def _member(self, name: str) -> MemberResponse:
        response = self._fibre_beams.get(name) or MemberResponse(self.model, self.structure, name)
        if response.element.has_mesh:
            self._fibre_beams[name] = response
        return response


def _remedy(kind: str, name: str, component: str, offered: Sequence[str]) -> str:
    choices = f"Choose from: {', '.join(offered)}." if offered else "Choose a supported node."
    if kind == "node" and component in FORCE_ALONG.values():
        return f"For a support's reaction write reaction.{name}.{component}."
    if kind == "node" and component.startswith("r") and "rz" not in offered:
        return f"A node rotates only where a beam is joined to it without a hinge. {choices}"
    if kind == "reaction":
        return f"There is a reaction only where a support or a spring holds the node. {choices}"
    if kind == "member" and "moment" in " ".join(offered):
        return f"{choices} A place along a beam is _start, _mid, _end, a share such as @0.25, or @* for all."
    return choices


def _node_forms(model: Model, structure: Structure, node: str) -> dict[str, Form]:
    return {
        part: motion_form(structure, {(node, part): 1.0}, model.units.length if part in TRANSLATIONS[3] else "rad")
        for part in FORCE_ALONG
        if (node, part) in structure.dof_index or (node, part) in structure.fixed_index
    }


def _reaction_forms(model: Model, structure: Structure, node: str) -> dict[str, Form]:
    forms = {}
    for part, force in FORCE_ALONG.items():
        unit = force_unit(model.units, moment=part not in TRANSLATIONS[3])
        if (index := structure.fixed_index.get((node, part))) is not None:
            balanced = {case: -loads[len(structure.dofs) + index] for case, loads in structure.case_loads.items()}
            on_stresses = matrix_row(structure.N_fixed, index)
            forms[force] = Form(unit, on_stresses=on_stresses, per_case=balanced, on_supports={index: 1.0})
        elif part in model.springs.get(node, ()):
            point = structure.point_index[spring_point(node, part)]
            forms[force] = Form(unit, on_stresses={point: -structure.N[structure.dof_index[node, part], point]})
    return forms
