"""The loops of the supernodal L D Lᵀ factorisation.

Supernode s holds the columns from columns[s] to columns[s + 1], which share the rows
rows[row_starts[s]:row_starts[s + 1]]. Its entries are stored column after column from value_starts[s] on, with D on
the diagonal.
"""

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled, compiled_in_place, inlined

NARROW = 4  # columns. Summing the update of a wider supernode first costs less than scattering it several times


@compiled
def links(starts: Ints, columns: Ints, size: int) -> tuple[Ints, Ints]:
    """The pattern of Lᵀ L from that of L, both in compressed rows."""
    newest, earlier, rows = np.full(size, -1), np.empty(len(columns), np.intp), np.empty(len(columns), np.intp)
    for row in range(len(starts) - 1):
        for i in range(starts[row], starts[row + 1]):
            rows[i], earlier[i], newest[columns[i]] = row, newest[columns[i]], i
    link_starts, linked, seen_by = np.zeros(size + 1, np.intp), np.empty(size, np.intp), np.full(size, -1)
    for column in range(size):
        i, at = newest[column], link_starts[column]
        if at + size > len(linked):
            linked = np.concatenate((linked, linked))
        while i >= 0:
            for other in columns[starts[rows[i]] : starts[rows[i] + 1]]:
                if seen_by[other] != column:
                    seen_by[other], linked[at], at = column, other, at + 1
            i = earlier[i]
        link_starts[column + 1] = at
    return link_starts, linked[: link_starts[size]]


@compiled
def fill(starts: Ints, neighbours: Ints, order: Ints) -> tuple[Ints, Ints]:
    """The pattern of the factor of a symmetric matrix: where each column starts, and its rows from the diagonal down.

    A row has an entry in every column on the way up the elimination tree from one of its earlier neighbours.
    """
    size = len(starts) - 1
    parents, last_row = np.empty(size, np.intp), np.empty(size, np.intp)
    column_starts, rows = np.zeros(size + 1, np.intp), np.empty(0, np.intp)
    heights, unknowns = np.empty(size, np.intp), np.empty(size, np.intp)
    for unknown in range(size):
        unknowns[order[unknown]] = unknown
    for counting in (True, False):
        rows = np.empty(column_starts[size], np.intp)
        for row in range(size):
            parents[row], last_row[row], heights[row] = -1, row, 1
            if not counting:
                rows[column_starts[row]] = row
            for i in range(starts[unknowns[row]], starts[unknowns[row] + 1]):
                column = order[neighbours[i]]
                while column < row and last_row[column] != row:
                    if not counting:
                        rows[column_starts[column] + heights[column]] = row
                    heights[column] += 1
                    last_row[column] = row
                    if parents[column] < 0:
                        parents[column] = row
                    column = parents[column]
        for column in range(size):
            column_starts[column + 1] = column_starts[column] + heights[column]
    return column_starts, rows


@compiled
def places_of_pairs(
    starts: Ints, unknowns: Ints, columns: Ints, row_starts: Ints, rows: Ints, value_starts: Ints, owners: Ints
) -> tuple[Ints, Ints]:
    """For each pair of entries in a row of L: its place among the values, and the height of its supernode."""
    count = 0
    for e in range(len(starts) - 1):
        count += (starts[e + 1] - starts[e]) * (starts[e + 1] - starts[e] + 1) // 2
    places, strides, pair = np.empty(count, np.intp), np.empty(count, np.intp), 0
    for e in range(len(starts) - 1):
        for i in range(starts[e], starts[e + 1]):
            for j in range(starts[e], i + 1):
                column, row = min(unknowns[i], unknowns[j]), max(unknowns[i], unknowns[j])
                s = owners[column]
                at, left = row_starts[s], row_starts[s + 1] - row_starts[s]
                strides[pair] = left
                while left > 1:  # bisection
                    at += left // 2 * (rows[at + left // 2] <= row)
                    left -= left // 2
                places[pair] = value_starts[s] + (column - columns[s]) * strides[pair] + at - row_starts[s]
                pair += 1
    return places, strides


@compiled_in_place
def assemble(starts: Ints, entries: Floats, places: Ints, strides: Ints, weights: Floats, values: Floats) -> None:
    """Add Lᵀ diag(weights) L to `values`. Each weight is a square block; `places` follows the pairs of L's entries."""
    width, pair = weights.shape[1], 0
    for e in range(len(weights)):
        for i in range(starts[e], starts[e + 1]):
            for j in range(starts[e], i + 1):
                product, place = entries[np.uintp(i)] * entries[np.uintp(j)], places[np.uintp(pair)]
                if width == 1:
                    values[np.uintp(place)] += product * weights[e, 0, 0]
                else:
                    for column in range(width):
                        for row in range(width):
                            values[np.uintp(place + column * strides[pair] + row)] += product * weights[e, column, row]
                pair += 1


@inlined
def _subtract(panel: Floats, height: int, count: int, first: int, out: Floats) -> None:
    """out -= what the first `count` columns of a panel take from its column `first`, from the diagonal down."""
    size = height - first
    for k in range(0, count - 3, 4):
        a, b = panel[k * height + first :], panel[(k + 1) * height + first :]
        c, d = panel[(k + 2) * height + first :], panel[(k + 3) * height + first :]
        on_a, on_b = a[0] * panel[k * (height + 1)], b[0] * panel[(k + 1) * (height + 1)]
        on_c, on_d = c[0] * panel[(k + 2) * (height + 1)], d[0] * panel[(k + 3) * (height + 1)]
        for i in range(size):
            out[i] -= on_a * a[i] + on_b * b[i] + on_c * c[i] + on_d * d[i]
    for k in range(count - count % 4, count):
        a = panel[k * height + first :]
        on_a = a[0] * panel[k * (height + 1)]
        for i in range(size):
            out[i] -= on_a * a[i]


