"""What a continuous fit can be asked to obey."""

import math
from dataclasses import dataclass
from typing import Literal

Shape = Literal["concave", "convex"]


@dataclass(frozen=True)
class Constraints:
    """A point to pass through, limits on the slopes and a shape, in the caller's units. The defaults ask nothing."""

    through: tuple[float, float] | None = None
    min_slope: float = -math.inf
    max_slope: float = math.inf
    shape: Shape | None = None
