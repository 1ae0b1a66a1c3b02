"""The loops of the interior-point method. They only propose multipliers, so no bound rests on them.

Each point is a mixture of states on its edges. The two ends of a part have weights, and together they stand for the
state between them. pairs[k] has a column for each end, with its weight, its dual slack and the steps of both.
levels[e] is the dual variable of the sum of the weights. The three features of an end are its strain, its
stress, and minus the derivative of the work; they pair with the multipliers b, a and μ.
"""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled, inlined
from ddbound.bounds.geometry.edge_kernels import END, GAP, SLOPE, START, WORK_GAP, WORK_SLOPE, A, B

CENTRING_STEPS = 3

WEIGHT, SLACK, WEIGHT_STEP, SLACK_STEP = range(4)  # the rows of pairs[k]
# The columns of `ends`: the three features of each end of a part, less their centre, and the inverse Hessian of its
# weights.
X0, Y0, Z0, X1, Y1, Z1, M00, M01, M11, END_COLUMNS = range(10)
# The rows of `means` and of `drift`, which has one more. The first three of `moments` are the features' centre.
STRAIN, STRESS, WORK, LEVEL = range(4)
# Its others are the sum of the inverse Hessians, and s, k, m, g and h of Newton's system, and what μ does to the work.
TOTAL, VARIANCE, STIFFNESS, MODULUS, STRAIN_BY_MU, STRESS_BY_MU, WORK_BY_MU, MOMENT_ROWS = range(3, 11)


@inlined
def _entries(first: Ints, e: int) -> range:
    """Those of point e. An unsigned index needs no test of its sign."""
    return range(np.uintp(first[e]), np.uintp(first[e + 1]))


@compiled
def start(first: Ints, parts: Floats, fields: Floats, mu: float, barrier: Floats) -> tuple[Floats, Floats]:
    """Pairs and levels near the central path for these multipliers."""
    pairs, levels, peaks = np.zeros((len(parts), 4, 2)), np.empty(len(barrier)), np.empty((len(parts), 4))
    for e in range(len(barrier)):
        a, b, top = fields[A, e], fields[B, e], -np.inf
        for k in _entries(first, e):
            low, high, gap, slope = parts[k, START], parts[k, END], parts[k, GAP], parts[k, SLOPE]
            rise, bend = a * slope + b - mu * parts[k, WORK_GAP], mu * parts[k, WORK_SLOPE]
            at_low, at_high = a * gap + low * (rise - bend * low), a * gap + high * (rise - bend * high)
            x = min(max(rise / (2 * bend), low), high) if bend > 0 else low if at_low > at_high else high
            peaks[k, 0], peaks[k, 1], peaks[k, 2] = at_low, at_high, a * gap + x * (rise - bend * x)
            peaks[k, 3] = (x - low) / (high - low) if high > low else 0.5
            top = max(top, peaks[k, 2])
        # Each part gets a weight at its peak, and each end one of its own. All fall with the distance from the top.
        margin = 2 * barrier[e]
        for _ in range(CENTRING_STEPS):
            total = 0.0
            for k in _entries(first, e):
                at_peak = barrier[e] / (margin + top - peaks[k, 2])
                for end in range(2):
                    share = peaks[k, 3] if end else 1 - peaks[k, 3]
                    pairs[k, WEIGHT, end] = (
                        barrier[e] / (margin + max(top - peaks[k, end], 0.0)) * (1 - share) + 2 * share * at_peak
                    )
                    total += pairs[k, WEIGHT, end]
            margin *= total
        for k in _entries(first, e):
            for end in range(2):
                pairs[k, WEIGHT, end] /= total
                pairs[k, SLACK, end] = barrier[e] / pairs[k, WEIGHT, end]
        levels[e] = top + margin
    return pairs, levels


