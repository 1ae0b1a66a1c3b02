"""What is asked of a band, and what a calibrated band delivers."""

from dataclasses import dataclass

from ddbound.checks import one_of, probability, whole_number

DEFAULT_RELIABILITY = 0.9
DEFAULT_CONFIDENCE = 0.9
CALIBRATIONS = ("split", "in-sample")
SAMPLES = ("point", "specimen")
SCOPES = ("member", "structure", "response")


@dataclass(frozen=True)
class Guarantee:
    """With probability `confidence` (1 − δ), the band holds a share `reliability` (1 − ε) of new samples.

    Parameters
    ----------
    reliability : float, optional
        By default it is 0.9, or the highest that the data support if that is less. For the response it is by default
        the highest.
    confidence : float
    calibration : {"split", "in-sample"}
        "in-sample" is the paper's procedure, which overstates the confidence.
    scope : {"member", "structure", "response"}
        What the reliability is for: that one material point is in its band, that all of a structure's are at once, or
        that the response of a new structure is within any one bound. "response" takes the specimens' own range as
        the band, which is far narrower.
    seed : int
        Chooses the split.

    Examples
    --------
    >>> Guarantee(reliability=0.95, scope="structure").confidence
    0.9
    """

    reliability: float | None = None
    confidence: float = DEFAULT_CONFIDENCE
    calibration: str = "split"
    scope: str = "member"
    seed: int = 0

    def __post_init__(self) -> None:
        if self.reliability is not None:
            probability(self.reliability, "reliability")
        probability(self.confidence, "confidence")
        one_of(self.calibration, "calibration", CALIBRATIONS)
        one_of(self.scope, "scope", SCOPES)
        whole_number(self.seed, "seed", 0)
