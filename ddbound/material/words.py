"""Figures and names, as the statements give them."""

import math
from collections.abc import Collection, Sequence
from decimal import ROUND_FLOOR, Decimal

NAMED = 3  # specimens, members or bounds that one line names


def round_down(probability: float) -> float:
    """Three digits, or enough to tell it from 1. It is never rounded up, so it can be asked for.

    >>> round_down(0.85769), round_down(0.999771), round_down(0.0012399), round_down(0.9)
    (0.857, 0.99977, 0.00123, 0.9)
    """
    if not 0 < probability < 1:
        return probability
    places = max(2 - math.floor(math.log10(probability)), 1 - math.floor(math.log10(1 - probability)))
    return float(Decimal(f"{probability:.13g}").quantize(Decimal(10) ** -places, ROUND_FLOOR))


def percent(probability: float) -> str:
    return f"{100 * probability:.10g} %"


def counted(count: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "bound"), counted(1200, "bound")
    ('1 bound', '1,200 bounds')
    """
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Collection[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def some_names(names: Sequence[str]) -> str:
    return ", ".join(names[:NAMED]) + (f" and {len(names) - NAMED:,} more" if len(names) > NAMED else "")
