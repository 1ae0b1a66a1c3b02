"""The band C(τ) of a material."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Bools, Floats, Ints
from ddbound.checks import not_negative, probability
from ddbound.errors import InputError
from ddbound.material import band_file
from ddbound.material.fit.segments import Segments
from ddbound.material.samples.rows import strain_range
from ddbound.material.sets import given
from ddbound.material.sets.paper_form import PaperForm, paper_form
from ddbound.material.sets.scaled_edges import ScaledEdges
from ddbound.material.sets.shifted_lines import ShiftedLines
from ddbound.material.specimen_record import SpecimenRecord
from ddbound.material.statistics.basis import ASSUMED, CALIBRATED, LOGNORMAL, ONE_SPECIMEN, RANGE, TAU_GIVEN
from ddbound.material.statistics.evidence import Evidence
from ddbound.material.statistics.guarantee import Guarantee
from ddbound.material.statistics.response import ResponseClaim
from ddbound.material.statistics.statement import describe, provenance, remarks
from ddbound.material.statistics.stock import Stock
from ddbound.material.statistics.target import Target
from ddbound.material.words import percent, round_down
from ddbound.polyline import SAME_CURVE, Polyline
from ddbound.units import Units


@dataclass(frozen=True, eq=False, repr=False)
class Band:
    """The set {(ε, σ): lower(ε) ≤ σ ≤ upper(ε), ε in domain} in which a material's states are taken to lie.

    Make one with `calibrate`, `Band.from_lines`, `Band.from_edges` or `Band.load`.

    Attributes
    ----------
    lower, upper, law : Polyline
        The edges and the law between them. Call them with strains to get stresses.
    tau : float
        The paper's τ. It is 1 for a band that is not calibrated by shifting lines.
    reliability, confidence : float or None
        What holds for one new sample; for the specimens' range, for a bound on a structure of one lot. They are None
        if no probability is claimed.
    basis : {"calibrated", "range", "lognormal", "one specimen", "tau given", "assumed"}
        What the band rests on. Only the first three claim a probability.
    strain, stress : ndarray
        The rows of the data. An assumed band has points of its law instead.
    mirror, extrapolate : bool
        Whether compression is the image of tension, and whether the band goes on beyond the tested strains.
    family, evidence
        What the edges are computed from: the bands for every τ, and the outcome of the calibration. Use `with_tau`
        and `for_target` to choose among them.
    stress_unit : str or None
        None if the stresses came without a unit.
    scale : tuple of float or None
        The units of Euclidean distance, if the band uses it.
    notes, overview, warnings : tuple of str
        What was read from each specimen, the same in brief, and what you should know.
    inputs : dict
        The SHA-256 of each file that was read.
    peaks : tuple of float
        The strain at which each specimen peaked, or its curve ended. One that goes on past `max_strain` has none.
    endless : bool
        Whether an assumed law is meant for all strains, as a modulus is. One that is given by points ends with them.
    specimens : tuple
        A record of each specimen, with its `name`, `modulus`, `proof_stress`, `peak_stress` and `strain_at_peak`.
        `odd` names those of the four that stand out, and `left_out` says why the band need not hold it.
    made_for : tuple of float or None
        The reliability and the confidence of the limits of a lognormal band.

    Notes
    -----
    **The table of specimens.** The values are measured before the cut at `max_strain`, and the proof stress is at 0.2 %
    of plastic strain. The modulus is that of the steepest straight part, and is no substitute for a test of the
    modulus. A value is marked as odd if it is more than 10 % from the median, and more than 3.5 standard deviations as
    the median absolute deviation estimates them.

    **In a model.** A band that was made without `units` is taken to be in the model's stress unit. A saved band keeps
    its own reliability and confidence, unless the model sets a reliability, a confidence other than 0.9, or `scope =
    "structure"`. The band is then read again from its saved calibration, with a warning if it changes. The law and the
    split never change. An envelope band can only widen in this way; for a narrower one, calibrate again.

    The specimens' own range keeps its edges, and brings its scope to a model that leaves `scope` unset. It cannot share
    a model with a saved band of another scope. A lognormal band serves any target up to the one that it was made for.

    **The file.** It is JSON with `"kind": "ddbound band"` and a `format`. Format 1 is for calibrated bands of shifted
    lines, format 3 for the specimens' own range and for lognormal bands, and format 2 for all others. Later releases
    read all three formats, and give the same edges. A *curve* in the file has the `strain` and `stress` of its knots,
    and its two `end_slopes`. The other keys are:

    - `stress_unit`, `reliability`, `confidence`, `mirror`, `extrapolate`, `scale`, `overview`, `notes`, `warnings`,
      `inputs`, `peaks`, `endless` and `specimens`: the attributes of those names. Formats 2 and 3 add `basis` and
      `tau`, and a lognormal band `made_for`. Older files lack `peaks`, `endless` and `specimens`.
    - `strain`, `stress`: up to about 20,000 rows of the data, for plots and for the tested range.
    - `lines`: the `slopes`, `intercepts`, `sizes` and `objective` of the fitted lines.
    - `law`: the `slopes` and `intercepts` of the law with any bridges, the `knees` at which they meet, and the indices
      of the lines that were `fitted`.
    - `widths`, for a band of shifted lines: how far each line of `law` moves along the stress axis when τ is 1.
    - `curves`, for any other band: the curves `law`, `lower` and `upper`, when τ is 1.
    - `plan`, `samples`, `seed` and `doubtful`, for a calibrated band: how the samples were spent, their number, the
      seed of the split, and whether rows that were taken as points look like a curve.
    - `scores`, for calibrated shifted lines: the least τ that holds each calibration sample.
    - `edges`, for an envelope: its `lower` and `upper` curve for its own target and for every higher one, each with
      the number of calibration specimens that it `held`.

    Examples
    --------
    >>> band = Band.from_lines(slopes=[200e3, 1e3], intercepts=[0, 398], half_widths=[10, 20])
    >>> band.contains([0.001, 0.001], [205, 215]).tolist(), float(band.upper(0.01))
    ([True, False], 428.0)
    """

    family: ShiftedLines | ScaledEdges
    strain: Floats
    stress: Floats
    tau: float = 1.0
    basis: str = ASSUMED
    evidence: Evidence | None = None
    reliability: float | None = None
    confidence: float | None = None
    mirror: bool = False
    extrapolate: bool = True
    scale: tuple[float, float] | None = None
    stress_unit: str | None = None
    overview: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    inputs: dict[str, str] = field(default_factory=dict)
    peaks: tuple[float, ...] = ()
    endless: bool = False
    specimens: tuple[SpecimenRecord, ...] = ()
    made_for: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        """The edges of a calibrated band always follow from its evidence, so that it cannot be given a false label."""
        if self.basis == RANGE:
            self._response.spare()
            object.__setattr__(self, "reliability", self._response.reliabilities()[0])
            return
        if self.evidence is None and self.basis != LOGNORMAL:
            if self.reliability is not None or self.confidence is not None:
                raise InputError("this band is not calibrated on several samples, so it can claim no probability.")
            return
        target = probability(self.reliability, "reliability"), probability(self.confidence, "confidence")
        if self.evidence is None:
            most = self.made_for or (0.0, 0.0)
            if target[0] > most[0] or target[1] > most[1]:
                raise InputError(
                    f"this lognormal band was made for {percent(most[0])} reliability with {percent(most[1])} "
                    "confidence. For more, make it again from its test files."
                )
            return
        Target(Guarantee(*target)).reachable(self.evidence.plan, self.evidence.samples)
        if isinstance(self.family, ScaledEdges):
            edges, tau = self.evidence.edges_for(*target), 1.0
            object.__setattr__(self, "family", replace(self.family, below=edges.lower, above=edges.upper))
        else:
            tau = self.evidence.tau(*target, self.family.widths.max(), self._rounding)
        object.__setattr__(self, "tau", tau)

    @property
    def _response(self) -> ResponseClaim:
        """For a structure that is made from one lot of this material."""
        asked = Guarantee(self.reliability, probability(self.confidence, "confidence"), scope="response")
        return ResponseClaim({"": Stock(self.specimens, self.mirror)}, asked, remarks({"": self}, claimed=True))

    @classmethod
    def from_lines(cls, slopes: ArrayLike, intercepts: ArrayLike, half_widths: ArrayLike) -> Band:
        """The paper's set around given lines. It is an assumption, and claims no probability.

        Parameters
        ----------
        slopes, intercepts : array_like
            The lines, from left to right. Neighbours meet where they cross.
        half_widths : array_like or float
            Of each line, along the stress axis.

        Returns
        -------
        Band
            Its `tau` is 1.

        Examples
        --------
        >>> Band.from_lines([200e3, 1e3], [0, 398], 5).law.x.tolist()
        [0.002]
        """
        return assumed_band(*given.from_lines(slopes, intercepts, half_widths), endless=True)

    @classmethod
    def from_edges(
        cls, lower: ArrayLike | Polyline, upper: ArrayLike | Polyline, law: ArrayLike | Polyline | None = None
    ) -> Band:
        """The set between two given curves. It is an assumption, and claims no probability.

        Parameters
        ----------
        lower, upper : array_like or Polyline
            Points [strain, stress] by rising strain. The curve is straight between them, and its end lines continue.
        law : array_like or Polyline, optional
            The curve for the reference response. By default it is midway between the edges.

        Returns
        -------
        Band

        Examples
        --------
        >>> band = Band.from_edges([[-1, -110], [0, 0], [1, 90]], [[-1, -90], [0, 0], [1, 110]])
        >>> band.slopes.tolist(), float(band.upper(2))
        ([100.0], 220.0)
        """
        endless = isinstance(lower, Polyline) and isinstance(upper, Polyline)
        return assumed_band(*given.between_edges(lower, upper, law), endless=endless)

    def with_tau(self, tau: float) -> Band:
        """The set C(τ) around the same law, for a τ of your choice. No probability is claimed for it.

        Parameters
        ----------
        tau : float
            0 gives the law alone, and `band.tau` gives the same edges.

        Returns
        -------
        Band

        Examples
        --------
        >>> Band.from_lines([100], [0], [2]).with_tau(1.5).half_widths.tolist()
        [3.0]
        """
        basis = TAU_GIVEN if self.measured else ASSUMED
        unclaimed: dict[str, Any] = dict.fromkeys(("evidence", "reliability", "confidence", "made_for"))
        return replace(self, tau=not_negative(tau, "tau"), basis=basis, **unclaimed)

    def for_target(self, reliability: float, confidence: float) -> Band:
        """The band that the same tests give for another reliability and confidence.

        An envelope band keeps no edges for targets below the one that it was made for, so it can only widen. The
        specimens' range and a lognormal band keep their edges, for any target that those support.

        Parameters
        ----------
        reliability, confidence : float
            A target that the tests cannot support raises InputError.

        Returns
        -------
        Band

        Examples
        --------
        >>> from ddbound import calibrate
        >>> strain, noise = np.random.default_rng(0).uniform(-1, 1, (2, 400))
        >>> band = calibrate(strain, 100 * strain + noise)
        >>> band.for_target(0.99, 0.9).tau > band.tau
        True
        """
        return replace(self, reliability=reliability, confidence=confidence)

    @property
    def measured(self) -> bool:
        """Whether the band comes from test data, and is not assumed."""
        return self.basis != ASSUMED

    @cached_property
    def required(self) -> int:
        """The paper's p̃: how many of the calibration samples the band must hold. It is 0 without a calibration."""
        if self.evidence is None or self.reliability is None or self.confidence is None:
            return 0
        return self.evidence.required(self.reliability, self.confidence)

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
        """Of each line, from left to right."""
        return self.segments.slopes[self.segments.fitted]

    @property
    def intercepts(self) -> Floats:
        """The stress of each line at zero strain."""
        return self.segments.intercepts[self.segments.fitted]

    @property
    def sizes(self) -> Ints:
        """The number of rows that each line was fitted to."""
        return self.segments.sizes

    @property
    def objective(self) -> float:
        """The squared error of the lines, plus the penalty for each if there is one."""
        return self.segments.objective

    @property
    def half_widths(self) -> Floats:
        """Of each line, along the stress axis. Where the width varies, it is taken at the middle of the line."""
        if isinstance(self.family, ShiftedLines):
            return self.tau * self.family.widths[self.segments.fitted]
        starts, ends = self.spans.T
        # A line through the origin is measured on its longer side, since the band may close there.
        farther = np.where(-starts > ends, starts, ends)
        middles = np.where(starts * ends < 0, farther, starts + ends) / 2
        return (self.upper(middles) - self.lower(middles)) / 2

    @property
    def spans(self) -> Floats:
        """For each line, the strains at which it starts and ends within the tested range."""
        ends = np.clip([self.tested[0], *self.segments.knots, self.tested[1]], *self.tested)
        return np.column_stack([ends[:-1], ends[1:]])[self.segments.fitted]

    @cached_property
    def tested(self) -> tuple[float, float]:
        """The strain range of the data, and of their mirror image if that is used."""
        return strain_range(self.strain, self.mirror)

    @cached_property
    def known(self) -> tuple[float, float]:
        """The strains that the tests or the points of the law cover. Beyond them the band only continues its lines.

        A curve starts from rest, so it covers the origin. A law that ends slack stays slack.
        """
        if self.endless:
            return -np.inf, np.inf
        low, high = self.tested
        if self.evidence is None or self.evidence.plan.sample == "specimen":
            low, high = min(low, 0.0), max(high, 0.0)
        if not self.measured:
            low = -np.inf if self.law.left == 0 and abs(self.law(low)) <= self._rounding else low
            high = np.inf if self.law.right == 0 and abs(self.law(high)) <= self._rounding else high
        return low, high

    @property
    def domain(self) -> tuple[float, float]:
        """The strains at which the band exists."""
        return (-np.inf, np.inf) if self.extrapolate else self.tested

    @property
    def kind(self) -> str:
        """The value of the key `band` that gives such a band, or "assumed"."""
        if self.basis in (ASSUMED, LOGNORMAL):
            return self.basis
        if isinstance(self.family, ScaledEdges):
            return "envelope"
        return "euclidean" if self.scale else "residual"

    @property
    def statement(self) -> str:
        """What holds for this band, in words."""
        if self.basis == RANGE:
            return self._response.statement()
        return describe({"": self}, self.reliability, self.confidence)

    @cached_property
    def _rounding(self) -> float:
        """The edges and the scores round differently, and the sample that sets τ lies on an edge."""
        return SAME_CURVE * float(np.abs(self.stress).max())

    def contains(self, strain: ArrayLike, stress: ArrayLike) -> Bools:
        """Whether each point is in the band, its edges included.

        Parameters
        ----------
        strain, stress : array_like

        Returns
        -------
        ndarray of bool

        Examples
        --------
        >>> Band.from_lines([100], [0], [2]).contains([1, 1], [102, 103]).tolist()
        [True, False]
        """
        x, y = np.asarray(strain, dtype=float), np.asarray(stress, dtype=float)
        with np.errstate(invalid="ignore"):
            between = (self.lower(x) - self._rounding <= y) & (y <= self.upper(x) + self._rounding)
        return between & np.isfinite(x) & (self.domain[0] <= x) & (x <= self.domain[1])

    def paper_form(self) -> PaperForm | None:
        """The paper's lines and borders. It is None if this set is not of the paper's kind, or that is ill formed."""
        if not isinstance(self.family, ShiftedLines):
            return None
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
            evidence=self.evidence and self.evidence.scaled(factor),
            stress=factor * self.stress,
            scale=self.scale and (self.scale[0], factor * self.scale[1]),
            stress_unit=units.stress,
            specimens=tuple(record.scaled(factor) for record in self.specimens),
        )

    def summary(self) -> dict[str, Any]:
        """The entry materials.NAME of a result."""
        evidence = self.evidence
        curves = len(self.specimens) if self.basis in (RANGE, LOGNORMAL) else int(self.basis == ONE_SPECIMEN)
        highest = evidence and self.confidence and round_down(evidence.highest_reliability(self.confidence))
        if self.basis == RANGE:
            highest = replace(self, reliability=None).reliability
        return {
            "slopes": self.slopes.tolist(),
            "intercepts": self.intercepts.tolist(),
            "sizes": self.sizes.tolist(),
            "objective": self.objective,
            "required": self.required,
            "tau": self.tau,
            "half_widths": self.half_widths.tolist(),
            "knees": self.segments.knots.tolist(),
            "band": self.kind,
            "basis": self.basis,
            "measured": self.measured,
            "description": provenance(self),
            "tested": list(self.tested),
            "mirror": self.mirror,
            "extrapolate": self.extrapolate,
            "sample": evidence.plan.sample if evidence else "specimen" if curves else None,
            "samples": evidence.samples if evidence else curves,
            "fitting_samples": evidence.plan.fitting(evidence.samples) if evidence else 0,
            "calibration_samples": evidence.plan.calibrating(evidence.samples) if evidence else 0,
            "reliability": self.reliability,
            "confidence": self.confidence,
            "highest_reliability": highest,
            "specimens": [record.entry() for record in self.specimens],
            "overview": list(self.overview),
            "notes": list(self.notes),
        }

    def to_dict(self) -> dict[str, Any]:
        """The content of a saved band, as strict JSON."""
        return band_file.encode(vars(self))

    @classmethod
    def from_dict(cls, content: dict[str, Any]) -> Band:
        """The band that `to_dict` describes."""
        return cls(**band_file.decode(content))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the band to a JSON file, which `Band.load` and the key `saved` of a model read.

        Parameters
        ----------
        path : path
            Its name should end in .json.
        """
        band_file.write(path, self.to_dict())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Band:
        """Read a band that `save` or `ddbound fit --save` wrote.

        Parameters
        ----------
        path : path

        Returns
        -------
        Band

        Examples
        --------
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Band.from_lines([100], [0], [2]).save(pathlib.Path(folder, "band.json"))
        ...     Band.load(pathlib.Path(folder, "band.json")).half_widths.tolist()
        [2.0]
        """
        return cls(**band_file.read(path))

    def __repr__(self) -> str:
        claim = self.basis
        if self.reliability is not None:
            claim = "" if self.basis == CALIBRATED else f"{claim}, "
            claim += f"reliability={self.reliability:.4g}, confidence={self.confidence:.4g}"
        return f"Band({len(self.slopes)} lines, tau={self.tau:.4g}, {claim})"


def assumed_band(family: ShiftedLines | ScaledEdges, strains: Floats, endless: bool = False) -> Band:
    """The band of a set that was given, whose law at `strains` stands for the data."""
    return Band(family, strains, family.law(strains), endless=endless)
