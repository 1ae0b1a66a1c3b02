"""Every fit that is optimal for some penalty."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from numpy.typing import ArrayLike

from seglsq.arguments import check_amount, check_constraints, check_count, prepare
from seglsq.constraints import Constraints, Shape
from seglsq.fitting import MAX_WORK, continuous_fits
from seglsq.lines import fit_partition
from seglsq.result import Fit
from seglsq.samples import Points, Samples
from seglsq.search import Search
from seglsq.sweeps import default_sweep
from seglsq.ties import tied_up_to


@dataclass(frozen=True)
class PathStep:
    """A fit, and the range of penalties for which it is optimal.

    Attributes
    ----------
    min_penalty, max_penalty : float
        The ends of the range.
    fit : Fit
        The fit. Its own penalty is `min_penalty`.

    Examples
    --------
    >>> import seglsq
    >>> step = seglsq.path([0, 1, 2, 3], [0, 1, 1, 0])[0]
    >>> step.fit.n_segments, step.max_penalty
    (1, inf)
    """

    min_penalty: float
    max_penalty: float
    fit: Fit


def path(
    x: ArrayLike,
    y: ArrayLike,
    max_segments: int | None = None,
    min_size: int = 2,
    weights: ArrayLike | None = None,
    *,
    min_penalty: float = 0.0,
    continuous: bool = False,
    through: ArrayLike | None = None,
    min_slope: float | None = None,
    max_slope: float | None = None,
    shape: Shape | None = None,
    max_work: int = MAX_WORK,
) -> list[PathStep]:
    """Every fit that is optimal for some penalty, as the penalty falls from infinity.

    A number of lines that no range of penalties chooses is absent; `fit(n_segments=...)` gives it. Noisy data have
    about one step for every three points, so for long data set `max_segments` or `min_penalty`.

    Parameters
    ----------
    x, y : array_like
        Finite numbers, in any order. Samples with the same x stay on one line.
    max_segments : int, optional
        At most this many lines.
    min_size : int, default 2
        The fewest samples on a line.
    weights : array_like, optional
        One for each sample, such as 1 / σ². Samples of weight zero take no part in the fit.
    min_penalty : float, default 0
        The penalty at which the path ends.
    continuous : bool, default False
        Make the lines meet. This needs `max_segments`. The `status` and `gap` of each fit hold for its whole range.
    through, min_slope, max_slope, shape, max_work : optional
        For continuous fits, as in `fit`.

    Returns
    -------
    list of PathStep
        The fits from the fewest lines to the most, each with its range of penalties.

    Examples
    --------
    >>> import seglsq
    >>> [(step.fit.n_segments, round(step.min_penalty, 9)) for step in seglsq.path([0, 1, 2, 3], [0, 1, 1, 0])]
    [(1, 1.0), (2, 0.0)]
    """
    min_penalty = check_amount("min_penalty", min_penalty, may_be_zero=True)
    cap = None if max_segments is None else check_count("max_segments", max_segments)
    samples, search = prepare(x, y, weights, min_size, default_sweep)
    if continuous:
        if cap is None:
            raise ValueError("the path of continuous fits solves each number of lines in turn; give max_segments")
        slopes = {"min_slope": min_slope, "max_slope": max_slope}
        fits = list(
            continuous_fits(x, y, cap, min_size, weights, through=through, shape=shape, max_work=max_work, **slopes)
        )
    elif check_constraints(through, min_slope, max_slope, shape) != Constraints():
        raise ValueError("through, min_slope, max_slope and shape apply only to continuous fits; add continuous=True")
    elif cap is None or search.most_lines(cap + 1) <= cap:
        fits = _by_bisection(samples, search, min_penalty)
    else:
        layers = search.layers(cap, 0.0, exactly=True)
        fits = [fit_partition(samples, search.points, search.trace(layers[: i + 1]), 0.0) for i in range(cap)]
    # Under a shape a fit may use fewer lines than it is allowed, and several fits may have the same number.
    allowed = range(search.most_lines(cap or 0), 0, -1) if shape else [fit.n_segments for fit in reversed(fits)]
    unproved = {lines: fit.lower_bound for lines, fit in zip(allowed, reversed(fits), strict=False) if fit.gap}
    best = {fit.n_segments: fit for fit in sorted(fits, key=lambda fit: (fit.n_segments, -fit.sse))}
    fits = _lower_hull(list(best.values()), search.points)
    edges = [math.inf, *(_break_even(fewer, more) for fewer, more in pairwise(fits)), 0.0]
    return [
        _step(fit, max(low, min_penalty), high, unproved)
        for fit, (high, low) in zip(fits, pairwise(edges), strict=True)
        if high > min_penalty
    ]


def _step(fit: Fit, low: float, high: float, unproved: dict[int, float]) -> PathStep:
    """`unproved` has a lower bound on the error for each number of lines whose best fit may not have been found."""
    gap = 0.0
    for lines, least in unproved.items():
        saved = fit.n_segments - lines
        gap = max(gap, fit.sse - least + saved * (high if saved > 0 else low))
    return PathStep(low, high, replace(fit, penalty=low, gap=gap, status="not_proved" if gap else "optimal"))


def _break_even(fewer: Fit, more: Fit) -> float:
    return (fewer.sse - more.sse) / (more.n_segments - fewer.n_segments)


def _by_bisection(samples: Samples, search: Search, min_penalty: float) -> list[Fit]:
    """If any fit belongs between two optimal ones, one is optimal at the penalty where those two break even."""

    def solve(penalty: float, cap: int | None = None) -> Fit:
        cuts = search.best_cuts(max(penalty, 0.0) / search.points.cost_unit, cap)
        return fit_partition(samples, search.points, cuts, 0.0)

    found, pending = [solve(0.0, cap=1)], [solve(min_penalty)]
    while pending:
        fewer, more = found[-1], pending[-1]
        between = solve(_break_even(fewer, more)) if more.n_segments > fewer.n_segments + 1 else more
        if fewer.n_segments < between.n_segments < more.n_segments:
            pending.append(between)
        else:
            found.append(pending.pop())
    return found


def _lower_hull(fits: list[Fit], points: Points) -> list[Fit]:
    """Of fits in order of their number of lines, those that beat all others for some penalty."""

    def beats(sse: float, other: float) -> bool:
        return tied_up_to(sse / points.cost_unit, points.rounding) < other / points.cost_unit

    hull = fits[:1]
    for fit in fits[1:]:
        if not beats(fit.sse, hull[-1].sse):
            continue
        while len(hull) > 1:
            chord = fit.sse + _break_even(hull[-2], fit) * (fit.n_segments - hull[-1].n_segments)
            if beats(hull[-1].sse, chord):
                break
            hull.pop()
        hull.append(fit)
    return hull
