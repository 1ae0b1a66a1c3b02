"""One law that follows the weak edge of a band, and one that follows its strong edge."""

import math

import numpy as np

from ddbound.analysis.checks.knees import elastic_range
from ddbound.arrays import Floats
from ddbound.bounds.geometry.regions import Region
from ddbound.polyline import Polyline

# A band has width at zero strain, where its weak edge would have no stiffness at all. So up to this share of the first
# knee, the law is scaled to meet the edge.
SCALED = 0.5


def edge_law(region: Region, weak: bool) -> Polyline:
    """The weak edge is the one nearer to zero stress.

    >>> law = Polyline(np.array([-1.0, 1.0]), np.array([-100.0, 100.0]), 0.0, 0.0)
    >>> lower, upper = (Polyline(law.x, law.y + shift, 0.0, 0.0) for shift in (-5, 5))
    >>> edge_law(Region(lower, upper, law, (-2, 2), 100.0), weak=True)(np.array([-2, 0.25, 0.75])).tolist()
    [-95.0, 22.5, 70.0]
    """
    in_tension, in_compression = (region.lower, region.upper) if weak else (region.upper, region.lower)
    right_x, right_y, right = _side(region.law, in_tension)
    left_x, left_y, left = _side(region.law.turned(), in_compression.turned())
    return Polyline(np.concatenate([-left_x[::-1], [0.0], right_x]), np.r_[-left_y[::-1], 0.0, right_y], left, right)


def _side(law: Polyline, edge: Polyline) -> tuple[Floats, Floats, float]:
    """The knots at positive strains, and the last slope."""
    knee, reach = elastic_range(law)[1], max(abs(law.x).max(), abs(edge.x).max()) or 1.0
    meeting = SCALED * (knee if 0 < knee < math.inf else reach)
    inner, outer = law.x[(law.x > 0) & (law.x < meeting)], edge.x[edge.x > meeting]
    rise = float(law(meeting) - law(0.0))
    scaled = (law(inner) - law(0.0)) * (edge(meeting) / rise if rise > 0 else 0.0)
    x = np.concatenate([inner, [meeting], outer])
    y = np.maximum(np.concatenate([scaled, edge(x[len(inner) :])]), 0)
    return x, y, edge.right if y[-1] > 0 else max(edge.right, 0.0)
