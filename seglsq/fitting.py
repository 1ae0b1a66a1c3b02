"""The public functions that fit lines."""

from collections.abc import Iterator
from functools import partial
from typing import Literal

from numpy.typing import ArrayLike

from seglsq.arguments import Slopes, check_amount, check_constraints, check_count, check_lines, prepare
from seglsq.constraints import Constraints, Shape
from seglsq.continuous import search as continuous_search
from seglsq.continuous.problem import Problem
from seglsq.known_knots import fit_known_knots
from seglsq.lines import fit_partition
from seglsq.penalty import automatic_penalty
from seglsq.penalty_choice import choose_penalty
from seglsq.result import Fit
from seglsq.samples import check_samples, reduce_to_points
from seglsq.search import Search
from seglsq.sweeps import default_sweep, plain_sweep

SWEEPS = {"pruned": default_sweep, "plain": plain_sweep, "misocp": default_sweep}
# Steps of work for the proof of a continuous fit: a few seconds.
MAX_WORK = 300_000_000


def fit(
    x: ArrayLike,
    y: ArrayLike,
    penalty: float | None = None,
    max_segments: int | None = None,
    min_size: int = 2,
    weights: ArrayLike | None = None,
    *,
    n_segments: int | None = None,
    continuous: bool = False,
    method: Literal["pruned", "plain", "misocp"] = "pruned",
    big_m: float | None = None,
    time_limit: float | None = None,
    through: ArrayLike | None = None,
    min_slope: float | None = None,
    max_slope: float | None = None,
    shape: Shape | None = None,
    slopes: Slopes | None = None,
    knots: ArrayLike | None = None,
    max_work: int = MAX_WORK,
) -> Fit:
    """Fit the straight lines that minimise Σ weight × residual² + penalty × number of lines.

    The result is the global optimum over all places where the lines can break, unless its `status` says otherwise.

    Parameters
    ----------
    x, y : array_like
        Finite numbers, in any order. Samples with the same x stay on one line.
    penalty : float, optional
        The price of a line, in the units of weight × y². By default it is chosen from the noise in the data.
    max_segments : int, optional
        At most this many lines.
    min_size : int, default 2
        The fewest samples on a line.
    weights : array_like, optional
        One for each sample, such as 1 / σ². Samples of weight zero take no part in the fit.
    n_segments : int, optional
        Exactly this many lines, or with `shape` at most this many. The penalty then only adds to the objective, and
        defaults to 0.
    continuous : bool, default False
        Make the lines meet. The knots may lie anywhere, between samples too.
    method : {"pruned", "plain", "misocp"}, default "pruned"
        The first two are dynamic programs with the same result, and "plain" is the slow reference. "misocp" solves
        Kanno's mixed-integer program on SCIP, as a cross-check for small data.
    big_m : float, optional
        For "misocp", the constant M in the units of y². By default it is large enough.
    time_limit : float, optional
        For "misocp", in seconds. The default is 60.
    through : (float, float) or list of them, optional
        The points (x, y) that a continuous fit must pass through, such as (0, 0).
    min_slope, max_slope : float, optional
        Limits on every slope of a continuous fit. `min_slope=0` gives a fit that never falls.
    shape : {"concave", "convex"}, optional
        Make the slopes of a continuous fit decrease, or increase, from left to right.
    slopes : list, optional
        For each line of a continuous fit: None, its slope, or the pair of its least and greatest slope, either of which
        may be None. `[None, 0]` gives a line and then a plateau.
    knots : array_like, optional
        The places of all knots of a continuous fit, if they are known.
    max_work : int, default 300,000,000
        The most steps that the proof of a continuous fit may take. The default allows a few seconds. If they run
        out, the best fit found is returned with the status "not_proved" and its gap.

    Returns
    -------
    Fit
        The lines from left to right. Of equally good fits that need not be continuous, it is the one whose last
        line is longest; then the line before it decides, and so on.

    Raises
    ------
    ValueError
        For bad data or options, and if no fit is found that obeys the constraints.
    SolverError
        If "misocp" lacks SCIP, or SCIP fails without a fit.

    Warns
    -----
    PenaltyWarning
        If the automatic penalty cannot tell how many lines the data have.
    SolverWarning
        If "misocp" does not prove its fit optimal.

    Notes
    -----
    **Exactness.** "Exact" means up to rounding. Errors are built from sums of squares, never from differences of large
    sums, so an offset of 10⁹ or noise of 10⁻⁹ costs no more digits than the data have lost already. The order of the
    rows never matters. A line whose samples share one x is flat.

    **The automatic penalty.** It starts at `schwarz_penalty`, which counts each break as two parameters. The variance
    σ² of the noise is estimated from each sample's distance to the chord of its neighbours, and from the scatter among
    tied x. The fit does not depend on the units of x or y, nor on a straight line added to y, and data without noise
    give back their own lines.

    That criterion assumes true lines under independent noise. Real data break the assumption in three ways, and seglsq
    raises the penalty for each:

    - Outliers: If some lines are very short, it also tries higher penalties. It keeps the fit that is best when no
      single sample can pay for a line. The outliers still count in that fit, so give them a weight of 0 if you know
      them.
    - Correlated noise: It measures over how many samples the residuals are correlated, and raises σ² by that factor.
    - No true lines, as in a smooth test curve: It keeps each line that removes 0.03 % of the error of a single line.
      That usually gives four to eight lines for a tensile test. A `PenaltyWarning` says that the data do not show their
      number of lines.

    **Cost.** `n_segments=k`, or a cap of k that binds, takes up to k passes and k arrays of the length of the data.
    Ctrl-C interrupts a long fit. Continuous fits always use Numba. Other fits of under 500 distinct x run in NumPy,
    until a process has done a few dozen of them. Numba compiles once and caches the result. Where no cache can be
    written, each process compiles for itself. A file of the cache that is damaged fails its checksum, and is compiled
    again.

    **Continuous fits.** A sample that lies on a knot counts for one of its two lines. The steps of the proof are
    counted and not timed, so the result is the same on a busy machine. Isotonic or convex regression raises its lower
    bound where the data run against a constraint. On long data, placing each knot only to within a block of samples
    rules out most blocks at the start, and bounds the gap if the proof is too long.

    **The MISOCP.** The constraints are those of section 3.2 of Kanno's paper, on centred and scaled data. Tied x,
    `n_segments` and a `min_size` above 1 add rows. The result holds the least-squares lines of SCIP's partition. With
    `continuous=True`, further rows make neighbouring lines cross between their samples. Samples × lines may be 200,000
    at most, so set `max_segments`.

    - `"optimal"`: SCIP's lower bound is within 10⁻⁴ of the objective, relatively.
    - `"not_proved"`, with a `SolverWarning`: The time ran out, the solver aborted, or its tolerances left a gap. The
      best fit so far is returned, and its `gap` comes from the dynamic program, not from SCIP.
    - `"big_m_too_small"`, with a `SolverWarning`: M can cut off the optimum, and the warning names one that is enough.
      A solver cannot see this, so the dynamic program's fit is used to tell.
    - `SolverError`: SCIP is missing, or ended with no fit.

    SCIP runs in a process of its own, so an abort does not end yours. Scripts need no `__main__` guard.

    Examples
    --------
    >>> import seglsq
    >>> x, y = [0, 1, 2, 3, 4, 5], [0, 2, 4, 5, 5, 5]
    >>> fit = seglsq.fit(x, y, penalty=0.1)
    >>> fit.slopes, fit.breakpoints, fit.objective
    (array([2., 0.]), array([2.5]), 0.2)

    Two lines that meet, start at the origin and rise:

    >>> fit = seglsq.fit(x, y, n_segments=2, continuous=True, through=(0, 0), min_slope=0.1)
    >>> fit.slopes.round(3), fit.status
    (array([2. , 0.1]), 'optimal')
    """
    if not isinstance(method, str) or method not in SWEEPS:
        raise ValueError(f"method must be one of {', '.join(map(repr, SWEEPS))}, not {method!r}")
    if method != "misocp" and (big_m is not None or time_limit is not None):
        raise ValueError("big_m and time_limit apply only to method='misocp'")
    if max_segments is not None:
        max_segments = check_count("max_segments", max_segments)
    if penalty is not None:
        penalty = check_amount("penalty", penalty, may_be_zero=True)
    max_work = check_count("max_work", max_work, least=0)
    constraints = check_constraints(through, min_slope, max_slope, shape, slopes, knots)
    if constraints != Constraints() and (not continuous or method == "misocp"):
        remedy = "use the default method" if continuous else "add continuous=True"
        raise ValueError(f"constraints such as through and min_slope apply only to the exact continuous fit; {remedy}")
    n_segments = check_lines(constraints, n_segments)
    if n_segments is not None and max_segments is not None and n_segments > max_segments:
        raise ValueError(
            f"n_segments is {n_segments}, more than max_segments, which is {max_segments}; give one of them"
        )
    if knots is not None:
        min_size = check_count("min_size", min_size)
        return fit_known_knots(check_samples(x, y, weights), constraints, min_size, penalty or 0.0)
    samples, search = prepare(x, y, weights, min_size, SWEEPS[method], constraints if continuous else None)
    points, cuts = search.points, None
    if n_segments is not None:
        _check_room(search, n_segments, min_size)
        penalty = penalty or 0.0
    elif penalty is None:
        own = search if through is None else prepare(x, y, weights, min_size, search.sweep)[1]
        choice = choose_penalty(own, is_capped=max_segments is not None)
        penalty = choice.penalty * own.points.cost_unit
        cuts = choice.cuts if choice.lines <= (max_segments or choice.lines) else None

    if continuous:
        problem = Problem(search, constraints)
        refit = partial(continuous_search.with_cuts, problem, samples, penalty=penalty)
        if n_segments is None:
            best = continuous_search.with_penalty(problem, samples, penalty, max_segments, max_work)
        else:
            best = continuous_search.with_count(problem, samples, n_segments, penalty, max_work)
    else:
        refit = partial(fit_partition, samples, points, penalty=penalty)
        if n_segments is None:
            best = refit(cuts or search.best_cuts(penalty / points.cost_unit, max_segments))
        else:
            best = refit(search.trace(search.layers(n_segments, 0.0, exactly=True)))

    if method == "misocp":
        from seglsq.misocp import solve_misocp

        lines = n_segments or search.most_lines(max_segments or len(points))
        best = solve_misocp(best, points, refit, lines, n_segments is not None, int(min_size), big_m, time_limit)
    return best


