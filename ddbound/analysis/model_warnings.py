"""What a user must be told about the model itself, whatever its bounds turn out to be."""

import itertools
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ddbound.analysis.problem import PosedModel
from ddbound.material.words import some_names
from ddbound.structure import Model, Role, Structure, split_quantity
from ddbound.structure.elements.span import spans_by_case

# A² / I is 12 for a solid square and less than 1 for a rolled section. A plate 8 times as wide as it is thick has 96.
SQUAT = 100.0


def model_warnings(posed: PosedModel) -> list[str]:
    model, warnings = posed.model, []
    if squat := [name for name in posed.structure.members_with(Role.AXIAL) if _has_scaled_area(model, name)]:
        warnings.append(
            f"{members_named(squat)}: the area is very large for the inertia, as when it is scaled to make a rigid "
            "floor. That shrinks the default fibre, √(I/A), so bending hardly strains the member and the band says "
            "little about it: the bounds can be far too wide, and miss yield. Set fibre to √(I/A) of the real member."
        )
    warnings += idle_cases(model)
    if means := [name for name in posed.quantities.names if _is_mean_shear(model, name)]:
        warnings.append(
            f"{some_names(means)}: this is the mean over a span that carries loads, and the shear at its ends is "
            "larger. Ask for a place, as in shear_start, shear_end or shear@*."
        )
    if axial := [name for name, limited in posed.limited.items() if _ignores_bending(posed.structure, limited)]:
        warnings.append(
            f"limits.{some_names(axial)}: the stress or strain of a beam, with no fibre named, is the axial one and "
            "leaves out bending. For the peak of a fibre beam, put the limit on stress_outer@* or strain_outer@*."
        )
    if pointwise := _fibres_of_point_data(posed):
        warnings.append(
            f"The guarantee for the structure counts a fibre beam as one sample, but the data of "
            f"{some_names(pointwise)} are independent points, which do not show that one piece stays in the band at "
            "every strain. The stated reliability rests on that assumption. With a test curve for each specimen it is "
            "proved."
        )
    return warnings


def idle_cases(model: Model) -> list[str]:
    used = {case for combination in model.combinations.values() for case in combination}
    if not model.combinations or not (idle := [case for case in model.all_cases if case not in used]):
        return []
    tables = "member_loads" if model.mesh is None else "surface_loads"
    return [
        f"No combination has the load case {some_names(idle)}, so those loads never act. Add the case to a "
        f"combination, or remove it. (The tables loads, {tables} and self_weight are the case main.)"
    ]


def members_named(names: Sequence[str]) -> str:
    return f"member{'s' * (len(names) > 1)} {some_names(names)}"


def members_at(posed: PosedModel, members: Mapping[int, Collection[str]]) -> str:
    """The members that are named at any load, and the least load at which one is. It is empty if there are none."""
    loads = [load for load in sorted(members) if members[load]]
    if not loads:
        return ""
    names = dict.fromkeys(name for load in loads for name in posed.model.members if name in members[load])
    first = min((posed.loadings[load] for load in loads), key=lambda loading: abs(loading.load_factor))
    return f"{members_named(list(names))}, {'first ' * (len(loads) > 1)}at {first.label}"


def _has_scaled_area(model: Model, name: str) -> bool:
    member = model.members[name]
    return member.fibre is None and bool(model.area(name) ** 2 > SQUAT * np.asarray(member.inertia).max())


def _is_mean_shear(model: Model, quantity: str) -> bool:
    kind, name, component = split_quantity(quantity) or ("", "", "")
    is_shear = kind == "member" and name in model.members and component in ("shear", "shear_y", "shear_z")
    return is_shear and bool(spans_by_case(model, name))


def _ignores_bending(structure: Structure, quantities: Sequence[str]) -> bool:
    return any(
        kind == "member" and name in structure.beams and component in ("stress", "strain")
        for kind, name, component in filter(None, map(split_quantity, quantities))
    )


def _fibres_of_point_data(posed: PosedModel) -> list[str]:
    if posed.model.guarantee.scope != "structure":
        return []
    in_fibres = set(itertools.compress(posed.structure.point_materials, posed.structure.roles == Role.FIBRE))
    bands = posed.calibration.bands.items()
    return [
        name for name, band in bands if name in in_fibres and band.evidence and band.evidence.plan.sample == "point"
    ]
