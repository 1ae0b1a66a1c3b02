"""What a user must be told about a body, whatever its bounds turn out to be."""

from __future__ import annotations

from ddbound.analysis.continuum.materials import is_from_compression
from ddbound.analysis.continuum.problem import PosedBody
from ddbound.analysis.model_warnings import idle_cases
from ddbound.extremes.sweep import Finished
from ddbound.material.words import some_names
from ddbound.records.record import Bound
from ddbound.structure.continuum.fields import point_fields
from ddbound.structure.continuum.quantities import NAME


def body_warnings(posed: PosedBody) -> list[str]:
    model, body = posed.model, posed.body
    warnings = [f"mesh: {note}" for note in body.mesh.grid.notes] + idle_cases(model)
    if posed.quantities.local:
        warnings.append(
            f"{some_names(posed.quantities.local)}: the bounds of a value at a node, or of a stress or strain on a "
            "surface, widen as the mesh is refined, because ever smaller points may scatter on their own. Those of a "
            "mean over a group of elements settle."
        )
    loaded = dict.fromkeys(group for case in model.all_cases.values() for group in case.loads)
    if sharp := [group for group in loaded if body.groups.extent(group, "loads").dimension < model.dimension - 1]:
        warnings.append(
            f"loads.{some_names(sharp)}: under a force on a point or a line, the strain grows without limit as the "
            "mesh is refined. Spread it over a surface."
        )
    for name, band in posed.calibration.bands.items():
        if is_from_compression(band):
            warnings.append(
                f"materials.{name}: it was tested in compression, and is taken to be as strong in tension. That is "
                "so for metals, but not for concrete, rock or cast iron."
            )
    return warnings


def peak_beyond_limit(posed: PosedBody, bound: Bound, finished: Finished) -> str:
    """A limit on a mean may be taken for one on the peak. This tells if the reference has a point beyond it."""
    parts, reference, body = NAME.fullmatch(bound.quantity), finished.case.reference, posed.body
    limits = [
        limit
        for name, limit in posed.model.limits.items()
        if bound.quantity in posed.limited[name] and limit.applies_in(bound.combination)
    ]
    if not limits or parts is None or reference is None or bound.reference is None:
        return ""
    fields = point_fields(body, reference.strains, reference.stresses)
    if parts[3] not in fields or parts[2] not in body.mesh.grid.groups:
        return ""
    values = (body.to_nodes @ fields[parts[3]])[body.mesh.group(parts[2]).nodes]
    for low, high in (limit.allowed for limit in limits):
        if low <= bound.reference <= high and (values.min() < low or values.max() > high):
            return (
                "the limit applies to the mean over the group. At single nodes the reference passes it, and reaches "
                f"{values.max() if values.max() > high else values.min():.4g}. To limit the peak, put the limit on a "
                "small group around it."
            )
    return ""
