"""The forces that the loads of one case put on the nodes."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.structure.continuum.groups import Groups
from ddbound.structure.continuum.measures import nodal_normals, summed_measures
from ddbound.structure.model import Model
from ddbound.structure.model.loads import MAIN


def nodal_forces(model: Model, groups: Groups, name: str) -> Floats:
    """By node and direction. In a body of revolution they are totals round the circle."""
    mesh, case, prefix = groups.mesh, model.all_cases[name], "" if name == MAIN else f"cases.{name}."
    axes, per_stress = "xyz"[: mesh.grid.dimension], model.units.force_per_stress_area
    forces = np.zeros(mesh.grid.points.shape)
    for group, load in case.surface_loads.items():
        faces = groups.surface(group, f"{prefix}surface_loads.{group}")
        forces += per_stress * np.outer(summed_measures(mesh, faces), [load.get(f"t{axis}", 0.0) for axis in axes])
        for cells in faces if "pressure" in load else ():
            np.add.at(forces, cells.nodes, -per_stress * load["pressure"] * nodal_normals(mesh, cells))
    for group, load in case.loads.items():
        shares = groups.extent(group, f"{prefix}loads.{group}").weights
        forces += np.outer(shares, [load.get(f"f{axis}", 0.0) for axis in axes])
    for kind, material in enumerate(mesh.material_names):
        if weight := case.self_weight.get(material):
            forces += weight * np.outer(
                summed_measures(mesh, groups.elements(mesh.element_materials == kind)), model.down
            )
    return forces
