"""Tools for testing a formulation: Hypothesis strategies, an independent oracle, and a check of encodings.

They need the extra `testing`: pip install 'ddbound[testing]'.
"""

try:
    import hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError("ddbound.testing needs hypothesis. Install it with: pip install 'ddbound[testing]'") from error

from ddbound.testing.encoding_check import EncodingReport, check_encoding
from ddbound.testing.enumeration import OracleFailed, enumerated_bounds
from ddbound.testing.strategies import BAND_KINDS, bands, points_near_edges, structures

__all__ = [
    "BAND_KINDS",
    "EncodingReport",
    "OracleFailed",
    "bands",
    "check_encoding",
    "enumerated_bounds",
    "points_near_edges",
    "structures",
]
