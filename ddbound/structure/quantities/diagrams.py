"""The loads, displacements and section forces along a member in one state. Places are shares of its length."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats
from ddbound.material import Band
from ddbound.structure.elements.kinds import element_of, element_type
from ddbound.structure.elements.span import COLUMN, Span, span_of, spans_by_case
from ddbound.structure.matrices import Structure
from ddbound.structure.model import Model
from ddbound.structure.model.axes import TRANSLATIONS, Row
from ddbound.structure.model.loads import Loading
from ddbound.structure.quantities.forms import Form
from ddbound.structure.quantities.member_response import SECTION_FORCES, MemberResponse

DRAWN_PLACES = 21


def loads_along(model: Model, member: str, loading: Loading) -> Span:
    """The loads on a member's span in the global axes, self-weight included."""
    return span_of(model, member, loading.factors)


def drawing_places(model: Model, member: str) -> Floats:
    """The ends of a bar; for a beam, enough places to show it bend, with those of its loads."""
    if not element_type(model.members[member]).bends:
        return np.array([0.0, 1.0])
    breaks = [place for span in spans_by_case(model, member).values() for place in span.breaks]
    return np.union1d(np.linspace(0, 1, DRAWN_PLACES), breaks)


def span_forces(
    model: Model, member: str, places: ArrayLike, loading: Loading, after: ArrayLike = False
) -> dict[str, Floats]:
    """The section forces of the member under its own loads, were it simply supported."""
    forces = loads_along(model, member, loading).forces(places, after)
    return {name: forces[:, COLUMN[name]] for name in SECTION_FORCES[model.dimension]}


def forces_along(
    model: Model,
    structure: Structure,
    member: str,
    stresses: Floats,
    places: ArrayLike,
    loading: Loading,
    after: ArrayLike = False,
) -> dict[str, Floats]:
    """The section forces in the state with these stresses. A bar has only `force`."""
    response, at = MemberResponse(model, structure, member), np.asarray(places, dtype=float)

    def value(form: Form) -> float:
        of_loads = sum(loading.factors.get(case, 0.0) * value for case, value in form.per_case.items())
        return of_loads + sum(arm * stresses[point] for point, arm in form.on_stresses.items())

    def basic(force: str) -> float:
        return value(response.basic_force(force))

    if model.second_order:
        where = list(zip(at.ravel().tolist(), np.broadcast_to(after, at.shape).ravel().tolist(), strict=True))
        return {name: np.array([value(response.at(name, *one)) for one in where]) for name in response.forces}
    own = span_forces(model, member, at, loading, after)
    return {
        name: own[name] + ((1 - at) * basic(f"{name}_start") + at * basic(f"{name}_end"))
        if "moment" in name
        else own[name] + basic(name)
        for name in response.forces
    }


def motion_along(
    model: Model,
    structure: Structure,
    member: str,
    u: Floats,
    places: ArrayLike,
    loading: Loading | None = None,
    bands: Mapping[str, Band] | None = None,
) -> Floats:
    """The global displacements at each place, for drawing.

    The modes of a beam given by its inertia know nothing of how it sags between its nodes under a load on the
    span. With `loading` and `bands` that sag is added, for the steepest slope of the law.
    """
    element, at = element_of(model, member), np.asarray(places, dtype=float)

    def value(row: Row) -> float:
        free, fixed = structure.dof_index, structure.fixed_index
        return sum(s * (u[free[dof]] if dof in free else structure.prescribed[fixed[dof]]) for dof, s in row.items())

    parts = TRANSLATIONS[model.dimension]
    start, end = ([value({(node, part): 1.0}) for part in parts] for node in element.member.nodes)
    motion = np.outer(1 - at, start) + np.outer(at, end) + element.bowing(at) @ [*map(value, element.deformations)]
    if loading is not None and bands and element.member.material in bands:
        modulus = bands[element.member.material].law.slopes.max() * model.units.force_per_stress_area
        if modulus > 0:
            motion += element.elastic_sag(loads_along(model, member, loading), at) / modulus
    return motion
