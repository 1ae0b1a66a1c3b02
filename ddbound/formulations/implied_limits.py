"""Limits on variables that the rows of a program imply."""

from dataclasses import replace

import numpy as np

from ddbound.solvers.program import Program


def with_implied_limits(program: Program, wanted: list[int]) -> Program:
    """Replace the infinite limits of the wanted variables, where one row after another gives finite ones.

    Σ aⱼ xⱼ <= b gives aₖ xₖ <= b - Σ min(aⱼ xⱼ) over all j but k.
    """
    low, high = program.low.copy(), program.high.copy()
    rows = [
        (np.array(columns), sign * np.array(entries), sign * side)
        for columns, entries, sense, side in program.rows()
        for sign in {"<": [1], ">": [-1], "=": [1, -1]}[sense]
        if columns
    ]
    found = True
    while found and np.isinf(high - low)[wanted].any():
        found = False
        for columns, entries, side in rows:
            least = entries * np.where(entries > 0, low[columns], high[columns])
            for k, j in enumerate(columns):
                limits = high if entries[k] > 0 else low
                if np.isinf(limits[j]) and np.isfinite(others := np.delete(least, k).sum()):
                    limits[j], found = (side - others) / entries[k], True
    own = np.isin(np.arange(len(low)), wanted)
    return replace(program, low=np.where(own, low, program.low), high=np.where(own, high, program.high))
