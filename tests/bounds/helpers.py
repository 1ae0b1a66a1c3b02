import dataclasses
from itertools import pairwise

import numpy as np

import ddbound
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose

PIN = ["ux", "uy"]


def material(strains, stresses, half_width=0.1, **keys):
    """Data whose fit is exactly the law through these corners, in a band of exactly this half-width."""
    pieces = [np.linspace(a, b, 22)[1:-1] for a, b in pairwise(strains)]
    strain = np.repeat(np.concatenate(pieces), 2)
    stress = np.interp(strain, strains, stresses) + np.resize([half_width, -half_width], len(strain))
    return ddbound.Material(strain=strain, stress=stress, penalty=1e-3, max_segments=len(pieces), **keys)


def rod(law, load_factors):
    """A bar of unit length and area under unit tension: the stress is the load factor, the displacement the strain."""
    return ddbound.Model(
        nodes={1: (0, 0), 2: (1, 0)},
        members={1: ddbound.Member((1, 2), "m", 1)},
        materials={"m": law},
        supports={1: PIN, 2: ["uy"]},
        loads={2: {"fx": 1}},
        guarantee=ddbound.Guarantee(calibration="in-sample"),
        load_factors=load_factors,
        quantities=["node.2.ux"],
    )


def ends(bound):
    return bound.lower, bound.upper


def cone(hardening=65.0, scatter=0.1):
    """An aluminium alloy whose band closes at the origin."""
    return ddbound.calibrate(law=[[0, 0], [250 / 70000, 250], [0.05, 250 + hardening]], mirror=True, scatter=scatter)


def grid(columns, rows, band, load, **changes):
    model = ddbound.grid_model(columns, rows, load=load)
    return dataclasses.replace(model, materials={"material": band}, **changes)


def problem_of(model):
    """The problem, the objective and the load factor that the bounds get for the model's first quantity and load."""
    sweep = pose(model, Options()).sweep
    return sweep.problem_at(0), sweep.objective(0, 0), sweep.loads[0].factor
