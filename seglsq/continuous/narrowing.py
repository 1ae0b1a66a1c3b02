"""Long data are first cut down to the few places where a knot can lie.

The cuts are taken in blocks. A block is ruled out if a knot in it costs more than a curve that is known, even with
lines that need not meet. What is left is an excerpt, which finer blocks narrow again.
"""

import math
from dataclasses import dataclass

import numpy as np

from seglsq.continuous.block_errors import errors_between, least_after
from seglsq.continuous.curve import Curve
from seglsq.continuous.excerpt import Excerpt
from seglsq.continuous.problem import Problem
from seglsq.continuous.program import LARGEST_COST, run
from seglsq.continuous.relaxation import Relaxation
from seglsq.samples import Floats, Ints

# Fewer open cuts than this are searched sooner than they are narrowed.
FEW_CUTS = 1200
# The pairs of blocks then take about as long as a pass over the points.
BLOCKS_FOR_ROOT, FEWEST_BLOCKS, MOST_BLOCKS = 2, 160, 320
# A known curve comes from the middles of so many blocks for each knot.
TRIED = 5
# It usually costs less than this many times the lower bound.
LIKELY = 1.3


@dataclass(frozen=True, eq=False)
class Narrowed:
    """No curve with a knot outside the excerpt's open cuts is better than `best`. All is in the excerpt's terms."""

    excerpt: Excerpt
    best: Curve
    relaxation: Relaxation


def narrow(problem: Problem, lines: int, exactly: bool) -> Narrowed | None:
    """None if the data are short, or if most of the cuts cannot be ruled out."""
    excerpt, narrowed = Excerpt.whole(problem), None
    while lines > 1 and len(excerpt.open) > FEW_CUTS:
        narrower = _once(excerpt, narrowed.best if narrowed else None, lines, exactly)
        if narrower is None:
            break
        narrowed, excerpt = narrower, narrower.excerpt
    return narrowed


def _once(excerpt: Excerpt, best: Curve | None, lines: int, exactly: bool) -> Narrowed | None:
    problem, cuts = excerpt.problem, excerpt.open
    firsts, lasts = _blocks(cuts)
    errors = errors_between(problem.points, firsts, lasts)
    after = least_after(errors, lines, 0.0)[:-1]
    total = after + least_after(errors[::-1, ::-1].T, lines, 0.0)[-2::-1, ::-1]
    best = _better_curve(excerpt, (firsts + lasts) // 2, total, after, exactly, best)
    if best is None:
        return None
    kept = ~(total.min(axis=0) > problem.tied_up_to(best.cost))
    kept[np.searchsorted(lasts, best.cuts[1:-1])] = True
    sizes = (lasts - firsts + 1)[kept]
    if 2 * sizes.sum() > len(cuts):
        return None
    left = np.arange(sizes.sum()) + np.repeat(firsts[kept] - (sizes.cumsum() - sizes), sizes)
    if (narrower := excerpt.only(left)) is None:
        return None
    total, after = (np.repeat(bound[:, kept], sizes, axis=1) for bound in (total, after))
    return Narrowed(narrower, narrower.inwards(excerpt.outwards(best)), _relaxation(narrower, total, after, exactly))


def _blocks(cuts: Ints) -> tuple[Ints, Ints]:
    """The first and the last cut of each. A block holds only cuts that follow one another."""
    count = min(max(BLOCKS_FOR_ROOT * math.isqrt(len(cuts)), FEWEST_BLOCKS), MOST_BLOCKS, len(cuts))
    starts = np.arange(count) * len(cuts) // count
    if cuts[-1] - cuts[0] >= len(cuts):
        starts = np.union1d(starts, np.flatnonzero(np.diff(cuts) > 1) + 1)
    return cuts[starts], cuts[np.append(starts[1:], len(cuts)) - 1]


def _better_curve(
    excerpt: Excerpt, middles: Ints, total: Floats, after: Floats, exactly: bool, best: Curve | None
) -> Curve | None:
    """Try each knot at the middles of the blocks that promise most for it."""
    promising = total.argsort(axis=1).argsort(axis=1) < TRIED
    blocks = promising.any(axis=0)
    if (few := excerpt.only(middles[blocks])) is None:
        return best
    relaxation = _relaxation(few, np.where(promising, total, math.inf)[:, blocks], after[:, blocks], exactly)
    # The lower the cutoff, the quicker the run.
    for cutoff in [best.cost] if best else [LIKELY * float(total.min()), LARGEST_COST]:
        if curve := run(few.problem, relaxation, cutoff - few.dropped[0], few.problem.limits[2]).curve:
            return excerpt.inwards(few.outwards(curve))
    return best


def _relaxation(excerpt: Excerpt, total: Floats, after: Floats, exactly: bool) -> Relaxation:
    """From bounds at its open cuts, for every line but the last, that still count the errors it has dropped."""
    bounds = np.full((2, len(total) + 1, len(excerpt.origins)), math.inf)
    bounds[:, :-1, excerpt.open] = total - excerpt.dropped[0], (after - excerpt.dropped[excerpt.open]).clip(min=0)
    bounds[:, -1 if exactly else 0 :, -1] = 0.0
    return Relaxation(bounds[0], bounds[1], [], 0.0, exactly)
