"""The thresholds that decide which method runs, and for how long. No bound rests on them."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # Sizes, in material points or in entries of the condensed matrix.
    few_points: int = 200  # up to here, treating all points costs no more than treating a few
    few_undecided: int = 150  # beyond this, branching on them all rarely closes the gap
    few_entries: float = 1.5e5  # with more points near a knot, times all points, the enclosure is put off
    few_rays: int = 20  # undecided points; with more, branching on bands without a box rarely ends
    most_entries: float = 2e7  # 160 MB
    most_for_solver: float = 1e6  # a larger program takes longer to hand over than any solver has for it

    # Nodes of a branch and bound.
    quick_nodes: int = 200  # most searches end within these, before anything else is worth trying
    cheap_nodes: int = 1600  # about a second: a small problem gets these before it can stall
    quick_work: float = 2e7  # fewer of both if their number times the size of a node's matrices exceeds this
    first_boxes: int = 7  # of the search on the relaxation, before its progress is first judged
    most_boxes: float = math.inf
    own_nodes: int = 100_000  # after which the solver's cuts and heuristics get their turn

    # When a method has stalled.
    wide_gap: float = 0.05  # while the gap is wider, a method goes on for as long as it gains anything
    nearly_narrow: float = 3.0  # times the allowed gap
    progress: float = 0.15  # the share of the gap that a doubling of the nodes, or a round of tightening, must close
    fast_progress: float = 0.5  # the same for the nodes, once the bound is narrow enough
    progress_in_width: float = 0.005  # a round that closes this share of the width is enough too
    progress_in_box: float = 0.02  # the share by which a round must narrow the hulls, if the gap is wide

    # Effort.
    work_per_width: float = 5e7  # steps times points that a round may take for bounds that are all gap: about a minute
    least_steps: int = 100  # a quantity that is worth fewer is left with what all quantities share
    probes: int = 7  # quantities that stand for all, when there are many. Beyond them, each gets less effort
    points_per_probe: int = 50  # with fewer points for each quantity, tightening all points costs less than asking


DEFAULTS = Settings()
