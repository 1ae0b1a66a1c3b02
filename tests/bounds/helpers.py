from itertools import pairwise

import numpy as np

import ddbound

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
