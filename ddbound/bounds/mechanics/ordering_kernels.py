"""An order of elimination that keeps the factor sparse, by approximate minimum fill or degree. No result rests on it.

Eliminating an unknown joins its neighbours into a clique, which takes its number and absorbs the cliques that it was
in. So the graph never grows: each unknown keeps a list of neighbours and a list of cliques, both from starts[i] on.
Unknowns whose lists are the same are merged, and are eliminated together.
"""

import numpy as np

from ddbound.arrays import Ints
from ddbound.bounds.compiled import compiled, compiled_in_place

# The columns of `table`. Of an unknown: the lengths of its lists; how many it stands for, or 0 once it is gone; the
# next and the last of those; the latest clique that it joined, its neighbours outside that, and a hash of its lists.
NEIGHBOURS, CLIQUES, WEIGHT, NEXT, LAST, LATEST, DEGREE, HASH = range(8)
# Of a clique: where its members are; their weight, or 0 once it is absorbed; and their weight outside the clique SEEN.
FIRST, STOP, SIZE, OUTSIDE, SEEN = range(8, 13)
# Unknowns of one score are linked in a ring, with row `size + score` as its head.
BEFORE, AFTER, COLUMNS = range(13, 16)

HUB = 10  # an unknown with more neighbours than this times the root of the size would be revisited at every step
SCRAMBLE = 0x2545F4914F6CDD1D  # any large odd number


@compiled
def elimination_order(starts: Ints, links: Ints, by_degree: bool) -> Ints:
    """The place of each unknown of a symmetric pattern, by least degree or else by least fill. Hubs come last."""
    size = len(starts) - 1
    table, order = np.zeros((2 * size + 1, COLUMNS), np.int64), np.empty(size, np.intp)
    neighbours, cliques, members = links.copy(), links.copy(), np.empty(size, np.intp)
    for i in range(len(table)):
        table[i, BEFORE] = table[i, AFTER] = table[i, LAST] = i
        table[i, NEXT] = table[i, LATEST] = table[i, SEEN] = -1
    count = size
    for i in range(size):
        table[i, NEIGHBOURS] = starts[i + 1] - starts[i]
        if table[i, NEIGHBOURS] ** 2 > HUB**2 * size:
            count -= 1
            order[i] = count
        else:
            table[i, WEIGHT] = 1
            _link(table, i, size + table[i, NEIGHBOURS])
    done = used = 0
    lowest = size
    while done < count:
        while table[lowest, AFTER] == lowest:
            lowest += 1
        pivot = merged = table[lowest, AFTER]
        while merged >= 0:
            order[merged], done, merged = done, done + 1, table[merged, NEXT]
        if used + size > len(members):
            members = np.concatenate((members, members))
        used = _form_clique(table, starts, neighbours, cliques, members, pivot, used)
        clique = members[table[pivot, FIRST] : used]
        _weigh_outside(table, starts, cliques, clique, pivot)
        for i in clique:
            _prune(table, neighbours[starts[i] :], cliques[starts[i] :], i, pivot)
        _merge_alike(table, clique)
        for i in clique:
            if table[i, WEIGHT]:
                head = size + _score(table, i, pivot, count - done, by_degree)
                _link(table, i, head)
                lowest = min(lowest, head)
    return order


@compiled_in_place
def _link(table: Ints, i: int, head: int) -> None:
    table[i, BEFORE], table[i, AFTER] = head, table[head, AFTER]
    table[table[head, AFTER], BEFORE] = i
    table[head, AFTER] = i


@compiled_in_place
def _unlink(table: Ints, i: int) -> None:
    table[table[i, BEFORE], AFTER], table[table[i, AFTER], BEFORE] = table[i, AFTER], table[i, BEFORE]


@compiled_in_place
def _form_clique(table: Ints, starts: Ints, neighbours: Ints, cliques: Ints, members: Ints, pivot: int, at: int) -> int:
    """Write its members from `at` on. Returns where they end."""
    _unlink(table, pivot)
    table[pivot, WEIGHT], table[pivot, FIRST], start = 0, at, starts[pivot]
    at = _admit(table, neighbours[start : start + table[pivot, NEIGHBOURS]], members, pivot, at)
    for old in cliques[start : start + table[pivot, CLIQUES]]:
        at = _admit(table, members[table[old, FIRST] : table[old, STOP]], members, pivot, at)
        table[old, SIZE] = 0
    table[pivot, STOP] = at
    return at


@compiled_in_place
def _admit(table: Ints, unknowns: Ints, members: Ints, pivot: int, at: int) -> int:
    for i in unknowns:
        if table[i, WEIGHT] and table[i, LATEST] != pivot:
            _unlink(table, i)
            table[i, LATEST], members[at] = pivot, i
            table[pivot, SIZE] += table[i, WEIGHT]
            at += 1
    return at


@compiled_in_place
def _weigh_outside(table: Ints, starts: Ints, cliques: Ints, clique: Ints, pivot: int) -> None:
    for i in clique:
        for other in cliques[starts[i] : starts[i] + table[i, CLIQUES]]:
            if table[other, SEEN] != pivot:
                table[other, SEEN], table[other, OUTSIDE] = pivot, table[other, SIZE]
            table[other, OUTSIDE] -= table[i, WEIGHT]


@compiled_in_place
def _prune(table: Ints, neighbours: Ints, cliques: Ints, i: int, pivot: int) -> None:
    """Put the new clique in the lists of i, in place of all that it covers."""
    kept = degree = key = 0
    for other in neighbours[: table[i, NEIGHBOURS]]:
        if table[other, WEIGHT] and table[other, LATEST] != pivot:
            neighbours[kept], kept = other, kept + 1
            degree, key = degree + table[other, WEIGHT], key ^ (other + 1) * SCRAMBLE
    table[i, NEIGHBOURS], kept = kept, 0
    for other in cliques[: table[i, CLIQUES]]:
        if table[other, OUTSIDE] > 0:
            cliques[kept], kept = other, kept + 1
            degree, key = degree + table[other, OUTSIDE], key ^ (other + 1) * SCRAMBLE
    cliques[kept] = pivot
    table[i, CLIQUES], table[i, DEGREE], table[i, HASH] = kept + 1, degree, key


@compiled_in_place
def _merge_alike(table: Ints, clique: Ints) -> None:
    """By the hash alone: a wrong merger could only add fill."""
    for k in range(len(clique)):
        i = clique[k]
        for other in clique[k + 1 : len(clique) if table[i, WEIGHT] else 0]:
            if table[other, HASH] == table[i, HASH]:
                table[table[i, LAST], NEXT], table[i, LAST] = other, table[other, LAST]
                table[i, WEIGHT], table[other, WEIGHT] = table[i, WEIGHT] + table[other, WEIGHT], 0


@compiled_in_place
def _score(table: Ints, i: int, pivot: int, left: int, by_degree: bool) -> int:
    """The degree, or about the root of the fill for each unknown that i stands for. The new clique needs none."""
    inside = table[pivot, SIZE] - table[i, WEIGHT]
    degree = min(inside + table[i, DEGREE], left - table[i, WEIGHT])
    return degree if by_degree else int(np.sqrt(max(degree**2 - inside**2, 0) / table[i, WEIGHT]))
