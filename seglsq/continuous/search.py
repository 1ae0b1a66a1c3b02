"""The plan of a continuous fit: find a good curve on few cuts, then prove or better it on all that are left."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from seglsq.constraints import Unreachable
from seglsq.continuous import blocks
from seglsq.continuous.curve import Curve, split, to_fit, within_limits
from seglsq.continuous.narrowing import narrow
from seglsq.continuous.problem import Problem
from seglsq.continuous.program import LARGEST_COST, run
from seglsq.continuous.relaxation import Relaxation, Relaxations
from seglsq.continuous.shortlists import Shortlists
from seglsq.errors import SolverError
from seglsq.result import Fit
from seglsq.samples import Ints, Samples

# A proof over fewer pairs of cuts than this is tried at once, for this many steps: a better curve would save nothing.
FEW_PAIRS, QUICK_WORK = 3000, 1_000_000
# A proof over more pairs than this often takes more than the default work.
MANY_PAIRS = 10_000_000
# The search for a good curve may take as many steps as the proof, and at least these.
LEAST_SHORTLIST_WORK = 30_000_000
NO_HINTS = np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class _Answer:
    curve: Curve
    bound: float
    work: int = 0


def with_count(problem: Problem, samples: Samples, count: int, penalty: float, max_work: int) -> Fit:
    """The best fit with `count` lines."""
    answer = _with_lines(problem, partial(_counted, problem), count, max_work, NO_HINTS)
    return _judged(problem, samples, answer, penalty, 0.0)


def with_each_count(problem: Problem, samples: Samples, most: int, max_work: int) -> Iterator[Fit]:
    """The best fits with 1, 2, … `most` lines, but for those that are proved to miss a point."""
    relaxations, answer, missed = cache(partial(_counted, problem)), None, 0
    for count in range(1, most + 1):
        answer = _with_lines(problem, relaxations, count, max_work, answer.curve.cuts if answer else NO_HINTS)
        try:
            yield _judged(problem, samples, answer, 0.0, 0.0)
        except Unreachable:
            if (missed := missed + 1) == most or not _is_proved(problem, answer):
                raise


def with_penalty(problem: Problem, samples: Samples, penalty: float, cap: int | None, max_work: int) -> Fit:
    """The fit of least error + penalty × lines, with at most `cap` lines."""
    straight = _straight(problem)
    # A penalty above the error of one line already rules out a second, and a larger one could overflow.
    price = min(penalty / problem.points.cost_unit, 2 * problem.tied_up_to(straight.cost))
    relaxations = Relaxations(problem, price, exactly=False)
    relaxation, answer = relaxations.with_lines(None), None
    if cap is None or len(relaxation.cuts) - 1 < cap:
        answer = _solve(problem, relaxation, max_work)
    if answer is None or len(answer.curve.slopes) > (cap or math.inf):
        spent, bound = (answer.work, answer.bound) if answer else (0, 0.0)
        answer = _solve(problem, relaxations.with_lines(cap), max_work - spent)
        answer = replace(answer, bound=max(answer.bound, bound))
    return _judged(problem, samples, answer, penalty, price)


def with_cuts(problem: Problem, samples: Samples, cuts: list[int], penalty: float) -> Fit:
    """The best fit whose knots lie in the gaps at these cuts, or next to them."""
    relaxation = Relaxations(problem, 0.0, exactly=True).with_lines(len(cuts) - 1)
    shortlists = Shortlists(problem, relaxation, split(problem, _straight(problem), cuts, 0.0), 0)
    shortlists.try_near(cuts)
    return to_fit(problem, samples, shortlists.best, penalty)[0]


def _counted(problem: Problem) -> Relaxations:
    # Where a shape forbids a bend, two lines become one, so fits with fewer lines must take part.
    return Relaxations(problem, 0.0, exactly=problem.constraints.shape is None)


def _with_lines(
    problem: Problem, relaxations: Callable[[], Relaxations], count: int, max_work: int, hints: Ints
) -> _Answer:
    if (narrowed := narrow(problem, count, exactly=problem.constraints.shape is None)) is None:
        return _solve(problem, relaxations().with_lines(count), max_work, hints)
    excerpt, short = narrowed.excerpt, narrowed.excerpt.problem
    answer = _Answer(narrowed.best, 0.0)
    if _pairs(short, narrowed.relaxation, answer.curve) <= FEW_PAIRS:
        answer = _proved(short, narrowed.relaxation, answer, min(max_work, QUICK_WORK))
    if not _is_proved(short, answer):
        relaxation = _counted(short).with_lines(count)
        relaxation = replace(relaxation, total=np.maximum(relaxation.total, narrowed.relaxation.total))
        answer = _solve(short, relaxation, max_work, np.searchsorted(excerpt.origins, hints), answer.curve)
    return _Answer(excerpt.outwards(answer.curve), answer.bound + short.constant, answer.work)


def _judged(problem: Problem, samples: Samples, answer: _Answer, penalty: float, price: float) -> Fit:
    fit, error = to_fit(problem, samples, answer.curve, penalty)
    cost = error + price * fit.n_segments
    # The curve ties with the bound, and this sum with the curve's.
    if cost <= problem.tied_up_to(problem.tied_up_to(answer.bound)):
        return fit
    return replace(fit, status="not_proved", gap=(cost - answer.bound) * problem.points.cost_unit)


def _straight(problem: Problem) -> Curve:
    after = np.full((1, len(problem.points) + 1), math.inf)
    after[0, -1] = 0.0
    curve = run(problem, Relaxation(after, after, [], 0.0, True), LARGEST_COST, 0.0).curve
    if curve is None:
        raise SolverError("the search lost the straight line to rounding; rescale the data or the limits on the slopes")
    return curve


def _first_curve(problem: Problem, relaxation: Relaxation) -> Curve:
    if len(problem.constraints.slopes) > 1:
        return within_limits(problem, relaxation.cuts)
    cuts = relaxation.cuts if relaxation.exactly else [0, len(problem.points)]
    return split(problem, _straight(problem), cuts, relaxation.penalty)


def _solve(
    problem: Problem, relaxation: Relaxation, max_work: int, hints: Ints = NO_HINTS, known: Curve | None = None
) -> _Answer:
    known = known or _first_curve(problem, relaxation)
    if len(relaxation.after) == 1 and not relaxation.any_count:
        return _Answer(known, known.cost)
    shortlists = Shortlists(problem, relaxation, known, max(max_work, LEAST_SHORTLIST_WORK))
    shortlists.try_near(relaxation.cuts)
    answer = _Answer(shortlists.best, relaxation.bound)
    if not _is_proved(problem, answer) and _pairs(problem, relaxation, answer.curve) <= FEW_PAIRS:
        answer = _proved(problem, relaxation, answer, min(max_work, QUICK_WORK))
    if not _is_proved(problem, answer):
        shortlists.best = answer.curve
        shortlists.improve(hints)
        answer = _with_blocks(problem, relaxation, replace(answer, curve=shortlists.best), max_work)
        answer = _proved(problem, relaxation, answer, max_work)
    return answer


def _with_blocks(problem: Problem, relaxation: Relaxation, answer: _Answer, max_work: int) -> _Answer:
    """Where the proof is likely to stop early, first raise the bound that it would leave."""
    is_close = answer.bound >= (1 - blocks.CLOSE_ENOUGH) * answer.curve.cost
    if relaxation.any_count or is_close or _pairs(problem, relaxation, answer.curve) < MANY_PAIRS:
        return answer
    for bound, work in blocks.bounds(problem, relaxation, answer.curve, max_work - answer.work):
        answer = _Answer(answer.curve, max(answer.bound, bound), answer.work + work)
    return answer


def _is_proved(problem: Problem, answer: _Answer) -> bool:
    return answer.curve.cost <= problem.tied_up_to(answer.bound)


def _proved(problem: Problem, relaxation: Relaxation, answer: _Answer, max_work: int) -> _Answer:
    """Search all cuts. Pruning looks at heights alone, so it would be wrong under a shape, which ties slopes together.

    A shape is therefore first left out, which gives a bound and often a curve that has the shape anyway.
    """
    sign = problem.limits[2]
    for bend in (0.0, sign) if sign else (0.0,):
        if _is_proved(problem, answer):
            break
        best = answer.curve
        outcome = run(problem, relaxation, problem.tied_up_to(best.cost), bend, max_work - answer.work, prune=not bend)
        found = outcome.curve
        is_better = found is not None and problem.tied_up_to(found.cost) < best.cost
        if found and is_better and (bend or np.all(sign * np.diff(found.slopes) >= 0)):
            best = found
        # A run that ends must at least find the best curve again. If rounding has lost it, the run proves nothing.
        bound = 0.0 if outcome.finished and found is None else outcome.bound
        answer = _Answer(best, max(answer.bound, bound), answer.work + outcome.work)
    return answer


def _pairs(problem: Problem, relaxation: Relaxation, best: Curve) -> int:
    """About how many lines a proof must try."""
    counts = np.count_nonzero(relaxation.total <= problem.tied_up_to(best.cost), axis=1)
    return int(counts[0] ** 2 if relaxation.any_count else counts[:-1] @ counts[1:]) // 2
