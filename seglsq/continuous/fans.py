"""Dropping partial fits that end in a crossing.

Turning the last line of a partial fit about its first knot gives a fan of other partial fits. If those of the fan
that cost no more than a rival reach every point of the rival's line in the gap, the rival is never needed.
These functions are only ever run compiled.
"""

import math

from seglsq.continuous.partials import (
    CENTRE,
    COST,
    CROSSING,
    CURVATURE,
    FREE,
    OVERLAP,
    PARENT,
    PLACE,
    SLOPE,
    Limits,
    copy,
)
from seglsq.continuous.partials import COLUMNS as PARTIAL_COLUMNS
from seglsq.moments import TINY, Line
from seglsq.samples import Floats

# A row is a partial fit, then its fan: turned to the slope s, it costs STIFFNESS (s − BEST_SLOPE)² plus a constant.
COLUMNS = PARTIAL_COLUMNS + 4
PIVOT_X, PIVOT_Y, BEST_SLOPE, STIFFNESS = range(PARTIAL_COLUMNS, COLUMNS)


def is_covered(fans: Floats, rival: int, row: int, gap: float, limits: Limits) -> bool:
    saving = fans[rival, COST] - fans[row, COST]
    if saving < 0:
        return False
    best = fans[row, BEST_SLOPE]
    swing = math.sqrt(saving / (fans[row, STIFFNESS] + TINY) + (fans[row, SLOPE] - best) ** 2)
    least, most = max(best - swing, limits[0]), min(best + swing, limits[1])
    for back in (0.0, gap):
        run = max(fans[rival, PLACE] - back - fans[row, PIVOT_X], 0.0)
        rise = fans[rival, CENTRE] - back * fans[rival, SLOPE] - fans[row, PIVOT_Y]
        if not least * run - OVERLAP <= rise <= most * run + OVERLAP:
            return False
    return True


def admit(fans: Floats, count: int, table: Floats, run: Line, gaps: tuple[float, float], limits: Limits) -> int:
    """Add row `count` to the rows before it, and drop what is covered. Returns how many rows are left.

    `run` holds the samples of its last line, and `gaps` the widths of the gaps before and after them.
    """
    for row in range(count):
        if is_covered(fans, count, row, gaps[1], limits):
            return count
    open_fan(fans, count, table, run, gaps[0])
    kept = 0
    for row in range(count + 1):
        if row == count or not is_covered(fans, row, count, gaps[1], limits):
            copy(fans, row, fans, kept)
            kept += 1
    return kept


def open_fan(fans: Floats, row: int, table: Floats, run: Line, gap: float) -> None:
    weight, mean_x, mean_y, spread, run_slope, _ = run
    parent, slope = int(fans[row, PARENT]), fans[row, SLOPE]
    pivot = table[parent, PLACE]
    if table[parent, CURVATURE] == FREE:
        pivot = mean_x
    elif table[parent, CURVATURE] == CROSSING and slope != table[parent, SLOPE]:
        step = fans[row, CENTRE] + slope * (pivot - fans[row, PLACE]) - table[parent, CENTRE]
        pivot -= min(max(step / (slope - table[parent, SLOPE]), 0.0), gap)
    height = fans[row, CENTRE] + slope * (pivot - fans[row, PLACE])
    arm = mean_x - pivot
    stiffness = spread + weight * arm * arm
    fans[row, PIVOT_X], fans[row, PIVOT_Y], fans[row, STIFFNESS] = pivot, height, stiffness
    fans[row, BEST_SLOPE] = (spread * run_slope + weight * arm * (mean_y - height)) / (stiffness + TINY)