@compiled
def linearise(
    first: Ints,
    parts: Floats,
    volumes: Floats,
    pairs: Floats,
    mu: float,
    ends: Floats,
    means: Floats,
    moments: Floats,
    blocks: Floats,
) -> None:
    """Fill in what Newton's step needs."""
    for e in range(len(volumes)):
        strain = stress = work = total = c0 = c1 = c2 = 0.0
        for k in _entries(first, e):
            x0, x1, w0, w1 = parts[k, START], parts[k, END], pairs[k, WEIGHT, 0], pairs[k, WEIGHT, 1]
            y0, y1 = parts[k, GAP] + parts[k, SLOPE] * x0, parts[k, GAP] + parts[k, SLOPE] * x1
            net0, net1 = parts[k, WORK_GAP] + parts[k, WORK_SLOPE] * x0, parts[k, WORK_GAP] + parts[k, WORK_SLOPE] * x1
            bulge, inverse = max((x1 - x0) * (net1 - net0), 0.0), 1 / (w0 + w1)
            p, q = w1 * inverse, w0 * inverse
            z0, z1 = bulge * p * p - x0 * net0, bulge * q * q - x1 * net1
            curvature = 2 * mu * bulge * inverse
            d0, d1 = pairs[k, SLACK, 0] / w0, pairs[k, SLACK, 1] / w1
            scale = 1 / (d0 * d1 + curvature * (d0 * q * q + d1 * p * p))
            m00, m11, m01 = (
                (d1 + curvature * q * q) * scale,
                (d0 + curvature * p * p) * scale,
                curvature * p * q * scale,
            )
            ends[k, X0], ends[k, Y0], ends[k, Z0], ends[k, X1], ends[k, Y1], ends[k, Z1] = x0, y0, z0, x1, y1, z1
            ends[k, M00], ends[k, M01], ends[k, M11] = m00, m01, m11
            strain += w0 * x0 + w1 * x1
            stress += w0 * y0 + w1 * y1
            work -= w0 * z0 + w1 * z1
            total += m00 + 2 * m01 + m11
            c0 += (m00 + m01) * x0 + (m01 + m11) * x1
            c1 += (m00 + m01) * y0 + (m01 + m11) * y1
            c2 += (m00 + m01) * z0 + (m01 + m11) * z1
        c0, c1, c2 = c0 / total, c1 / total, c2 / total
        xx = xy = xz = yy = yz = zz = 0.0
        for k in _entries(first, e):
            x0, y0, z0 = ends[k, X0] - c0, ends[k, Y0] - c1, ends[k, Z0] - c2
            x1, y1, z1 = ends[k, X1] - c0, ends[k, Y1] - c1, ends[k, Z1] - c2
            ends[k, X0], ends[k, Y0], ends[k, Z0], ends[k, X1], ends[k, Y1], ends[k, Z1] = x0, y0, z0, x1, y1, z1
            m00, m01, m11 = ends[k, M00], ends[k, M01], ends[k, M11]
            mx0, mx1, my0, my1 = m00 * x0 + m01 * x1, m01 * x0 + m11 * x1, m00 * y0 + m01 * y1, m01 * y0 + m11 * y1
            xx += mx0 * x0 + mx1 * x1
            xy += mx0 * y0 + mx1 * y1
            xz += mx0 * z0 + mx1 * z1
            yy += my0 * y0 + my1 * y1
            yz += my0 * z0 + my1 * z1
            zz += m00 * z0 * z0 + 2 * m01 * z0 * z1 + m11 * z1 * z1
        modulus, on_strain = xy / xx, xz / xx
        variance = max(yy - modulus * xy, 0.0)
        means[STRAIN, e], means[STRESS, e], means[WORK, e] = strain, stress, work
        moments[STRAIN, e], moments[STRESS, e], moments[WORK, e], moments[TOTAL, e], moments[VARIANCE, e] = (
            c0,
            c1,
            c2,
            total,
            variance,
        )
        moments[STIFFNESS, e], moments[MODULUS, e], moments[STRAIN_BY_MU, e] = 1 / xx, modulus, on_strain
        moments[STRESS_BY_MU, e], moments[WORK_BY_MU, e] = yz - modulus * xz, zz - on_strain * xz
        blocks[e, 0, 0], blocks[e, 1, 1] = volumes[e] / xx, -volumes[e] * variance
        blocks[e, 0, 1] = blocks[e, 1, 0] = -volumes[e] * modulus


@compiled
def held_drift(
    first: Ints,
    barrier: Floats,
    pairs: Floats,
    ends: Floats,
    moments: Floats,
    fields: Floats,
    mu: float,
    levels: Floats,
    drift: Floats,
) -> None:
    """How far the three mean features and the level would move with the multipliers held.

    The steps in `pairs` come in as a guess. They leave as each end's residual and the slack that it aims at.
    """
    for e in range(len(levels)):
        a, b = fields[A, e], fields[B, e]
        common = b * moments[STRAIN, e] + a * moments[STRESS, e] + mu * moments[WORK, e] - levels[e]
        x = y = z = total = 0.0
        for k in _entries(first, e):
            aim0 = (barrier[e] - pairs[k, WEIGHT_STEP, 0] * pairs[k, SLACK_STEP, 0]) / pairs[k, WEIGHT, 0]
            aim1 = (barrier[e] - pairs[k, WEIGHT_STEP, 1] * pairs[k, SLACK_STEP, 1]) / pairs[k, WEIGHT, 1]
            r0 = aim0 + common + b * ends[k, X0] + a * ends[k, Y0] + mu * ends[k, Z0]
            r1 = aim1 + common + b * ends[k, X1] + a * ends[k, Y1] + mu * ends[k, Z1]
            pairs[k, WEIGHT_STEP, 0], pairs[k, WEIGHT_STEP, 1], pairs[k, SLACK_STEP, 0], pairs[k, SLACK_STEP, 1] = (
                r0,
                r1,
                aim0,
                aim1,
            )
            m0, m1 = ends[k, M00] * r0 + ends[k, M01] * r1, ends[k, M01] * r0 + ends[k, M11] * r1
            x += m0 * ends[k, X0] + m1 * ends[k, X1]
            y += m0 * ends[k, Y0] + m1 * ends[k, Y1]
            z += m0 * ends[k, Z0] + m1 * ends[k, Z1]
            total += m0 + m1
        drift[STRAIN, e], drift[STRESS, e], drift[WORK, e], drift[LEVEL, e] = x, y, z, total / moments[TOTAL, e]


