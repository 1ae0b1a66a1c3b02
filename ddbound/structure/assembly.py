"""From a model to the matrices of ε = L u + ε₀ and N σ = λ f."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats, Ints, weighted_transpose
from ddbound.checks import located
from ddbound.errors import InputError
from ddbound.structure.elements.element import Element, Role
from ddbound.structure.elements.kinds import Elements
from ddbound.structure.elements.springs import SPRING, spring_modulus
from ddbound.structure.load_vectors import case_loads, refuse_idle_rotations
from ddbound.structure.matrices import Structure
from ddbound.structure.mechanism import refuse_mechanism
from ddbound.structure.model import Model
from ddbound.structure.model.axes import FORCE_ALONG, NODE_ROTATIONS, TRANSLATIONS, Dof
from ddbound.structure.sparse_rows import SparseRows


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

    Notes
    -----
    If the model has combinations or a case that is not scaled, the load is not one vector times the load factor. Then
    ``structure.under(loading).f`` is the whole load, for each ``loading`` of ``model.loadings()``.

    Examples
    --------
    >>> from ddbound import example_model
    >>> structure = assemble(example_model("truss"))
    >>> structure.L.shape, structure.points[0], structure.dofs[0]
    ((29, 20), ('1', 'axial'), ('2', 'ux'))
    """
    if model.mesh is not None:
        raise InputError("this model has a mesh, and no members to assemble. Its matrices are in `result.body`.")
    with located(model.source):
        return assemble_elements(model, Elements(model))


def assemble_elements(model: Model, elements: Elements, may_be_mechanism: bool = True) -> Structure:
    held = {(node, part): value for node, parts in model.supports.items() for part, value in parts.items()}
    skeleton = [element.skeleton() for element in elements.all]
    joints = _degrees_of_freedom(model, skeleton)
    refuse_idle_rotations(set(joints), {"supports": model.supports, "springs": model.springs})
    free = tuple(dof for dof in joints if dof not in held)
    fixed = tuple(dof for dof in joints if dof in held)
    is_skeleton = skeleton == elements.all
    if not is_skeleton:
        if may_be_mechanism:
            refuse_mechanism(model, _strains(skeleton, free, fixed), free, fixed)
        known = set(joints)
        free += tuple(dict.fromkeys(dof for element in elements.all for dof in element.dofs() if dof not in known))
    on_free, on_fixed = _strains(elements.all, free, fixed, elements.order)
    if is_skeleton and may_be_mechanism:
        refuse_mechanism(model, (on_free, on_fixed), free, fixed)
    loads = case_loads(model, elements.beams, free + fixed)

    volumes = np.array(elements.by_point(lambda element: element.volumes)) * model.units.force_per_stress_area
    initial = np.array(elements.by_point(lambda element: element.initial_strains), dtype=float)
    prescribed = np.array([held[dof] for dof in fixed], dtype=float)
    scaled = sum((loads[name] for name, case in model.all_cases.items() if case.scaled), np.zeros(len(free + fixed)))
    return Structure(
        L=on_free,
        N=_equilibrium(on_free, volumes),
        volumes=volumes,
        f=scaled[: len(free)],
        initial_strain=initial + on_fixed @ prescribed,
        point_materials=elements.by_point(lambda element: element.materials),
        points=elements.by_point(lambda element: element.points),
        dofs=free,
        fixed_dofs=fixed,
        prescribed=prescribed,
        N_fixed=_equilibrium(on_fixed, volumes),
        f_fixed=scaled[len(free) :],
        nodes=tuple(model.nodes),
        dimension=model.dimension,
        case_loads=loads,
        spring_modulus=spring_modulus(model),
        members=tuple(model.members),
        owners=elements.owners,
        roles=elements.roles,
    )


def draws(model: Model, structure: Structure) -> Counter[str]:
    """How many independent samples of each material the structure takes.

    A bar is one, and so is each mode of a beam given by its inertia. A fibre beam is cut from one piece of each
    of its materials, so it takes one of each however finely it is divided. A spring takes none.
    """
    in_one_piece = set(structure.members_with(Role.FIBRE))
    pieces = {
        (member, None if member in in_one_piece else point, material): material
        for (member, point), material in zip(structure.points, structure.point_materials, strict=True)
        if material != SPRING
    }
    return Counter(pieces.values())


def _strains(
    elements: Sequence[Element], free: tuple[Dof, ...], fixed: tuple[Dof, ...], order: Ints | None = None
) -> tuple[sparse.csr_array, sparse.csr_array]:
    column = {dof: index for index, dof in enumerate(free + fixed)}
    strains = SparseRows.stacked([element.strains(column) for element in elements]).matrix(len(column))
    if order is not None and (np.diff(order) < 0).any():
        strains = strains[order]
    return strains[:, : len(free)], strains[:, len(free) :]


def _equilibrium(L: sparse.csr_array, volumes: Floats) -> sparse.csr_array:
    return sparse.csr_array(weighted_transpose(L, volumes))


def _degrees_of_freedom(model: Model, elements: Sequence[Element]) -> list[Dof]:
    """Node by node, with rotations only where a beam follows them; then those of the hinges."""
    translations, rotations = TRANSLATIONS[model.dimension], NODE_ROTATIONS[model.dimension]
    used = dict.fromkeys(dof for element in elements for dof in element.dofs())
    nodal = [
        (node, part)
        for node in model.nodes
        for part in (translations + rotations if (node, "rz") in used else translations)
    ]
    return nodal + [dof for dof in used if dof[1] not in FORCE_ALONG]
