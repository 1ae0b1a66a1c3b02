"""The loops of the multifrontal Cholesky factorisation. `dissection.Fronts` has the layout.

A front is a dense matrix, stored by columns, of which only the lower triangle counts. SciPy's BLAS and LAPACK do the
arithmetic. They are called by name, because Numba cannot cache a function that holds an address.
"""

from typing import Any

import llvmlite.binding
import numpy as np
from numba import types
from numba.extending import get_cython_function_address

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled, compiled_in_place


def _routine(library: str, name: str, arguments: int) -> Any:
    llvmlite.binding.add_symbol(f"ddbound_{name}", get_cython_function_address(f"scipy.linalg.cython_{library}", name))
    return types.ExternalFunction(f"ddbound_{name}", types.void(*[types.uintp] * arguments))


_POTRF, _TRSM, _SYRK = _routine("lapack", "dpotrf", 5), _routine("blas", "dtrsm", 11), _routine("blas", "dsyrk", 10)
LETTERS = np.frombuffer(b"LRTN", np.uint8).copy()


@compiled_in_place
def _add_product(front: Floats, height: int, factor: Floats, size: int, count: int, sign: float, scratch: Any) -> None:
    """front += sign × factor factorᵀ. The factor is `size` by `count`, and both have columns `height` apart."""
    letters, sizes, numbers = scratch
    sizes[0], sizes[1], sizes[2], numbers[0], numbers[1] = size, count, height, sign, 1.0
    c, n, x = letters.ctypes.data, sizes.ctypes.data, numbers.ctypes.data
    _SYRK(c, c + 3, n, n + 4, x, factor.ctypes.data, n + 8, x + 8, front.ctypes.data, n + 8)


@compiled_in_place
def _eliminate(front: Floats, height: int, pivots: int, scratch: Any) -> bool:
    letters, sizes, numbers = scratch
    sizes[0], sizes[1], sizes[2], numbers[0] = height - pivots, pivots, height, 1.0
    c, n, x = letters.ctypes.data, sizes.ctypes.data, numbers.ctypes.data
    _POTRF(c, n + 4, front.ctypes.data, n + 8, n + 12)
    if sizes[3] != 0:
        return False
    if height > pivots:
        _TRSM(c + 1, c, c + 2, c + 3, n, n + 4, x, front.ctypes.data, n + 8, front[pivots:].ctypes.data, n + 8)
        _add_product(front[pivots * (height + 1) :], height, front[pivots:], height - pivots, pivots, -1.0, scratch)
    return True


@compiled_in_place
def _element_rows(
    L: Any, at: Ints, first: int, last: int, roots: Floats, axes: Floats, height: int, out: Floats
) -> None:
    """A column for each row of L, in the principal axes of its point, times the root of its weight."""
    starts, places, entries = L
    width = axes.shape[1]
    for i in range((last - first) * height):
        out[i] = 0.0
    for row in range(first, last):
        point, own = row // width, row % width
        for axis in range(width):
            factor = roots[point * width + axis] * axes[point, own, axis]
            if factor != 0:
                column = out[(row - own - first + axis) * height :]
                for i in range(starts[row], starts[row + 1]):
                    column[np.uintp(at[np.uintp(places[i])])] += factor * entries[i]


@compiled
def factorise(
    L: Any, first_rows: Ints, roots: Floats, axes: Floats, supernodes: Any, tree: Any, work: Any, values: Floats
) -> bool:
    """Fill `values` with L D Lᵀ as `ldl_kernels` stores it. False if the matrix is not positive definite."""
    (columns, row_starts, rows, value_starts), (children, elements) = supernodes, tree
    front, element, stack, letters = work
    scratch = letters, np.zeros(4, np.int32), np.zeros(2)
    at, within = np.empty(columns[-1], np.intp), np.empty(columns[-1], np.intp)
    waiting, depth, top = np.empty(len(children), np.intp), 0, 0
    for f in range(len(children)):
        own, pivots = rows[row_starts[f] : row_starts[f + 1]], columns[f + 1] - columns[f]
        height = len(own)
        for j in range(height):
            at[own[j]] = j
            for i in range(j * (height + 1), (j + 1) * height):
                front[i] = 0.0
        if elements[f] >= 0 and height > 0:
            first, last = first_rows[elements[f]], first_rows[elements[f] + 1]
            _element_rows(L, at, first, last, roots, axes, height, element)
            _add_product(front, height, element, height, last - first, 1.0, scratch)
        for _ in range(children[f]):
            depth -= 1
            child = waiting[depth]
            border = rows[row_starts[child] + columns[child + 1] - columns[child] : row_starts[child + 1]]
            top -= len(border) * (len(border) + 1) // 2
            _extend(front, height, border, at, within, stack[top:])
        if pivots > 0 and not _eliminate(front, height, pivots, scratch):
            return False
        top += _store(front, height, pivots, values[value_starts[f] :], stack[top:])
        waiting[depth] = f
        depth += 1
    return True


