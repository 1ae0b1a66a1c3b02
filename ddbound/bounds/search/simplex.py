"""A dual simplex method for max g·x with |x| <= 1 and a few cuts a z_i + b x_p(i) <= c, where z = A x.

There are thousands of variables and few cuts, so the basis is tiny and one step flips many variables at once.
No bound rests on this method: it only proposes multipliers, which ddbound.bounds.polygons turns into a bound.
"""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled, compiled_in_place, inlined

SOLVED, NO_SOLUTION, GAVE_UP = 0, 1, 2
VIOLATION = 1e-11  # rows are of order one, and a state must pass a check at 1e-7 after scaling back
PIVOT = 1e-11  # a smaller entry is rounding error
REFRESH, SAFE_PIVOT = 40, 1e-5  # the inverse is computed anew after this many updates, or after a smaller pivot


@compiled
def dual_simplex(
    g: Floats, A: Floats, points: Ints, cuts: Floats, active: Floats, basis: Ints, k: int, steps: int
) -> tuple[int, int, Floats, Floats, Floats]:
    """Start from the first k `active` cuts and `basis` variables, and update both in place.

    A cut is a row (i, a, b, c). Returns the outcome, the new k, x, z, and the multipliers of z = A x, which are
    a ray if there is no solution.
    """
    n, m = A.shape
    x, z, eta = np.zeros(m), np.zeros(n), np.zeros(n)
    reduced, row, ratios = np.zeros(m), np.zeros(m), np.zeros(m)
    order = np.zeros(m, np.intp)
    y, rho, ray = np.zeros(len(basis)), np.zeros(len(basis)), np.zeros(n)
    inverse, column, age = np.zeros((len(basis), len(basis))), np.zeros(len(basis)), REFRESH
    for step in range(steps):
        if age >= REFRESH:
            _invert_basis(A, points, active, basis, k, inverse)
            age = 0
        _times_inverse(g, basis, k, inverse, y)
        if not _is_finite(y, k):
            return GAVE_UP, 0, x, z, eta
        if step == 0:
            _first_corner(g, A, points, active, basis, k, y, reduced, eta, x, z)
        _meet_active_cuts(A, points, active, basis, k, inverse, y, rho, column, eta, x, z)
        worst, cut, place = _most_violated(points, cuts, basis, k, x, z)
        if cut < 0 and place < 0:
            return SOLVED, k, x, z, eta

        # Write the violated constraint as `rho` times the active cuts, plus `row` on the other variables.
        side = _violated_row(A, points, cuts, cut, basis[place], x, row)
        _times_inverse(row, basis, k, inverse, rho)
        dropped, longest = _ratio_test(y, rho, k)
        _subtract_cuts(row, ray, rho, A, points, active, basis, k)
        entering, flips = _long_step(row, reduced, x, worst, longest, ratios, order)
        if entering < 0 and dropped < 0:
            _complete_ray(cuts, cut, ray)
            return NO_SOLUTION, k, x, z, ray

        length = ratios[entering] if entering >= 0 else longest
        _take_step(A, length, row, order, flips, reduced, x, z)
        if cut >= 0 and entering >= 0 and k == len(basis):
            break
        if entering >= 0:
            _entering_column(A, points, active, k, entering, inverse, column)
        pivot = row[entering] if entering >= 0 else rho[dropped]
        _update_inverse(inverse, k, place if cut < 0 else -1, -1 if entering >= 0 else dropped, column, rho, pivot)
        age += 1 if abs(pivot) > SAFE_PIVOT else REFRESH
        if cut < 0:
            reduced[basis[place]] = length * side
            _move(A, x, z, basis[place], side)
        k = _exchange(cuts, cut, place, entering, dropped, active, basis, k)
    return GAVE_UP, k, x, z, eta


@compiled_in_place
def _is_finite(y: Floats, k: int) -> bool:
    total = 0.0
    for i in range(k):
        total += abs(y[i])
    return total < np.inf


@compiled_in_place
def _first_corner(
    g: Floats,
    A: Floats,
    points: Ints,
    active: Floats,
    basis: Ints,
    k: int,
    y: Floats,
    reduced: Floats,
    eta: Floats,
    x: Floats,
    z: Floats,
) -> None:
    """Put each variable at the limit that its reduced cost picks."""
    for j in range(len(g)):
        reduced[j] = g[j]
    _subtract_cuts(reduced, eta, y, A, points, active, basis, k)
    for j in range(len(g)):
        x[j] = 1.0 if reduced[j] >= 0 else -1.0
    for i in range(len(z)):
        total = 0.0
        for j in range(len(g)):
            total += A[i, j] * x[j]
        z[i] = total


