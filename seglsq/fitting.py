"""The entry point."""

from typing import Literal

from numpy.typing import ArrayLike

from seglsq.arguments import check_amount, check_count, prepare
from seglsq.continuous import make_continuous
from seglsq.lines import fit_partition
from seglsq.penalty import automatic_penalty
from seglsq.result import Fit
from seglsq.search import Search
from seglsq.sweeps import default_sweep, plain_sweep

SWEEPS = {"pruned": default_sweep, "plain": plain_sweep, "misocp": default_sweep}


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
) -> Fit:
    """The lines that minimise Σ weight × residual² + penalty × number of lines, over all partitions of the x axis.

    x need not be sorted, and samples with the same x stay on one line. Of several optimal fits, the one whose last
    line is longest is returned; then the line before it decides, and so on.

    >>> knee = fit([0, 1, 2, 3, 4, 5], [0, 2, 4, 5, 5, 5], penalty=0.1)
    >>> knee.slopes, knee.breakpoints, knee.objective
    (array([2., 0.]), array([2.5]), 0.2)

    Args:
        penalty: The price of a line, in the units of weight × y². None estimates the noise σ and takes 4 σ² ln r.
        max_segments: At most this many lines.
        min_size: The fewest samples on a line.
        weights: One for each sample, such as 1/σ². Samples of weight zero take no part in the fit.
        n_segments: Exactly this many lines. The penalty then only adds to the objective, and defaults to 0.
        continuous: Make the lines meet. This refines the exact fit locally, and need not find the global optimum.
        method: "pruned" and "plain" are dynamic programs with the same result; "plain" is the O(r²) reference.
            "misocp" solves Kanno's mixed-integer program on SCIP, and warns unless it proves the optimum.
        big_m: For "misocp", the constant M in the units of y². None takes one that is large enough.
        time_limit: For "misocp", in seconds. None means 60.

    Raises:
        ValueError: For bad data or options.
        SolverError: If SCIP is missing, or fails without a fit.
    """
    if not isinstance(method, str) or method not in SWEEPS:
        raise ValueError(f"method must be one of {', '.join(map(repr, SWEEPS))}, not {method!r}")
    if method != "misocp" and (big_m is not None or time_limit is not None):
        raise ValueError("big_m and time_limit apply only to method='misocp'")
    if max_segments is not None:
        max_segments = check_count("max_segments", max_segments)
    if penalty is not None:
        penalty = check_amount("penalty", penalty, may_be_zero=True)
    samples, search = prepare(x, y, weights, min_size, SWEEPS[method])
    points = search.points

    if n_segments is None:
        if penalty is None:
            penalty = automatic_penalty(points) * points.cost_unit
        cuts = search.best_cuts(penalty / points.cost_unit, max_segments)
    else:
        n_segments = check_count("n_segments", n_segments)
        cuts = _exactly(search, n_segments, max_segments, min_size)
    best = fit_partition(samples, points, cuts, penalty or 0.0)

    if method == "misocp":
        from seglsq.misocp import solve_misocp

        lines = n_segments or search.most_lines(max_segments or len(points))
        best = solve_misocp(best, points, lines, n_segments is not None, int(min_size), big_m, time_limit)
    return make_continuous(best, search) if continuous else best


def _exactly(search: Search, count: int, max_segments: int | None, min_size: int) -> list[int]:
    if max_segments is not None and count > max_segments:
        raise ValueError(f"n_segments is {count}, more than max_segments, which is {max_segments}; give one of them")
    if (most := search.most_lines(count)) < count:
        raise ValueError(
            f"n_segments is {count}, but with min_size {min_size} and tied x kept together the data hold at most "
            f"{most}; lower n_segments or min_size"
        )
    return search.trace(search.layers(count, 0.0, exactly=True))
