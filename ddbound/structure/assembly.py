"""From a model to the matrices of ε = L u + ε₀ and N σ = λ f."""

from __future__ import annotations

import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.checks import located
from ddbound.errors import InputError
from ddbound.structure.elements.bars import Bars
from ddbound.structure.elements.fibre_beam import FibreElement
from ddbound.structure.elements.modes import Mode, ModeElement
from ddbound.structure.elements.span import COLUMN, Span, spans_by_case
from ddbound.structure.mechanism import refuse_mechanism
from ddbound.structure.model import Model
from ddbound.structure.model.axes import FORCE_ALONG, MOTION_UNDER, NODE_ROTATIONS, TRANSLATIONS, Dof, Row
from ddbound.structure.model.loads import MAIN, Loading

SPRING = "*"  # stands for the material of a spring; no material can have this name
SPRING_MODULUS = 2e5  # MPa. Any would do; that of steel keeps a spring's stress of the size of the members'
NO_MOMENT = 1e-9  # the share of a moment that rounding leaves about an axis that it does not act about

Element = ModeElement | FibreElement


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """The matrices of ``strain = L @ u + initial_strain`` and ``N @ stress = load_factor * f``.

    Attributes
    ----------
    L, N : sparse arrays
        ``N = L.T @ diag(volumes)``. Each row of `L` is a material point, and each column one of `dofs`.
    volumes : array
        The volume of each material point, scaled so that volume × stress is a force times a length.
    f : array
        The sum of the scaled load cases. With fixed cases or combinations, `under` gives the whole load.
    initial_strain : array
        It includes what the prescribed displacements cause.
    point_materials : tuple of str
        The material of each point. That of a spring is ``"*"``: it is linear, with `spring_modulus`.
    points : tuple of (str, str)
        The member and the mode or fibre of each point; for a spring, the node and the direction.
    dofs, fixed_dofs : tuple of (str, str)
        The node and the component of each free and each held degree of freedom. Those of hinges and those within
        fibre beams follow the nodes' own.
    prescribed : array
        The values of `fixed_dofs`.
    N_fixed, f_fixed : arrays
        The reactions are ``N_fixed @ stress - load_factor * f_fixed``.
    case_loads : dict of str to array
        The load of each case on `dofs`, followed by that on `fixed_dofs`.
    """

    L: sparse.csr_array
    N: sparse.csr_array
    volumes: Floats
    f: Floats
    initial_strain: Floats
    point_materials: tuple[str, ...]
    points: tuple[tuple[str, str], ...]
    dofs: tuple[Dof, ...]
    fixed_dofs: tuple[Dof, ...]
    prescribed: Floats
    N_fixed: sparse.csr_array
    f_fixed: Floats
    nodes: tuple[str, ...]
    dimension: int
    case_loads: Mapping[str, Floats] = field(default_factory=dict)
    spring_modulus: float = SPRING_MODULUS

    @cached_property
    def dof_index(self) -> dict[Dof, int]:
        return {dof: index for index, dof in enumerate(self.dofs)}

    @cached_property
    def fixed_index(self) -> dict[Dof, int]:
        return {dof: index for index, dof in enumerate(self.fixed_dofs)}

    @cached_property
    def point_index(self) -> dict[tuple[str, str], int]:
        return {point: index for index, point in enumerate(self.points)}

    def under(self, loading: Loading) -> Structure:
        """The structure with the whole load of one of `Model.loadings` as its `f`, to be solved at load factor 1."""
        nothing = np.zeros(len(self.dofs) + len(self.fixed_dofs))
        total = sum((factor * self.case_loads[case] for case, factor in loading.factors.items()), nothing)
        return replace(self, f=total[: len(self.dofs)], f_fixed=total[len(self.dofs) :])

    def nodal_displacements(self, u: ArrayLike) -> dict[str, Floats]:
        """The translation of every node, supported ones included."""
        values = dict(zip(self.dofs + self.fixed_dofs, np.concatenate([u, self.prescribed]), strict=True))
        return {node: np.array([values[node, part] for part in TRANSLATIONS[self.dimension]]) for node in self.nodes}

    def __repr__(self) -> str:
        return f"<Structure: {len(self.points)} material points, {len(self.dofs)} degrees of freedom>"


