"""Small meshed models. A strip in tension has a uniform state, so its answers are known in closed form."""

import itertools

import numpy as np

import ddbound

LENGTH, WIDTH, THICKNESS = 40.0, 10.0, 2.0
MODULUS, POISSON, SCATTER, PULL = 70_000.0, 0.3, 0.05, 100.0
NEARLY_UNIFORM = 0.01  # an extreme state gains a little from bulk moduli that differ between its points
ELASTIC = ddbound.Material(modulus=MODULUS, scatter=SCATTER, poisson=POISSON)


def strip(materials=None, end="end", pull=PULL, **keys):
    """A quadrilateral and two triangles, pulled at the right end. A second material gets the triangles."""
    materials = materials or {"alloy": ELASTIC}
    names = list(materials)
    mesh = ddbound.Mesh(
        kind="plane-stress",
        thickness=THICKNESS,
        materials={"left": names[0], "right": names[-1]},
        nodes=[(x, y) for y in (0, WIDTH) for x in (0, LENGTH / 2, LENGTH)],
        elements={"quad": [(0, 1, 4, 3)], "triangle": [(1, 2, 5), (1, 5, 4)]},
        groups={
            "grip": {"nodes": [0, 3]},
            "pin": {"nodes": [0]},
            end: {"nodes": [2, 5]},
            "left": {"elements": [0]},
            "right": {"elements": [1, 2]},
        },
    )
    keys = {"quantities": [f"group.{end}.ux"], "surface_loads": {end: {"tx": pull}}} | keys
    return ddbound.Model(mesh=mesh, materials=materials, supports={"grip": ["ux"], "pin": ["uy"]}, **keys)


def cubes(*corners):
    """A unit cube at each corner, all held at x = 0."""
    steps = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    places = [np.add(corner, step) for corner, step in itertools.product(corners, steps)]
    nodes, rows = np.unique(places, axis=0, return_inverse=True)
    groups = {
        name: {"nodes": np.flatnonzero(nodes[:, 0] == x)} for name, x in (("wall", 0), ("end", nodes[:, 0].max()))
    }
    mesh = ddbound.Mesh(
        kind="solid", materials="alloy", nodes=nodes, elements={"hexahedron": rows.reshape(-1, 8)}, groups=groups
    )
    return ddbound.Model(
        mesh=mesh,
        materials={"alloy": ELASTIC},
        supports={"wall": ["ux", "uy", "uz"]},
        surface_loads={"end": {"pressure": PULL}},
        quantities=["group.end.ux"],
    )


def bilinear_specimens(moduli, knees, hardening=2000.0, end=0.02, **keys):
    """A material of exact bilinear curves."""
    curves = []
    for modulus, knee in zip(moduli, knees, strict=True):
        strain = np.r_[np.linspace(0, knee / modulus, 30), np.linspace(knee / modulus, end, 30)[1:]]
        curves.append((strain, np.minimum(modulus * strain, knee + hardening * (strain - knee / modulus))))
    strain, stress = np.concatenate(curves, axis=1)
    labels = np.repeat(np.arange(len(curves)), len(curves[0][0]))
    return ddbound.Material(strain=strain, stress=stress, specimen=labels, mirror=True, poisson=POISSON, **keys)
