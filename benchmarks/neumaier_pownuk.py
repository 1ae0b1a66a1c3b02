"""The enclosure of Neumaier and Pownuk (2007) for a linear truss whose moduli are intervals, as a baseline."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.structure import Structure

MOST_ITERATIONS = 200
SETTLED = 1e-6


def enclose(structure: Structure, modulus: float, scatter: float, load_factor: float) -> tuple[Floats, Floats]:
    """The widths of its intervals for all displacements and for all stresses.

    With σ = E ε + w, the state is linear in w, and |w| <= scatter E |ε|. A bound on the energy of w starts the
    iteration between the two.
    """
    L, N, volumes = structure.L.toarray(), structure.N.toarray(), structure.volumes
    flexibility = np.linalg.inv(modulus * N @ L)
    by_offset = -flexibility @ N
    strain, influence = L @ flexibility @ (load_factor * structure.f), L @ by_offset
    reach = abs(influence)
    radius = scatter / (1 - scatter) * modulus * np.sqrt(volumes @ strain**2 / volumes)
    for _ in range(MOST_ITERATIONS):
        before, radius = radius, np.minimum(radius, scatter * modulus * (abs(strain) + reach @ radius))
        if radius.sum() > (1 - SETTLED) * before.sum():
            break
    return 2 * abs(by_offset) @ radius, 2 * abs(modulus * influence + np.eye(len(L))) @ radius
