"""From a band to what the bounds need to know of it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ddbound.bounds.geometry.regions import Region
from ddbound.bounds.problem import Problem
from ddbound.bounds.tolerances import LEVEL, NEGLIGIBLE
from ddbound.formulations.paper import BigMRows, paper_rows, upright_rows
from ddbound.material import Band
from ddbound.polyline import Polyline
from ddbound.structure import Structure


def region_of(band: Band) -> Region:
    ends = np.array(band.tested)
    secant = float(max(abs(band.lower(ends)).max(), abs(band.upper(ends)).max()) / np.ptp(ends)) or 1.0
    # A bridge over a jump can be far steeper than the material, and level data have no slope to speak of.
    modulus = float(np.clip(abs(band.law.slopes).max(), NEGLIGIBLE * secant, secant / NEGLIGIBLE))
    lower, upper, law = (
        Polyline(line.x, line.y, *(s if abs(s) > LEVEL * modulus else 0.0 for s in (line.left, line.right)))
        for line in (band.lower, band.upper, band.law)
    )
    return Region(lower, upper, law, band.domain, modulus)


def big_m_rows(band: Band) -> BigMRows:
    form = band.paper_form()
    return (
        upright_rows(region_of(band), band.tested)
        if form is None
        else paper_rows(form.lines, form.borders, form.tau, form.scale)
    )


def problem_of(structure: Structure, regions: Mapping[str, Region]) -> Problem:
    kind_of = {name: kind for kind, name in enumerate(regions)}
    kinds = np.array([kind_of[name] for name in structure.point_materials], dtype=np.intp)
    return Problem(structure, list(regions.values()), kinds)
