"""The least M with which the paper's rows are valid."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.analysis.regions import big_m_rows
from ddbound.checks import wrong
from ddbound.errors import InputError
from ddbound.extremes.paper import PaperFormulation
from ddbound.extremes.strain_range import strain_range
from ddbound.formulations.paper import least_m
from ddbound.material import Band
from ddbound.structure import Model


def least_big_m(subject: Band | Model, strains: Sequence[float] | None = None) -> float:
    """The least M with which the rows of the formulation "paper" cut off no point of a band.

    For a model, each material point counts with the range of strain that is proved for it, at each of the loads. So
    this M loses no admissible state. A smaller one may still happen to give the right bounds.

    Parameters
    ----------
    subject : Band or Model
    strains : pair of float, optional
        For a band, the least and the greatest strain. By default they are those of its tests.

    Returns
    -------
    float
        It is 0 if there is only one line to choose, and infinite if no finite range of strain can be proved.

    Examples
    --------
    >>> band = Band.from_lines(slopes=[100, 10], intercepts=[0, 9], half_widths=1)
    >>> round(least_big_m(band, strains=(0, 0.2)), 6)
    9.0
    """
    if isinstance(subject, Band):
        return least_m(big_m_rows(subject), *_range(subject, strains))
    if not isinstance(subject, Model):
        raise wrong("the first argument", "a ddbound.Band or a ddbound.Model", subject)
    if strains is not None:
        raise InputError("the strains of a model follow from its loads. Leave out strains, or give a band.")
    sweep, most = pose(subject, Options("paper")).sweep, 0.0
    paper = sweep.method.formulation
    assert isinstance(paper, PaperFormulation)
    for load in range(len(sweep.loads)):
        problem, case = sweep.problem_at(load), sweep.prepare(load)
        if not (box := strain_range(problem, case, enclosure=True)).empty:
            most = max(most, paper.milp(problem, case).sufficient_m(box))
    return most


def _range(band: Band, strains: Sequence[float] | None) -> tuple[float, float]:
    try:
        low, high = map(float, band.tested if strains is None else strains)
    except (TypeError, ValueError):
        low = high = np.nan
    if not (low <= high and low <= band.domain[1] and band.domain[0] <= high):
        raise wrong("strains", "the least and the greatest strain of a range in which the band exists", strains)
    return max(low, band.domain[0]), min(high, band.domain[1])