@compiled_in_place
def _extend(front: Floats, height: int, border: Ints, at: Ints, within: Ints, left: Floats) -> None:
    for i in range(len(border)):
        within[i] = at[border[i]]
    for j in range(len(border)):
        column, below = front[within[j] * height :], within[j:]
        for i in range(len(border) - j):
            column[np.uintp(below[i])] += left[i]
        left = left[len(border) - j :]


@compiled_in_place
def _store(front: Floats, height: int, pivots: int, panel: Floats, left: Floats) -> int:
    """Returns how many numbers the front leaves for its parent."""
    used = 0
    for j in range(height):
        column = front[j * (height + 1) :]
        target, scale = (panel[j * (height + 1) :], 1 / column[0]) if j < pivots else (left[used:], 1.0)
        for i in range(height - j):
            target[i] = scale * column[i]
        if j < pivots:
            target[0] = column[0] ** 2
        else:
            used += height - j
    return used


@compiled
def principal_stresses(values: Floats, axes: Floats, strains: Floats) -> Floats:
    """axes · diag(values) · axesᵀ · strains, point by point."""
    width, stresses = axes.shape[1], np.zeros(len(strains))
    for point in range(len(axes)):
        first = point * width
        for axis in range(width):
            along = 0.0
            for i in range(width):
                along += axes[point, i, axis] * strains[first + i]
            for i in range(width):
                stresses[first + i] += axes[point, i, axis] * values[first + axis] * along
    return stresses


@compiled_in_place
def solve_two(supernodes: Any, values: Floats, x: Floats, y: Floats, work: Floats, more_work: Floats) -> None:
    """Replace two right-hand sides by their solutions. Reading the factor is most of the cost, and is done once."""
    columns, row_starts, rows, value_starts = supernodes
    for s in range(len(columns) - 1):
        own = rows[row_starts[s] : row_starts[s + 1]]
        for i in range(len(own)):
            work[i], more_work[i] = x[np.uintp(own[i])], y[np.uintp(own[i])]
        for j in range(columns[s + 1] - columns[s]):
            column, of_x, of_y = values[value_starts[s] + j * (len(own) + 1) :], work[j:], more_work[j:]
            on_x, on_y = of_x[0], of_y[0]
            for i in range(1, len(own) - j):
                of_x[i] -= on_x * column[i]
                of_y[i] -= on_y * column[i]
            of_x[0], of_y[0] = on_x / column[0], on_y / column[0]
        for i in range(len(own)):
            x[np.uintp(own[i])], y[np.uintp(own[i])] = work[i], more_work[i]
    for s in range(len(columns) - 2, -1, -1):
        own = rows[row_starts[s] : row_starts[s + 1]]
        for i in range(len(own)):
            work[i], more_work[i] = x[np.uintp(own[i])], y[np.uintp(own[i])]
        for j in range(columns[s + 1] - columns[s] - 1, -1, -1):
            column, of_x, of_y = values[value_starts[s] + j * (len(own) + 1) :], work[j:], more_work[j:]
            on_x = on_y = 0.0
            for i in range(1, len(own) - j):
                on_x += column[i] * of_x[i]
                on_y += column[i] * of_y[i]
            x[own[j]] = of_x[0] = of_x[0] - on_x
            y[own[j]] = of_y[0] = of_y[0] - on_y