@compiled_in_place
def _meet_active_cuts(
    A: Floats,
    points: Ints,
    active: Floats,
    basis: Ints,
    k: int,
    inverse: Floats,
    y: Floats,
    rho: Floats,
    changes: Floats,
    eta: Floats,
    x: Floats,
    z: Floats,
) -> None:
    """Move the basic variables so that the active cuts hold exactly, and sum the cuts' multipliers y into `eta`."""
    eta[:] = 0.0
    for i in range(k):
        eta[int(active[i, 0])] += y[i] * active[i, 1]
        rho[i] = -_violation(active[i], points, x, z)
    for j in range(k):
        change = 0.0
        for i in range(k):
            change += inverse[j, i] * rho[i]
        changes[j] = change
        x[basis[j]] += change
    for i in range(len(z)):  # by rows, as A is stored
        total = 0.0
        for j in range(k):
            total += A[i, np.uintp(basis[j])] * changes[j]
        z[i] += total


@compiled_in_place
def _most_violated(points: Ints, cuts: Floats, basis: Ints, k: int, x: Floats, z: Floats) -> tuple[float, int, int]:
    """The violation, and its cut; or with a cut of -1, the place in the basis of a variable beyond its limit."""
    worst, cut, place = VIOLATION, -1, -1
    for j in range(k):
        if abs(x[basis[j]]) - 1 > worst:
            worst, place = abs(x[basis[j]]) - 1, j
    for c in range(len(cuts)):
        if _violation(cuts[c], points, x, z) > worst:
            worst, cut = _violation(cuts[c], points, x, z), c
    return worst, cut, place


@compiled_in_place
def _violated_row(A: Floats, points: Ints, cuts: Floats, cut: int, variable: int, x: Floats, row: Floats) -> float:
    """The coefficients of the cut, or else of the variable's limit. Returns the side of that limit."""
    if cut >= 0:
        owner = int(cuts[cut, 0])
        for j in range(len(row)):
            row[j] = cuts[cut, 1] * A[owner, j]
        row[points[owner]] += cuts[cut, 2]
        return 0.0
    row[:] = 0.0
    row[variable] = 1.0 if x[variable] > 0 else -1.0
    return row[variable]


@compiled_in_place
def _ratio_test(y: Floats, rho: Floats, k: int) -> tuple[int, float]:
    """The active cut whose multiplier reaches zero first, or -1, and the length of that step."""
    dropped, longest = -1, np.inf
    for i in range(k):
        if rho[i] > PIVOT and max(y[i], 0.0) / rho[i] < longest:
            dropped, longest = i, max(y[i], 0.0) / rho[i]
    return dropped, longest


@compiled_in_place
def _complete_ray(cuts: Floats, cut: int, ray: Floats) -> None:
    for i in range(len(ray)):
        ray[i] = -ray[i]
    if cut >= 0:
        ray[int(cuts[cut, 0])] += cuts[cut, 1]


@compiled_in_place
def _take_step(
    A: Floats, length: float, row: Floats, order: Ints, flips: int, reduced: Floats, x: Floats, z: Floats
) -> None:
    for j in range(len(row)):
        reduced[j] -= length * row[j]
    for i in range(flips):
        _move(A, x, z, order[i], -x[order[i]])


@compiled_in_place
def _exchange(
    cuts: Floats, cut: int, place: int, entering: int, dropped: int, active: Floats, basis: Ints, k: int
) -> int:
    """A cut comes or a variable goes, and a variable comes or a cut goes. Returns the new k."""
    if cut >= 0:
        if entering >= 0:
            basis[k], dropped = entering, k
            k += 1
        for j in range(4):
            active[dropped, j] = cuts[cut, j]
    elif entering >= 0:
        basis[place] = entering
    else:
        k -= 1
        basis[place] = basis[k]
        for j in range(4):
            active[dropped, j] = active[k, j]
    return k


@inlined
def _violation(cut: Floats, points: Ints, x: Floats, z: Floats) -> float:
    return cut[1] * z[int(cut[0])] + cut[2] * x[points[int(cut[0])]] - cut[3]


@compiled_in_place
def _move(A: Floats, x: Floats, z: Floats, j: int, to: float) -> None:
    for i in range(len(z)):
        z[i] += A[i, j] * (to - x[j])
    x[j] = to


@compiled_in_place
def _subtract_cuts(
    row: Floats, on_z: Floats, weights: Floats, A: Floats, points: Ints, active: Floats, basis: Ints, k: int
) -> None:
    """Take the weighted active cuts off `row`, which clears its basic entries. `on_z` gets their z parts."""
    on_z[:] = 0.0
    for i in range(k):
        on_z[int(active[i, 0])] += weights[i] * active[i, 1]
        row[points[int(active[i, 0])]] -= weights[i] * active[i, 2]
    for i in range(len(on_z)):
        weight = on_z[i]
        if weight != 0:
            for j in range(len(row)):
                row[j] -= weight * A[i, j]
    for j in range(k):
        row[basis[j]] = 0.0


