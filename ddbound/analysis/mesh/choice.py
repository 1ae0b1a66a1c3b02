"""Choosing the stations and layers of fibre beams.

The cost of the bounds grows with the number of fibres, and no one mesh is both cheap and right. The members that yield
get the mesh that the reference and the bounds need. Then elastic members are refined until the bounds settle.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ddbound.analysis.mesh.elastic import refine_elastic
from ddbound.analysis.mesh.errors import OnFineMesh, width_tolerance
from ddbound.analysis.mesh.fine_widths import width_changes
from ddbound.analysis.mesh.meshed import Meshed
from ddbound.analysis.mesh.meshes import LADDER, Mesh, mesh_of, own_or
from ddbound.analysis.mesh.past_yield import PastYield
from ddbound.analysis.mesh.survey import Survey
from ddbound.analysis.mesh.trials import Trial, members_that_yield, trials_of
from ddbound.analysis.mesh.watched import asked_for, members_with_fibres, names_a_station
from ddbound.structure import Model, asked_quantities

AIM = 0.5  # of the tolerance on a width. The rest is left for the error of its estimate


def choose_mesh(model: Model, coarse: Meshed, most_points: int) -> tuple[Meshed, list[OnFineMesh]]:
    """A mesh for every fibre beam, and what a much finer one gives at each loading. `coarse` has the coarsest."""
    past_yield = PastYield(model, coarse, trials_of(coarse))
    start = chosen = past_yield.choose(most_points)
    yielding = [
        past_yield.members if past_yield.members and members_that_yield(start, [Trial(loading, 0.0)]) else set()
        for loading in model.loadings()
    ]
    tolerances = [width_tolerance(model.mesh_tolerance, bool(members)) for members in yielding]
    survey = None
    if asked := asked_for(model, of_fibres=False):
        survey = Survey(start, asked, yielding)
        allowed = AIM * np.array(tolerances)[:, None] * survey.widths + survey.rounding
        room = most_points - len(start.structure.points)
        meshes = refine_elastic(survey, np.where(allowed > 0, allowed, np.inf), _finest(model, start.model), room)
        chosen = start.remeshed(meshes)
    widths = width_changes(model, chosen, past_yield, survey)
    values = past_yield.fine.asked_values() if past_yield.members else [{}] * len(yielding)
    return chosen, [OnFineMesh(*found) for found in zip(values, widths, tolerances, strict=True)]


def _finest(model: Model, start: Model) -> Mapping[str, Mesh]:
    """How far each member may be refined. A station that a quantity names must stay."""
    finest = {name: own_or(member, LADDER[-1]) for name, member in model.members.items()}
    for name in members_with_fibres(model, list(filter(names_a_station, asked_quantities(model)))):
        finest[name] = Mesh(mesh_of(start.members[name]).stations, finest[name].layers)
    return finest
