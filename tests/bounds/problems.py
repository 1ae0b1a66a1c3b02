"""Small random models, each a function of its kind and a seed."""

import dataclasses
import warnings

import numpy as np

import ddbound
from ddbound.polyline import Polyline
from tests.structure.fibre_models import tiny_fibre_model

KINDS = ("rising", "flat", "falling", "scaled")
CLOSING_KINDS = ("cone", "specimens", "fibres")  # bands that close at the origin, and fibre beams
EVERY_KIND = KINDS + CLOSING_KINDS
SHAPES = ("fan", "two nodes", "tripod", "propped beam", "bent frame")
KNEE = 1e-3


def random_band(rng, kind, stiffness=1.0, stress_unit=1.0):
    """A law through the origin with a slope of 1000, whose other slopes the kind decides."""
    if kind in ("cone", "specimens"):
        return (cone_band if kind == "cone" else specimen_band)(rng)
    knees = np.sort(rng.choice([-2.0, -1.0, 1.0, 2.0], rng.integers(1, 4), replace=False))
    slopes = rng.choice([0.02, 0.1, 0.3, 0.6, 2.0], len(knees) + 1) * rng.uniform(0.8, 1.2, len(knees) + 1)
    middle = np.searchsorted(knees, 0)
    slopes[middle] = 1
    if kind in ("flat", "falling"):
        others = np.delete(np.arange(len(slopes)), middle)
        odd = rng.choice(others, rng.integers(1, len(others) + 1), replace=False)
        slopes[odd] = 0 if kind == "flat" else -rng.choice([0.003, 0.1, 0.4], len(odd)) * rng.uniform(0.8, 1.2)
    x = np.repeat(np.arange(-3.9, 4, 0.2), 2)
    y = slopes[0] * x + np.diff(slopes) @ (np.maximum(x - knees[:, None], 0) - np.maximum(-knees[:, None], 0))
    if slopes[0] <= 0 and rng.random() < 0.4:
        y -= y[x < knees[0]][-1]  # a cable: slack, at no stress, left of its first knee
    noise = rng.choice([0, 0.005, 0.03, 0.1], p=[0.1, 0.2, 0.4, 0.3])
    # Noise of alternating sign leaves a flat line exactly flat.
    y += noise * (np.resize([1, -1], len(x)) if kind == "flat" else rng.normal(size=len(x)))
    strain_unit = KNEE / stiffness
    keys = {"band": "euclidean", "scale": {"strain": strain_unit, "stress": stress_unit}} if rng.random() < 0.5 else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ddbound.calibrate(
            x * strain_unit,
            y * stress_unit,
            penalty=(1e-6 + 10 * noise**2) * stress_unit**2,
            max_segments=len(slopes),
            calibration="in-sample",
            extrapolate=bool(rng.random() < 0.7),
            **keys,
        )


def cone_band(rng):
    """A law with a scatter, which hardens, stiffens, ends flat or dips."""
    after = rng.choice([0, 0.02, 0.2, 1.5, -0.2], p=[0.15, 0.35, 0.25, 0.1, 0.15])
    law = [[0, 0], [KNEE, 1], [2 * KNEE, 1 + after]] + [[3 * KNEE, 1.2]] * bool(after < 0)
    mirror = bool(rng.random() < 0.8)
    scatter, margin = rng.choice([0.02, 0.1, 0.3]), rng.choice([0, 0, 0.02])
    return ddbound.calibrate(law=law, mirror=mirror, scatter=scatter, margin=margin)


def specimen_band(rng):
    """The default band of a few curves that differ in modulus, yield and hardening."""
    count, strain = rng.integers(4, 12), np.linspace(0, 5 * KNEE, 26)
    modulus, strength, hardening = np.exp(rng.normal(0, [[0.05], [0.08], [0.4]], (3, count)))[:, :, None]
    stress = np.minimum(modulus * strain / KNEE, strength + 0.05 * hardening * strain / KNEE)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        labels = np.repeat(np.arange(count), len(strain))
        return ddbound.calibrate(np.tile(strain, count), stress.ravel(), specimen=labels, mirror=True)


def random_laws(rng, bands):
    """One law within each band, often along an edge."""
    laws = []
    for band, share in zip(bands, rng.uniform(-1, 2, len(bands)).clip(0, 1), strict=True):
        x = np.union1d(band.lower.x, band.upper.x)
        x = x[np.append(True, np.diff(x) > 1e-9 * abs(x[1:]))]
        laws.append(Polyline(x, (1 - share) * band.lower(x) + share * band.upper(x), band.law.left, band.law.right))
    return laws


