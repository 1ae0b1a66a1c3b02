"""Order statistics: how many calibration samples a set must hold, and what a number of them can support."""

from bisect import bisect_left

from scipy.special import betainc, betaincinv

# A reliability computed from a count must give that count back, although the binomial tail is rounded.
TAIL_ROUNDING = 1e-9
MOST_SAMPLES = 2**60  # where the search for a sufficient number ends


def is_enough(held: int, count: int, reliability: float, confidence: float) -> bool:
    """Whether P(Binomial(count, reliability) ≥ held) ≤ δ."""
    if not 1 <= held <= count:
        return False
    return bool(betainc(held, count - held + 1, reliability) <= (1 - confidence) * (1 + TAIL_ROUNDING))


def required_count(count: int, reliability: float, confidence: float) -> int:
    """The paper's p̃: the fewest of `count` samples that the set must hold, or count + 1 if all are too few.

    >>> required_count(200, 0.9, 0.9), required_count(22, 0.9, 0.9), required_count(21, 0.9, 0.9)
    (186, 22, 22)
    """
    return bisect_left(range(count + 1), True, key=lambda held: is_enough(held, count, reliability, confidence))


def reliability_of(held: int, count: int, confidence: float) -> float:
    """The highest reliability of a set that holds `held` of `count` samples.

    >>> round(reliability_of(2, 2, 0.9) ** 2, 12)
    0.1
    """
    return float(betaincinv(held, count - held + 1, 1 - confidence)) if held >= 1 else 0.0