def assemble(model: Model) -> Structure:
    """Build the sparse matrices of a model.

    Parameters
    ----------
    model : Model
        Its materials are not read. A fibre beam that sets no `stations` or `layers` gets 9 and 8; for the ones
        that `analyze` chose, use ``result.structure``.

    Returns
    -------
    Structure
        With `L`, `N`, `volumes`, `f` and `initial_strain`, and the names of their rows and columns.

    Raises
    ------
    InputError
        If the structure is a mechanism. The message names a node and a direction that can move.

    Examples
    --------
    >>> from ddbound import example_model
    >>> structure = assemble(example_model("truss"))
    >>> structure.L.shape, structure.points[0], structure.dofs[0]
    ((29, 20), ('1', 'axial'), ('2', 'ux'))
    """
    spring_modulus = SPRING_MODULUS / model.units.size("stress")
    springs = _springs(model, spring_modulus)
    bars = Bars(model)
    with located(model.source):
        simple = [ModeElement(model, name) for name, member in model.members.items() if member.is_beam]
        modes = [mode for element in simple for mode in element.modes]
        held = {(node, part): value for node, parts in model.supports.items() for part, value in parts.items()}
        joints = _degrees_of_freedom(model, modes)
        _refuse_idle_rotations(set(joints), {"supports": model.supports, "springs": model.springs})
        free = tuple(dof for dof in joints if dof not in held)
        fixed = tuple(dof for dof in joints if dof in held)
        strains = _strains(bars, simple, springs, free + fixed)
        refuse_mechanism(model, strains, free, fixed)

        beams: list[Element] = [FibreElement(model, one.name) if one.member.section else one for one in simple]
        if any(beam.member.section for beam in beams):
            free += tuple(dict.fromkeys(_others((row for beam in beams for row in beam.deformations), set(joints))))
            strains = _strains(bars, beams, springs, free + fixed)
        case_loads = _case_loads(model, beams, free + fixed)

    # So far the bars come first, then the beams and the springs. The points follow the order of the members.
    points = [(name, "axial") for name in bars.names] + [(beam.name, one) for beam in beams for one in beam.points]
    rank = {name: index for index, name in enumerate(model.members)}
    order = np.argsort([rank[member] for member, _ in points] + [len(rank)] * len(springs), kind="stable").tolist()
    points += springs
    materials = [*bars.materials, *(name for beam in beams for name in beam.materials), *[SPRING] * len(springs)]
    volumes = np.concatenate(
        [bars.volumes, *(beam.volumes for beam in beams), [one.volume for one in springs.values()]]
    )
    volumes = volumes[order] * model.units.force_per_stress_area
    initial = np.concatenate([bars.initial_strains, *(beam.initial_strains for beam in beams), [0.0] * len(springs)])
    strains = strains[order]
    on_free, on_fixed = strains[:, : len(free)], strains[:, len(free) :]
    prescribed = np.array([held[dof] for dof in fixed], dtype=float)
    scaled = sum(
        (case_loads[name] for name, case in model.all_cases.items() if case.scaled), np.zeros(strains.shape[1])
    )
    return Structure(
        L=on_free,
        N=sparse.csr_array(on_free.T @ sparse.diags_array(volumes)),
        volumes=volumes,
        f=scaled[: len(free)],
        initial_strain=initial[order] + on_fixed @ prescribed,
        point_materials=tuple(materials[point] for point in order),
        points=tuple(points[point] for point in order),
        dofs=free,
        fixed_dofs=fixed,
        prescribed=prescribed,
        N_fixed=sparse.csr_array(on_fixed.T @ sparse.diags_array(volumes)),
        f_fixed=scaled[len(free) :],
        nodes=tuple(model.nodes),
        dimension=model.dimension,
        case_loads=case_loads,
        spring_modulus=spring_modulus,
    )


def element_of(model: Model, member: str) -> Element:
    return (FibreElement if model.members[member].section else ModeElement)(model, member)


def draws(model: Model, structure: Structure) -> Counter[str]:
    """How many independent samples of each material the structure takes.

    A bar is one, and so is each mode of a beam given by its inertia. A fibre beam is cut from one piece of each
    of its materials, so it takes one of each however finely it is divided. A spring takes none.
    """
    pieces = {
        (member, None if model.members[member].section else point, material): material
        for (member, point), material in zip(structure.points, structure.point_materials, strict=True)
        if material != SPRING
    }
    return Counter(pieces.values())


def spring_point(node: str, part: str) -> tuple[str, str]:
    return node, f"spring in {part}"


def sparse_rows(rows: Sequence[Mapping[Any, float]], column: Mapping[Any, int] | range) -> sparse.csr_array:
    """The matrix with these rows; `column` numbers their keys."""
    values = np.array([value for row in rows for value in row.values()], dtype=float)
    columns = np.array([column[key] for row in rows for key in row], dtype=np.int32)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    matrix = sparse.csr_array((values, columns, starts), shape=(len(rows), len(column)))
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix


def _others(rows: Iterable[Row], known: set[Dof]) -> Iterable[Dof]:
    return (dof for row in rows for dof in row if dof not in known)


