"""The order in which the unknowns of a mesh are eliminated: nested dissection, by METIS on the graph of the elements.

A front is an element, a part of the mesh, or the union of two parts. It eliminates the unknowns that no element
outside it has. Fronts come after their children.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ddbound.arrays import Ints

UNKNOWNS_PER_PART = 16  # smaller parts save few operations, and cost more calls


@dataclass(frozen=True, eq=False)
class Fronts:
    """Unknown i is eliminated in place order[i]. Front f has the places rows[row_starts[f]:row_starts[f + 1]].

    It eliminates the first of them, from columns[f] to columns[f + 1]. It takes over what the latest `children` fronts
    have left, or is the element `elements[f]`. `room` is the most that fronts leave at one time.
    """

    order: Ints
    columns: Ints
    row_starts: Ints
    rows: Ints
    value_starts: Ints
    children: Ints
    elements: Ints
    room: int

    @property
    def supernodes(self) -> tuple[Ints, Ints, Ints, Ints]:
        return self.columns, self.row_starts, self.rows, self.value_starts


def dissect(L: Any, first_rows: Ints) -> Fronts:
    """Element e has the rows of L from first_rows[e] to first_rows[e + 1]."""
    count, size = len(first_rows) - 1, L.shape[1]
    touches = sparse.csr_array((np.ones(L.nnz, np.float32), L.indices.copy(), L.indptr[first_rows]), (count, size))
    touches.sum_duplicates()
    touches = sparse.csr_array((np.ones(touches.nnz, np.float32), touches.indices, touches.indptr), touches.shape)
    shared = int((np.bincount(touches.indices, minlength=size) > 1).sum())
    depth = max(min(shared // UNKNOWNS_PER_PART, count // 2).bit_length() - 1, 0)
    parts = _bisect(touches, depth)
    elements = np.argsort(parts, kind="stable")

    # Each level has the last element of each of its fronts, in the sorted order, and that front's unknowns.
    ends = [np.arange(count)] + [
        np.flatnonzero(np.diff(parts[elements] >> shift, append=-1)) for shift in range(depth + 1)
    ]
    keys = np.concatenate([own * len(ends) + level for level, own in enumerate(ends)])
    numbers = np.split(np.argsort(np.argsort(keys)), np.cumsum([len(own) for own in ends])[:-1])
    last, unknown = (part.astype(np.intp) for part in touches[elements].nonzero())
    owners, pairs, children = np.zeros(size, np.intp), [], np.zeros(len(keys), np.intp)
    for level, own in enumerate(ends):
        place, unknown = np.divmod(np.unique(np.searchsorted(own, last) * size + unknown), size)
        pairs.append((numbers[level][place], unknown))
        alone = np.bincount(unknown, minlength=size)[unknown] == 1
        owners[unknown[alone]] = numbers[level][place[alone]]
        last, unknown = own[place[~alone]], unknown[~alone]
        if level:
            children[numbers[level]] = np.bincount(np.searchsorted(own, ends[level - 1]))
    fronts, unknowns = map(np.concatenate, zip(*pairs, strict=True))
    if len(np.unique(unknowns)) < size:
        raise ValueError("an unknown strains no element")

    order = np.argsort(np.argsort(owners, kind="stable"))
    heights, pivots = np.bincount(fronts, minlength=len(keys)), np.bincount(owners, minlength=len(keys))
    which = np.full(len(keys), -1)
    which[numbers[0]] = elements
    columns, row_starts, value_starts = (np.append(0, np.cumsum(one)) for one in (pivots, heights, pivots * heights))
    rows = np.sort(fronts * size + order[unknowns]) % size
    return Fronts(order, columns, row_starts, rows, value_starts, children, which, _room(heights - pivots, children))


def _bisect(touches: sparse.csr_array, depth: int) -> Ints:
    """The part of each element. Its binary digits tell the side of each cut."""
    if depth == 0:
        return np.zeros(touches.shape[0], np.intp)
    import pymetis

    links = sparse.coo_array(touches @ touches.T)
    links.data[links.row == links.col] = 0
    # Elements that share a whole face are enough to guide the cuts, and are far fewer than those that touch.
    most = links.max(axis=1).toarray().ravel()
    close = links.data > 0.6 * np.minimum(most[links.row], most[links.col])
    graph = sparse.csr_array((links.data[close], (links.row[close], links.col[close])), links.shape)
    adjacency = pymetis.CSRAdjacency(graph.indptr.astype(np.int64), graph.indices.astype(np.int64))
    return np.array(pymetis.part_graph(2**depth, adjacency, recursive=True).vertex_part, np.intp)


def _room(borders: Ints, children: Ints) -> int:
    tops, most = [0], 0
    for border, count in zip(borders.tolist(), children.tolist(), strict=True):
        del tops[len(tops) - count :]
        tops.append(tops[-1] + border * (border + 1) // 2)
        most = max(most, tops[-1])
    return most