@compiled
def _invert_basis(A: Floats, points: Ints, active: Floats, basis: Ints, k: int, inverse: Floats) -> None:
    """Gauss-Jordan elimination. Row j of the inverse belongs to basis[j], and column i to active cut i."""
    both = np.zeros((k, 2 * k))
    for i in range(k):
        owner = int(active[i, 0])
        both[i, k + i] = 1.0
        for j in range(k):
            both[i, j] = active[i, 1] * A[owner, basis[j]] + (active[i, 2] if basis[j] == points[owner] else 0.0)
    lead = np.zeros(2 * k)
    for j in range(k):
        pivot = j
        for i in range(j, k):
            if abs(both[i, j]) > abs(both[pivot, j]):
                pivot = i
        scale = 1 / both[pivot, j]
        for c in range(2 * k):
            lead[c] = both[pivot, c] * scale
            both[pivot, c] = both[j, c]
        for i in range(k):
            factor = both[i, j]
            for c in range(2 * k):
                both[i, c] -= factor * lead[c]
        for c in range(2 * k):
            both[j, c] = lead[c]
    for j in range(k):
        for i in range(k):
            inverse[j, i] = both[j, k + i]


@compiled_in_place
def _times_inverse(row: Floats, basis: Ints, k: int, inverse: Floats, weights: Floats) -> None:
    """The weights with which the active cuts add up to `row` on the basis."""
    for i in range(k):
        weights[i] = 0.0
    for j in range(k):
        entry = row[basis[j]]
        for i in range(k):
            weights[i] += inverse[j, i] * entry


@compiled_in_place
def _entering_column(
    A: Floats, points: Ints, active: Floats, k: int, entering: int, inverse: Floats, column: Floats
) -> None:
    """The inverse times the coefficients that the active cuts have on the entering variable."""
    for j in range(k):
        column[j] = 0.0
    for i in range(k):
        owner = int(active[i, 0])
        entry = active[i, 1] * A[owner, entering] + (active[i, 2] if entering == points[owner] else 0.0)
        for j in range(k):
            column[j] += inverse[j, i] * entry


@compiled_in_place
def _update_inverse(
    inverse: Floats, k: int, leaving: int, dropped: int, column: Floats, rho: Floats, pivot: float
) -> None:
    """Follow one step. The variable in place `leaving` goes, or with -1 a cut comes; the cut `dropped` goes, or with
    -1 a variable comes. `column` is that of the new variable, and `rho` holds the weights of the violated constraint.
    """
    if dropped >= 0:
        for j in range(k):
            column[j] = -inverse[j, dropped]
    for j in range(k):
        factor = column[j] / pivot
        for i in range(k):
            inverse[j, i] += factor * rho[i]
    if leaving < 0:
        for j in range(k):
            inverse[j, dropped if dropped >= 0 else k] = -column[j] / pivot
    if dropped < 0:
        for i in range(k):
            inverse[leaving if leaving >= 0 else k, i] = -rho[i] / pivot
    if leaving < 0 and dropped < 0:
        inverse[k, k] = 1 / pivot
    if leaving >= 0 and dropped >= 0:  # the last row and column fill the two gaps
        for i in range(k):
            inverse[leaving, i] = inverse[k - 1, i]
        for j in range(k):
            inverse[j, dropped] = inverse[j, k - 1]


@compiled_in_place
def _long_step(
    row: Floats, reduced: Floats, x: Floats, need: float, longest: float, ratios: Floats, order: Ints
) -> tuple[int, int]:
    """Flip the cheapest variables until the violation `need` is gone: a weighted selection in linear time.

    Returns the variable at which that happens (-1 if it never does), and how many of `order` flip before it.
    """
    first, end = 0, 0
    for j in range(len(row)):
        if row[j] * x[j] > PIVOT:
            ratios[j] = max(reduced[j] * x[j], 0.0) / abs(row[j])
            if ratios[j] < longest:
                order[end] = j
                end += 1
    while first < end:
        pivot = order[(first + end) // 2]
        order[(first + end) // 2] = order[end - 1]
        split, cheaper = first, 0.0
        for i in range(first, end - 1):
            j = order[i]
            if ratios[j] < ratios[pivot] or (ratios[j] == ratios[pivot] and j < pivot):
                order[i], order[split] = order[split], j
                split += 1
                cheaper += 2 * abs(row[j])
        order[end - 1] = order[split]
        order[split] = pivot
        if cheaper >= need:
            end = split
        elif cheaper + 2 * abs(row[pivot]) >= need - VIOLATION / 2:
            return pivot, split
        else:
            need -= cheaper + 2 * abs(row[pivot])
            first = split + 1
    return -1, first
