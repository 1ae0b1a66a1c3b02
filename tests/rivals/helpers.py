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
