"""Bounds for matrices from any finite-element code."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ddbound.analysis.given_matrices import given_matrices, vector
from ddbound.analysis.known_strains import Extrapolation
from ddbound.analysis.options import DEFAULT_GAP, Options
from ddbound.analysis.regions import region_of
from ddbound.analysis.search_warnings import SearchWarnings
from ddbound.analysis.two_extremes import bound_of
from ddbound.arrays import Ints
from ddbound.bounds.problem import Problem
from ddbound.checks import is_list, number, wrong
from ddbound.errors import InputError
from ddbound.extremes.sweep import Load, Sweep, run_here
from ddbound.formulations import Encoding
from ddbound.material import Band
from ddbound.result import Bound

NAME = "the objective"


def bound_matrices(
    L: Any,
    volumes: ArrayLike,
    f: ArrayLike,
    bands: Band | Sequence[Band],
    *,
    on_displacements: ArrayLike | None = None,
    on_stresses: ArrayLike | None = None,
    constant: float = 0.0,
    initial_strain: ArrayLike | None = None,
    formulation: str | Encoding = "tight",
    enclosure: bool | None = None,
    big_m: float | None = None,
    time_limit: float | None = None,
    work_limit: int | None = None,
    gap: float = DEFAULT_GAP,
    solver: str = "cbc",
) -> Bound:
    """Bound c · u + d · σ + constant over all states with ε = L u + ε₀, Lᵀ diag(V) σ = f and each (ε, σ) in its band.

    No units are converted, so they must be consistent: with lengths in mm and stresses in MPa, forces are in N.

    Parameters
    ----------
    L : array_like or sparse matrix
        A row for each material point, and a column for each free degree of freedom.
    volumes : array_like or float
        V, the positive volume of each material point. That of a bar is its area times its length.
    f : array_like
        The load on each free degree of freedom.
    bands : Band or sequence of Band
        One for all material points, or one for each.
    on_displacements, on_stresses : array_like, optional
        c and d. Give either or both.
    constant : float
        Added to the objective.
    initial_strain : array_like or float, optional
        ε₀.
    formulation, enclosure, big_m, time_limit, work_limit, gap, solver
        As for `analyze`.

    Returns
    -------
    Bound
        With `lower`, `upper`, `status`, and the two extreme `states`.

    Warns
    -----
    UserWarning
        For whatever `analyze` would list among the warnings of its result.

    Examples
    --------
    A bar of length 1000 and area 10 carries 2000, so its stress is 200.

    >>> band = Band.from_lines(slopes=[100e3], intercepts=[0], half_widths=[10])
    >>> bound = bound_matrices([[1 / 1000]], [10 * 1000], [2000], band, on_displacements=[1])
    >>> round(bound.lower, 6), round(bound.upper, 6)
    (1.9, 2.1)
    """
    options = Options(formulation, big_m, solver, time_limit, gap=gap, work_limit=work_limit, enclosure=enclosure)
    structure = given_matrices(L, volumes, f, initial_strain)
    points, dofs = structure.L.shape
    distinct, kinds = _kinds(bands, points)
    if on_displacements is None and on_stresses is None:
        raise InputError("there is nothing to bound. Give on_displacements, on_stresses or both.")
    on_u = np.zeros(dofs) if on_displacements is None else vector(on_displacements, "on_displacements", dofs, "column")
    on_stress = np.zeros(points) if on_stresses is None else vector(on_stresses, "on_stresses", points, "row")
    sweep = Sweep(
        Problem(structure, [region_of(band) for band in distinct], kinds),
        sparse.csr_array(on_u[None]),
        sparse.csr_array(on_stress[None]),
        [Load(1.0, np.array([number(constant, "constant")]))],
        options.method(distinct),
        *options.limits,
    )
    with closing(run_here(sweep)) as work:
        (finished,) = work
    ends = Extrapolation({f"band {kind + 1}": band for kind, band in enumerate(distinct)}, kinds)
    extrapolated = ends.add(finished.lowest) | ends.add(finished.highest)
    bound = bound_of(finished, sweep.objective(0, 0), NAME, 1.0, extrapolated)
    search = SearchWarnings(sweep, options.big_m)
    search.add(0, bound, finished)
    for text in search.warnings(lambda _: NAME) + [ends.warning(NAME)] * bound.extrapolated:
        warnings.warn(text, stacklevel=2)
    return bound


def _kinds(bands: Any, points: int) -> tuple[list[Band], Ints]:
    """The distinct bands, and which of them each point has."""
    each = list(bands) if is_list(bands) else [bands]
    for band in each:
        if not isinstance(band, Band):
            raise wrong("each band", "a ddbound.Band, as from ddbound.calibrate or Band.from_lines", band)
    if len(each) not in (1, points):
        raise InputError(f"there are {len(each):,} bands for the {points:,} rows of L. Give one, or one for each row.")
    if len(units := {band.stress_unit for band in each} - {None}) > 1:
        named = " and ".join(sorted(map(str, units)))
        raise InputError(f"the bands have stresses in {named}. Convert them to one unit with band.in_units.")
    kind_of = {band: kind for kind, band in enumerate(dict.fromkeys(each))}
    return list(kind_of), np.resize([kind_of[band] for band in each], points).astype(np.intp)
