"""Hypothesis strategies. They draw small whole numbers, so that a failure shrinks to one that is easy to read."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from hypothesis import strategies as st

from ddbound.checks import one_of, whole_number, words, wrong
from ddbound.material import Band, Guarantee, calibrate
from ddbound.polyline import Polyline
from ddbound.structure import Member, Model

STRAIN, STRESS = 1e-3, 100.0  # the sizes of a knee, as in a metal with stresses in MPa
RISING_SLOPES = (1.0, 0.5, 2.0, 0.1, 0.02)  # in those units
OTHER_SLOPES = (0.0, -0.1, -0.5)
OFFSETS = (
    0.0,
    1e-1,
    -1e-1,
    1e-3,
    -1e-3,
    1e-5,
    -1e-5,
)  # of a point from an edge or a knot, as shares of the band's size
SPECIMENS = 6

CLAMP = ("ux", "uy", "rz")


def _from_lines(draw: st.DrawFn, law: Polyline) -> Band:
    knots, slopes = law.x[1:-1], law.slopes[1:-1]
    intercepts = law.y[:-1] - slopes * law.x[:-1]
    widths = [STRESS * draw(st.sampled_from([0.1, 0.05, 0.2, 0.01])) for _ in range(len(knots) + 1)]
    return Band.from_lines(slopes, intercepts, widths)


def _from_edges(draw: st.DrawFn, law: Polyline) -> Band:
    widths = st.lists(st.sampled_from([0.1, 0.05, 0.2, 0.01]), min_size=len(law.x), max_size=len(law.x))
    lower, upper = (replace(law, y=law.y + side * STRESS * np.array(draw(widths))) for side in (-1, 1))
    return Band.from_edges(lower, upper, law)


def _from_scatter(draw: st.DrawFn, law: Polyline) -> Band:
    return calibrate(law=np.column_stack([law.x, law.y]), scatter=draw(st.sampled_from([0.1, 0.02, 0.3])))


def _from_law(draw: st.DrawFn, law: Polyline) -> Band:
    return calibrate(law=np.column_stack([law.x, law.y]))


def _from_points(draw: st.DrawFn, law: Polyline) -> Band:
    strain = np.linspace(law.x[0], law.x[-1], 30 * len(law.x))
    noise = 0.03 * STRESS
    stress = law(strain) + np.random.default_rng(draw(st.integers(0, 99))).normal(0, noise, len(strain))
    scale = draw(st.sampled_from([None, {"strain": STRAIN, "stress": STRESS}]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return calibrate(
            strain,
            stress,
            sample="point",
            penalty=30 * noise**2,
            max_segments=len(law.x) - 1,
            calibration="in-sample",
            band="euclidean" if scale else "residual",
            scale=scale,
        )


def _from_specimens(draw: st.DrawFn, law: Polyline) -> Band:
    return _of_specimens(law, draw(st.integers(0, 99)), calibration="in-sample")


def _from_envelope(draw: st.DrawFn, law: Polyline) -> Band:
    return envelope_of_specimens(law, draw(st.integers(0, 99)))


def envelope_of_specimens(law: Polyline, seed: int) -> Band:
    return _of_specimens(law, seed, reliability=0.5)


def _of_specimens(law: Polyline, seed: int, **options: Any) -> Band:
    """Tension tests of the law's right half, up to its peak. Each has its own strength and its own knee."""
    rng = np.random.default_rng(seed)
    strain = np.linspace(0, law.x[-1], 60)
    curves = [rng.normal(1, 0.03) * law(rng.normal(1, 0.03) * strain) for _ in range(SPECIMENS)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return calibrate(
            np.tile(strain, SPECIMENS),
            np.maximum.accumulate(curves, axis=1).ravel(),
            specimen=np.repeat(np.arange(SPECIMENS), len(strain)),
            mirror=True,
            **options,
        )


def around_curve(knots: int, scatter: float) -> Band:
    """A rounded knee in tension and in compression. Each of the knots parts two pieces, and so does the origin."""
    x = np.linspace(-3, 3, knots // 2 * 2 + 2)
    return calibrate(law=np.column_stack([STRAIN * x, STRESS * np.arctan(x)]), scatter=scatter)


def _clipped(draw: st.DrawFn, law: Polyline) -> Band:
    """Only a range of strain on one side of the origin, as the enclosure of a loaded member is."""
    band = draw(st.sampled_from([_from_lines, _from_edges, _from_scatter]))(draw, law)
    strain = np.sort(draw(st.sampled_from([law.x[0], law.x[-1]])) * np.array([draw(st.integers(1, 3)) / 4, 1]))
    return replace(band, strain=strain, stress=law(strain))


_MAKERS: dict[str, Callable[[st.DrawFn, Polyline], Band]] = {
    "lines": _from_lines,
    "edges": _from_edges,
    "scatter": _from_scatter,
    "calibrated": _from_points,
    "specimens": _from_specimens,
    "exact": _from_law,
    "envelope": _from_envelope,
    "clipped": _clipped,
}
BAND_KINDS = (*_MAKERS, "curved")
FEW_PIECES = ("lines", "edges", "scatter", "calibrated", "specimens", "exact")


def bands(kinds: Sequence[str] = BAND_KINDS, *, max_knots: int = 20, rising: bool = False) -> st.SearchStrategy[Band]:
    """Bands around laws through the origin, with knots about a strain of 0.001 apart and stresses of some hundreds.

    Parameters
    ----------
    kinds : sequence of str
        "lines" is the paper's set around given lines. "edges" has edges that are not parallel. "scatter" closes to a
        point at the origin. "calibrated" is fitted to noisy points, and "specimens" to several test curves. Both
        are bands of shifted lines, not envelopes. "exact" has no width. "envelope" is the default band of specimens.
        "clipped" is tested wholly in tension or in compression, and "curved" has all the knots that it may.
    max_knots : int
        The most knots that the law may have. A band that is fitted to it can have more.
    rising : bool
        Leave out laws with flat or falling segments.

    Returns
    -------
    SearchStrategy of Band

    Examples
    --------
    >>> from hypothesis import find
    >>> find(bands(["lines"]), lambda band: len(band.slopes) > 1)
    Band(2 lines, tau=1, assumed)
    """
    names = [one_of(kind, "each of kinds", BAND_KINDS) for kind in words(kinds, "kinds", "a list of kinds of band")]
    if not names:
        raise wrong("kinds", f"one or more of {', '.join(BAND_KINDS)}", kinds)
    return _bands(names, whole_number(max_knots, "max_knots", 0), RISING_SLOPES + (() if rising else OTHER_SLOPES))


@st.composite
def _bands(draw: st.DrawFn, kinds: Sequence[str], max_knots: int, slopes: Sequence[float]) -> Band:
    if (kind := draw(st.sampled_from(kinds))) == "curved":
        return around_curve(max_knots, draw(st.sampled_from([0.1, 0.02, 0.3])))
    return _MAKERS[kind](draw, draw(_laws(max_knots, slopes)))


@st.composite
def _laws(draw: st.DrawFn, max_knots: int, allowed_slopes: Sequence[float]) -> Polyline:
    """Its first and last points are no knots. Neighbouring slopes differ, and the origin is on a rising segment."""
    x, slopes = [-1.0, 1.0], [draw(st.sampled_from(RISING_SLOPES))]
    additions = st.tuples(st.booleans(), st.integers(1, 2), st.integers(0, len(allowed_slopes) - 2))
    for leftwards, length, choice in draw(st.lists(additions, max_size=max_knots)):
        slope = [other for other in allowed_slopes if other != slopes[0 if leftwards else -1]][choice]
        x, slopes = ([x[0] - length, *x], [slope, *slopes]) if leftwards else ([*x, x[-1] + length], [*slopes, slope])
    y = np.append(0, np.cumsum(np.diff(x) * slopes))
    return Polyline.through(STRAIN * np.array(x), STRESS * (y - np.interp(0, x, y)))


@st.composite
def _points(draw: st.DrawFn, band: Band) -> tuple[float, float]:
    first, last = band.tested
    knots = np.union1d(band.lower.x, band.upper.x)
    places = st.sampled_from(knots.tolist()) | st.floats(first, last)
    strain = draw(places) + (last - first) * draw(st.sampled_from(OFFSETS))
    low, high = float(band.lower(strain)), float(band.upper(strain))
    across = draw(st.sampled_from([0.0, 1.0]) | st.floats(-1, 2))
    return strain, low + across * (high - low) + float(abs(band.stress).max()) * draw(st.sampled_from(OFFSETS))


def points_near_edges(band: Band) -> st.SearchStrategy[tuple[float, float]]:
    """Points (strain, stress) on either side of the band's edges, most of them close to an edge or a corner.

    Parameters
    ----------
    band : Band

    Returns
    -------
    SearchStrategy of tuple
        Some points lie exactly on an edge, where a solver's tolerance decides. `band.contains` says which are inside.

    Examples
    --------
    >>> from hypothesis import find
    >>> band = Band.from_lines([100], [0], [2])
    >>> bool(band.contains(*find(points_near_edges(band), lambda point: not band.contains(*point))))
    False
    """
    if not isinstance(band, Band):
        raise wrong("the band", "a ddbound.Band. For a strategy, write bands().flatmap(points_near_edges)", band)
    return _points(band)


def structures(materials: st.SearchStrategy[Band] | None = None) -> st.SearchStrategy[Model]:
    """Models that `enumerated_bounds` can solve: two to five material points, one load and one quantity.

    They are fans and tripods of bars, braced panels and propped beams, some with initial strains. Most loads take some
    point past a knot.

    Parameters
    ----------
    materials : SearchStrategy of Band, optional
        Each model draws one or two. By default they rise, and have up to three knots.

    Returns
    -------
    SearchStrategy of Model

    Examples
    --------
    >>> from hypothesis import find
    >>> find(structures(bands(["lines"])), lambda model: True)
    <Model in 2D: 3 nodes, 2 members>
    """
    return _structures(bands(FEW_PIECES, max_knots=3, rising=True) if materials is None else materials)


# Nodes, bars and beams. Node 0 carries the load, and nodes from 2 on are supports.
_LAYOUTS: list[tuple[dict[int, tuple[float, ...]], list[tuple[int, int]], list[tuple[int, int]]]] = [
    ({0: (0, 0), 2: (-1, 1), 3: (1, 1)}, [(0, 2), (0, 3)], []),
    ({0: (0, 0), 2: (-1, 1), 3: (1, 1), 4: (0, 1)}, [(0, 2), (0, 3), (0, 4)], []),
    ({0: (0, 0), 2: (-1, 1), 3: (1, 1), 4: (0, 1), 5: (2, 1)}, [(0, 2), (0, 3), (0, 4), (0, 5)], []),
    ({0: (1, 0), 1: (1, 1), 2: (0, 0), 3: (0, 1)}, [(0, 1), (0, 2), (1, 3), (0, 3), (1, 2)], []),
    ({0: (0, 0, 0), 2: (1, 0, 1), 3: (0, 1, 1), 4: (-1, 0, 1), 5: (0, -1, 1)}, [(0, n) for n in range(2, 6)], []),
    ({0: (1, 0), 2: (0, 0), 3: (0, 1)}, [(0, 3)], [(2, 0)]),
]
LENGTH, AREA, GYRATION = 1000.0, 100.0, 300.0


@st.composite
def _structures(draw: st.DrawFn, materials: st.SearchStrategy[Band]) -> Model:
    nodes, bars, beams = draw(st.sampled_from(_LAYOUTS))
    drawn = dict(zip("ab", draw(st.lists(materials, min_size=1, max_size=2)), strict=False))
    axes = "xyz"[: len(nodes[0])]
    members = {}
    for number, ends in enumerate([*bars, *beams], start=1):
        area = AREA * draw(st.integers(1, 3))
        initial_strain = float(np.ptp(drawn["a"].tested)) * draw(st.sampled_from([0, 0, 0, 0.1, -0.2]))
        inertia = area * GYRATION**2 if ends in beams else None
        members[number] = Member(ends, draw(st.sampled_from(list(drawn))), area, initial_strain, inertia)
    force = AREA * float(abs(drawn["a"].stress).max()) / 2
    quantities = [f"node.0.u{axis}" for axis in axes] + [
        f"member.{number}.stress" for number in range(1, len(bars) + 1)
    ]
    return Model(
        nodes={node: LENGTH * np.array(place) for node, place in nodes.items()},
        members=members,
        materials=drawn,
        supports={n: CLAMP if (n, 0) in beams else [f"u{axis}" for axis in axes] for n in nodes if n >= 2},
        loads={0: {f"f{axis}": force * draw(st.sampled_from([1, -1, 2, -2, 4, -4, 0])) for axis in axes}},
        guarantee=Guarantee(calibration="in-sample"),
        quantities=[draw(st.sampled_from(quantities))],
    )
