"""Finding the cuts from the costs. Every sweep shares this step, so all break ties alike."""

import math

from seglsq.moments import NO_POINTS, join, single
from seglsq.samples import Floats, Ints
from seglsq.ties import Rounding, tied_up_to


def best_start(
    x: Floats, y: Floats, weight: Floats, last_start: Ints, before: Floats, end: int, restart: float, rounding: Rounding
) -> int:
    """Where the last line of the best fit up to `end` starts; among ties, the earliest start.

    `restart` is the best cost up to `end` if the number of lines is free, and else infinite. A start that costs
    more than that even before its line's penalty rules out all that could end a line at it, which ends the scan.
    """
    best = limit = math.inf
    chosen = ruled_out = -1
    give_up = tied_up_to(restart, rounding)
    # On evenly spaced data a running mean rounds the same way at every step. Batches keep that drift to √r ε.
    batch = int(math.sqrt(end))
    settled = recent = NO_POINTS
    room = batch
    start = end - 1
    while start > ruled_out:
        recent = join(recent, single(x[start], y[start], weight[start]))
        line = join(settled, recent)
        room -= 1
        if room == 0:
            settled, recent, room = line, NO_POINTS, batch
        cost = before[start] + line[-1]
        if start <= last_start[end] and cost <= limit:
            chosen = start
            if cost < best:
                best, limit = cost, tied_up_to(cost, rounding)
        elif cost > give_up and best <= give_up:
            ruled_out = max(ruled_out, last_start[start])
        start -= 1
    return chosen
