"""The certificate for many quantities at once, each with its adjoint multipliers. The ranges rest on this loop."""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled
from ddbound.bounds.geometry.edge_kernels import END, GAP, SLOPE, START, WORK_GAP, WORK_SLOPE


@compiled
def sums_of_terms(first: Ints, parts: Floats, moduli: Floats, volumes: Floats, adjoints: Floats, mu: Floats) -> Floats:
    """Σ V max(a (Δσ - E Δε) - μ Δε Δτ) for each column a of `adjoints` and its μ > 0.

    `first` and `parts` are those of edge_kernels. The quantities make the inner loops, so that those vectorise.
    """
    count = adjoints.shape[1]
    sums, greatest, half_inverse = np.zeros(count), np.empty(count), 0.5 / mu
    for e in range(len(moduli)):
        a = adjoints[e]
        greatest[:] = -np.inf
        for k in range(first[e], first[e + 1]):
            start, end, gap = parts[k, START], parts[k, END], parts[k, GAP]
            drift, net_gap, net = parts[k, SLOPE] - moduli[e], parts[k, WORK_GAP], parts[k, WORK_SLOPE]
            if net > 0:
                for i in range(count):
                    rise = a[i] * drift - mu[i] * net_gap
                    x = min(max(rise * half_inverse[i] / net, start), end)
                    greatest[i] = max(greatest[i], a[i] * gap + x * (rise - mu[i] * net * x))
            else:
                for i in range(count):
                    rise, bend = a[i] * drift - mu[i] * net_gap, mu[i] * net
                    at_ends = max(start * (rise - bend * start), end * (rise - bend * end))
                    greatest[i] = max(greatest[i], a[i] * gap + at_ends)
        for i in range(count):
            sums[i] += volumes[e] * greatest[i]
    return sums
