"""Collects finished bounds into a result, with the warnings that they call for."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ddbound.analysis.problem import PosedModel
from ddbound.bounds.tolerances import ADMISSIBLE, ROUNDING
from ddbound.extremes.maximiser import Extreme
from ddbound.extremes.sweep import Finished
from ddbound.formulations.paper import PaperMilp
from ddbound.result import Bound, Result

MOST_KEPT = 2e7  # numbers in the extreme states of one result: 160 MB
NAMED = 3  # bounds that one warning names

WARNINGS = {
    "bounded": "{which}: stopped before the extremes were proved. The bounds hold, but may be wider than needed; "
    "the true ones lie between them and the attained values. A longer time limit may narrow them.",
    "no box": "{which}: a flat or falling end of a band lets strains grow without limit, and no finite bound was "
    "proved. If members stay within the tested strains, set extrapolate = false for the material.",
    "unbounded": "{which}: unbounded. A band ends flat or falling, and admissible states run along it for ever. "
    "If members stay within the tested strains, set extrapolate = false for the material.",
    "infeasible": "{which}: infeasible. No state with every member in its band carries the load.",
    "solver failed": "{which}: a solver crashed, or its answer did not pass the checks. That answer was discarded.",
    "ill-conditioned": "{which}: rounding errors keep the bounds from closing. They hold, but are wider than needed. "
    "Look for members, or segments of a band, whose stiffnesses differ by many orders of magnitude.",
    "M too small": "{which}: M = {big_m:g} is too small. The paper's MILP cuts off states that are admissible, so "
    "the wider bounds of the enclosure are given in place of its optimum. Raise M, or use the tight formulation.",
}


class ResultCollector:
    def __init__(self, posed: PosedModel, settings: Mapping[str, Any]) -> None:
        self.posed, self.settings = posed, settings
        self.total = len(posed.quantities.names) * len(posed.sweep.load_factors)
        self._bounds: dict[int, Bound] = {}
        self._flagged: dict[str, set[int]] = defaultdict(set)
        self._sufficient_m: dict[int, float] = {}
        problem = posed.sweep.problem
        self._tested = np.array([band.tested for band in posed.calibration.bands.values()])[problem.kinds].T
        self._extrapolating: set[int] = set()
        self._with_states = MOST_KEPT / (2 * (2 * len(problem.kinds) + len(problem.structure.f)))

    def add(self, finished: Finished) -> None:
        load, quantity, case, lowest, highest = finished
        sweep, names = self.posed.sweep, self.posed.quantities
        index = load * len(names.names) + quantity
        bound = Bound(
            names.names[quantity],
            case.load_factor,
            _status(lowest, highest),
            _finite(-lowest.bound),
            _finite(highest.bound),
            (None if lowest.value is None else 0.0 - lowest.value, highest.value),
            None if case.reference is None else sweep.objective(quantity, case.load_factor).at(case.reference),
            self._extrapolates(lowest) | self._extrapolates(highest),
            names.units[quantity],
            seconds=(lowest.seconds, highest.seconds),
            nodes=(lowest.nodes, highest.nodes),
            binaries=(lowest.binaries, highest.binaries),
            states=(lowest.state, highest.state),
        )
        if bound.status == "infeasible":
            bound = replace(bound, lower=None, upper=None)
        bound = replace(bound, gap=_gap(bound), states=bound.states if index < self._with_states else (None, None))
        self._bounds[index] = bound
        for flag in _flags(bound, lowest, highest):
            self._flagged[flag].add(index)
        if sweep.method.cases is not None and load not in self._sufficient_m and not case.enclosure.box.empty:
            milp = PaperMilp(sweep.problem, sweep.method.cases, sweep.method.big_m)
            self._sufficient_m[load] = milp.sufficient_m(case.enclosure.box)

    def result(self) -> Result:
        model, calibration = self.posed.model, self.posed.calibration
        return Result(
            asdict(model.units),
            calibration.guarantee,
            {name: band.summary() for name, band in calibration.bands.items()},
            tuple(self._bounds[index] for index in sorted(self._bounds)),
            (*calibration.warnings, *self._warnings()),
            self.settings,
            calibration.inputs,
            complete=len(self._bounds) == self.total,
            model=model,
            bands=calibration.bands,
        )

    def _extrapolates(self, extreme: Extreme) -> bool:
        if extreme.state is None:
            return False
        low, high = self._tested
        margin = ADMISSIBLE * (high - low)
        outside = (extreme.state.strains < low - margin) | (extreme.state.strains > high + margin)
        self._extrapolating.update(np.unique(self.posed.sweep.problem.kinds[outside]).tolist())
        return bool(outside.any()) or extreme.status == "unbounded"

    def _warnings(self) -> list[str]:
        method = self.posed.sweep.method
        warnings = [
            text.format(which=self._which(flag), big_m=method.big_m)
            for flag, text in WARNINGS.items()
            if self._flagged[flag]
        ]
        for (name, band), region in zip(
            self.posed.calibration.bands.items(), self.posed.sweep.problem.bands, strict=True
        ):
            levelled = max(abs(band.law.left - region.law.left), abs(band.law.right - region.law.right))
            if levelled > ROUNDING * region.modulus:
                warnings.append(f"materials.{name}: an end slope of size {levelled:.1g} is taken to be exactly zero.")
        if self._flagged["extrapolated"]:
            bands = list(self.posed.calibration.bands.items())
            ranges = [
                f"{name}: {b.tested[0]:.3g} to {b.tested[1]:.3g}"
                for name, b in (bands[k] for k in sorted(self._extrapolating))
            ]
            warnings.append(
                f"{self._which('extrapolated')}: extrapolated. An extreme state has a strain outside the tested range"
                + (f" ({'; '.join(ranges)})" if ranges else "")
                + ", where the band only continues its last line and the guarantee does not reach. Add tests at those "
                "strains, or set mirror = true if compression was not tested and mirrors tension."
            )
        if method.cases is None and self.settings.get("big_m") is not None:
            warnings.append("M is ignored: only the paper formulation has one.")
        if method.cases is not None:
            enough = max(self._sufficient_m.values(), default=math.inf)
            proof = (
                f"M = {math.ceil(enough):,} or more is proved to be" if enough < math.inf else "no M is proved to be"
            )
            warnings.append(
                f"The bounds of the paper formulation hold only if M = {method.big_m:g} is large enough. Here {proof}."
            )
        return warnings

    def _which(self, flag: str) -> str:
        indices = sorted(self._flagged[flag])
        named = [f"{self._bounds[i].quantity} at load factor {self._bounds[i].load_factor:g}" for i in indices[:NAMED]]
        return ", ".join(named) + (f" and {len(indices) - NAMED:,} more" if len(indices) > NAMED else "")


def _finite(value: float) -> float | None:
    return value + 0.0 if math.isfinite(value) else None


def _status(lowest: Extreme, highest: Extreme) -> str:
    statuses = {lowest.status, highest.status}
    if "infeasible" in statuses and lowest.state is None and highest.state is None:
        return "infeasible"
    if "unbounded" in statuses:
        return "unbounded"
    return "optimal" if statuses == {"optimal"} else "bounded"


def _gap(bound: Bound) -> float | None:
    least, most = bound.attained
    if bound.status == "optimal":
        return 0.0
    if bound.lower is None or bound.upper is None or least is None or most is None or most <= least:
        return None
    return (bound.upper - bound.lower) / (most - least) - 1


def _flags(bound: Bound, *extremes: Extreme) -> set[str]:
    flags: set[str] = {extreme.caveat for extreme in extremes if extreme.caveat is not None}
    if bound.status in ("unbounded", "infeasible"):
        flags.add(bound.status)
    for extreme in extremes:
        if extreme.status == "bounded" and extreme.caveat not in ("M too small", "ill-conditioned"):
            flags.add("bounded" if math.isfinite(extreme.bound) else "no box")
    return flags | ({"extrapolated"} if bound.extrapolated else set())
