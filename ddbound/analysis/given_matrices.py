"""Checks on matrices that come from another finite-element code."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.bounds.mechanics.stiffness import PlainMatrices
from ddbound.checks import LARGEST_NUMBER, wrong
from ddbound.errors import InputError
from ddbound.structure import mechanism

# Deformation per unit of motion. Stiffness goes with its square, so floats could not tell less from none.
NO_DEFORMATION = 1e-9


def given_matrices(L: Any, volumes: Any, f: Any, initial_strain: Any) -> PlainMatrices:
    matrix = _matrix(L)
    points, dofs = matrix.shape
    weights = vector(volumes, "volumes", points, "row", or_one=True)
    if not (weights > 0).all():
        row = int(np.argmin(weights))
        raise InputError(
            f"volumes[{row}] is {weights[row]:g}, and every volume must be positive. That of a bar is its area times "
            "its length. Leave a point without volume out of L."
        )
    loads = vector(f, "f", dofs, "column")
    initial = vector(0 if initial_strain is None else initial_strain, "initial_strain", points, "row", or_one=True)
    _refuse_mechanism(matrix)
    return PlainMatrices(matrix, sparse.csr_array(matrix.T @ sparse.diags_array(weights)), weights, loads, initial)


def vector(value: Any, where: str, length: int, side: str, or_one: bool = False) -> Floats:
    """One number for each row or column of L. A matrix with one row or column will do, and `or_one` a single number."""
    entries = _numbers(value.toarray() if sparse.issparse(value) else value, where)
    if or_one and entries.ndim == 0:
        return np.full(length, entries)
    if entries.size != length or entries.ndim > 2 or (entries.ndim == 2 and 1 not in entries.shape):
        raise InputError(
            f"{where} must have {length:,} numbers, one for each {side} of L, and its shape is {entries.shape}. "
            "L has a row for each material point and a column for each free degree of freedom."
        )
    return entries.ravel()


def _numbers(value: Any, where: str) -> Floats:
    try:
        entries = np.asarray(value)
    except ValueError:
        raise wrong(where, "an array whose rows have one length", value) from None
    if entries.dtype.kind not in "biuf":
        raise wrong(where, "an array of real numbers", value)
    if not (abs(entries := entries.astype(float)) <= LARGEST_NUMBER).all():
        raise InputError(f"{where} has an entry that is not a finite number. Look for NaN or infinity in it.")
    return entries


def _matrix(L: Any) -> sparse.csr_array:
    given = L if sparse.issparse(L) else _numbers(L, "L")
    if given.ndim != 2 or 0 in given.shape:
        raise InputError(
            f"L must be a matrix with a row for each material point and a column for each free degree of freedom, "
            f"and its shape is {given.shape}."
        )
    matrix = sparse.csr_array(given, copy=True)
    matrix.data = _numbers(matrix.data, "L")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _refuse_mechanism(matrix: sparse.csr_array) -> None:
    """Columns and rows are scaled to unit size first, so that the units of u and ε do not enter."""
    points, dofs = matrix.shape
    lengths = np.sqrt(matrix.power(2).sum(axis=0))
    if lengths.all():
        scaled = matrix @ sparse.diags_array(1 / lengths)
        sizes = np.sqrt(scaled.power(2).sum(axis=1))
        scaled = sparse.csr_array(sparse.diags_array(1 / np.where(sizes > 0, sizes, 1)) @ scaled)
        motion = mechanism.softest_motion(mechanism.augmented_inverse(scaled), dofs)
        if np.linalg.norm(scaled @ motion) > NO_DEFORMATION:
            return
    else:
        motion = lengths == 0
    transposed = f" L has only {points:,} rows for its {dofs:,} columns: is it transposed?" if points < dofs else ""
    raise InputError(
        f"the structure is a mechanism: the degree of freedom in column {int(np.argmax(abs(motion)))} of L can move "
        f"without straining any material point. Leave the columns of supported degrees of freedom out of L and f."
        f"{transposed}"
    )
