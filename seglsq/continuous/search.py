"""The plan of a continuous fit: find a good curve on few cuts, then prove or better it on all that are left."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seglsq.continuous.curve import Curve, split, to_fit
from seglsq.continuous.problem import Problem
from seglsq.continuous.program import Bools, run
from seglsq.continuous.relaxation import Relaxation, Relaxations
from seglsq.result import Fit
from seglsq.samples import Ints, Samples

# A proof over fewer pairs of cuts than this takes less time than looking for a better curve first.
FEW_PAIRS = 3000
# A coarse run tries this many evenly spread cuts, and divides each line of the best curve into this many parts.
GRID, PARTS = 32, 4
# A close run moves each knot by these multiples of a step, which then shrinks by this factor.
MOVES, SHRINKAGE = np.arange(-3, 4), 3
# Limits on those runs, which keep their time in proportion to the number of lines.
MOST_ROUNDS, MOST_CLOSE_RUNS, LOOKBACK, WORK_FOR_A_LINE = 3, 24, 96, 1_000_000


@dataclass(frozen=True, eq=False)
class _Answer:
    curve: Curve
    bound: float
    work: int = 0


def with_count(problem: Problem, samples: Samples, count: int, penalty: float, max_work: int) -> Fit:
    """The best fit with `count` lines."""
    answer = _solve(problem, _counted(problem).with_lines(count), max_work)
    return _judged(problem, samples, answer, penalty, 0.0)


def with_each_count(problem: Problem, samples: Samples, most: int, max_work: int) -> Iterator[Fit]:
    """The best fits with 1, 2, … `most` lines."""
    relaxations, answer = _counted(problem), None
    for count in range(1, most + 1):
        answer = _solve(problem, relaxations.with_lines(count), max_work, answer.curve.cuts if answer else ())
        yield _judged(problem, samples, answer, 0.0, 0.0)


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
    """The best fit whose knots lie in the gaps at these cuts, or in those just before."""
    relaxation = Relaxations(problem, 0.0, exactly=True).with_lines(len(cuts) - 1)
    allowed = _around(relaxation, np.array(cuts), 1, np.array([-1, 0]))
    curve = _better(problem, relaxation, split(problem, _straight(problem), cuts, 0.0), allowed)
    return to_fit(problem, samples, curve, penalty)[0]


def _counted(problem: Problem) -> Relaxations:
    # Where a shape forbids a bend, two lines become one, so fits with fewer lines must take part.
    return Relaxations(problem, 0.0, exactly=problem.constraints.shape is None)


def _judged(problem: Problem, samples: Samples, answer: _Answer, penalty: float, price: float) -> Fit:
    fit, error = to_fit(problem, samples, answer.curve, penalty)
    cost = error + price * fit.n_segments
    if cost <= problem.tied_up_to(problem.tied_up_to(answer.bound)):
        return fit
    return replace(fit, status="not_proved", gap=(cost - answer.bound) * problem.points.cost_unit)


def _straight(problem: Problem) -> Curve:
    after = np.full((1, len(problem.points) + 1), math.inf)
    after[0, -1] = 0.0
    curve = run(problem, Relaxation(after, after, [], 0.0, True), 1e300, problem.limits).curve
    assert curve is not None
    return curve


def _solve(problem: Problem, relaxation: Relaxation, max_work: int, hints: Sequence[int] | Ints = ()) -> _Answer:
    straight, bound = _straight(problem), relaxation.bound
    best = split(
        problem, straight, relaxation.cuts if relaxation.exactly else [0, relaxation.cuts[-1]], relaxation.penalty
    )
    if len(relaxation.after) == 1 and not relaxation.any_count:
        return _Answer(best, best.cost)
    best = _better(problem, relaxation, best, _around(relaxation, np.array(relaxation.cuts), 1, MOVES[2:-2]))
    if best.cost > problem.tied_up_to(bound) and _pairs(problem, relaxation, best) > FEW_PAIRS:
        best = _improved(problem, relaxation, best, np.array([*hints, *relaxation.cuts]))
    return _proved(problem, relaxation, _Answer(best, bound), max_work)


def _proved(problem: Problem, relaxation: Relaxation, answer: _Answer, max_work: int) -> _Answer:
    """Search all cuts. Pruning looks at heights alone, so it would be wrong under a shape, which ties slopes together.

    A shape is therefore first left out, which gives a bound and often a curve that has the shape anyway.
    """
    least, most, sign, rigid = problem.limits
    for bend in (0.0, sign) if sign else (0.0,):
        best = answer.curve
        if best.cost <= problem.tied_up_to(answer.bound):
            break
        cutoff, limits = problem.tied_up_to(best.cost), (least, most, bend, rigid)
        outcome = run(problem, relaxation, cutoff, limits, max_work - answer.work, prune=not bend)
        found = outcome.curve
        if found and found.cost < best.cost and (bend or np.all(sign * np.diff(found.slopes) >= 0)):
            best = found if problem.tied_up_to(found.cost) < best.cost else best
        # A run that ends must at least find the best curve again. If rounding has lost it, the run proves nothing.
        bound = 0.0 if outcome.finished and found is None else outcome.bound
        answer = _Answer(best, max(answer.bound, bound), answer.work + outcome.work)
    return answer


def _pairs(problem: Problem, relaxation: Relaxation, best: Curve) -> int:
    """About how many lines a proof must try."""
    counts = np.count_nonzero(relaxation.total <= problem.tied_up_to(best.cost), axis=1)
    return int(counts[0] ** 2 if relaxation.any_count else counts[:-1] @ counts[1:]) // 2


def _improved(problem: Problem, relaxation: Relaxation, best: Curve, hints: Ints) -> Curve:
    """Alternate between coarse runs over all the points and ever closer runs around the knots."""
    count = len(problem.points)
    for round_ in range(MOST_ROUNDS):
        before = best
        shares = (np.arange(GRID) + (round_ + 0.5) / MOST_ROUNDS) / GRID
        parts = best.cuts[:-1, None] + np.diff(best.cuts)[:, None] * np.arange(PARTS) // PARTS
        allowed = np.zeros(count + 1, dtype=bool)
        for cuts in (shares * count).astype(np.int64), parts, hints, best.cuts, best.cuts[1:] - 1:
            allowed[cuts] = True
        best = _better(problem, relaxation, best, allowed)
        if round_ and best is before:
            break
        best = _polished(problem, relaxation, best)
    return best


def _polished(problem: Problem, relaxation: Relaxation, best: Curve) -> Curve:
    divisor = 2 * PARTS
    for _ in range(MOST_CLOSE_RUNS):
        lengths, before = np.diff(best.cuts), best
        steps = np.maximum(np.minimum(lengths[:-1], lengths[1:]) // divisor, 1)
        best = _better(problem, relaxation, best, _around(relaxation, best.cuts, steps, MOVES))
        same_count = len(best.cuts) == len(before.cuts)
        if same_count and np.all(np.abs(best.cuts - before.cuts)[1:-1] < MOVES[-1] * steps):
            if np.all(steps == 1):
                break
            divisor *= SHRINKAGE
    return best


def _around(relaxation: Relaxation, cuts: Ints, steps: Ints | int, moves: Ints) -> Bools:
    """For each line, the cuts near the one at which it ends now."""
    allowed = np.zeros(relaxation.after.shape, dtype=bool)
    near = np.clip(cuts[1:-1] + moves[:, None] * steps, 0, cuts[-1])
    allowed[0 if relaxation.any_count else np.arange(len(cuts) - 2), near] = True
    allowed[:, -1] = True
    return allowed


def _better(problem: Problem, relaxation: Relaxation, best: Curve, allowed: Bools) -> Curve:
    work = WORK_FOR_A_LINE * max(len(relaxation.cuts), len(best.cuts))
    found = run(problem, relaxation, best.cost, problem.limits, work, allowed=allowed, lookback=LOOKBACK).curve
    return found if found and problem.tied_up_to(found.cost) < best.cost else best
