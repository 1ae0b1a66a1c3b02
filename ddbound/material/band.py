"""A calibrated band C(τ)."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Bools, Floats, Ints
from ddbound.material import band_file
from ddbound.material.fit.segments import Segments
from ddbound.material.sets.paper_form import PaperForm, paper_form
from ddbound.material.sets.shifted_lines import ShiftedLines
from ddbound.material.statistics.evidence import Evidence
from ddbound.material.statistics.statement import describe, round_down
from ddbound.polyline import Polyline
from ddbound.units import Units

# The edges and the scores round differently, and the point that sets τ lies on an edge. This share of the
# largest stress counts as rounding.
ON_THE_EDGE = 1e-11


@dataclass(frozen=True, eq=False, repr=False)
class Band:
    """The set {(ε, σ): lower(ε) ≤ σ ≤ upper(ε), ε in domain}, made by `calibrate`.

    `reliability` and `confidence` are those for one new sample. `scale` holds the units of Euclidean distance, and
    is None for a residual band. `stress_unit` is None if the data came without one. `notes` say what was read
    from each specimen, and `overview` sums them up.
    """

    family: ShiftedLines
    evidence: Evidence
    reliability: float
    confidence: float
    strain: Floats
    stress: Floats
    mirror: bool = False
    extrapolate: bool = True
    scale: tuple[float, float] | None = None
    stress_unit: str | None = None
    overview: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    inputs: dict[str, str] = field(default_factory=dict)

    @cached_property
    def required(self) -> int:
        """The paper's p̃: how many of the calibration samples the band must hold."""
        return self.evidence.required(self.reliability, self.confidence)

    @cached_property
    def tau(self) -> float:
        """The p̃-th smallest score; 0 if that is only rounding."""
        tau = float(self.evidence.scores[self.required - 1])
        return tau if tau * self.family.widths.max() > self._rounding / 2 else 0.0

    @cached_property
    def lower(self) -> Polyline:
        return self.family.lower(self.tau)

    @cached_property
    def upper(self) -> Polyline:
        return self.family.upper(self.tau)

    @property
    def law(self) -> Polyline:
        return self.family.law

    @property
    def segments(self) -> Segments:
        """The law, line by line."""
        return self.family.segments

    @property
    def lines(self) -> Band:
        """The fitted lines: `slopes`, `intercepts`, `sizes` and `objective`, which the band itself has."""
        return self

    @property
    def slopes(self) -> Floats:
        return self.segments.slopes[self.segments.fitted]

    @property
    def intercepts(self) -> Floats:
        return self.segments.intercepts[self.segments.fitted]

    @property
    def sizes(self) -> Ints:
        return self.segments.sizes

    @property
    def objective(self) -> float:
        return self.segments.objective

    @property
    def half_widths(self) -> Floats:
        """Of each fitted line, along the stress axis."""
        return self.tau * self.family.widths[self.segments.fitted]

    @cached_property
    def tested(self) -> tuple[float, float]:
        """The strain range of the data, and of their mirror image if that is used."""
        low, high = float(self.strain.min()) + 0.0, float(self.strain.max()) + 0.0  # never -0
        return (min(low, -high), max(high, -low)) if self.mirror else (low, high)

    @property
    def domain(self) -> tuple[float, float]:
        return (-np.inf, np.inf) if self.extrapolate else self.tested

    @property
    def statement(self) -> str:
        """What holds for this band, in words."""
        return describe([self], self.reliability, self.confidence)

    @cached_property
    def _rounding(self) -> float:
        return ON_THE_EDGE * float(np.abs(self.stress).max())

    def contains(self, strain: ArrayLike, stress: ArrayLike) -> Bools:
        """Whether each point is in the band, its edges included."""
        x, y = np.asarray(strain, dtype=float), np.asarray(stress, dtype=float)
        with np.errstate(invalid="ignore"):
            between = (self.lower(x) - self._rounding <= y) & (y <= self.upper(x) + self._rounding)
        return between & np.isfinite(x) & (self.domain[0] <= x) & (x <= self.domain[1])

    def paper_form(self) -> PaperForm | None:
        """The paper's lines and borders; None where its set is ill formed, and so differs from this one."""
        sizes = float(np.abs(self.strain).max()), float(np.abs(self.stress).max()) or 1.0
        return paper_form(self.family, self.tau, self.scale or sizes)

    def in_units(self, units: Units) -> Band:
        """The same band with stresses in `units`. A band with no unit is taken to be in them already."""
        factor = Units(stress=self.stress_unit or units.stress).size("stress") / units.size("stress")
        if factor == 1:
            return replace(self, stress_unit=units.stress)
        return replace(
            self,
            family=self.family.scaled(factor),
            stress=factor * self.stress,
            scale=self.scale and (self.scale[0], factor * self.scale[1]),
            stress_unit=units.stress,
        )

    def summary(self) -> dict[str, Any]:
        """The entry materials.NAME of a result."""
        evidence = self.evidence
        return {
            "slopes": self.slopes.tolist(),
            "intercepts": self.intercepts.tolist(),
            "sizes": self.sizes.tolist(),
            "objective": self.objective,
            "required": self.required,
            "tau": self.tau,
            "half_widths": self.half_widths.tolist(),
            "knees": self.segments.knots.tolist(),
            "band": "euclidean" if self.scale else "residual",
            "tested": list(self.tested),
            "mirror": self.mirror,
            "extrapolate": self.extrapolate,
            "sample": evidence.plan.sample,
            "samples": evidence.samples,
            "fitting_samples": evidence.plan.fitting(evidence.samples),
            "calibration_samples": evidence.plan.calibrating(evidence.samples),
            "reliability": self.reliability,
            "confidence": self.confidence,
            "highest_reliability": round_down(evidence.highest_reliability(self.confidence)),
            "overview": list(self.overview),
            "notes": list(self.notes),
        }

    def to_dict(self) -> dict[str, Any]:
        """The content of a saved band, as strict JSON."""
        return band_file.encode(vars(self))

    @classmethod
    def from_dict(cls, content: dict[str, Any]) -> Band:
        return cls(**band_file.decode(content))

    def save(self, path: str | os.PathLike[str]) -> None:
        band_file.write(path, self.to_dict())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Band:
        return cls(**band_file.read(path))

    def __repr__(self) -> str:
        return (
            f"Band({len(self.slopes)} lines, tau={self.tau:.4g}, "
            f"reliability={self.reliability:.4g}, confidence={self.confidence:.4g})"
        )
