"""Small random bodies of every kind and shape, with every source of a band."""

from dataclasses import replace

import numpy as np

from benchmarks.continua_meshes import PLANE_SHAPES, SOLID_SHAPES, box
from ddbound import Band, LinearQuantity, Material, Model
from ddbound.structure.continuum.body import assemble_body
from tests.continuum.plain_solver import PlainBody, Points, respond

KINDS = ("plane-stress", "plane-strain", "axisymmetric", "solid")
PLANE = (*PLANE_SHAPES, "quad + triangle", "quad8 + triangle6", "collapsed quad", "collapsed quad8")
SOLID = (*SOLID_SHAPES, "hexahedron + wedge", "hexahedron + pyramid", "collapsed hexahedron")
SOURCES = ("scatter", "flat", "dip", "margin", "edges", "specimens", "modulus", "ends")
MODULUS, YIELD = 70e3, 245.0


def random_material(rng, source):
    modulus, knee = MODULUS * rng.uniform(0.5, 3), YIELD * rng.uniform(0.8, 1.3)
    poisson = float(rng.choice([-0.5, 0, 0.3, 0.3, 0.45, 0.499, rng.uniform(-0.5, 0.499)]))
    strains = np.cumsum([0, 1, rng.uniform(0.2, 2), rng.uniform(1, 8), rng.uniform(5, 40)]) * knee / modulus
    slopes = np.array([1, rng.uniform(0.02, 0.6), rng.uniform(0, 0.1), 10 ** rng.uniform(-3, -1.3)]) * modulus
    if source == "flat":
        slopes[rng.integers(1, 4) :] = 0
    if source == "dip":
        slopes[1] = -rng.uniform(0, 0.12) * knee / np.diff(strains)[1]
    stresses = np.append(0, np.cumsum(slopes * np.diff(strains)))
    scatter = float(rng.choice([0.01, 0.05, 0.1, 0.25]))
    if source == "modulus":
        # A wider band with a negative ratio is refused, as it holds curves that are rigid in shear.
        return Material(modulus=modulus, scatter=min(scatter, 0.1) if poisson < 0 else scatter, poisson=poisson)
    if source == "edges":
        edges = [stresses * (1 + sign * scatter * rng.uniform(0.6, 1, 4)[[0, 1, 2, 3, 3]]) for sign in (-1, 1)]
        edges = [np.column_stack([strains, np.maximum.accumulate(edge)]) for edge in edges]
        lower, upper = (np.vstack([-other[:0:-1], own]) for own, other in (edges, edges[::-1]))
        return Material(calibrated=Band.from_edges(lower, upper), poisson=poisson)
    if source == "specimens":
        rows = np.append(np.linspace(0, strains[2], 25), np.geomspace(strains[2], strains[-1], 16)[1:])
        factors = 1 + rng.uniform(-0.07, 0.07, (int(rng.integers(3, 9)), 2))
        curves = np.concatenate([a * np.interp(b * rows, strains, stresses) for a, b in factors])
        return Material(
            strain=np.tile(rows, len(factors)),
            stress=curves + rng.normal(0, knee * rng.choice([1e-4, 3e-3]), len(curves)),
            specimen=np.repeat(np.arange(len(factors)), len(rows)),
            mirror=True,
            extrapolate=bool(rng.random() < 0.7),
            poisson=poisson,
        )
    return Material(
        law=np.column_stack([strains, stresses])[: 4 if source == "ends" else 5],
        scatter=scatter * (source != "margin" or rng.integers(2)),
        margin=knee * rng.uniform(0.005, 0.1) * (source == "margin"),
        mirror=True,
        extrapolate=source != "ends",
        poisson=poisson,
    )


def random_body(seed):
    """The seed runs through the kinds and the sources."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    sources = SOURCES[seed // len(KINDS) % len(SOURCES)], rng.choice(SOURCES)
    materials = {f"m{i}": random_material(rng, source) for i, source in enumerate(sources[: rng.integers(1, 3)])}
    mesh, axes = _random_mesh(rng, kind, list(materials)), "xyz" if kind == "solid" else "xy"

    def some(prefix):
        return {prefix + axis: rng.normal() for axis in axes}

    acting = rng.random(5) < 0.4
    acting[rng.integers(5)] = True
    volume, corner = "near" if rng.random() < 0.5 else "all", str(rng.choice(["last", "x1"]))
    tensor = str(rng.choice(["xx", "yy", "zz", "xy", "yz", "xz"][: 2 * len(axes)]))
    terms = {"group.y1.ux": 1e3 * rng.normal(), "group.far.stress_xx": rng.normal(), "group.near.von_mises": 1.0}
    quantities = [
        f"group.{rng.choice(['y1', corner])}.u{rng.choice(list(axes))}",
        f"group.near.stress_{tensor}",
        f"group.{corner}.{rng.choice(['stress', 'strain'])}_{tensor}",
        f"group.{rng.choice([volume, corner])}.{rng.choice(['von_mises', 'equivalent_strain'])}",
        f"reaction.y0.f{rng.choice(list(axes))}",
        LinearQuantity("sum", terms, constant=1.0),
    ]
    traction, pressure, force, weight, shift = some("t"), rng.normal(), some("f"), rng.random(), some("u")

    def loaded(factor):
        def times(values, own):
            return {key: float(factor * own * value) for key, value in values.items()}

        moved = {"y1": times(dict(list(shift.items())[-1:]), 1e-3)} if acting[4] else {}
        return Model(
            mesh=mesh,
            materials=materials,
            supports={"y0": [f"u{axis}" for axis in axes]} | moved,
            surface_loads={"y1": times(traction, 1)} if acting[0] else {},
            cases={"pressure": {"surface_loads": {"x1": times({"pressure": pressure}, 1)}}} if acting[1] else {},
            loads={corner: times(force, 50)} if acting[2] else {},
            self_weight=times({"m0": weight}, 0.2) if acting[3] else {},
            quantities=quantities,
        )

    peak = 10 ** rng.uniform(-0.4, 0.15 if {"flat", "ends"} & set(sources) else 0.45) * YIELD
    return replace(loaded(peak / _elastic_peak(loaded(1.0))), title=f"{kind}, {', '.join(sources[: len(materials)])}")


def _random_mesh(rng, kind, materials):
    dimension = 3 if kind == "solid" else 2
    shapes = str(rng.choice(SOLID if kind == "solid" else PLANE))
    counts = [1 + ("+" in shapes), 2, 1] if kind == "solid" else rng.integers([1, 2], [4, 5]).tolist()
    size, bend = rng.uniform(5, 20, dimension), rng.uniform(-0.05, 0.05, dimension)
    bore = rng.choice([0, 1]) * np.eye(dimension)[0]

    def warp(unit):
        return size * (unit + bore + bend * unit[:, :1] * np.sin(3 * np.roll(unit, 1, axis=1)))

    regions = {"near": lambda centres: 0.49 - centres[:, 1], "far": lambda centres: centres[:, 1] - 0.49}
    return box(shapes, counts, warp, kind, regions, 0.2, materials={"near": materials[0], "far": materials[-1]})


def _elastic_peak(model):
    body = assemble_body(model)
    plain, ones = PlainBody(body, model.loadings()[0]), np.ones(len(body.places))
    points = Points(np.outer(ones, [0, 1]), np.outer(ones, [0, MODULUS]), MODULUS * ones, 0.3 * ones)
    return respond(points, plain.strain(plain.solve(points)[0])).von_mises.max()
