"""A band in the paper's own terms: its lines and borders, and its Algorithm 1."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.sets.shifted_lines import ShiftedLines


@dataclass(frozen=True, eq=False)
class PaperForm:
    """With (x, y) = (strain / scale[0], stress / scale[1]), a point is in C(τ) if for some line i

        |α_i x + β_i y − γ_i| ≤ τ,   p_{i−1} x + q_{i−1} y ≥ r_{i−1},   p_i x + q_i y ≤ r_i.

    `lines` has the rows (α, β, γ) and `borders` the rows (p, q, r).
    """

    lines: Floats
    borders: Floats
    tau: float
    scale: tuple[float, float]


def paper_form(family: ShiftedLines, tau: float, scale: tuple[float, float]) -> PaperForm | None:
    if not family.is_papers(tau) or not family.widths.all():
        return None
    segments = family.segments
    lines = np.column_stack([-segments.slopes * scale[0], np.full(len(segments.slopes), scale[1]), segments.intercepts])
    lines /= family.widths[:, None]
    # As printed, a border faces the right way only where the slope rises.
    borders = -np.diff(lines, axis=0) * np.sign(np.diff(segments.slopes))[:, None]
    return PaperForm(lines, borders, tau, scale)


def bisect_tau(count_inside: Callable[[float], int], required: int, largest: float, tolerance: float) -> float:
    """The paper's Algorithm 1, a cross-check on the order statistic, which it approaches from above.

    >>> round(bisect_tau(lambda tau: sum(score <= tau for score in (0.3, 0.1, 0.7)), 2, 1.0, 1e-9), 6)
    0.3
    """
    low, high = 0.0, largest
    while high - low >= tolerance and low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if count_inside(middle) >= required else (middle, high)
    return high
