"""The estimated widths of the bounds on the chosen mesh, beside those on a much finer one."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from ddbound.analysis.mesh.errors import WidthChange
from ddbound.analysis.mesh.meshed import Meshed
from ddbound.analysis.mesh.meshes import LADDER, Mesh, finest_that_fits, mesh_of, much_finer, with_meshes
from ddbound.analysis.mesh.past_yield import PastYield
from ddbound.analysis.mesh.survey import Survey
from ddbound.analysis.mesh.watched import asked_for, members_with_fibres, names_a_station
from ddbound.analysis.mesh.widths import Estimate, widths_by_name
from ddbound.structure import LinearQuantity, LoadCase, Model, Role, asked_quantities, assemble
from ddbound.structure.elements.fibre_beam import FibreBeam

ByLoading = list[dict[str, Estimate]]


def width_changes(
    model: Model, chosen: Meshed, past_yield: PastYield, survey: Survey | None
) -> list[dict[str, WidthChange]]:
    """At each loading, without the changes that are mere rounding. `survey` is used again if it fits."""
    ours = widths_by_name(chosen, asked_quantities(model))
    finer = zip(_of_members(model, past_yield, survey), _of_fibres(model, chosen, past_yield), strict=True)
    return [_changes(own, of_members | of_fibres) for own, (of_members, of_fibres) in zip(ours, finer, strict=True)]


def _changes(ours: Mapping[str, Estimate], finer: Mapping[str, Estimate]) -> dict[str, WidthChange]:
    return {
        name: WidthChange(width + rounding, finer[name].width - width)
        for name, (width, rounding) in ours.items()
        if name in finer and abs(finer[name].width - width) > rounding + finer[name].rounding
    }


def _of_members(model: Model, past_yield: PastYield, survey: Survey | None) -> ByLoading:
    """For quantities that name no fibre. Elastic members are resampled, from no less than the coarsest mesh."""
    if not (asked := asked_for(model, of_fibres=False)):
        return [{} for _ in model.loadings()]
    fine, least = past_yield.fine, LADDER[0].stations
    meshes = {name: mesh_of(fine.model.members[name]) for name in fine.structure.members_with(Role.FIBRE)}
    fine = fine.remeshed({name: Mesh(max(mesh.stations, least), mesh.layers) for name, mesh in meshes.items()})
    if survey is None or survey.meshed is not fine:
        survey = Survey(fine, asked, [past_yield.members] * len(model.loadings()))
    return survey.converged_widths()


def _of_fibres(model: Model, chosen: Meshed, past_yield: PastYield) -> ByLoading:
    """A fibre's own station is not smooth enough to resample, so its member is solved again with a fine mesh."""
    asked = asked_for(model, of_fibres=True)
    if (quantities := chosen.resolved(asked)) is None:
        return [{} for _ in model.loadings()]
    sums = {one.name: one for one in asked if isinstance(one, LinearQuantity)}
    named = [sums.get(name, name) for name in quantities.names]
    owners = members_with_fibres(model, named) & set(chosen.structure.members_with(Role.FIBRE))
    finest = finest_that_fits(model, owners)
    meshes = {name: much_finer(model.members[name], finest) for name in owners - past_yield.members}
    kept = owners & members_with_fibres(model, list(filter(names_a_station, named)))
    if not kept:
        return widths_by_name(past_yield.fine.remeshed(meshes), named)
    fine = _keeping_stations(with_meshes(past_yield.fine.model, meshes), chosen.model, kept)
    return widths_by_name(Meshed(fine, assemble(fine), chosen.regions), named)


def _keeping_stations(fine: Model, coarse: Model, members: Collection[str]) -> Model:
    """The fine model, with about as many stations, among which are those that these members have in the coarse one.

    Every point load has stations, so a load of zero is put at each.
    """
    loads, meshes = {}, {}
    for name in members:
        places = np.unique(FibreBeam(coarse, name).stations.places)
        loads[name] = [{"fy": 0.0, "at": at} for at in places[1:-1] * coarse.length(name)]
        stations, layers = mesh_of(fine.members[name])
        meshes[name] = Mesh(max(round(stations / np.sqrt(np.diff(places)).sum()), LADDER[0].stations), layers)
    unused_name = "stations" + "".join(fine.cases)
    return with_meshes(replace(fine, cases={**fine.cases, unused_name: LoadCase(member_loads=loads)}), meshes)