def continuous_fits(
    x: ArrayLike,
    y: ArrayLike,
    max_segments: int,
    min_size: int = 2,
    weights: ArrayLike | None = None,
    *,
    through: ArrayLike | None = None,
    min_slope: float | None = None,
    max_slope: float | None = None,
    shape: Shape | None = None,
    max_work: int = MAX_WORK,
) -> Iterator[Fit]:
    """The best continuous fits with 1, 2, … `max_segments` lines, for a caller who chooses among them.

    This is quicker than calling `fit` for each number of lines, and each fit is computed only when it is asked for.

    Parameters
    ----------
    x, y : array_like
        Finite numbers, in any order. Samples with the same x stay on one line.
    max_segments : int
        The number of lines of the last fit. The fits end sooner if the data cannot hold that many.
    min_size : int, default 2
        The fewest samples on a line.
    weights : array_like, optional
        One for each sample, such as 1 / σ². Samples of weight zero take no part in the fit.
    through, min_slope, max_slope, shape : optional
        What each fit must obey, as in `fit`.
    max_work : int, default 300,000,000
        The most steps that the proof of each fit may take, as in `fit`.

    Returns
    -------
    iterator of Fit
        The fits, with a penalty of 0. Those with too few lines to pass through the given points are left out.

    Examples
    --------
    >>> import seglsq
    >>> [round(fit.sse, 3) for fit in seglsq.continuous_fits(*seglsq.datasets.titanium_heat(), 5)]
    [6.621, 3.783, 2.129, 0.069, 0.035]
    """
    max_segments, max_work = check_count("max_segments", max_segments), check_count("max_work", max_work, least=0)
    constraints = check_constraints(through, min_slope, max_slope, shape)
    samples, search = prepare(x, y, weights, min_size, default_sweep, constraints)
    problem = Problem(search, constraints)
    return continuous_search.with_each_count(problem, samples, search.most_lines(max_segments), max_work)


def schwarz_penalty(x: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None) -> float:
    """The penalty 4 σ² ln r for r samples with independent noise, whose size σ is estimated from the data.

    The automatic penalty of `fit` starts from this, and raises it for outliers, correlated noise and smooth curves.
    Pass it as `penalty` to keep every line that is significant under independent noise.

    Parameters
    ----------
    x, y : array_like
        Finite numbers, in any order.
    weights : array_like, optional
        One for each sample, such as 1 / σ².

    Returns
    -------
    float
        The price of a line, in the units of weight × y².

    Examples
    --------
    >>> import seglsq
    >>> round(seglsq.schwarz_penalty(*seglsq.datasets.three_lines(200)), 4)
    0.0348
    """
    points = reduce_to_points(check_samples(x, y, weights))
    return automatic_penalty(points) * points.cost_unit


def _check_room(search: Search, count: int, min_size: int) -> None:
    if (most := search.most_lines(count)) < count:
        raise ValueError(
            f"n_segments is {count}, but with min_size {min_size} and tied x kept together the data hold at most "
            f"{most}; lower n_segments or min_size"
        )
