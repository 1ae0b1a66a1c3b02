"""Numbers as text, rounded so that a printed interval always contains the computed one."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

DOWN, UP, NEAREST = ROUND_FLOOR, ROUND_CEILING, ROUND_HALF_EVEN
DIGITS = 5
MOST_DIGITS = 8  # a width that needs more to show is the solver's round-off
_EXACT = Context(prec=700)  # spans every float, whatever context the caller has set


def last_place(values: Iterable[float | None]) -> int:
    """The power of ten to round related values to: five digits, or more if two digits of their spread need them.

    >>> last_place([-18.86, -16.14]), last_place([1000.01, 1000.03]), last_place([2.1, 2.1 + 1e-12])
    (-3, -3, -4)
    """
    known = [value for value in values if value is not None and math.isfinite(value)]
    size = max(map(abs, known), default=0.0)
    if size == 0:
        return 0
    first = math.floor(math.log10(size))
    spread = min(max(known) - min(known), size)
    needed = math.floor(math.log10(spread)) - 1 if spread > 0 else first
    usual = first - DIGITS + 1
    return min(usual, needed) if needed > first - MOST_DIGITS else usual


def rounded(value: float, place: int, direction: str = NEAREST) -> str:
    """`value` as a multiple of 10**place.

    >>> rounded(-1.231, -2, DOWN), rounded(-1.239, -2, UP), rounded(1.23456e-9, -13, UP)
    ('-1.24', '-1.23', '1.2346e-9')
    """
    number = Decimal(repr(float(value))).quantize(Decimal((0, (1,), place)), direction, _EXACT)
    if number.is_zero():
        return "0"
    return f"{number:f}" if -8 <= place <= 6 else f"{number:e}"


def significant(value: float, digits: int, direction: str = NEAREST) -> str:
    """`value` to this many digits.

    >>> significant(-120.04, 3, DOWN), significant(4.5678e7, 3, UP)
    ('-121', '45700000')
    """
    return rounded(value, math.floor(math.log10(abs(value))) - digits + 1, direction) if value else "0"


def grouped(text: str) -> str:
    """Numbers with commas between their thousands, for the eye.

    >>> grouped("-14550000 to 9000.12345")
    '-14,550,000 to 9000.12345'
    """
    return re.sub(r"(?<![\d.])\d{5,}", lambda digits: f"{int(digits[0]):,}", text)


def percentage(share: float) -> str:
    """A gap, rounded up to two digits.

    >>> percentage(0.01234), percentage(3.0)
    ('1.3 %', '300 %')
    """
    if share <= 0:
        return "0 %"
    return f"{significant(100 * share, 2, UP)} %"