def _strains(
    bars: Bars, beams: Sequence[Element], springs: Mapping[Any, Mode], dofs: Sequence[Dof]
) -> sparse.csr_array:
    """A row for each point of the bars, then of the beams, then of the springs."""
    column = {dof: index for index, dof in enumerate(dofs)}
    of_beams = sparse_rows([row for beam in beams for row in beam.deformations], column)
    if any(beam.strains is not None for beam in beams):
        blocks = [sparse.eye_array(len(beam.points)) if beam.strains is None else beam.strains for beam in beams]
        of_beams = sparse.block_diag(blocks, format="csr") @ of_beams
    of_springs = sparse_rows([spring.strain for spring in springs.values()], column)
    strains = sparse.csr_array(sparse.vstack([bars.strains(column), of_beams, of_springs], format="csr"))
    strains.eliminate_zeros()
    strains.sort_indices()
    return strains


def _springs(model: Model, modulus: float) -> dict[tuple[str, str], Mode]:
    """A spring's strain is its rotation, or its shift over the length of a typical member."""
    typical = statistics.median(map(model.length, model.members)) if model.springs else 1.0
    springs = {}
    for node, stiffnesses in model.springs.items():
        for part, stiffness in stiffnesses.items():
            gauge = typical if part in TRANSLATIONS[3] else 1.0
            volume = stiffness * gauge**2 / (modulus * model.units.force_per_stress_area)
            springs[spring_point(node, part)] = Mode("spring", SPRING, volume, {(node, part): 1 / gauge}, {})
    return springs


def _degrees_of_freedom(model: Model, modes: Sequence[Mode]) -> list[Dof]:
    """Node by node, with rotations only where a beam follows them; then those of the hinges."""
    translations, rotations = TRANSLATIONS[model.dimension], NODE_ROTATIONS[model.dimension]
    used = dict.fromkeys(dof for mode in modes if mode.name != "axial" for dof in mode.strain)
    nodal = [
        (node, part)
        for node in model.nodes
        for part in (translations + rotations if (node, "rz") in used else translations)
    ]
    return nodal + [dof for dof in used if dof[1] not in FORCE_ALONG]


def _case_loads(model: Model, beams: Sequence[Element], dofs: Sequence[Dof]) -> dict[str, Floats]:
    present = set(dofs)
    prefixes = {name: f"cases.{name}." if name in model.cases else "" for name in (MAIN, *model.cases)}
    totals: dict[str, Row] = {name: defaultdict(float) for name in model.all_cases}
    for name, case in model.all_cases.items():
        _refuse_idle_rotations(present, {f"{prefixes[name]}loads": case.loads})
        for node, load in case.loads.items():
            totals[name] |= {(node, MOTION_UNDER[key]): value for key, value in load.items()}
    elements = {beam.name: beam for beam in beams}
    cases = model.all_cases.values()
    for member in model.members if any(case.member_loads or case.self_weight for case in cases) else ():
        for name, span in spans_by_case(model, member).items():
            with located(f"{prefixes[name]}member_loads.{member}"):
                _add_span(totals[name], elements.get(member) or ModeElement(model, member), span, present)
    return {name: np.array([total.get(dof, 0.0) for dof in dofs]) for name, total in totals.items()}


def _add_span(total: Row, element: Element, span: Span, present: set[Dof]) -> None:
    """The span's own reactions go to the nodes, and its section forces do work on the member's deformations."""
    member, moments = element.member, span.local_points[1][:, 3:]
    rounding = NO_MOMENT * abs(span.point_loads[:, 3:]).max(initial=0.0)
    if not member.is_beam and moments.any():
        raise InputError("a bar cannot take a moment. Make the member a beam, or remove the moment.")
    spins = not member.twists and span.twist_held_at is None
    if spins and (abs(span.local_points[1][:, COLUMN["torque"]]) > rounding).any():
        raise InputError("hinges free the member's twist at both ends, so it cannot take a torque. Hold one end.")
    for node, load in zip(member.nodes, span.nodal_loads, strict=True):
        for part, value in zip(FORCE_ALONG, load, strict=True):
            if (node, part) in present:
                total[node, part] += value
            elif part not in TRANSLATIONS[3] and abs(value) > rounding:
                raise InputError(f"nothing takes a moment at node {node}. Move it onto the span, or remove a hinge.")
    for work, row in zip(element.span_work(span), element.deformations, strict=True):
        for dof, share in row.items():
            total[dof] += work * share


def _refuse_idle_rotations(dofs: set[Dof], tables: Mapping[str, Mapping[str, Mapping[str, float]]]) -> None:
    """Holding a pin joint's rotation at zero is harmless. A moment or a turn there would be lost without a word."""
    for table, nodes in tables.items():
        for node, values in nodes.items():
            for key, value in values.items():
                if value and (node, MOTION_UNDER.get(key, key)) not in dofs:
                    action = "a rotation" if table == "supports" else "a moment"
                    raise InputError(
                        f"{table}.{node}.{key}: only bars or hinged beam ends meet at node {node}, so nothing takes "
                        f"{action} there. Remove {key}, or join a beam to it without a hinge."
                    )
