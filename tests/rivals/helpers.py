import numpy as np

from ddbound.material import Guarantee, Material
from ddbound.rivals import compare
from ddbound.structure import Member, Model

LENGTH = 1000.0


def bars_side_by_side(strain, stress, areas, load, initial_strains=(0.0, 0.0, 0.0)):
    """Bars that share one degree of freedom: u / LENGTH + ε₀ is each one's strain, and Σ area · stress = load."""
    return Model(
        nodes={1: (0, 0), 2: (LENGTH, 0)},
        members={i: Member((1, 2), "m", area, initial_strains[i]) for i, area in enumerate(areas)},
        materials={"m": Material(strain=strain, stress=stress)},
        supports={1: ["ux", "uy"], 2: ["uy"]},
        loads={2: {"fx": load}},
        guarantee=Guarantee(calibration="in-sample"),
        quantities=["node.2.ux"],
    )


def bilinear_data(seed, count=60, noise=0.1):
    rng = np.random.default_rng(seed)
    strain = rng.uniform(-5e-3, 5e-3, count)
    return strain, 400 * strain + np.clip(1000 * strain, -2, 2) + rng.normal(0, noise, count)


def only(method, model, **options):
    [estimate] = compare(model, methods=[method], **options).estimates
    return estimate


def specimens(curves, **keys):
    """A material of these (strains, stresses), with a band of one line so that it is quickly made."""
    strain, stress = (np.concatenate(column) for column in zip(*curves, strict=True))
    labels = np.repeat(np.arange(len(curves)), [len(curve[0]) for curve in curves])
    keys = {"mirror": True, "band": "residual", "max_segments": 1, "penalty": 0.0} | keys
    return Material(strain=strain, stress=stress, specimen=labels, **keys)


def linear_specimens(moduli, end=0.01, **keys):
    strain = np.linspace(0, end, 5)
    return specimens([(strain, modulus * strain) for modulus in moduli], **keys)


def parallel_bars(materials, load, **keys):
    """A bar of unit area for each entry of `materials`, which are (name, material), between the same two nodes."""
    return Model(
        nodes={1: (0, 0), 2: (LENGTH, 0)},
        members={i: Member((1, 2), name, 1.0) for i, (name, _) in enumerate(materials)},
        materials=dict(materials),
        supports={1: ["ux", "uy"], 2: ["uy"]},
        loads={2: {"fx": load}},
        **{"quantities": ["node.2.ux"], **keys},
    )
