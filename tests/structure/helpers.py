"""Small models, and a dense linear solve that needs nothing but the assembled matrices."""

import numpy as np
from scipy import sparse

from ddbound.material import Material
from ddbound.structure import SPRING, Member, Model, assemble, resolve_quantities

E, G = 200e3, 80e3
MODULI = {"steel": E, "shear": G}
STRAINS = np.linspace(-0.01, 0.01, 60)
MATERIALS = {name: Material(strain=STRAINS, stress=modulus * STRAINS) for name, modulus in MODULI.items()}
PIN, CLAMP = ["ux", "uy"], ["ux", "uy", "rz"]
PIN_3D, CLAMP_3D = ["ux", "uy", "uz"], ["ux", "uy", "uz", "rx", "ry", "rz"]
AREA, INERTIA, TORSION = 500.0, 2e6, 3e6


def bar(start, end, **keys):
    return Member(**{"nodes": (start, end), "material": "steel", "area": AREA, **keys})


def beam(start, end, **keys):
    return bar(start, end, **{"inertia": INERTIA, **keys})


def space_beam(start, end, **keys):
    return beam(start, end, **{"torsion_constant": TORSION, "shear_material": "shear", **keys})


def model(nodes, members, supports, loads=None, **keys):
    """Lists of nodes and members are numbered from 1."""
    nodes, members = (dict(enumerate(items, 1)) if isinstance(items, list) else items for items in (nodes, members))
    return Model(nodes, members, **{"materials": MATERIALS, "supports": supports, "loads": loads or {}, **keys})


def linear_state(structure, moduli=MODULI, load_factor=1.0):
    """The displacements and stresses under Hooke's law."""
    moduli = np.array([(moduli | {SPRING: structure.spring_modulus})[name] for name in structure.point_materials])
    stiffness = (structure.N @ sparse.diags_array(moduli) @ structure.L).toarray()
    u = np.linalg.solve(stiffness, load_factor * structure.f - structure.N @ (moduli * structure.initial_strain))
    return u, moduli * (structure.L @ u + structure.initial_strain)


def respond(given, *quantities, load_factor=1.0):
    """The values of the quantities, by name, under Hooke's law."""
    structure = assemble(given)
    found = resolve_quantities(given, structure, quantities)
    values = found.values(*linear_state(structure, load_factor=load_factor), load_factor)
    return dict(zip(found.names, values, strict=True))