def random_model(kind, seed):
    rng = np.random.default_rng([EVERY_KIND.index(kind), seed])
    length, stress, stiffness, contrast = 1.0, 1.0, 1.0, 1.0
    if kind == "fibres":
        return tiny_fibre_model(rng, {"a": random_band(rng, rng.choice(["rising", "cone"])), "b": cone_band(rng)})
    if kind == "scaled":
        length, stress, stiffness = 10.0 ** rng.choice([-3, 0, 3]), 10.0 ** rng.choice([-6, 0, 6]), rng.choice([1, 1e4])
        contrast = rng.choice([1, 1e3, 1e6])
        kind = rng.choice(KINDS[:3], p=[0.6, 0.2, 0.2])
    materials = {
        "a": random_band(rng, kind, stiffness, stress),
        "b": random_band(rng, "rising", stiffness * contrast, stress),
    }
    nodes, bars, beams, supports = _layout(rng, rng.choice(SHAPES[:4] if kind == "specimens" else SHAPES))
    members = {}
    for ends in [*bars, *beams]:
        area = rng.uniform(0.5, 2) * 1000 * length**2
        material = "a" if not members or rng.random() < 0.7 else "b"
        initial = rng.normal(0, KNEE / stiffness) if rng.random() < 0.2 else 0
        inertia = area * (rng.uniform(100, 400) * length) ** 2 if ends in beams else None
        members[len(members) + 1] = ddbound.Member(ends, material, area, initial, inertia)
    axes = "xyz"[: len(nodes[0])]
    force = rng.choice([0, 300, 1000, 2500], p=[0.05, 0.3, 0.45, 0.2]) * stress * length**2
    quantity = rng.choice([f"node.0.u{rng.choice(list(axes))}", f"member.{rng.integers(len(members)) + 1}.stress"])
    return ddbound.Model(
        nodes={name: 1000 * length * (place + rng.uniform(-0.15, 0.15, len(axes))) for name, place in nodes.items()},
        members=members,
        materials=materials,
        supports=supports,
        loads={0: {f"f{axis}": force * rng.normal() for axis in axes}},
        guarantee=ddbound.Guarantee(calibration="in-sample"),
        quantities=[str(quantity)],
    )


def medium_model(seed):
    """A crooked cross-braced truss of 16 to 52 bars on three supports, too large to enumerate."""
    rng = np.random.default_rng([len(EVERY_KIND), seed])
    grid = ddbound.grid_model(rng.integers(3, 6), rng.integers(1, 3))
    band = random_band(rng, rng.choice(["rising", "rising", "cone", "cone", "specimens", "falling"]))
    band = dataclasses.replace(band, extrapolate=False) if band.law.slopes.min() < 0 and band.measured else band
    free = [node for node in grid.nodes if node not in grid.supports]
    quantity = rng.choice([f"node.{rng.choice(free[:-1])}.uy", f"member.{rng.integers(len(grid.members)) + 1}.stress"])
    return ddbound.Model(
        nodes={name: np.add(place, rng.uniform(-150, 150, 2)) for name, place in grid.nodes.items()},
        members={name: ddbound.Member(bar.nodes, "m", rng.uniform(500, 2000)) for name, bar in grid.members.items()},
        materials={"m": band},
        supports={**grid.supports, free[-1]: {"uy": rng.normal(0, 1)}},
        loads={node: {"fx": rng.normal(0, 400), "fy": rng.normal(-700, 400)} for node in rng.choice(free[:-1], 4)},
        quantities=[str(quantity)],
    )


def _layout(rng, shape):
    """Node 0 is free and carries the load."""
    pin, clamp = ["ux", "uy"], ["ux", "uy", "rz"]
    if shape == "fan":
        tops = {n + 1: (x, 1) for n, x in enumerate(np.linspace(-1, 1, rng.integers(2, 6)))}
        return {0: (0, 0), **tops}, [(0, n) for n in tops], [], dict.fromkeys(tops, pin)
    if shape == "two nodes":
        bars = [(0, 1), (0, 2), (1, 3), (0, 3), (1, 2)][: rng.integers(4, 6)]
        return {0: (1, 0), 1: (1, 1), 2: (0, 0), 3: (0, 1)}, bars, [], {2: pin, 3: pin}
    if shape == "tripod":
        feet = dict(enumerate([(1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1)][: rng.integers(3, 5)], start=1))
        return {0: (0, 0, 0), **feet}, [(0, n) for n in feet], [], dict.fromkeys(feet, (*pin, "uz"))
    nodes = {0: (1, 0), 1: (0, 0), 2: (0, 1)}
    if shape == "propped beam":
        return nodes, [(0, 2)], [(1, 0)], {1: clamp, 2: pin}
    return nodes, [], [(1, 0), (0, 2)], {1: clamp, 2: pin}