@compiled
def step_pairs(
    first: Ints, ends: Floats, drift: Floats, change: Floats, mu: float, pairs: Floats
) -> tuple[float, float]:
    """Turn what `held_drift` left in `pairs` into the steps, given the change of a, b and μ.

    Returns the greatest share of a weight, and of a slack, that a full step takes away.
    """
    primal = dual = 0.0
    for e in range(change.shape[1]):
        a, b = change[A, e], change[B, e]
        for k in _entries(first, e):
            r0 = pairs[k, WEIGHT_STEP, 0] - drift[LEVEL, e] + b * ends[k, X0] + a * ends[k, Y0] + mu * ends[k, Z0]
            r1 = pairs[k, WEIGHT_STEP, 1] - drift[LEVEL, e] + b * ends[k, X1] + a * ends[k, Y1] + mu * ends[k, Z1]
            pairs[k, WEIGHT_STEP, 0], pairs[k, WEIGHT_STEP, 1] = (
                ends[k, M00] * r0 + ends[k, M01] * r1,
                ends[k, M01] * r0 + ends[k, M11] * r1,
            )
            for end in range(2):
                growth = pairs[k, WEIGHT_STEP, end] / pairs[k, WEIGHT, end]
                pairs[k, SLACK_STEP, end] -= pairs[k, SLACK, end] * (1 + growth)
                if -growth > primal:
                    primal = -growth
                if -pairs[k, SLACK_STEP, end] > dual * pairs[k, SLACK, end]:
                    dual = -pairs[k, SLACK_STEP, end] / pairs[k, SLACK, end]
    return primal, dual


@compiled
def complementarity(first: Ints, volumes: Floats, pairs: Floats, primal: float, dual: float) -> tuple[float, float]:
    """The duality gap now, and after steps of these lengths."""
    now = then = 0.0
    for e in range(len(volumes)):
        for k in _entries(first, e):
            for end in range(2):
                weight, slack = pairs[k, WEIGHT, end], pairs[k, SLACK, end]
                now += volumes[e] * weight * slack
                then += (
                    volumes[e]
                    * (weight + primal * pairs[k, WEIGHT_STEP, end])
                    * (slack + dual * pairs[k, SLACK_STEP, end])
                )
    return now, then


@compiled
def advance(pairs: Floats, primal: float, dual: float, kept: float) -> None:
    """Take steps of these lengths, and keep a share of the weights' step as the next guess."""
    for k in range(len(pairs)):
        for end in range(2):
            pairs[k, WEIGHT, end] += primal * pairs[k, WEIGHT_STEP, end]
            pairs[k, SLACK, end] += dual * pairs[k, SLACK_STEP, end]
            pairs[k, WEIGHT_STEP, end] *= kept


@compiled
def to_forces(L: tuple[Ints, Ints, Floats], volumes: Floats, first: Floats, second: Floats, forces: Floats) -> Floats:
    """N first + forces and N second, interleaved. L is in compressed rows."""
    starts, columns, entries = L
    both = np.zeros(2 * len(forces))
    for j in range(len(forces)):
        both[2 * j] = forces[j]
    for e in range(len(volumes)):
        for i in _entries(starts, e):
            both[2 * columns[i]] += entries[i] * volumes[e] * first[e]
            both[2 * columns[i] + 1] += entries[i] * volumes[e] * second[e]
    return both


@compiled
def to_strains(L: tuple[Ints, Ints, Floats], both: Floats) -> Floats:
    """L times each of two interleaved vectors."""
    starts, columns, entries = L
    strains = np.empty((2, len(starts) - 1))
    for e in range(len(starts) - 1):
        first = second = 0.0
        for i in _entries(starts, e):
            first += entries[i] * both[2 * columns[i]]
            second += entries[i] * both[2 * columns[i] + 1]
        strains[0, e], strains[1, e] = first, second
    return strains