@inlined
def _subtract_at(panel: Floats, height: int, count: int, first: int, out: Floats, at: Ints) -> None:
    """The same, with row i of the panel at out[at[i]]. An unsigned index needs no test of its sign."""
    rows = range(np.uintp(first), np.uintp(height))
    for k in range(0, count - 1, 2):
        a, b = np.uintp(k * height), np.uintp((k + 1) * height)
        on_a = panel[a + rows.start] * panel[a + np.uintp(k)]
        on_b = panel[b + rows.start] * panel[b + np.uintp(k + 1)]
        for i in rows:
            out[np.uintp(at[i])] -= on_a * panel[a + i] + on_b * panel[b + i]
    if count % 2:
        a = np.uintp((count - 1) * height)
        on_a = panel[a + rows.start] * panel[a + np.uintp(count - 1)]
        for i in rows:
            out[np.uintp(at[i])] -= on_a * panel[a + i]


@inlined
def _find(some: Ints, rows: Ints, places: Ints) -> None:
    """Where `some` are among `rows`. Both are sorted."""
    place = 0
    for i in range(len(some)):
        while rows[np.uintp(place)] != some[i]:
            place += 1
        places[i] = place


@compiled_in_place
def factorise(
    columns: Ints,
    row_starts: Ints,
    rows: Ints,
    value_starts: Ints,
    owners: Ints,
    values: Floats,
    work: Floats,
    at: Ints,
) -> bool:
    """Factorise in place, without pivoting. False if a pivot is zero or not finite."""
    for s in range(len(columns) - 1):
        own, panel = rows[row_starts[s] : row_starts[s + 1]], values[value_starts[s] :]
        height, count = len(own), columns[s + 1] - columns[s]
        for j in range(count):
            column = panel[j * (height + 1) :]
            _subtract(panel, height, j, j, column)
            pivot = column[0]
            if not 0 < abs(pivot) < np.inf:
                return False
            inverse = 1 / pivot
            for i in range(height - j):
                column[i] *= inverse
            column[0] = pivot
        target = -1
        for j in range(count, height):
            if owners[own[j]] != target:
                target = owners[own[j]]
                its_rows, its_panel = rows[row_starts[target] : row_starts[target + 1]], values[value_starts[target] :]
                _find(own[j:], its_rows, at[j:])
            column = its_panel[at[j] * len(its_rows) :]
            if count <= NARROW:
                _subtract_at(panel, height, count, j, column, at)
                continue
            below = at[j:height]
            for i in range(len(below)):
                work[i] = 0.0
            _subtract(panel, height, count, j, work)
            for i in range(len(below)):
                column[np.uintp(below[i])] += work[i]
    return True


@compiled_in_place
def solve_one(
    columns: Ints, row_starts: Ints, rows: Ints, value_starts: Ints, values: Floats, x: Floats, work: Floats
) -> None:
    """Replace the right-hand side x by the solution."""
    for s in range(len(columns) - 1):
        own = rows[row_starts[s] : row_starts[s + 1]]
        for i in range(len(own)):
            work[i] = x[np.uintp(own[i])]
        for j in range(columns[s + 1] - columns[s]):
            column, below, value = values[value_starts[s] + j * (len(own) + 1) :], work[j:], work[j]
            for i in range(1, len(own) - j):
                below[i] -= value * column[i]
            work[j] = value / column[0]
        for i in range(len(own)):
            x[np.uintp(own[i])] = work[i]
    for s in range(len(columns) - 2, -1, -1):
        own = rows[row_starts[s] : row_starts[s + 1]]
        for i in range(len(own)):
            work[i] = x[np.uintp(own[i])]
        for j in range(columns[s + 1] - columns[s] - 1, -1, -1):
            column, below, total = values[value_starts[s] + j * (len(own) + 1) :], work[j:], 0.0
            for i in range(1, len(own) - j):
                total += column[i] * below[i]
            work[j] -= total
            x[own[j]] = work[j]


@compiled_in_place
def solve_many(columns: Ints, row_starts: Ints, rows: Ints, value_starts: Ints, values: Floats, x: Floats) -> None:
    """The same for a right-hand side in each column of x."""
    for s in range(len(columns) - 1):
        own = rows[row_starts[s] : row_starts[s + 1]]
        for j in range(columns[s + 1] - columns[s]):
            column, source = values[value_starts[s] + j * len(own) :], x[own[j]]
            for i in range(j + 1, len(own)):
                target, entry = x[own[i]], column[i]
                for k in range(len(source)):
                    target[k] -= entry * source[k]
            for k in range(len(source)):
                source[k] /= column[j]
    for s in range(len(columns) - 2, -1, -1):
        own = rows[row_starts[s] : row_starts[s + 1]]
        for j in range(columns[s + 1] - columns[s] - 1, -1, -1):
            column, target = values[value_starts[s] + j * len(own) :], x[own[j]]
            for i in range(j + 1, len(own)):
                source, entry = x[own[i]], column[i]
                for k in range(len(source)):
                    target[k] -= entry * source[k]
