"""How the samples are spent, and so what a number of them can support."""

from bisect import bisect_left
from dataclasses import dataclass

from ddbound.checks import one_of, probability, whole_number
from ddbound.material.statistics.guarantee import CALIBRATIONS, DEFAULT_CONFIDENCE, DEFAULT_RELIABILITY, SAMPLES
from ddbound.material.statistics.order import MOST_SAMPLES, is_enough, reliability_of

# Points: the lines take FITTING_SHARE of the first FITTING_PLENTY, and LATER_SHARE of the others, since τ gains
# more than the lines do from further points. One specimen already shows the whole curve, so fewer are taken.
FITTING_SHARE, FITTING_PLENTY, LATER_SHARE = 0.5, 100, 0.25
SPECIMEN_SHARE = 0.25


@dataclass(frozen=True)
class Plan:
    """`reserved` calibration samples are spent on the ends of the strain domain, and cannot set τ."""

    sample: str = "point"
    calibration: str = "split"
    reserved: int = 0

    def __post_init__(self) -> None:
        one_of(self.sample, "sample", SAMPLES)
        one_of(self.calibration, "calibration", CALIBRATIONS)
        whole_number(self.reserved, "reserved", 0)

    def fitting(self, samples: int) -> int:
        """How many samples make the fitting part. It ignores the target, so that bands are nested in the target."""
        if self.calibration == "in-sample":
            return samples
        if self.sample == "specimen":
            return min(samples, max(1, int(SPECIMEN_SHARE * samples)))
        first = min(samples, FITTING_PLENTY)
        return min(samples, max(2, int(FITTING_SHARE * first + LATER_SHARE * (samples - first))))

    def calibrating(self, samples: int) -> int:
        """How many samples set τ."""
        return samples if self.calibration == "in-sample" else samples - self.fitting(samples)

    def highest_reliability(self, samples: int, confidence: float) -> float:
        count = self.calibrating(samples)
        return reliability_of(count - self.reserved, count, confidence)

    def samples_needed(self, reliability: float, confidence: float) -> int:
        def suffice(samples: int) -> bool:
            count = self.calibrating(samples)
            return is_enough(count - self.reserved, count, reliability, confidence)

        return bisect_left(range(MOST_SAMPLES), True, key=suffice)


def highest_reliability(
    samples: int, confidence: float = DEFAULT_CONFIDENCE, *, sample: str = "point", calibration: str = "split"
) -> float:
    """The highest reliability that this many points or specimens support, those for the fit included.

    Parameters
    ----------
    samples : int
    confidence : float
    sample : {"point", "specimen"}
        What one independent sample is.
    calibration : {"split", "in-sample"}

    Returns
    -------
    float

    Examples
    --------
    >>> round(highest_reliability(19, sample="specimen"), 3)
    0.858
    """
    whole_number(samples, "samples", 0)
    probability(confidence, "confidence")
    return Plan(sample, calibration).highest_reliability(samples, confidence)


def samples_needed(
    reliability: float = DEFAULT_RELIABILITY,
    confidence: float = DEFAULT_CONFIDENCE,
    *,
    sample: str = "point",
    calibration: str = "split",
) -> int:
    """The fewest points or specimens that support a target, those for the fit included.

    Parameters
    ----------
    reliability : float
    confidence : float
    sample : {"point", "specimen"}
        What one independent sample is.
    calibration : {"split", "in-sample"}

    Returns
    -------
    int

    Examples
    --------
    >>> samples_needed(0.9, 0.9, sample="specimen"), samples_needed(0.9, 0.9, calibration="in-sample")
    (29, 22)
    """
    probability(reliability, "reliability")
    probability(confidence, "confidence")
    return Plan(sample, calibration).samples_needed(reliability, confidence)
