"""Refining those elastic fibre beams whose mesh shows most in the width of the bounds."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ddbound.analysis.mesh.meshes import LADDER, Mesh, count_points, mesh_of
from ddbound.analysis.mesh.survey import Survey
from ddbound.arrays import Floats


def refine_elastic(survey: Survey, allowed: Floats, finest: Mapping[str, Mesh], room: int) -> dict[str, Mesh]:
    """Meshes with which no width is off by more than `allowed`, as far as `finest` and `room` more points permit."""
    model = survey.model
    meshes = {name: mesh_of(model.members[name]) for name in survey.members}
    shortfalls = {name: survey.shortfall(name, mesh) for name, mesh in meshes.items()}
    while free := [name for name, mesh in meshes.items() if _steps(mesh, finest[name])]:
        shares = np.array([(shortfalls[name] / allowed).ravel() for name in free])
        culprits = _culprits(shares)
        if not culprits:
            break
        for index, column in culprits.items():
            name = free[index]
            finer = _next_mesh(survey, name, meshes[name], finest[name], column)
            room -= count_points(model, [name], finer) - count_points(model, [name], meshes[name])
            if room < 0:
                return meshes
            meshes[name], shortfalls[name] = finer, survey.shortfall(name, finer)
    return meshes


def _culprits(shares: Floats) -> dict[int, int]:
    """For each column whose sum is beyond ±1, the fewest rows without which it is not. Each row has one such column."""
    culprits: dict[int, int] = {}
    totals = shares.sum(axis=0)
    for column in np.flatnonzero(abs(totals) > 1).tolist():
        parts = np.sign(totals[column]) * shares[:, column]
        order = np.argsort(-parts, kind="stable")
        needed = int(np.argmax(np.cumsum(parts[order]) >= abs(totals[column]) - 1)) + 1
        culprits = dict.fromkeys(order[:needed].tolist(), column) | culprits
    return culprits


def _next_mesh(survey: Survey, member: str, mesh: Mesh, finest: Mesh, column: int) -> Mesh:
    """One step more of stations or of layers, whichever causes more of the member's error in this column."""
    steps = _steps(mesh, finest)
    deep = Mesh(mesh.stations, survey.converged_mesh(member).layers)
    whole, of_stations = (survey.shortfall(member, one).flat[column] for one in (mesh, deep))
    return steps[0] if abs(of_stations) >= abs(whole - of_stations) else steps[-1]


def _steps(mesh: Mesh, finest: Mesh) -> list[Mesh]:
    """The next number of stations, and the next number of layers, where there is one."""
    longer = [Mesh(rung.stations, mesh.layers) for rung in LADDER if mesh.stations < rung.stations <= finest.stations]
    deeper = [Mesh(mesh.stations, rung.layers) for rung in LADDER if mesh.layers < rung.layers <= finest.layers]
    return longer[:1] + deeper[:1]
