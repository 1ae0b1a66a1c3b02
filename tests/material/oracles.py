"""Made-up data, and the paper's set written out point by point."""

import numpy as np
from hypothesis import strategies as st

from ddbound.material.fit.segments import join
from ddbound.material.sets.shifted_lines import ShiftedLines

seeds = st.integers(0, 2**32)


def three_lines(strain):
    return np.interp(strain, [-0.005, -0.002, 0.002, 0.005], [-3.6, -3.0, 3.0, 4.2])


def noisy_points(seed, count=200, law=three_lines, noise=0.05):
    rng = np.random.default_rng(seed)
    strain = rng.uniform(-0.005, 0.005, count)
    return strain, law(strain) + noise * rng.standard_normal(count)


def metal(strain, modulus=70e3, strength=260.0):
    return modulus * strain / (1 + np.abs(modulus * strain / strength) ** 8) ** (1 / 8) + 600 * strain


def specimen_rows(seed, count=12, rows=60):
    """Strain, stress and label of curves that differ in modulus, strength and length."""
    rng = np.random.default_rng(seed)
    strain = rng.uniform(0.02, 0.03, (count, 1)) * np.linspace(0, 1, rows) ** 2
    stress = metal(strain, rng.normal(70e3, 2e3, (count, 1)), rng.normal(260, 10, (count, 1)))
    return strain.ravel(), (stress + rng.normal(0, 0.3, stress.shape)).ravel(), np.repeat(np.arange(count), rows)


def steel_curves(seed, count, modulus=0.04, strength=0.03, toe=0.0, noise=0.0, sign=1):
    """Curves with a yield plateau up to a strain of 0.015. `modulus` and `strength` are relative scatters."""
    rng, curves = np.random.default_rng(seed), []
    for _ in range(count):
        slope, level = 205e3 * rng.lognormal(0, modulus), 400 * rng.lognormal(0, strength)
        strain = np.r_[np.linspace(0, 0.003, 25), np.linspace(0.004, rng.uniform(0.035, 0.04), 25)]
        stress = np.minimum(slope * strain, level + 2000 * np.maximum(strain - 0.015, 0))
        strain = strain + rng.exponential(toe) * np.minimum(stress / 40, 1)
        curves.append((sign * strain, sign * stress + rng.normal(0, noise, len(stress))))
    return curves


def as_rows(curves):
    """The arguments of `calibrate` for these specimens."""
    strain, stress = np.hstack(curves)
    return {"strain": strain, "stress": stress, "specimen": np.repeat(range(len(curves)), [len(x) for x, _ in curves])}


def holds_curve(band, strain, stress):
    """A straight step can leave the band only at a row, or at a knot of an edge."""
    order = np.lexsort((stress, strain))
    knots = np.clip([*band.lower.x, *band.upper.x], strain.min(), strain.max())
    between = np.interp(knots, strain[order], stress[order])
    return bool(band.contains(np.r_[strain, knots], np.r_[stress, between]).all())


def wild_family(seed):
    """Any lines at all: parallel, equal, flat, falling, with jumps and with knots out of order."""
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 9)
    if rng.random() < 0.5:
        slopes, widths = rng.integers(-1, 3, count) * 1.0, rng.integers(1, 3, count) * 1.0
    else:
        slopes, widths = rng.normal(1, 3, count), rng.lognormal(0, 0.7, count)
    jumps = rng.integers(-2, 3, count - 1) * (rng.random(count - 1) < 0.4)
    intercepts = np.append(0, np.cumsum(jumps - np.diff(slopes) * np.arange(1, count)))
    segments = join(slopes, intercepts, np.full(count, 4), (np.arange(4 * count) + 0.5) / 4)
    return ShiftedLines(segments, np.interp(np.arange(len(segments.slopes)), segments.fitted, widths))


def in_papers_set(form, strain, stress):
    point = np.array([strain / form.scale[0], stress / form.scale[1], -1])
    sides = [np.inf, *(form.borders @ point), -np.inf]
    return any(abs(line @ point) <= form.tau and sides[i] >= 0 >= sides[i + 1] for i, line in enumerate(form.lines))


def write_csv(path, strain, stress):
    path.parent.mkdir(exist_ok=True)
    np.savetxt(path, np.column_stack([strain, stress]), delimiter=",", header="strain [-],stress [MPa]", comments="")
    return path
